"""Doing without compiled code. A caller who did not ask for it must not suffer if it fails."""

import functools
import sys
import threading
from typing import Any

import networkx as nx

from nx_direach.live.rows import is_readable
from nx_direach.runtime.loading import KernelError, load
from nx_direach.runtime.memory import has_room_for
from nx_direach.runtime.notices import warn

_COMPILER = "nx_direach.runtime.compiler"
# The address space that numba, LLVM and their libraries map. Without it, some end the process.
_LOADING_BYTES = 1 << 30

# The first failure takes this lock for good.
_failed = threading.Lock()


def are_kernels_loaded() -> bool:
    return _COMPILER in sys.modules


def kernels_work() -> bool:
    """Load the compiler. False once anything has gone wrong with it, or with a kernel."""
    if _failed.locked():
        return False
    if obstacle := _obstacle():
        _give_up(obstacle)
        return False
    return not load("numba").config.DISABLE_JIT  # which is no failure, but the user's choice


def do_without_kernels(G: Any, error: KernelError) -> None:
    """Note that a call on `G` has to be answered in Python. Raise `error` if it asked for kernels.

    numba compiles lazily, so a kernel may fail long after `kernels_work` held. Where that never
    held, we did not choose compiled code: the caller did, as by naming a method.
    """
    is_our_choice = is_readable(G) and nx.config.backends.direach.method == "auto"
    if not is_our_choice or _obstacle() or load("numba").config.DISABLE_JIT:
        raise error
    _give_up(_cause(error))


@functools.cache
def _obstacle() -> str | None:
    """What keeps the compiler from loading."""
    if not are_kernels_loaded() and not has_room_for(_LOADING_BYTES):
        return "the memory limit of this process (ulimit) leaves less than a gigabyte"
    try:
        load(_COMPILER)
    except KernelError as error:
        return _cause(error)
    return None


def _cause(error: KernelError) -> str:
    cause = error.__cause__ or error
    return f"{type(cause).__name__}: {cause}"


def _give_up(cause: str) -> None:
    if _failed.acquire(blocking=False):
        warn(f"nx-direach can't use its compiled code, so large calls will be slower: {cause}")
