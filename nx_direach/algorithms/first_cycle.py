"""The first cycle that a depth-first search closes, found without one.

The search never backs out of an id that leads to a cycle, and any other id changes nothing. So its
path goes from each id to the first successor that leads to a cycle, until it meets itself.
On a large prepared graph, the search itself would take hundreds of times as long in Python.
"""

from dataclasses import replace

import numpy as np

from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Array, as_ids
from nx_direach.graph.digraph import Digraph
from nx_direach.planner.driver import reach_from

_NO_CYCLE = -1


def first_cycle(
    graph: Digraph, roots: Array, options: Options, *, counts_loops: bool = True
) -> list[int] | None:
    """Its ids, with the first again at the end. Unless it `counts_loops`, it is no self-loop."""
    if graph.is_acyclic:
        return None
    following = _towards_cycles(graph, options, counts_loops)
    roots = roots[following[roots] != _NO_CYCLE]
    if len(roots) == 0:
        return None
    vertex, place_of = roots.item(0), dict[int, int]()
    while vertex not in place_of:
        place_of[vertex] = len(place_of)
        vertex = following.item(vertex)
    return [*list(place_of)[place_of[vertex] :], vertex]


def _towards_cycles(graph: Digraph, options: Options, counts_loops: bool) -> Array:
    components, edges = graph.condensation.components, graph.edges(options.reverse)
    on_cycles = components.leaders()[components.sizes > 1]
    if counts_loops:
        on_cycles = np.concatenate([on_cycles, graph.self_loops])
    backwards = replace(options, reverse=not options.reverse)
    leading = reach_from(graph, as_ids(np.unique(on_cycles)), backwards)
    leads = np.zeros(graph.n, bool)
    leads[leading] = True
    is_useful = leads[edges.indices]
    if not counts_loops:
        is_useful &= edges.indices != edges.tails()
    useful = np.flatnonzero(is_useful)
    following = np.full(graph.n, _NO_CYCLE, np.int32)
    following[leading] = edges.indices[useful[useful.searchsorted(edges.indptr[leading])]]
    return following
