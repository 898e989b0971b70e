"""What one id reaches, for callers that ask about one id after another.

The whole closure of a small graph is a few megabytes of bits, and reading a row of it costs a
fraction of a search. Plain searches answer until they have cost as much as sweeping that table.
"""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.kernels.sweep import sweep
from nx_direach.kernels.tiles import ROW_BYTES, capacity, transpose_bits, unpack_bits
from nx_direach.methods.driver import reach_from
from nx_direach.methods.options import Options

# Beyond this size, scanning a row takes longer than a small search.
_TABLE_BYTES = 1 << 24
_TILE = capacity(ROW_BYTES[-1], ranked=False)
# Costs are in edges that a search looks at: a call from Python, and a vertex in one tile.
_CALL_COST = 2000
_VERTEX_COST = 20


def reach_of(graph: Digraph, start: int, options: Options) -> Array:
    """The ids that `start` reaches, itself included, in any order."""
    key = "reach table", options.reverse
    may_use_table = options.method == "auto" and options.cutoff is None
    if may_use_table and graph.has(key):
        table = graph.keep(key, lambda: _table(graph, options.reverse))
        return unpack_bits(table[start : start + 1], graph.n)[0].nonzero()[0]
    found = reach_from(graph, np.array([start], np.int32), options)
    if may_use_table and graph.n**2 // 8 <= min(_TABLE_BYTES, options.max_memory // 4):
        spent = graph.keep(("reach table rent", options.reverse), lambda: [0.0])
        spent[0] += _CALL_COST + len(found) * graph.m / graph.n
        if spent[0] > (1 + graph.n // _TILE) * (graph.m + _VERTEX_COST * graph.n):
            graph.keep(key, lambda: _table(graph, options.reverse))
    return found


def _table(graph: Digraph, reverse: bool) -> Array:
    """A packed row for each id, with a bit for each id that it reaches."""
    dag, component_of = graph.condensation.dag, graph.condensation.components.group_of
    table = np.empty((graph.n, -(-graph.n // 64)), np.uint64)
    for first in range(0, graph.n, _TILE):
        seeds = Adjacency.singletons(component_of[first : first + _TILE])
        tile = sweep(dag, seeds, ranked=False, reverse=reverse)
        table[first : first + _TILE] = transpose_bits(tile, component_of)[: seeds.n]
    return table
