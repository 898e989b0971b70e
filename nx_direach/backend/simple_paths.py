"""NetworkX's simple paths, in its order, without its walks into dead ends."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from itertools import pairwise
from math import inf
from typing import Any

import networkx as nx

from nx_direach.backend.guide import Guide
from nx_direach.live.rows import as_readable, most_nodes, rows_of

Path = list[Hashable]
Heads = Iterator[Hashable]
# For a multigraph, the key of the edge by which the walk last left each node.
Keys = dict[Hashable, Hashable]


def all_simple_paths(G: Any, source: Hashable, target: Any, cutoff: Any = None) -> Iterator[Path]:
    return _paths(as_readable(G), source, target, cutoff, {})


def all_simple_edge_paths(
    G: Any, source: Hashable, target: Any, cutoff: Any = None
) -> Iterator[list[tuple[Hashable, ...]]]:
    keys: Keys = {}
    paths = _paths(as_readable(G), source, target, cutoff, keys)
    if G.is_multigraph():
        return ([(u, v, keys[u]) for u, v in pairwise(path)] for path in paths)
    return (list(pairwise(path)) for path in paths)


def _paths(G: nx.Graph, source: Hashable, target: Any, cutoff: Any, keys: Keys) -> Iterator[Path]:
    """A depth-first walk that enters only nodes from which a target may be near enough."""
    targets = _targets(G, source, target)
    cutoff = most_nodes(G) - 1 if cutoff is None else cutoff
    if not (cutoff >= 0 and targets):
        return
    guide = Guide(G, source, targets, cutoff)
    heads_of = _heads_reader(G, keys, guide)
    # Each node of the path, in order, with the nodes still to try in its place.
    path: dict[Hashable, Heads] = {}
    candidates: Heads = iter([source])
    targets_left, is_changed = len(targets), False
    while True:
        hops, distances = len(path), guide.distances
        for node in candidates:
            if node in path or (distances and hops + distances.get(node, inf) - 1 >= cutoff):
                continue
            is_target = node in targets
            if is_target:
                yield [*path, node]
                if guide.has_changed():
                    guide.restart()
                    distances, is_changed = None, True
            if hops < cutoff and targets_left > is_target:
                path[node] = candidates
                targets_left -= is_target
                is_gone = (is_target or is_changed) and node not in G  # removed by the caller
                candidates = (edge[1] for edge in G.edges(node)) if is_gone else heads_of(node)
                break
        else:
            if not path:
                return
            node, candidates = path.popitem()
            targets_left += node in targets


def _targets(G: nx.Graph, source: Hashable, target: Any) -> set[Hashable]:
    if source not in G:
        raise nx.NodeNotFound(f"source node {source} not in graph")
    try:
        return {target} if target in G else set(target)
    except TypeError as error:
        raise nx.NodeNotFound(f"target node {target} not in graph") from error


def _heads_reader(G: nx.Graph, keys: Keys, guide: Guide) -> Callable[[Hashable], Heads]:
    """A function that gives the heads of a node's edges, as ``G.edges`` would but for dead ends."""
    (row_of, shows), is_multigraph = rows_of(G), G.is_multigraph()

    def heads_of(node: Hashable) -> Heads:
        heads = guide.enter(node, row_of[node])
        if is_multigraph:
            return once_for_each_key(node, heads)
        return heads if shows is None else filter(partial(shows, node), heads)

    def once_for_each_key(node: Hashable, heads: Heads) -> Heads:
        row = G._adj[node]
        for head in heads:
            for keys[node] in row.get(head, ()):
                yield head

    return heads_of
