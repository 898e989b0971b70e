"""When a NetworkX graph is worth converting.

Each state of a graph adds up the time that a conversion would have spared, and any change to the
graph starts that afresh. Time beyond the price of converting counts towards loading the compiler,
which all graphs share. Searches count *steps*: one for an edge, and NODE_STEPS for a node.
"""

import functools

import networkx as nx

from nx_direach.live.cache import is_being_changed, record_of
from nx_direach.live.rows import most_nodes, rows_of
from nx_direach.runtime.break_even import MICROSECOND, BreakEven
from nx_direach.runtime.loading import kernels_work, loading_cost, not_loading

NODE_STEPS = 5
# A search of this many steps ends before a kernel could have been called.
CALL_STEPS = 500

# A step on a small graph. It slows down as a graph outgrows the processor's caches, from this many
# nodes to that.
STEP = 30.0
_CACHED_NODES, _UNCACHED_NODES = 6_000, 30_000
# To convert a graph: a fixed amount, and for each step of a search that reaches everything.
_CONVERTING, _CONVERTED_STEP = 360 * MICROSECOND, 90.0
# To count the edges of a node, which guards a kept conversion.
_CHECKED_NODE = 30.0


class LiveCosts:
    """The costs of a readable graph. If that can keep no conversion, they last for one call."""

    def __init__(self, G: nx.Graph) -> None:
        self._G, self._nodes = G, most_nodes(G)
        self.record = record_of(G)
        self._not_converting = self.record.not_converting if self.record else BreakEven()
        # What each step of a search of this graph costs.
        self.step = STEP * min(max(self._nodes, _CACHED_NODES), _UNCACHED_NODES) / _CACHED_NODES

    def add(self, cost: float) -> None:
        """Note work that a conversion would have spared."""
        self._not_converting.add(cost)
        if loading_cost():
            not_loading.add(min(cost, max(self._not_converting.spent - self._converting(), 0)))

    def add_search(self, steps: float, share: float = 1) -> None:
        """Note a `share` of a search about one node or pair, if a conversion could be kept."""
        if self.record and steps > CALL_STEPS:
            self.add(share * self.step * (steps - CALL_STEPS))

    def add_query(self, cost: float) -> None:
        """Note a query that would have had to check the conversion first."""
        if (spared := cost - _CHECKED_NODE * self._nodes) > 0:
            self.add(spared)

    def add_part(self, steps: int) -> None:
        """Note a query that has found a part of the graph in these `steps`, and converted it."""
        self.add_query((self.step + _CONVERTED_STEP) * steps)

    def price_of_whole(self) -> float:
        """What it still costs a query to get the whole graph converted, and to check that."""
        return self._not_converting.remaining(self._converting()) + _CHECKED_NODE * self._nodes

    def remaining(self) -> float:
        """What is still to be spent before converting, at the least."""
        return self._not_converting.remaining(self._converting()) + loading_cost()

    def is_conversion_due(self) -> bool:
        """Whether to go over to the conversion and compiled code, which this loads."""
        is_converted = self.record is not None and self.record.graph is not None
        if self.remaining() or (self.record and not is_converted and is_being_changed(self._G)):
            return False
        return kernels_work()

    @functools.cached_property
    def whole_search(self) -> int:
        """The steps of a search that reaches everything."""
        if self.record:
            return NODE_STEPS * self.record.nodes + self.record.entries
        row_of, _ = rows_of(self._G)
        degrees = [len(row_of[node]) for node in self._G]
        return NODE_STEPS * len(degrees) + sum(degrees)

    def _converting(self) -> float:
        """The price. The edges are counted only once the rest of it has been reached."""
        if self.record and self.record.graph is not None:
            return 0
        least = _CONVERTING + _CONVERTED_STEP * NODE_STEPS * self._nodes
        if not self._not_converting.has_reached(least):
            return least
        return _CONVERTING + _CONVERTED_STEP * self.whole_search
