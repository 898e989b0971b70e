"""NetworkX's topological order, which is that of Kahn's queue."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from itertools import chain, pairwise
from typing import Any

import networkx as nx

from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live.rows import as_readable, rows_of
from nx_direach.runtime.loading import load

NO_ORDER = "Graph contains a cycle or graph changed during iteration"
_CHANGED = "Graph changed during iteration"
_UNDIRECTED = "Topological sort not defined on undirected graphs."

Generations = Iterator[list[Hashable]]


def topological_sort(G: Any) -> Iterator[Hashable]:
    if isinstance(G, ReachGraph):
        return _prepared_order(G, in_generations=False)
    return (node for generation in topological_generations(G) for node in generation)


def topological_generations(G: Any) -> Generations:
    if isinstance(G, ReachGraph):
        return _prepared_order(G, in_generations=True)
    return _live_generations(as_readable(G))


def _prepared_order(graph: ReachGraph, in_generations: bool) -> Iterator[Any]:
    if not graph.directed:
        raise nx.NetworkXError(_UNDIRECTED)
    order = load("nx_direach.graph.order").generations(graph.digraph.successors)
    nodes = graph.labels.take(order.indices)
    if in_generations:
        yield from (nodes[start:stop] for start, stop in pairwise(order.indptr.tolist()))
    else:
        yield from nodes
    if order.m < len(graph):
        raise nx.NetworkXUnfeasible(NO_ORDER)


def _live_generations(G: nx.DiGraph) -> Generations:
    """NetworkX counts each node's predecessors. Here they are counted along the out-edges.

    A view has to filter every edge that it counts, and a base package has thousands coming in.
    As in NetworkX, a row is read again in its turn, so a change midway has the same effect.
    """
    if not G.is_directed():
        raise nx.NetworkXError(_UNDIRECTED)
    row_of, shows = rows_of(G)

    def children(node: Hashable) -> Iterable[Hashable]:
        return row_of[node] if shows is None else filter(partial(shows, node), row_of[node])

    nodes = list(iter(G._adj))
    waiting_for = dict(Counter(chain.from_iterable(map(children, nodes))))
    ready = [node for node in nodes if node not in waiting_for]
    while ready:
        generation, ready = ready, []
        for node in generation:
            if node not in G:
                raise RuntimeError(_CHANGED)
            for child in children(node):
                if child not in waiting_for:
                    raise RuntimeError(_CHANGED)
                waiting_for[child] -= 1
                if not waiting_for[child]:
                    ready.append(child)
                    del waiting_for[child]
        yield generation
    if waiting_for:
        raise nx.NetworkXUnfeasible(NO_ORDER)
