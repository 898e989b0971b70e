"""All that a kernel's machine code depends on, as plain values from which to make its key.

numba compiles a function's bytecode, and takes in the present value of each global that it names.
So that is what we describe, and in the same way each function among those values. Comments, line
numbers and the rest of a module play no part.

A value of any other kind than those below is an error, and its kernel is then never stored.
"""

import sys
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from nx_direach.runtime import intrinsics
from nx_direach.runtime.source_digest import source_digest

# These are known by name, since the cache keeps a folder for each version of them.
_LIBRARIES = {"llvmlite", "numba", "numpy", *sys.stdlib_module_names}
_Intrinsic = type(intrinsics.load)


def describe(value: Any, within: tuple[int, ...] = ()) -> Any:
    """`within` has the ids of the values through which this one was reached."""
    if id(value) in within:  # as when a function calls itself
        return "again", within.index(id(value))
    within = *within, id(value)

    if value is None or type(value) in (bool, int, float, str, bytes):
        return value
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        return repr(type(value)), value.dtype.descr, value.shape, value.strides, value.tobytes()
    if isinstance(value, tuple):
        return getattr(value, "_fields", None), [describe(item, within) for item in value]
    if isinstance(value, types.BaseTuple):  # numba's name for a named one leaves out its fields
        return str(value), getattr(value, "fields", None), describe(value.types, within)
    if isinstance(value, types.Type | ir.Type):
        return str(value)
    if name := _library_name(value):
        return name
    if isinstance(value, _Intrinsic):
        return "intrinsic", value._ctor_kwargs, describe(value._defn, within)
    if isinstance(value, FunctionType):
        names = sorted(_names_in(value.__code__) & value.__globals__.keys())
        cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
        bound = value.__defaults__, tuple((value.__kwdefaults__ or {}).items()), cells
        used = tuple((name, value.__globals__[name]) for name in names)
        return _bytecode(value.__code__), describe((bound, used), within)
    if isinstance(value, ModuleType) and value.__name__.startswith("nx_direach."):
        return value.__name__, source_digest("*.py")  # any of its attributes may be meant
    raise TypeError(f"a kernel uses {value!r}, whose changes the cache could not notice")


def _library_name(value: Any) -> str | None:
    """The full name of a module, class or function of `_LIBRARIES` or `intrinsics`."""
    if isinstance(value, ModuleType):
        module, name = value, value.__name__
    else:
        module = sys.modules.get(getattr(value, "__module__", ""), sys)
        name = getattr(value, "__name__", "")
        if getattr(module, name, None) is not value:  # made by a call, so its name is not all
            return None
    is_known = module is intrinsics or module.__name__.partition(".")[0] in _LIBRARIES
    return f"{module.__name__}:{name}" if is_known else None


def _names_in(code: CodeType) -> set[str]:
    """The globals and attributes that `code` names, or any function inside it."""
    inner = [_names_in(each) for each in code.co_consts if isinstance(each, CodeType)]
    return set(code.co_names).union(*inner)


def _bytecode(code: CodeType) -> Any:
    constants = [_bytecode(c) if isinstance(c, CodeType) else repr(c) for c in code.co_consts]
    arguments = code.co_argcount, code.co_kwonlyargcount, code.co_flags
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return code.co_code, code.co_exceptiontable, constants, arguments, names
