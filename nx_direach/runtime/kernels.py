"""Kernels: the inner loops, which run as Python until compiling them is worth its price.

A kernel allocates nothing and checks no index: its callers must. Its annotations declare its types
(see `signatures`), and it may call `primitives` and helpers.
"""

import functools
from collections.abc import Callable, Sequence
from time import perf_counter_ns
from typing import Any, TypeVar, cast

import numpy as np

from nx_direach.runtime import source_digest  # noqa: F401  (it must see the files that we import)
from nx_direach.runtime.break_even import MICROSECOND, MILLISECOND, BreakEven
from nx_direach.runtime.loading import COMPILER, kernels_work, load, loading_cost, not_loading
from nx_direach.runtime.threads import interruptible

Function = TypeVar("Function", bound=Callable[..., Any])

# A kernel's work is counted in steps: one for each entry of its arrays, but see `work_follows`.
_PYTHON_STEP = 1 * MICROSECOND
# A question takes a few passes. If each has this many steps, they cost as much as loading numba.
SMALL_INPUT = 1 << 16
# A compiled pass over fewer entries than this ends well within a second.
_LONG_PASS = 1 << 23
COMPILING_COST = 500 * MILLISECOND

# The kernels and helpers of the modules that are loaded.
KERNELS: list["Kernel"] = []
HELPERS: set[Callable[..., Any]] = set()


class Kernel:
    """One `function` in two forms, which give the same results."""

    def __init__(self, function: Callable[..., Any], may_run_long: bool) -> None:
        functools.update_wrapper(self, function)
        self.function, self._may_run_long = function, may_run_long
        self.name = f"{function.__module__.removeprefix('nx_direach.')}.{function.__name__}"
        self.not_compiling = BreakEven()
        # The places of the arguments that tell its work.
        self.counted: Sequence[int] = range(function.__code__.co_argcount)
        self._dispatcher: Any = None
        KERNELS.append(self)

    def __call__(self, *args: Any) -> Any:
        if self._dispatcher is None and not (self._is_worth_loading(args) and kernels_work()):
            return self.run_as_python(*args)
        if self._may_run_long and _size(args) >= _LONG_PASS:
            return interruptible(self.dispatcher(), *args)
        return (self._dispatcher or self.dispatcher())(*args)

    def dispatcher(self) -> Any:
        """numba's function. For types that are new to it, it loads, compiles or runs Python."""
        if self._dispatcher is None:
            self._dispatcher = load(COMPILER).dispatcher_for(self)
        return self._dispatcher

    def _steps(self, args: tuple[Any, ...]) -> int:
        return _size([args[place] for place in self.counted])

    def _is_worth_loading(self, args: tuple[Any, ...]) -> bool:
        steps = self._steps(args)
        return steps >= SMALL_INPUT or steps * _PYTHON_STEP >= loading_cost()

    def is_worth_compiling(self, args: tuple[Any, ...]) -> bool:
        return self._steps(args) >= SMALL_INPUT or self.not_compiling.has_reached(COMPILING_COST)

    def run_as_python(self, *args: Any) -> Any:
        started = perf_counter_ns()
        result = self.function(*map(_as_python, args))
        spent = perf_counter_ns() - started
        self.not_compiling.add(spent)
        not_loading.add(spent)
        return result


def compiled(function: Function) -> Function:
    """Make a kernel that limits its own work, at most to one search. It never starts a thread.

    Compiled, it releases the GIL. A search is of this kind, since its arrays don't tell its work.
    """
    return cast(Function, Kernel(function, may_run_long=False))


def compiled_pass(function: Function) -> Function:
    """Make a kernel that may run long on large arrays, so that Ctrl-C need not wait for it.

    An interrupted kernel runs on in the background, so it may write only to arrays that its
    caller drops on an exception.
    """
    return cast(Function, Kernel(function, may_run_long=True))


def work_follows(*names: str) -> Callable[[Function], Function]:
    """Count only these arrays as a kernel's work. The others are scratch, or filled on the way."""

    def declare(kernel: Any) -> Any:
        kernel.counted = list(map(kernel.function.__code__.co_varnames.index, names))
        return kernel

    return declare


def expect_steps(steps: float) -> None:
    """Load the compiler now, if kernels are about to take that long in many small calls."""
    if steps * _PYTHON_STEP >= loading_cost():
        kernels_work()


def compiled_helper(function: Function) -> Function:
    """Let kernels call `function`, which is compiled and stored as a part of each."""
    HELPERS.add(function)
    return function


def _size(args: Sequence[Any]) -> int:
    return sum([arg.size for arg in args if type(arg) is np.ndarray])


def _as_python(arg: Any) -> Any:
    """NumPy's scalars keep their width and wrap round, where numba's widen to 64 bits."""
    if isinstance(arg, np.ndarray):
        # Only an input can be unaligned, as in a pickle's buffer, and a memoryview can't read it.
        return (arg if arg.flags.aligned else arg.copy()).data
    return arg.item() if isinstance(arg, np.generic) else arg
