"""How much memory a call may take, and the refusal when it needs more."""

import functools
import gc
import math
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

if sys.platform != "win32":
    import resource

ASK_FOR_LESS = "Ask for less"
ANOTHER_METHOD = 'Use the method "auto"'
STREAM_IT = "Take it in blocks with nx_direach.iter_reachability"

_ASSUMED_MEMORY = 8 << 30
# With less room than the largest library that we load, a failed import is put down to that.
_LARGEST_LIBRARY = 256 << 20

# The threads that have paused the garbage collector.
_pausers: set[int] = set()


def default_budget() -> int:
    """Half of the machine's memory, or of the room that this process's own limits leave."""
    return max(min([_machine_limit(), *_room_under_limits()]) // 2, 1)


def require(size: float, budget: int, what: str, remedy: str = ASK_FOR_LESS) -> None:
    """Raise MemoryError if `what`, of `size` bytes, does not fit in `budget`."""
    if size > budget:
        needed, allowed = format_size(size), format_size(budget)
        if needed == allowed:
            needed, allowed = f"{math.ceil(size):,} bytes", f"{budget:,} bytes"
        limits = "nx.config.backends.direach.max_memory"
        if _room_under_limits():
            limits += " and the memory limit of this process (ulimit)"
        raise MemoryError(
            f"{what} needs about {needed}, but max_memory is {allowed}. "
            f"{remedy}, or raise {limits}."
        )


def has_room_for(size: int) -> bool:
    """Whether this process's own limits, if it has any, let it map `size` more bytes."""
    return all(room >= size for room in _room_under_limits())


def explain_if_short(error: Exception) -> None:
    """Raise MemoryError if a limit on this process is the likely cause of a failed import."""
    room = min(_room_under_limits(), default=_LARGEST_LIBRARY)
    if room < _LARGEST_LIBRARY and not isinstance(error, ModuleNotFoundError):
        raise MemoryError(
            f"The memory limit of this process leaves {format_size(room)}, too little to load "
            "a library that this call needs. Raise the limit (ulimit)."
        ) from error


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of new containers would set off many full collections, none of which frees any.

    A pause ends with the block that began it, so threads that overlap can't prolong it for ever.
    """
    if not gc.isenabled():
        yield
        return
    try:
        _pausers.add(threading.get_ident())
        gc.disable()
        yield
    finally:
        gc.enable()
        _pausers.discard(threading.get_ident())


def _end_lost_pause() -> None:
    """In a forked child, the block that would end the pause may never go on."""
    if _pausers:
        gc.enable()
        _pausers.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_end_lost_pause)


def format_size(size: float) -> str:
    for unit, scale in ("TB", 1e12), ("GB", 1e9), ("MB", 1e6), ("kB", 1e3):
        if size >= scale:
            return f"{size / scale:.1f} {unit}"
    return f"{size:.0f} bytes"


def container_limits(root: Path = Path("/")) -> Iterator[int]:
    """The memory limits of this process's control group and its parents, version 1 or 2."""
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers:
            mount, name = root / "sys/fs/cgroup", "memory.max"
        elif "memory" in controllers.split(","):
            mount, name = root / "sys/fs/cgroup/memory", "memory.limit_in_bytes"
        else:
            continue
        leaf = Path(group.lstrip("/"))
        for folder in leaf, *leaf.parents:
            if (limit := _read(mount / folder / name).strip()).isdigit():
                yield int(limit)


def _read(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""


@functools.cache
def _machine_limit() -> int:
    try:
        physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        physical = _ASSUMED_MEMORY
    return min([physical, *container_limits()])


def _room_under_limits() -> list[int]:
    """What is left under each limit that is set. Libraries and stacks count against these."""
    rooms = []
    if sys.platform != "win32":
        for kind, field in (resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5):
            limit, _ = resource.getrlimit(kind)
            if limit != resource.RLIM_INFINITY:
                pages = _read(Path("/proc/self/statm")).split()
                used = int(pages[field]) * resource.getpagesize() if pages else 0
                rooms.append(max(limit - used, 0))
    return rooms
