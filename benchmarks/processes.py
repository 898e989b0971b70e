"""Other processes: forked ones for time limits, and fresh ones for peak memory or no backend."""

import multiprocessing
import resource
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path
from time import perf_counter
from typing import Any

# NetworkX looks for backends once, as it is imported. After this it has found none.
HIDE_BACKENDS = """
import importlib.metadata as metadata
entry_points, metadata.entry_points = metadata.entry_points, lambda **selection: []
import networkx
metadata.entry_points = entry_points
assert not networkx.utils.backends.backends
"""


def limited(job: Iterator[Any], seconds: float) -> list[Any]:
    """What `job` yields in a forked process before it ends or is killed after `seconds`."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def work() -> None:
        try:
            for value in job:
                sender.send(value)
        except Exception as error:
            sender.send(error)

    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    sender.close()
    values, deadline = [], perf_counter() + seconds
    try:
        with receiver, suppress(EOFError):
            while receiver.poll(max(deadline - perf_counter(), 0)):
                values.append(receiver.recv())
    finally:
        child.kill()
        child.join()
    if values and isinstance(values[-1], Exception):
        raise values[-1]
    return values


def finishes(call: Callable[..., Any], *arguments: Any, seconds: float) -> bool:
    """Whether the call ends within `seconds`, and without being refused for lack of memory."""

    def trial() -> Iterator[bool]:
        with suppress(MemoryError):
            _answer = call(*arguments)  # held, so that freeing it is no part of the trial
            yield True

    return bool(limited(trial(), seconds))


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> tuple[Any, int]:
    """The function's result, and the most bytes that its new interpreter ever had resident."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result(), pool.submit(_peak_memory).result()


def _peak_memory() -> int:
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux, ru_maxrss starts from the parent's peak.
    return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
