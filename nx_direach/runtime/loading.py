"""Modules that load at their first use, the compiler among them, and forks that happen meanwhile.

A child inherits each lock as it stands, without the thread that would release it. So a fork waits
for any import of ours, and any compilation, that another thread has under way.
"""

import functools
import importlib
import logging  # noqa: F401  (its fork handler must run after ours, since imports take its lock)
import os
import sys
import threading
from types import ModuleType
from typing import Any

from nx_direach.runtime.break_even import MILLISECOND, BreakEven
from nx_direach.runtime.memory import collector_paused, explain_if_short, has_room_for
from nx_direach.runtime.warning import warn

COMPILER = "nx_direach.runtime.compiler"
# To import NumPy and numba, and load the first kernels.
_LOADING_COST = 400 * MILLISECOND
# The address space that each of NumPy, numba and GraphBLAS maps.
# Without it, they may end the process.
_LIBRARY_BYTES = 1 << 29

# What this process has spent in Python on work that compiled code would have spared.
not_loading = BreakEven()

_importing = threading.RLock()
_held: list[Any] = []
# The first failure of the compiler takes this lock for good.
_failed = threading.Lock()


def load(name: str) -> ModuleType:
    """Import a module. If that fails for want of memory, say so."""
    module = sys.modules.get(name)
    if module is not None and not getattr(module.__spec__, "_initializing", False):
        return module
    with _importing, collector_paused():
        try:
            return importlib.import_module(name)
        except (ImportError, MemoryError, OSError) as error:
            explain_if_short(error)
            raise


def loading_cost() -> float:
    """What the compiler still costs to load, less what doing without it has cost so far."""
    return 0 if COMPILER in sys.modules else not_loading.remaining(_LOADING_COST)


def kernels_work() -> bool:
    """Load the compiler. False if it is turned off, or once anything has gone wrong with it."""
    return not _failed.locked() and _load_compiler() and not load("numba").config.DISABLE_JIT


@functools.cache
def _load_compiler() -> bool:
    try:
        missing = {"numpy", "numba"} - sys.modules.keys()
        if not has_room_for(len(missing) * _LIBRARY_BYTES):
            raise MemoryError("the limit of this process (ulimit) leaves too little to load numba")
        load(COMPILER)
    except Exception as error:  # numba can fail in any way
        give_up_compiling(error)
        return False
    return True


def give_up_compiling(error: Exception) -> None:
    if _failed.acquire(blocking=False):
        cause = f"{type(error).__name__}: {error}"
        warn(f"nx-direach can't use its compiled code, so large calls will be slower: {cause}")


class GraphBLASLoadError(RuntimeError, ImportError):
    """The C library can't be loaded. The message names the cause."""


@functools.cache
def load_graphblas() -> ModuleType:
    """Our module around the C library."""
    if "suitesparse_graphblas" not in sys.modules and not has_room_for(_LIBRARY_BYTES):
        raise MemoryError("the memory limit of this process leaves too little to load GraphBLAS")
    try:
        return load("nx_direach.runtime.suitesparse")
    except (ImportError, OSError) as error:
        raise GraphBLASLoadError(f"GraphBLAS failed to load ({error})") from error


def load_python_graphblas(purpose: str) -> ModuleType:
    """Our module around python-graphblas, or an error that says why `purpose` is not to be had."""
    if not load_graphblas().HAS_PYTHON_GRAPHBLAS:
        raise ModuleNotFoundError(
            f"{purpose} needs python-graphblas, which is not installed. It is left out on "
            "Python 3.14 and later, where the SuiteSparse version that it requires has no wheels",
            name="graphblas",
        )
    return load("nx_direach.runtime.python_graphblas")


def _hold_locks() -> None:
    _importing.acquire()
    _held.append(_importing)
    locks = sys.modules.get("numba.core.compiler_lock")
    if compiling := getattr(locks, "global_compiler_lock", None):
        compiling.acquire()
        _held.append(compiling)


def _release_locks() -> None:
    for _ in range(len(_held)):
        _held.pop().release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_hold_locks, after_in_parent=_release_locks, after_in_child=_release_locks
    )
