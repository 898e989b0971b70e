"""The highest rank that each id reaches, by one pass over the condensation."""

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.signatures import Int32s, Int64s

NO_RANK = -1


def highest_ranks(
    graph: Digraph, ids: Array, ranks: Array, include_source: bool, reverse: bool
) -> Array:
    """For each id, the highest ``ranks[i]`` of any ``ids[i]`` that it reaches, or NO_RANK."""
    dag, component_of = graph.condensation.dag, graph.condensation.components.group_of
    own = _highest_by(ids, ranks, graph.n)
    within, below = _highest_by(component_of, own, dag.n), np.empty(dag.n, np.int32)
    edges = dag.edges(reverse)
    order = (0, dag.n, 1) if reverse else (dag.n - 1, -1, -1)
    _fill_below(edges.indptr, edges.indices, within, below, *order)
    if include_source:
        return np.maximum(within, below)[component_of]
    # One id holds a component's highest rank. It gets the next, and the others get that one.
    tops = np.flatnonzero(own == within[component_of])
    holders = _highest_by(component_of[tops], tops.astype(np.int32), dag.n)
    own[holders] = NO_RANK
    beside = within[component_of]
    beside[holders] = _highest_by(component_of, own, dag.n)
    return np.maximum(beside, below[component_of])


def _highest_by(groups: Array, ranks: Array, size: int) -> Array:
    highest = np.full(size, NO_RANK, np.int32)
    np.maximum.at(highest, groups, ranks)
    return highest


@compiled_pass
def _fill_below(
    indptr: Int64s, indices: Int32s, within: Int32s, below: Int32s, start: int, stop: int, step: int
) -> None:
    for vertex in range(start, stop, step):
        highest = NO_RANK
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            highest = max(highest, within[indices[edge]], below[indices[edge]])
        below[vertex] = highest
