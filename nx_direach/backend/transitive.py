"""NetworkX's transitive closures and transitive reduction.

They come from a search of the live graph for each node, unless that looks slower than compiled
code. Then `transitive_prepared` builds the same graph, with its edges in the same order.
The searches spare a small graph the 0.4 seconds that it takes to load that code.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import count, repeat
from typing import Any

import networkx as nx

from nx_direach.backend.cycles import is_acyclic
from nx_direach.backend.fallback import leave_to_networkx
from nx_direach.backend.graph_building import Edge, add_missing_edges, new_graph
from nx_direach.backend.policy import TINY_GRAPH
from nx_direach.backend.topological import NO_ORDER
from nx_direach.live import searches as live
from nx_direach.live.loops import Nodes
from nx_direach.live.rows import rows_of
from nx_direach.runtime import settings
from nx_direach.runtime.loading import kernels_work, load
from nx_direach.runtime.memory import collector_paused
from nx_direach.runtime.originals import original

# No node or edge of a result takes more, with the searches that found it.
_MOST_BYTES = 600
# The searches are taken in this many passes over the nodes, so that the first are a fair sample.
# Otherwise a deep graph that is listed from the top loads compiled code, and takes twice as long.
_PASSES = 17

NOT_TOPOLOGICAL = "`topo_order` is not a topological order of the graph"
NO_REDUCTION = "Directed Acyclic Graph required for transitive_reduction"


def transitive_closure(G: Any, reflexive: bool | None = False) -> nx.Graph:
    if reflexive not in {None, True, False}:
        raise nx.NetworkXError("Incorrect value for the parameter `reflexive`")
    if not isinstance(reflexive, bool | None):
        reason = "`reflexive` equals a bool but is not one"
        return leave_to_networkx("transitive_closure", G, reflexive, because=reason)
    reached = _reached_from(G, G) if live.may_search(G) else None
    if reached is None:
        return _without_searches("transitive_closure", G, reflexive)
    if reflexive is False and G.is_directed():
        on_cycles = {v for v, heads in G._adj.items() if any(v in reached[head] for head in heads)}
        return _closure(G, reached, looped=on_cycles)
    return _closure(G, reached, looped=set(G if reflexive else ()))


def transitive_closure_dag(G: Any, topo_order: Sequence[Hashable] | None = None) -> nx.Graph:
    if not live.may_search(G):
        return _without_searches("transitive_closure_dag", G, topo_order)
    # NetworkX refuses before it searches, so we must too.
    if topo_order is None:
        if not is_acyclic(G):
            raise nx.NetworkXUnfeasible(NO_ORDER)
    elif not _is_topological(G, list(reversed(topo_order))[::-1]):
        return leave_to_networkx("transitive_closure_dag", G, topo_order, because=NOT_TOPOLOGICAL)
    if (reached := _reached_from(G, G)) is None:
        return _without_searches("transitive_closure_dag", G, topo_order)
    return _closure(G, reached, looped=set())


def transitive_reduction(G: Any) -> nx.DiGraph:
    if not live.may_search(G):
        return _without_searches("transitive_reduction", G)
    if not is_acyclic(G):
        raise nx.NetworkXError(NO_REDUCTION)
    if (reached := _reached_from(G, (node for node, tails in G._pred.items() if tails))) is None:
        return _without_searches("transitive_reduction", G)
    for node, below in reached.items():
        below.remove(node)
    place, edges = _places(G), list[Edge]()
    for tail in place:
        heads = set(row := G._adj[tail])
        for head in row:
            if head in heads:
                heads -= reached[head]
        edges += [(tail, head) for head in sorted(heads, key=place.__getitem__)]
    return new_graph(nx.DiGraph, place, edges)


def _reached_from(G: nx.Graph, sources: Iterable[Hashable]) -> dict[Hashable, Nodes] | None:
    """What each source reaches. None if that is too slow, or if the result might not fit."""
    if len(G) < TINY_GRAPH and not settings.has_max_memory():
        edges = rows_of(G)  # estimating costs would make a tiny call half as long again
        reached = {node: {node} for node in sources}
        for seen in reached.values():
            live.search_from(G, edges, seen)
        return reached
    nodes = list(sources)
    reached = {node: {node} for first in range(_PASSES) for node in nodes[first::_PASSES]}
    if not live.reach_each(G, reached.values()):
        return None
    size = _MOST_BYTES * sum(map(len, reached.values()), len(G))
    return reached if size <= settings.max_memory() else None


def _without_searches(name: str, G: Any, *args: Any) -> Any:
    if live.may_search(G) and not kernels_work():
        return original(name)(G, *args)
    return getattr(load("nx_direach.backend.transitive_prepared"), name)(G, *args)


def _closure(G: nx.Graph, reached: dict[Hashable, Nodes], looped: Nodes) -> nx.Graph:
    """A copy of `G` with an edge for each path, and a self-loop at each node of `looped`."""
    place, is_directed = _places(G), G.is_directed()

    def edges() -> Iterator[Edge]:
        for tail in place:
            heads = reached.pop(tail)
            if tail not in looped:
                heads.remove(tail)
            if not is_directed:
                heads = {head for head in heads if place[head] >= place[tail]}
            yield from zip(repeat(tail), sorted(heads, key=place.__getitem__))

    with collector_paused():
        H = G.copy()
        add_missing_edges(H, edges())
    return H


def _places(nodes: Iterable[Hashable]) -> dict[Hashable, int]:
    return dict(zip(nodes, count()))


def _is_topological(G: nx.DiGraph, order: list[Hashable]) -> bool:
    if len(order) != len(G) or not all(node in G for node in order):
        return False
    place = _places(order)
    return len(place) == len(G) and all(place[u] < place[v] for u in G for v in G._adj[u])
