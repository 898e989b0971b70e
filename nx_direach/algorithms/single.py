"""What one id reaches, for callers that ask about one id after another.

The whole closure of a small graph is a few megabytes of bits, and reading a row of it costs a
fraction of a search. Plain searches answer until they have cost as much as sweeping that table.
"""

import numpy as np

from nx_direach.blocks.options import Options
from nx_direach.blocks.tiles import ROW_BYTES, capacity, list_bits, transpose_bits
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.planner.driver import reach_from
from nx_direach.runtime.compiler import compiled_pass, unsigned
from nx_direach.runtime.keeper import kept_function
from nx_direach.runtime.signatures import Bools, Int32s, Int64s
from nx_direach.runtime.tally import Tally
from nx_direach.searches.sweep import sweep

_TILE = capacity(ROW_BYTES[-1], ranked=False)
_MOST_TABLE_BYTES = 1 << 28
# Beyond this many ids, the table would take tens of megabytes.
_LONGEST_ROW = 12_000
# Costs are in edges that a search looks at: a call from Python, and a vertex in one tile.
_CALL_COST = 2000
_VERTEX_COST = 6


class ReachTable:
    """`rows` is None until paid for; then each id has a packed row of the ids that it reaches.

    Threads may lose a payment or build the rows twice, which changes no answer.
    """

    def __init__(self) -> None:
        self.rows: Array | None = None
        self._tally = Tally()

    def pay(self, cost: float, graph: Digraph, reverse: bool, max_memory: int) -> None:
        """Note a search that the rows would have spared."""
        self._tally.pay(cost)
        price = (1 + graph.n // _TILE) * (graph.m // 2 + _VERTEX_COST * graph.n)
        if self._tally.covers(price) and graph.n**2 // 8 <= min(_MOST_TABLE_BYTES, max_memory // 4):
            self.rows = _sweep_all(graph, reverse)


@kept_function
def reach_table(graph: Digraph, reverse: bool) -> ReachTable:
    return ReachTable()


def tabled_reach(graph: Digraph, start: int, reverse: bool) -> Array | None:
    """The ids that `start` reaches, if the table has been paid for."""
    rows = reach_table(graph, reverse).rows
    if rows is None:
        return None
    found = np.empty(graph.n, np.int32)
    return found[: list_bits(rows[start : start + 1], found)]


def searched_reach(graph: Digraph, start: int, options: Options) -> Array:
    """The ids that `start` reaches, in any order, by a search that counts towards the table."""
    found = reach_from(graph, np.array([start], np.int32), options)
    if options.method == "auto" and options.cutoff is None and graph.n <= _LONGEST_ROW:
        cost = _CALL_COST + len(found) * graph.m / graph.n
        reach_table(graph, options.reverse).pay(cost, graph, options.reverse, options.max_memory)
    return found


def distances_from(edges: Adjacency, start: int, cutoff: float) -> tuple[Array, Array]:
    """The ids within `cutoff` hops, in the order that a search finds them, and their distances."""
    ids, hops = np.empty(edges.n, np.int32), np.empty(edges.n, np.int32)
    seen = np.zeros(edges.n, np.bool_)
    ids[0], hops[0], seen[start] = start, 0, True
    count = _search_in_order(edges.indptr, edges.indices, cutoff, seen, ids, hops)
    return ids[:count], hops[:count]


@compiled_pass
def _search_in_order(
    indptr: Int64s, indices: Int32s, cutoff: float, seen: Bools, ids: Int32s, hops: Int32s
) -> int:
    read, count = 0, 1
    while read < count and hops[read] < cutoff:
        tail = ids[read]
        for edge in range(indptr[tail], indptr[tail + 1]):
            head = unsigned(indices[unsigned(edge)])
            if not seen[head]:
                seen[head], ids[count], hops[count] = True, head, hops[read] + 1
                count += 1
        read += 1
    return count


def _sweep_all(graph: Digraph, reverse: bool) -> Array:
    dag, component_of = graph.condensation.dag, graph.condensation.components.group_of
    rows = np.empty((graph.n, -(-graph.n // 64)), np.uint64)
    for first in range(0, graph.n, _TILE):
        seeds = Adjacency.singletons(component_of[first : first + _TILE])
        tile = sweep(dag, seeds, ranked=False, reverse=reverse)
        rows[first : first + _TILE] = transpose_bits(tile, component_of)[: seeds.n]
    return rows
