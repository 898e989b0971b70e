"""The highest rank that each id reaches, by one pass over the condensation."""

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.propagation import MAX_PLUS, propagate

NO_RANK = -1


def highest_ranks(
    graph: Digraph, ids: Array, ranks: Array, include_source: bool, reverse: bool
) -> Array:
    """For each id, the highest ``ranks[i]`` of any ``ids[i]`` that it reaches, or NO_RANK."""
    dag, component_of = graph.condensation.dag, graph.condensation.components.group_of
    own = _highest_by(ids, ranks, graph.n)
    within, order = _highest_by(component_of, own, dag.n), np.arange(dag.n, dtype=np.int32)
    highest = propagate(dag.successors, order, MAX_PLUS, within, 0, backwards=not reverse)
    if include_source:
        return highest[component_of]
    edges = dag.edges(reverse)
    below = _highest_by(edges.tails(), highest[edges.indices], dag.n)
    # One id holds a component's highest rank. It gets the next, and the others get that one.
    tops = np.flatnonzero(own == within[component_of])
    holders = _highest_by(component_of[tops], tops, dag.n)
    own[holders] = NO_RANK
    beside = within[component_of]
    beside[holders] = _highest_by(component_of, own, dag.n)
    return np.maximum(beside, below[component_of])


def _highest_by(groups: Array, ranks: Array, size: int) -> Array:
    highest = np.full(size, NO_RANK, np.int64)
    np.maximum.at(highest, groups, ranks)
    return highest
