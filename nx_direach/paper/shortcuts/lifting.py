"""A shortcut for any graph, lifted from one for its condensation.

One vertex of each component, its hub, is joined to and from the others, and stands for the
component in the shortcut. Entering and leaving components costs hops, so the condensation gets a
tighter bound than the graph.
"""

from collections.abc import Callable, Iterator

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag, Digraph
from nx_direach.paper.shortcuts.edges import Edges, added_edges, require_edges, with_edges

# Gives a DAG with a shortcut for the given diameter after its own edges.
Shorten = Callable[[Dag, int], Dag]


def lift_shortcut(graph: Digraph, D: int, shorten: Shorten, max_memory: int) -> Edges:
    """The edges of a D-shortcut, without repeats, loops or any that `graph` has."""
    edges = _lifted_edges(graph, D, shorten, max_memory)
    return added_edges(graph.successors, with_edges(graph.successors, edges, max_memory))


def _lifted_edges(graph: Digraph, D: int, shorten: Shorten, max_memory: int) -> Iterator[Edges]:
    components, dag = graph.condensation.components, graph.condensation.dag
    hub, members = components.leaders(), components.members
    hubs, own = Adjacency.singletons(hub), np.arange(dag.n, dtype=np.int32)

    def shortened(diameter: int) -> Adjacency:
        return shorten(dag, diameter).successors

    def lifted(edges: Edges, tails: Adjacency, heads: Adjacency) -> Edges:
        return _all_pairs(edges, tails, heads, max_memory)

    if dag.n == graph.n:
        yield lifted(added_edges(dag.successors, shortened(D)), hubs, hubs)
    elif D == 1:
        yield lifted(_with_loops(shortened(1), own), members, members)
    elif D == 2:
        # The one vertex in the middle is a hub.
        edges = _with_loops(shortened(2), own)
        yield lifted(edges, members, hubs)
        yield lifted(edges, hubs, members)
    else:
        yield lifted((own, own), members, hubs)
        yield lifted((own, own), hubs, members)
        if D < 5 or _is_cheap_to_join_hubs(dag, components.sizes, D):
            # One hop to the first hub, then from hub to hub, and one hop from the last.
            rows = shortened(D - 2)
            yield lifted((rows.tails(), rows.indices), hubs, hubs)
        else:
            # Each edge of the graph is followed by two hops through a hub.
            yield lifted(added_edges(dag.successors, shortened((D - 2) // 3)), hubs, hubs)


def _is_cheap_to_join_hubs(dag: Dag, sizes: Array, diameter: int) -> bool:
    """Whether copies of the edges between components spare work, and number at most n.

    With them, a deep graph with few cycles gets a tenth of the edges.
    """
    if 3 * dag.depth + 2 <= diameter:
        return False
    is_large = sizes > 1
    copies = np.count_nonzero(is_large[dag.successors.tails()] | is_large[dag.successors.indices])
    return bool(copies <= sizes.sum())


def _with_loops(rows: Adjacency, vertices: Array) -> Edges:
    return np.append(rows.tails(), vertices), np.append(rows.indices, vertices)


def _all_pairs(edges: Edges, tails: Adjacency, heads: Adjacency, max_memory: int) -> Edges:
    """For each edge (a, b), an edge from everything in row a of `tails` to row b of `heads`."""
    starts, ends = edges
    require_edges((tails.degrees()[starts] * heads.degrees()[ends]).sum(dtype=float), max_memory)
    new_tails = tails.take(starts)
    new_heads = heads.take(ends[new_tails.tails()])
    return new_tails.indices[new_heads.tails()], new_heads.indices
