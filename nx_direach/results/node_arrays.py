"""What a graph's nodes are, as NumPy would hold them: the part that no table library decides."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import IntegerLabels, Labels, RangeLabels, node_types
from nx_direach.inputs.tables.arrow_arrays import text_buffers
from nx_direach.inputs.tables.text_labels import TextLabels
from nx_direach.inputs.tables.times import (
    DATES,
    DURATIONS,
    NANOSECONDS,
    TIME_TYPES,
    ZONED_TIMES,
    moment,
)
from nx_direach.runtime.caching import cached_function


class Times(NamedTuple):
    """Dates, times or durations. Zoned times are in UTC, to be shown in `zone` if it is named."""

    kind: str
    values: Array
    zone: str | None


def are_all(labels: Labels, *kinds: Any) -> bool:
    return all(issubclass(kind, kinds) for kind in node_types(labels))


def is_text(labels: Labels) -> bool:
    return are_all(labels, str)


def are_integers(labels: Labels) -> bool:
    """Python counts a Boolean as one, and NumPy a duration."""
    return are_all(labels, int, np.integer) and not node_types(labels) & {bool, np.timedelta64}


@cached_function
def numbers(labels: Labels) -> Array | type | None:
    """The nodes in 64 bits each, if they are numbers that fit; only the type, if they are ids."""
    if isinstance(labels, RangeLabels):
        return np.int64
    if isinstance(labels, IntegerLabels):
        return labels.values
    if is_text(labels):
        return None
    if are_all(labels, float, np.floating):
        return np.array(labels.all(), np.float64)
    if are_all(labels, bool, np.bool):
        return np.array(labels.all(), bool)
    for width in (np.int64, np.uint64) if are_integers(labels) else ():
        with suppress(OverflowError):
            return np.fromiter(map(int, labels.all()), width, labels.n)  # type: ignore[arg-type]
    return None


@cached_function
def times(labels: Labels) -> Times | None:
    """None unless all nodes are times of one kind. The libraries would drop their nanoseconds."""
    nodes: list[Any] = labels.all() if are_all(labels, *TIME_TYPES) else []
    moments = list(filter(None, map(moment, nodes)))
    if len(moments) < len(nodes) or len(kinds := {each.kind for each in moments}) != 1:
        return None
    kind, counts = kinds.pop(), [each.nanoseconds for each in moments]
    unit = "D" if kind == DATES else "ns" if any(count % 1000 for count in counts) else "us"
    try:
        ticks = np.array([count // NANOSECONDS[unit] for count in counts], np.int64)
    except OverflowError:
        return None
    zones = {_zone_name(node.tzinfo) for node in nodes} if kind == ZONED_TIMES else set()
    values = ticks.view(f"{'m' if kind == DURATIONS else 'M'}8[{unit}]")
    return Times(kind, values, zones.pop() if len(zones) == 1 else None)


@cached_function
def lengths(labels: Labels) -> Array | None:
    """The bytes in each node, if they are text or bytes."""
    if isinstance(labels, TextLabels):
        return np.diff(text_buffers(labels.texts)[0])
    if not are_all(labels, str, bytes):
        return None
    nodes: Any = labels.all()
    # Measuring ASCII as it is takes a third of the time.
    if not (is_text(labels) and all(map(str.isascii, nodes))):
        nodes = (n.encode(errors="replace") if isinstance(n, str) else n for n in nodes)
    return np.fromiter(map(len, nodes), np.int64, labels.n)


def _zone_name(zone: Any) -> str | None:
    """From zoneinfo or pytz. A bare offset has none."""
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    return name or ("UTC" if str(zone) == "UTC" else None)
