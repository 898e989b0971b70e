"""What one id reaches, for callers that ask about one id after another.

The whole closure of a small graph is a few megabytes of bits, and reading a row of it costs a
fraction of a search. Plain searches answer until they have cost as much as sweeping that table.
For it, `nx.descendants` of every node is up to five times as fast.
"""

import numpy as np

from nx_direach.blocks.options import Options
from nx_direach.blocks.tiles import ROW_BYTES, capacity, list_bits, transpose_bits
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.planner.driver import reach_from
from nx_direach.runtime.break_even import MICROSECOND, BreakEven
from nx_direach.runtime.caching import cached_function
from nx_direach.searches.sweep import sweep

_TILE = capacity(ROW_BYTES[-1], has_numbers=False)
_MOST_TABLE_BYTES = 1 << 28
# Beyond this many ids, the table would take tens of megabytes, too much to spare plain searches.
_LONGEST_ROW = 12_000
# A plain search has a cost for the call, and one for each edge that it looks at.
_SEARCH_COST, _SEARCHED_EDGE_COST = 6 * MICROSECOND, 3
# Each tile of the table has a cost for each vertex, and one for each edge.
_SWEPT_VERTEX_COST, _SWEPT_EDGE_COST = 18, 1.5


class ReachTable:
    """`rows` is None at first; then each id has a packed row of the ids that it reaches.

    Threads may lose a cost or build the rows twice, which changes no answer.
    """

    def __init__(self) -> None:
        self.rows: Array | None = None
        self._searched = BreakEven()

    def add_cost(self, cost: float, graph: Digraph, reverse: bool, max_memory: int) -> None:
        """Note a search that the rows would have spared, and build them if it is time."""
        self._searched.add(cost)
        price = (1 + graph.n // _TILE) * (_SWEPT_VERTEX_COST * graph.n + _SWEPT_EDGE_COST * graph.m)
        fits = graph.n**2 // 8 <= min(_MOST_TABLE_BYTES, max_memory // 4)
        if fits and self._searched.has_reached(price):
            self.rows = _sweep_all(graph, reverse)


@cached_function
def reach_table(graph: Digraph, reverse: bool) -> ReachTable:
    return ReachTable()


def tabled_reach(graph: Digraph, start: int, reverse: bool) -> Array | None:
    """The ids that `start` reaches, if the table has been built."""
    rows = reach_table(graph, reverse).rows
    if rows is None:
        return None
    found = np.empty(graph.n, np.int32)
    return found[: list_bits(rows[start : start + 1], found)]


def searched_reach(graph: Digraph, start: int, options: Options) -> Array:
    """The ids that `start` reaches, in any order, by a search that counts towards the table."""
    found = reach_from(graph, np.array([start], np.int32), options)
    if options.method == "auto" and options.cutoff is None and graph.n <= _LONGEST_ROW:
        cost = _SEARCH_COST + _SEARCHED_EDGE_COST * len(found) * graph.m / graph.n
        table = reach_table(graph, options.reverse)
        table.add_cost(cost, graph, options.reverse, options.max_memory)
    return found


def _sweep_all(graph: Digraph, reverse: bool) -> Array:
    dag, component_of = graph.condensation.dag, graph.condensation.components.group_of
    rows = np.empty((graph.n, -(-graph.n // 64)), np.uint64)
    for first in range(0, graph.n, _TILE):
        seeds = Adjacency.singletons(component_of[first : first + _TILE])
        tile = sweep(dag, seeds, has_positions=False, reverse=reverse)
        rows[first : first + _TILE] = transpose_bits(tile, component_of)[: seeds.n]
    return rows
