"""A project's length, critical path, starts and slack, as mappings and as a table."""

from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np

from nx_direach.algorithms.timetable import Timetable
from nx_direach.blocks.answer import Answer
from nx_direach.blocks.options import Plan
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import Labels
from nx_direach.inputs.tables.arrow_arrays import as_arrow
from nx_direach.results import tables
from nx_direach.results.copies import SET_ENTRY_BYTES
from nx_direach.results.pair_list import ListedPairs
from nx_direach.runtime import settings
from nx_direach.runtime.caching import Caching, cached_attribute
from nx_direach.runtime.memory import require

# A task's three times, and their copies on the way into a table.
_TIMES_BYTES = 56
_NO_SEARCH = Plan("bfs", "the tasks themselves")


class _Times(dict[Any, Any]):
    """A real dict, since pandas would make a column of any other mapping's keys."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a schedule's times are read-only; their copy() is a plain dict")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)


class Schedule(Caching):
    """What `critical_path` finds. Later changes to the graph do not show in it.

    Attributes
    ----------
    length : int or float
        When the last task finishes.
    path : list
        A critical path, in the order of time: a chain of tasks, each of which waits for the one
        before, that lasts the whole length. There may be others. All their tasks have no slack.
    start : read-only mapping
        The earliest start of each task, in the graph's order.
    slack : read-only mapping
        By how much each task can start later without adding to the length.

    Notes
    -----
    With floats, slack is exactly 0 along `path`, and never negative. A second path that is as long
    but for rounding may have a tiny slack.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.critical_path(nx.DiGraph(["ac", "bc"]), {"a": 3, "b": 1, "c": 2}).to_pandas()
      node  start  finish  slack
    0    a      0       3      0
    1    c      3       5      0
    2    b      0       1      2
    """

    def __init__(self, labels: Labels, times: Timetable) -> None:
        self._labels, self._times = labels, times
        self.length: float = times.length
        self.path: list[Any] = labels.take(times.path)

    @cached_attribute
    def start(self) -> Mapping[Any, float]:
        """The earliest start of each task."""
        return self._by_node(self._times.starts)

    @cached_attribute
    def slack(self) -> Mapping[Any, float]:
        """By how much each task can start later without adding to the length."""
        return self._by_node(self._times.slacks)

    def to_pandas(self) -> Any:
        """A ``pandas.DataFrame`` with a row for each task: node, start, finish and slack.

        Nodes have the type of any table that the graph came from, as in `Levels`.
        """
        pairs = tables.to_pandas(self._pairs(), self._labels, is_block=False, categorical=False)
        return pairs["source"].to_frame("node").assign(**self._columns())

    def to_polars(self) -> Any:
        """Like `to_pandas`, but a ``polars.DataFrame``. Mixed types and tuples raise TypeError."""
        pairs = tables.to_polars(self._pairs(), self._labels, categorical=False)
        return pairs.select(node="source").with_columns(**self._columns())

    def to_arrow(self) -> Any:
        """Like `to_pandas`, but a ``pyarrow.Table``. Mixed types and tuples raise TypeError."""
        pairs = tables.to_arrow(self._pairs(), self._labels, categorical=False)
        table = pairs.select(["source"]).rename_columns(["node"])
        for name, times in self._columns().items():
            table = table.append_column(name, as_arrow(times))
        return table

    def __repr__(self) -> str:
        return (
            f"<Schedule of {self._labels.n:,} tasks, with length {self.length!r} "
            f"and {len(self.path):,} on its path>"
        )

    def _by_node(self, times: Array) -> _Times:
        size = len(times) * SET_ENTRY_BYTES
        require(size, settings.max_memory(), f"A dict of {len(times):,} times", "Take a table")
        return _Times(zip(self._labels.all(), times.tolist(), strict=True))

    def _pairs(self) -> ListedPairs:
        """Each node paired with itself, since tables know how to give a pair its type."""
        ids = np.arange(self._labels.n, dtype=np.int32)
        size = tables.most_bytes(self._labels, ids, 1).sum() + len(ids) * _TIMES_BYTES
        require(size, settings.max_memory(), f"A table of {len(ids):,} tasks")
        return ListedPairs(Answer([], len(ids), False, _NO_SEARCH), ids, ids, include_source=True)

    def _columns(self) -> dict[str, Array]:
        """Copies, for the table to own."""
        times = self._times
        columns = {"start": times.starts, "finish": times.finishes, "slack": times.slacks}
        return {name: column.copy() for name, column in columns.items()}
