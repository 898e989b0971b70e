"""Times as ids: two are one node if they are the same moment, whichever library made them.

Python's own equality won't do. It takes the two passes of the hour that autumn repeats for one,
and a moment may have several hashes in pandas and NumPy.
"""

from collections.abc import Hashable, Sequence
from datetime import UTC, date, datetime, timedelta, timezone
from typing import Any, NamedTuple

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING, HashedLabels
from nx_direach.runtime.caching import cached_attribute

DATES, TIMES, DURATIONS = "dates", "times without a zone", "durations"
ZONED_TIMES = "times with a zone"
TIME_TYPES = (date, timedelta, np.datetime64, np.timedelta64)

NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9, "m": 60 * 10**9}
NANOSECONDS |= {"h": 3600 * 10**9, "D": 86_400 * 10**9, "W": 604_800 * 10**9}
_EPOCHS = {TIMES: datetime(1970, 1, 1), ZONED_TIMES: datetime(1970, 1, 1, tzinfo=UTC)}
_MICROSECOND = timedelta(microseconds=1)


class Moment(NamedTuple):
    """A duration, or a time as the duration since 1970."""

    kind: str
    nanoseconds: int


class RepeatedTime(datetime):
    """A time that its zone's clocks show twice. As in pandas, it equals only the same moment."""

    __hash__ = datetime.__hash__

    def __eq__(self, other: object) -> bool:
        return moment(self) == moment(other)

    def __ne__(self, other: object) -> bool:
        return not self == other


def unambiguous(value: Any) -> Any:
    if type(value) is not datetime or value.tzinfo is None:
        return value
    if value.utcoffset() == value.replace(fold=1 - value.fold).utcoffset():
        return value
    return RepeatedTime(*value.timetuple()[:6], value.microsecond, value.tzinfo, fold=value.fold)


def has_doubtful_times(values: list[Any]) -> bool:
    """Whether Python may misjudge a time here or in a tuple: one with a zone, or not its own."""
    kinds = set(map(type, values))
    if any(issubclass(kind, TIME_TYPES) for kind in kinds - {date, datetime, timedelta}):
        return True
    if datetime in kinds and any(getattr(value, "tzinfo", None) for value in values):
        return True
    return any(issubclass(kind, tuple) for kind in kinds) and has_doubtful_times(
        [item for value in values if isinstance(value, tuple) for item in value]
    )


def comparable(value: Any) -> Any:
    """Python orders two times of one zone by their clocks, unless each has a bare offset."""
    if isinstance(value, tuple):
        return tuple(map(comparable, value))
    is_pandas = hasattr(value, "asm8")  # whose times compare rightly
    if isinstance(value, datetime) and not is_pandas and (offset := value.utcoffset()) is not None:
        return datetime.combine(value.date(), value.time(), timezone(offset))
    return value


def moment(node: Any) -> Moment | None:
    """None for what is not a date, a time or a duration."""
    if isinstance(node, datetime):
        kind = TIMES if node.tzinfo is None else ZONED_TIMES
    elif isinstance(node, date):
        return Moment(DATES, (node - _EPOCHS[TIMES].date()).days * NANOSECONDS["D"])
    elif isinstance(node, timedelta | np.timedelta64):
        kind = DURATIONS
    elif isinstance(node, np.datetime64):
        is_day = np.datetime_data(node.dtype)[0] in ("Y", "M", "W", "D")
        kind, node = (DATES, node.astype("M8[D]")) if is_day else (TIMES, node)
    else:
        return None
    node = getattr(node, "asm8", node)  # pandas's times, as NumPy's
    if isinstance(node, np.datetime64 | np.timedelta64):
        unit, step = np.datetime_data(node.dtype)
        if unit not in NANOSECONDS or node != node:
            return None
        return Moment(kind, int(node.view(np.int64)) * step * NANOSECONDS[unit])
    since = node if kind == DURATIONS else node - _EPOCHS[kind]
    return Moment(kind, since // _MICROSECOND * NANOSECONDS["us"])


class TimeLabels(HashedLabels):
    """Nodes that are times. `find_all` finds them by their moments, in whichever form.

    `find` takes only what equals its node in Python, since callers go on to compare the two.
    """

    @cached_attribute
    def _by_moment(self) -> dict[Hashable, int]:
        return {key: place for place, key in enumerate(map(moment, self.all())) if key}

    @cached_attribute
    def _has_zones(self) -> bool:
        return any(getattr(node, "tzinfo", None) for node in self.all())

    def finds_as_a_dict(self) -> bool:
        return not self._has_zones

    def find(self, node: Any) -> int:
        found = super().find(exact := unambiguous(node))
        is_sure = exact is node or found == MISSING or isinstance(self._nodes[found], RepeatedTime)
        return found if is_sure else MISSING

    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        ids = super().find_all(list(map(unambiguous, nodes)))
        for place in np.flatnonzero(ids == MISSING).tolist():
            ids[place] = self._by_moment.get(moment(nodes[place]), MISSING)
        return ids
