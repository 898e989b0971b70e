"""How much memory a call may take, and the refusal when it needs more."""

import functools
import os
import sys
from collections.abc import Iterator
from pathlib import Path

_ASSUMED_MEMORY = 8 << 30


def default_budget() -> int:
    """Half of what this process may use."""
    return min([_machine_limit(), *_process_limits()]) // 2


def require(size: float, budget: int, what: str) -> None:
    """Raise MemoryError if `what`, of `size` bytes, does not fit in `budget`."""
    if size > budget:
        raise MemoryError(
            f"{what} needs about {format_size(size)}, but max_memory is {format_size(budget)}. "
            "Ask for less, raise nx.config.backends.direach.max_memory, "
            "or stream reachability in blocks with nx_direach.iter_reachability."
        )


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


def _process_limits() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        for kind in resource.RLIMIT_AS, resource.RLIMIT_DATA:
            limit, _ = resource.getrlimit(kind)
            if limit != resource.RLIM_INFINITY:
                yield limit
