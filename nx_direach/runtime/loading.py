"""Modules that load at their first use, their failures, and forks that happen meanwhile.

A child inherits each lock as it stands, without the thread that would release it. So a fork waits
for any import of ours, and any compilation, that another thread has under way.
"""

import importlib
import logging  # noqa: F401  (its fork handler must run after ours, since imports take its lock)
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from types import ModuleType
from typing import Any

from nx_direach.runtime.memory import collector_paused, explain_if_short

_importing = threading.RLock()
_held: list[Any] = []


class KernelError(RuntimeError):
    """Compiled code can't be loaded or made. The message names the cause."""


# A caller who catches the usual class for one of these two causes must still catch it.
class KernelImportError(KernelError, ImportError):
    pass


class KernelMemoryError(KernelError, MemoryError):
    pass


@contextmanager
def as_kernel_error() -> Iterator[None]:
    """Raise a KernelError for whatever goes wrong, since numba can fail in any way."""
    try:
        yield
    except KernelError:
        raise
    except MemoryError as error:
        raise KernelMemoryError(str(error) or "no memory is left for compiled code") from error
    except Exception as error:
        kind = KernelImportError if isinstance(error, ImportError) else KernelError
        cause = f"{type(error).__name__}: {error}"
        raise kind(f"this call needs compiled code, which failed to load ({cause})") from error


def load(name: str) -> ModuleType:
    """Import a module. If that fails for want of memory, say so."""
    module = sys.modules.get(name)
    if module is not None and not getattr(module.__spec__, "_initializing", False):
        return module
    # What can fail in a module of ours is the compiled code beneath it, unless it needs an extra.
    is_ours = name.startswith("nx_direach.") and name != "nx_direach.dask"
    with _importing, collector_paused(), as_kernel_error() if is_ours else nullcontext():
        try:
            return importlib.import_module(name)
        except (ImportError, MemoryError, OSError) as error:
            explain_if_short(error)
            raise


def load_python_graphblas(purpose: str) -> ModuleType:
    """Our module around python-graphblas, or an error that says why `purpose` is not to be had."""
    if not load("nx_direach.runtime.suitesparse").HAS_PYTHON_GRAPHBLAS:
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
