"""All that a kernel's machine code depends on, as plain values from which to make its key.

numba compiles a function's bytecode, and takes in the present value of each global that it names.
So that is what we describe, and in the same way each helper and intrinsic among those values.
Comments, line numbers and the rest of a module play no part.

Whatever we can't follow is a TypeError, and its kernel is then never stored.
"""

import dis
import sys
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from nx_direach.runtime import intrinsics
from nx_direach.runtime.kernels import HELPERS
from nx_direach.runtime.source_digest import source_digest

# These are known by name, since the cache keeps a folder for each version of them.
_LIBRARIES = {"llvmlite", "numba", "numpy", *sys.stdlib_module_names}
_Intrinsic = type(intrinsics.load)

# The functions through which a value was reached.
Callers = tuple[Any, ...]


def describe(kernel: Any, signature: tuple[Any, ...] = ()) -> Any:
    """Of a kernel's function as numba gets it, for these types of arguments."""
    return _function(kernel, ()), _value(signature, ())


def _value(value: Any, callers: Callers) -> Any:
    if value is None or type(value) in (bool, int, float, str, bytes):
        return value
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        return repr(type(value)), value.dtype.descr, value.shape, value.strides, value.tobytes()
    if isinstance(value, tuple):
        return getattr(value, "_fields", None), [_value(item, callers) for item in value]
    if isinstance(value, types.BaseTuple):  # numba's name for a named one leaves out its fields
        return str(value), getattr(value, "fields", None), _value(value.types, callers)
    if isinstance(value, types.Type | ir.Type):
        return str(value)
    if name := _known_name(value):
        return name
    if isinstance(value, type) and hasattr(value, "_fields"):  # the class of a named tuple
        return repr(value), value._fields, _value(value.__new__.__defaults__, callers)
    if isinstance(value, _Intrinsic):
        return "intrinsic", value._ctor_kwargs, _function(value._defn, (*callers, value))
    if isinstance(value, FunctionType) and _may_call(value, callers):
        return _function(value, callers)
    if isinstance(value, ModuleType) and value.__name__.startswith("nx_direach."):
        return value.__name__, source_digest("*.py")  # any of its attributes may be meant
    raise TypeError(f"a kernel uses {value!r}, whose changes the cache could not notice")


def _may_call(function: FunctionType, callers: Callers) -> bool:
    """An intrinsic's definition is plain Python. Compiled code may call only helpers."""
    is_in_python = any(isinstance(caller, _Intrinsic) for caller in callers)
    return is_in_python or any(function.__code__ is helper.__code__ for helper in HELPERS)


def _function(function: FunctionType, callers: Callers) -> Any:
    if function in callers:
        return "again", callers.index(function)
    names = sorted(_names_in(function.__code__) & function.__globals__.keys())
    used = tuple((name, function.__globals__[name]) for name in names)
    cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
    defaults = function.__defaults__, tuple((function.__kwdefaults__ or {}).items())
    return _bytecode(function.__code__), _value((used, cells, defaults), (*callers, function))


def _known_name(value: Any) -> str | None:
    """The full name of something in `_LIBRARIES`, or of a class in `intrinsics`."""
    if isinstance(value, ModuleType):
        module, name = value, value.__name__
    else:
        module = sys.modules.get(getattr(value, "__module__", ""), sys)
        name = getattr(value, "__name__", "")
        if getattr(module, name, None) is not value:  # made by a call, so its name is not all
            return None
    is_known = module.__name__.partition(".")[0] in _LIBRARIES
    is_in_build = module is intrinsics and isinstance(value, type)
    return f"{module.__name__}:{name}" if is_known or is_in_build else None


def _names_in(code: CodeType) -> set[str]:
    """The globals and attributes that `code` names, or any function inside it."""
    inner = [_names_in(each) for each in code.co_consts if isinstance(each, CodeType)]
    return set(code.co_names).union(*inner)


def _bytecode(code: CodeType) -> Any:
    if dis.opmap["IMPORT_NAME"] in code.co_code[::2]:
        raise TypeError(f"{code.co_name} has an import, whose changes the cache could not notice")
    constants = [_bytecode(c) if isinstance(c, CodeType) else repr(c) for c in code.co_consts]
    arguments = code.co_argcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return code.co_code, code.co_exceptiontable, constants, arguments, names
