"""NetworkX's unweighted lengths of shortest paths, in its order."""

import warnings
from collections.abc import Hashable, Iterator
from math import inf
from types import ModuleType
from typing import Any

import networkx as nx

from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live import searches as live
from nx_direach.live.loops import Distances, meet
from nx_direach.live.rows import is_readable
from nx_direach.queries.relatives import compiled, has_both, with_odd_type
from nx_direach.runtime.loading import load

_IS_NETWORKX_3_4 = nx.__version__.startswith("3.4")


def shortest_path_length(
    G: Any, source: Any = None, target: Any = None, weight: Any = None, method: str = "dijkstra"
) -> Any:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    if weight is not None:
        raise NotImplementedError("with `weight`, a length is not a count of edges")
    if source is None and target is None:
        return nx.all_pairs_shortest_path_length(G)
    if source is None:
        return _lengths(G, target, None, "Source", reverse=True)
    if target is None:
        return _lengths(G, source, None, "Source", reverse=False)
    if is_readable(G) and has_both(G, source, target):
        hops = meet(G, source, target)[0]
    else:
        _check_node(G, source, "Source")
        _check_node(G, target, "Target")
        hops = _converted(G).distance(G, source, target)
    if hops == inf:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")
    return hops


def single_source_shortest_path_length(G: Any, source: Hashable, cutoff: Any = None) -> Distances:
    return _lengths(G, source, cutoff, "Source", reverse=False)


def single_target_shortest_path_length(G: Any, target: Hashable, cutoff: Any = None) -> Any:
    if not _IS_NETWORKX_3_4:
        return _lengths(G, target, cutoff, "Target", reverse=True)
    _check_node(G, target, "Target")
    edges = load("nx_direach.backend.traversal").bfs_edges(G, target, True, cutoff)
    warnings.warn(
        "\n\nsingle_target_shortest_path_length will return a dict instead of\n"
        "an iterator in version 3.5",
        FutureWarning,
        stacklevel=5,
    )
    return _one_by_one(target, edges)


def all_pairs_shortest_path_length(
    G: Any, cutoff: Any = None
) -> Iterator[tuple[Hashable, Distances]]:
    _require_rows(G)
    return _from_each_node(G, cutoff)


def _from_each_node(G: Any, cutoff: Any) -> Iterator[tuple[Hashable, Distances]]:
    for source in G:
        yield source, _lengths(G, source, cutoff, "Source", reverse=False)


def _lengths(G: Any, start: Hashable, cutoff: Any, role: str, reverse: bool) -> Distances:
    _check_node(G, start, role)
    if cutoff is None:
        cutoff = inf
    found = live.distances(G, start, cutoff, reverse) if is_readable(G) else None
    return _converted(G).distances(G, start, cutoff, reverse) if found is None else found


def _converted(G: Any) -> ModuleType:
    _require_rows(G)
    return compiled()


def _require_rows(G: Any) -> None:
    if not (is_readable(G) or isinstance(G, ReachGraph)):
        raise NotImplementedError("this function reads a NetworkX graph's own dicts")


def _one_by_one(start: Hashable, edges: Any) -> Iterator[tuple[Hashable, int]]:
    found = {start: 0}
    yield start, 0
    for parent, child in edges:
        found[child] = found[parent] + 1
        yield child, found[child]


def _check_node(G: Any, node: Any, role: str) -> None:
    if node not in G:
        raise nx.NodeNotFound(with_odd_type(f"{role} {node} is not in G", G, node))
