"""The critical path method: earliest starts by one pass forwards, and slack by one pass back.

An edge's *gap* is how much longer its later task waits than that edge requires. A task's slack is
the least sum of gaps on any way to the end. So with floats too it is exactly 0 on a critical path,
and never negative. The difference of a latest and an earliest start would be neither.
"""

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.propagation import MAX_PLUS, MIN_PLUS, integer_type, propagate
from nx_direach.runtime.caching import Caching, cached_attribute

_NO_TASK = -1


class Timetable(Caching):
    """For a graph with no cycle but self-loops. Its numbers are finite, in int64 or float64.

    `durations` has one for each id, and `lags` one for each edge.
    """

    def __init__(self, graph: Digraph, durations: Array, lags: Array, reverse: bool) -> None:
        self._edges, self._order, self._reverse = graph.successors, graph.order, reverse
        self._type = np.result_type(durations, lags)
        if self._type == np.int64:
            most = durations.sum(dtype=float) + np.abs(lags, dtype=float).sum()
            durations = durations.astype(integer_type(2 * most), copy=False)
        earlier, later = self._edges.tails(), self._edges.indices
        if reverse:
            earlier, later = later, earlier
        with np.errstate(over="ignore", invalid="ignore"):
            waits = durations.take(earlier) + lags
            zeros = np.zeros(graph.n, waits.dtype)
            starts = propagate(self._edges, self._order, MAX_PLUS, zeros, waits, backwards=reverse)
            finishes = starts + durations
            self._gaps = starts.take(later) - (starts.take(earlier) + waits)
        if finishes.max(initial=0) >= (2**63 if self._type == np.int64 else np.inf):
            raise OverflowError(f"the schedule is too long for {self._type}; use a larger unit")
        self.starts = starts.astype(self._type, copy=False)
        self.finishes = finishes.astype(self._type, copy=False)
        self.length = self.finishes.max(initial=0).item()
        self.path = self._critical_path(earlier, later)

    def _critical_path(self, earlier: Array, later: Array) -> Array:
        """Back from the last task to finish, along edges without a gap."""
        tight = np.flatnonzero((self._gaps == 0) & (earlier != later))
        before = np.full(len(self.starts), _NO_TASK, np.int32)
        before[later.take(tight)] = earlier.take(tight)
        in_time = self._order[::-1] if self._reverse else self._order
        ends = in_time[(self.finishes == self.length).take(in_time)]
        path, task, task_before = [], ends.item(-1) if len(ends) else _NO_TASK, before.data
        while task != _NO_TASK:
            path.append(task)
            task = task_before[task]
        return np.array(path[::-1], np.int32)

    @cached_attribute
    def slacks(self) -> Array:
        to_the_end = (self.length - self.finishes).astype(self._gaps.dtype, copy=False)
        slacks = propagate(
            self._edges, self._order, MIN_PLUS, to_the_end, self._gaps, backwards=not self._reverse
        )
        return slacks.astype(self._type, copy=False)
