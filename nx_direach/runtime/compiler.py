"""From a kernel's Python function to machine code. Importing this module loads numba."""

import functools
import sys
from collections.abc import Callable, Iterator
from itertools import product
from time import perf_counter_ns
from types import FunctionType
from typing import Any, get_type_hints

import numba
import numpy as np
from numba import njit, types
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import register_jitable

from nx_direach.runtime import intrinsics, primitives
from nx_direach.runtime.kernel_cache import KernelCache
from nx_direach.runtime.kernels import HELPERS, Kernel
from nx_direach.runtime.loading import give_up_compiling, kernels_work
from nx_direach.runtime.memory import collector_paused
from nx_direach.runtime.signatures import ArrayType, Tile, Width

Signature = tuple[Any, ...]

# Without numba's runtime, code counts no references, and compiles and loads sooner.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}

# Any call that its kernel's annotations left out, and that `precompile` therefore misses.
undeclared_calls: list[str] = []


def dispatcher_for(kernel: Kernel) -> Any:
    dispatcher = njit(nogil=True, **_OPTIONS)(_for_numba(kernel.function))
    dispatcher._cache = KernelCache(dispatcher.py_func)
    dispatcher._compile_for_args = functools.partial(_code_for, kernel, dispatcher)
    return dispatcher


def compile_declared(kernel: Kernel) -> None:
    with collector_paused():
        for signature in declared(kernel.function):
            kernel.dispatcher().compile(signature)


def compile_now(kernel: Kernel) -> bool:
    """For a kernel that can't run as Python. Return whether it could be compiled."""
    try:
        if not kernel.dispatcher().overloads:
            with global_compiler_lock:
                if not all(is_compiled(kernel, each) for each in declared(kernel.function)):
                    announce_compiling()
                compile_declared(kernel)
    except MemoryError:  # which may pass, so it is no reason to give up
        raise
    except Exception as error:  # numba can fail in any way
        give_up_compiling(error)
        return False
    return True


def is_compiled(kernel: Kernel, signature: Signature) -> bool:
    """In this process, or on disk."""
    dispatcher = kernel.dispatcher()
    return signature in dispatcher.overloads or dispatcher._cache.has(signature)


@functools.cache
def announce_compiling() -> None:
    """Once a process, explain the wait to a person. A pipe or a log gets nothing."""
    stream = sys.stderr
    is_notebook = type(stream).__module__.startswith("ipykernel.")
    try:
        if is_notebook or stream.isatty():
            stream.write("nx-direach is compiling code for large jobs. This happens only once.\n")
            stream.flush()
    except (AttributeError, OSError, ValueError):  # there is no such stream, or it is closed
        pass


def _code_for(kernel: Kernel, dispatcher: Any, *args: Any) -> Callable[..., Any]:
    """What to run for arguments of types that are new to `dispatcher`, which calls this."""
    started = perf_counter_ns()
    try:
        with global_compiler_lock, collector_paused():
            given = tuple(map(numba.typeof, args))
            signature = _signature_for(kernel, given)
            if not is_compiled(kernel, signature):
                if not (kernel.is_worth_compiling(args) and kernels_work()):
                    kernel.not_compiling.add(perf_counter_ns() - started)
                    return kernel.run_as_python
                announce_compiling()
            code = dispatcher.compile(signature)
            if given not in dispatcher.overloads:  # so that the next such call finds it at once
                result = dispatcher.overloads[signature]
                result = result._replace(signature=result.signature.replace(args=given))
                dispatcher.add_overload(result)
            return code
    except MemoryError:  # which may pass, so it is no reason to give up
        raise
    except Exception as error:  # numba can fail in any way
        give_up_compiling(error)
        return kernel.run_as_python


def _for_numba(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of `function`, whose primitives and helpers are those for compiled code."""
    names = dict(function.__globals__)
    for name in names.keys() & function.__code__.co_names:
        if name in primitives.__all__ and names[name] is getattr(primitives, name):
            names[name] = getattr(intrinsics, name)
        elif isinstance(names[name], FunctionType) and names[name] in HELPERS:
            names[name] = _helper_for_numba(names[name])
    return FunctionType(function.__code__, names)


@functools.cache
def _helper_for_numba(helper: Callable[..., Any]) -> Any:
    return register_jitable(forceinline=True, **_OPTIONS)(_for_numba(helper))


def _signature_for(kernel: Kernel, given: Signature) -> Signature:
    for signature in declared(kernel.function):
        if all(map(_fits, given, signature)):
            return signature
    undeclared_calls.append(f"{kernel.name}{given}")
    return given


def _fits(given: Any, wanted: Any) -> bool:
    """Whether code for `wanted` serves `given`. That may be read-only: kernels only read input."""
    if isinstance(given, types.Array) and isinstance(wanted, types.Array):
        is_laid_out = wanted.layout in (given.layout, "A")
        return is_laid_out and (given.dtype, given.ndim) == (wanted.dtype, wanted.ndim)
    if isinstance(given, types.BaseTuple) and isinstance(wanted, types.BaseTuple):
        return len(given) == len(wanted) and all(map(_fits, given, wanted))
    if isinstance(given, types.Integer | types.Boolean) and wanted in (types.int64, types.float64):
        return True
    return bool(given == wanted)


@functools.cache
def declared(function: Callable[..., Any]) -> list[Signature]:
    """Each signature that the annotations allow: none if one of them names no exact type."""
    hints = get_type_hints(function, include_extras=True)
    hints.pop("return", None)
    if len(hints) < function.__code__.co_argcount:
        return []
    shapes = getattr(hints.get("shape"), "__metadata__", [[None]])[0]
    return [each for width in shapes for each in _combinations(hints, width)]


def _combinations(hints: dict[str, Any], width: Any) -> Iterator[Signature]:
    return product(*(_choices(hint, width) for hint in hints.values()))


def _choices(hint: Any, width: Any) -> tuple[Any, ...]:
    if hint in _SCALARS:
        return (_SCALARS[hint],)
    if hint == Tile:
        return (_array_type(ArrayType(width.lane, 2, "C")),)
    if hasattr(hint, "__metadata__"):
        choices = hint.__metadata__[0]
        if isinstance(choices[0], Width):
            return (types.UniTuple(types.int64, width.lanes),)
        return tuple(map(_array_type, choices))
    if hasattr(hint, "_fields"):
        members = _combinations(get_type_hints(hint, include_extras=True), width)
        return tuple(types.BaseTuple.from_types(each, hint) for each in members)
    return ()


def _array_type(array: ArrayType) -> Any:
    return types.Array(numba.from_dtype(np.dtype(array.dtype)), array.ndim, array.layout)
