"""The decorators that turn Python functions into machine code."""

import functools
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import intrinsic, register_jitable

from nx_direach.runtime.kernel_cache import KernelCache
from nx_direach.runtime.loading import KernelError, as_kernel_error
from nx_direach.runtime.memory import collector_paused
from nx_direach.runtime.signatures import Signature, declared, fits

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for kernels. An unsigned index spares numba's test for a negative one.
unsigned: Any = np.uint64
signed: Any = np.int64

# A pass over fewer array entries than this ends well within a second.
_LONG_PASS = 1 << 23

# Without numba's runtime, code counts no references, and compiles and loads sooner.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# The kernels of the modules that are loaded, and any call that its kernel's annotations left out.
KERNELS: list[Any] = []
undeclared_calls: list[str] = []


def compiled(function: Function) -> Function:
    """Compile a kernel that releases the GIL, for the types that it declares (see `signatures`).

    It allocates nothing, and checks no index: its callers must.
    """
    if numba.config.DISABLE_JIT:
        return cast(Function, require_jit)
    kernel = numba.njit(nogil=True, **_OPTIONS)(function)
    kernel._cache = KernelCache(function)
    kernel._compile_for_args = functools.partial(_code_for, kernel)
    KERNELS.append(kernel)
    return cast(Function, kernel)


def compiled_helper(function: Function) -> Function:
    """Let kernels call `function`, which is compiled and stored as a part of each."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def name_of(kernel: Any) -> str:
    return f"{kernel.__module__.removeprefix('nx_direach.')}.{kernel.__name__}"


def compile_declared(kernel: Any) -> None:
    with as_kernel_error(), collector_paused():
        for signature in declared(kernel.py_func):
            kernel.compile(signature)


def _code_for(kernel: Any, *args: Any) -> Any:
    """Load or compile `kernel`. numba calls this for arguments of types that are new to it."""
    with as_kernel_error(), global_compiler_lock, collector_paused():
        given = tuple(map(numba.typeof, args))
        signature = _signature_for(kernel, given)
        code = kernel.compile(signature)
        if given not in kernel.overloads:  # so that the next such call finds the same code at once
            result = kernel.overloads[signature]
            kernel.add_overload(result._replace(signature=result.signature.replace(args=given)))
        return code


def _signature_for(kernel: Any, given: Signature) -> Signature:
    for signature in declared(kernel.py_func):
        if all(map(fits, given, signature)):
            return signature
    undeclared_calls.append(f"{name_of(kernel)}{given}")
    return given


def require_jit(*args: Any) -> None:
    if numba.config.DISABLE_JIT:
        raise KernelError(
            "this call needs compiled kernels, which NUMBA_DISABLE_JIT has turned off; unset it"
        )


def compiled_pass(function: Function) -> Function:
    """Compile a kernel that may run long on large arrays, so that Ctrl-C need not wait for it.

    An interrupted kernel runs on in the background, so it may write only to arrays that its
    caller drops on an exception.
    """
    kernel = compiled(function)

    @functools.wraps(function)
    def call(*args: Any) -> Any:
        size = sum([arg.size for arg in args if type(arg) is np.ndarray])
        return kernel(*args) if size < _LONG_PASS else interruptible(kernel, *args)

    return cast(Function, call)


def interruptible(function: Callable[..., Any], *args: Any) -> Any:
    """Run native code on another thread, leaving the main one free to take signals."""
    if threading.current_thread() is not threading.main_thread():
        return function(*args)
    outcome: Future[Any] = Future()

    def work() -> None:
        try:
            outcome.set_result(function(*args))
        except BaseException as error:
            outcome.set_exception(error)

    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    while worker.is_alive():
        worker.join(0.1)  # an endless wait would miss signals on Windows
    return outcome.result()


@intrinsic
def prefetch(_: Any, address: Any) -> Any:
    """Ask for the cache line at `address`, which need not be valid."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        read, keep_close, data = flag(0), flag(3), flag(1)
        builder.call(hint, [builder.inttoptr(args[0], pointer), read, keep_close, data])

    return numba.types.none(numba.types.intp), generate
