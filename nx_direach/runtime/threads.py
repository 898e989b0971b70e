"""A small parallel map for kernels that release the GIL.

numba's threading layers and OpenMP are not all safe under fork or concurrent callers; this is.

A future holds its exception, whose traceback holds our frames and their arrays. So no frame may
still hold the future once it has raised: only the cycle collector could free such a ring.
"""

import os
import threading
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_pool: ThreadPoolExecutor
_task = threading.local()


def _start_pool() -> None:
    global _pool
    _pool = ThreadPoolExecutor(max_workers=256, thread_name_prefix="direach")


_start_pool()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_pool)


class _AbandonedError(Exception):
    """Another task of the same map has failed or was interrupted."""


def checkpoint() -> None:
    """End a long task early when nobody waits for its result any more."""
    if (has_failed := getattr(_task, "has_failed", None)) and has_failed.is_set():
        raise _AbandonedError


def parallel_map(
    function: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> list[Result]:
    """Apply `function` to each item on up to `threads` threads, the caller's among them."""
    if threads == 1 or len(items) <= 1:
        return [function(item) for item in items]
    results: dict[int, Result] = {}
    has_failed, pending = threading.Event(), iter(range(len(items)))

    def work() -> None:
        for index in pending:
            if has_failed.is_set():
                return
            results[index] = function(items[index])

    def assist() -> None:
        _task.has_failed = has_failed
        try:
            work()
        except _AbandonedError:
            pass
        except BaseException:
            has_failed.set()
            raise
        finally:
            del _task.has_failed

    helpers: list[Future[None]] = []
    try:
        with suppress(RuntimeError):  # no new threads at shutdown, or at the system's limit
            for _ in range(min(threads, len(items)) - 1):
                # A thread that wakes late must not keep the caller's arrays alive until then.
                helpers.append(_pool.submit(weakref.proxy(assist)))
        work()
        while helpers:
            if not helpers[-1].cancel():
                helpers[-1].result()
            helpers.pop()
    except MemoryError:  # the caller may try again at once, and need what the helpers hold
        has_failed.set()
        wait([helper for helper in helpers if not helper.cancel()])
        raise
    finally:
        has_failed.set()
        helpers.clear()
    return [results[index] for index in range(len(items))]


def interruptible(function: Callable[..., Any], *args: Any) -> Any:
    """Run native code on another thread, leaving the main one free to take signals."""
    if threading.current_thread() is not threading.main_thread():
        return function(*args)
    outcome: Future[Any] = Future()
    worker = threading.Thread(target=_fulfil, args=(outcome, function, args), daemon=True)
    try:
        worker.start()
        while worker.is_alive():
            worker.join(0.1)  # an endless wait would miss signals on Windows
        return outcome.result()
    finally:
        del outcome


def _fulfil(outcome: Future[Any], function: Callable[..., Any], args: tuple[Any, ...]) -> None:
    try:
        outcome.set_result(function(*args))
    except BaseException as error:
        outcome.set_exception(error)
        del outcome
