"""A small parallel map for kernels that release the GIL.

numba's own threading layers are not all safe under fork or concurrent callers; this is.
"""

import os
import threading
import weakref
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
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
    if getattr(_task, "failures", None):
        raise _AbandonedError


def parallel_map(
    function: Callable[[Item], Result], items: Sequence[Item], threads: int
) -> list[Result]:
    """Apply `function` to each item on up to `threads` threads, the caller's among them."""
    if threads == 1 or len(items) <= 1:
        return [function(item) for item in items]
    results: dict[int, Result] = {}
    failures: list[BaseException] = []
    pending = iter(range(len(items)))

    def work() -> None:
        for index in pending:
            if failures:
                return
            results[index] = function(items[index])

    def assist() -> None:
        _task.failures = failures
        try:
            work()
        except BaseException as error:
            failures.append(error)
        finally:
            del _task.failures

    helpers: list[Future[None]] = []
    try:
        with suppress(RuntimeError):  # no new threads at shutdown, or at the system's limit
            for _ in range(min(threads, len(items)) - 1):
                # A thread that wakes late must not keep the caller's arrays alive until then.
                helpers.append(_pool.submit(weakref.proxy(assist)))
        work()
        for helper in helpers:
            if not helper.cancel():
                helper.result()
    except BaseException:
        failures.append(_AbandonedError())
        raise
    if failures:
        raise failures[0]
    return [results[index] for index in range(len(items))]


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
