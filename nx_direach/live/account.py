"""When a NetworkX graph is worth converting.

Each state of a graph has one account, of the work that a conversion would have spared. Any change
to the graph closes it. Work beyond the price of converting counts towards loading the kernels,
which all graphs pay for together, once a process.

The unit is a step: the live search looking at one edge of a small graph, about 30 nanoseconds.
"""

import functools

import networkx as nx

from nx_direach.live.cache import is_being_changed, record_of
from nx_direach.live.kernels import are_kernels_loaded, kernels_work
from nx_direach.live.rows import most_nodes, rows_of
from nx_direach.runtime.tally import Tally

# What the live search spends on a node, apart from its edges.
NODE_STEPS = 5
# A search of this many steps ends before a kernel could have been called.
CALL_STEPS = 500

# Converting costs as much as this many searches of the whole graph, and a fixed amount.
_CONVERSION_SEARCHES, _CONVERSION_STEPS = 3, 12_000
# A search slows down as a graph outgrows the processor's caches, from this many nodes to that.
_CACHED_NODES, _UNCACHED_NODES = 6_000, 30_000
# Importing NumPy and numba and loading the first kernels takes about 0.4 seconds.
_LOADING_STEPS = 13_000_000

_loading = Tally()


class Account:
    """The account of a readable graph. If that can keep no conversion, it lasts for one call."""

    def __init__(self, G: nx.Graph) -> None:
        self._G = G
        self.record = record_of(G)
        self._tally = self.record.tally if self.record else Tally()

    def pay(self, steps: float) -> None:
        self._tally.pay(steps)
        if _loading_price():
            _loading.pay(min(steps, max(self._tally.paid - self._price(), 0)))

    @property
    def slowdown(self) -> float:
        """What each step that a live search of this graph counts is worth."""
        return min(max(most_nodes(self._G), _CACHED_NODES), _UNCACHED_NODES) / _CACHED_NODES

    def shortfall(self) -> float:
        """What is still to be paid, at the least."""
        return self._tally.shortfall(self._price()) + _loading_price()

    def is_paid_up(self) -> bool:
        """Whether to go over to the conversion and the kernels, which this loads."""
        is_converted = self.record is not None and self.record.graph is not None
        if not is_converted and (self.shortfall() or (self.record and is_being_changed(self._G))):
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

    def _price(self) -> float:
        """The edges are counted only once the account covers the rest of the price."""
        if self.record and self.record.graph is not None:
            return 0
        least = _CONVERSION_STEPS + _CONVERSION_SEARCHES * NODE_STEPS * most_nodes(self._G)
        if not self._tally.covers(least):
            return least
        return _CONVERSION_STEPS + _CONVERSION_SEARCHES * self.whole_search


def _loading_price() -> float:
    return 0 if are_kernels_loaded() else _loading.shortfall(_LOADING_STEPS)
