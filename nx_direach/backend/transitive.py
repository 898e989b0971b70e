"""NetworkX's transitive closures and transitive reduction.

They come from a search of the live graph for each node, unless that looks dearer than compiled
code. Then `transitive_converted` builds the same graph, with its edges in the same order.
"""

from collections.abc import Hashable, Iterable, Sequence
from itertools import count
from typing import Any

import networkx as nx

from nx_direach.backend.cycles import is_acyclic
from nx_direach.backend.policy import TINY_GRAPH
from nx_direach.live import searches as live
from nx_direach.live.cache import is_plain
from nx_direach.live.kernels import kernels_work
from nx_direach.live.loops import Nodes
from nx_direach.live.rows import rows_of
from nx_direach.runtime import settings
from nx_direach.runtime.loading import load
from nx_direach.runtime.memory import collector_paused

Edge = tuple[Hashable, Hashable]

# No node or edge of a result takes more, with the searches that found it.
_MOST_BYTES = 600
# The searches are taken in this many passes over the nodes, so that the first are a fair sample.
_PASSES = 17

NOT_TOPOLOGICAL = "`topo_order` is not a topological order of the graph"
NO_ORDER = "Graph contains a cycle or graph changed during iteration"
NO_REDUCTION = "Directed Acyclic Graph required for transitive_reduction"


def transitive_closure(G: Any, reflexive: bool | None = False) -> nx.Graph:
    if reflexive not in {None, True, False}:
        raise nx.NetworkXError("Incorrect value for the parameter `reflexive`")
    if not isinstance(reflexive, bool | None):
        raise NotImplementedError("`reflexive` equals a bool but is not one")
    reached = _reached_from(G, G) if live.may_search(G) else None
    if reached is None:
        return _otherwise("transitive_closure", G, reflexive)
    if reflexive is False and G.is_directed():
        on_cycles = {v for v, heads in G.adjacency() if any(v in reached[head] for head in heads)}
        return _closure(G, reached, looped=on_cycles)
    return _closure(G, reached, looped=set(G if reflexive else ()))


def transitive_closure_dag(G: Any, topo_order: Sequence[Hashable] | None = None) -> nx.Graph:
    reached = _reached_from(G, G) if live.may_search(G) else None
    if reached is None:
        return _otherwise("transitive_closure_dag", G, topo_order)
    if topo_order is None:
        if not is_acyclic(G):
            raise nx.NetworkXUnfeasible(NO_ORDER)
    elif not _is_topological(G, list(reversed(topo_order))[::-1]):
        raise NotImplementedError(NOT_TOPOLOGICAL)
    return _closure(G, reached, looped=set())


def transitive_reduction(G: Any) -> nx.DiGraph:
    reached = None
    if live.may_search(G):
        reached = _reached_from(G, (node for node, tails in G._pred.items() if tails))
    if reached is None:
        return _otherwise("transitive_reduction", G)
    if not is_acyclic(G):
        raise nx.NetworkXError(NO_REDUCTION)
    for node, below in reached.items():
        below.remove(node)
    place, edges = _places(G), list[Edge]()
    for tail in place:
        heads = set(row := G._adj[tail])
        for head in row:
            if head in heads:
                heads -= reached[head]
        edges += [(tail, head) for head in sorted(heads, key=place.__getitem__)]
    H = nx.DiGraph()
    H.add_nodes_from(place)
    return _with_edges(H, edges)


def _reached_from(G: nx.Graph, sources: Iterable[Hashable]) -> dict[Hashable, Nodes] | None:
    """What each source reaches. None if that is too dear, or if the result might not fit."""
    if len(G) < TINY_GRAPH and nx.config.backends.direach.max_memory is None:
        edges = rows_of(G)  # weighing anything would take longer than these searches
        return {node: live.search_from(G, edges, node)[0] for node in sources}
    nodes = list(sources)
    nodes = [node for first in range(_PASSES) for node in nodes[first::_PASSES]]
    rows = live.reach_each(G, nodes)
    if rows is None or _MOST_BYTES * sum(map(len, rows), len(G)) > settings.max_memory():
        return None
    return dict(zip(nodes, rows, strict=True))


def _otherwise(name: str, G: Any, *args: Any) -> Any:
    if live.may_search(G) and not kernels_work():
        return getattr(nx, name).orig_func(G, *args)
    return getattr(load("nx_direach.backend.transitive_converted"), name)(G, *args)


def _closure(G: nx.Graph, reached: dict[Hashable, Nodes], looped: Nodes) -> nx.Graph:
    """A copy of `G` with an edge for each path, and a self-loop at each node of `looped`."""
    with collector_paused():
        H, place, edges = G.copy(), _places(G), list[Edge]()
        for tail, first in place.items():
            heads = reached.pop(tail).difference(H._adj[tail], () if tail in looped else (tail,))
            if not G.is_directed():
                heads = {head for head in heads if place[head] >= first}
            edges += [(tail, head) for head in sorted(heads, key=place.__getitem__)]
        return _with_edges(H, edges)


def _with_edges(H: nx.Graph, edges: list[Edge]) -> nx.Graph:
    """Give a new graph these edges, which it lacks, in a third of `add_edges_from`'s time."""
    if not is_plain(H):
        H.add_edges_from(edges)
        return H
    data = [H.edge_attr_dict_factory() for _ in edges]
    if H.is_multigraph():
        attributes, data = data, [H.edge_key_dict_factory() for _ in edges]
        for keys, each in zip(data, attributes, strict=True):
            keys[0] = each
    successors, predecessors = H._adj, H._pred if H.is_directed() else H._adj
    for (tail, head), each in zip(edges, data, strict=True):
        successors[tail][head] = each
    for (tail, head), each in zip(edges, data, strict=True):
        predecessors[head][tail] = each
    nx._clear_cache(H)
    return H


def _places(nodes: Iterable[Hashable]) -> dict[Hashable, int]:
    return dict(zip(nodes, count()))


def _is_topological(G: nx.DiGraph, order: list[Hashable]) -> bool:
    if len(order) != len(G) or not all(node in G for node in order):
        return False
    place = _places(order)
    return len(place) == len(G) and all(place[u] < place[v] for u in G for v in G._adj[u])
