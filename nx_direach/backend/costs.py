"""Estimates of what a call would cost NetworkX, made without converting the graph.

The unit is a step: NetworkX's breadth-first search looking at one edge, about 0.15 microseconds.
Estimates err low, so that a doubtful call stays with NetworkX. None consumes an argument.
"""

import sys
from collections.abc import Callable, Hashable, Mapping, Sequence, Sized
from types import FrameType
from typing import Any, NamedTuple

import networkx as nx

Rows = Mapping[Hashable, Any]

# What NetworkX's search spends on a node, apart from its edges.
_NODE = 4
# What it spends to start a search from within another function.
_START = 80
# We judge searches by this many sources, and the edges by at most this many nodes.
_SAMPLE, _DEGREE_SAMPLE = 16, 1024


class Size(NamedTuple):
    """The nodes of a graph, an estimate of its edges, and a few evenly spread nodes."""

    n: int
    m: float
    sample: list[Hashable]


def size_of(G: nx.Graph) -> Size:
    nodes = list(G._adj)
    n = len(nodes)
    degrees = [len(G._adj[node]) for node in nodes[:: _SAMPLE + n // _DEGREE_SAMPLE]]
    sample = nodes[n // (2 * _SAMPLE) :: n // _SAMPLE + 1]
    return Size(n, n * sum(degrees) / len(degrees), sample)


def _predecessors(G: nx.Graph) -> Rows:
    return G._pred if G.is_directed() else G._adj


def _search(directions: Sequence[Rows], source: Hashable, limit: float, hops: Any = -1) -> int:
    """The steps of a search from `source`, counted until they pass `limit`."""
    seen, level, steps = {source}, {source}, 0
    while level and hops != 0:
        reached = [rows[parent] for rows in directions for parent in level]
        steps += _NODE * len(reached) + sum(map(len, reached))
        if steps > limit:
            break
        level, hops = set().union(*reached) - seen, hops - 1
        seen |= level
    return steps


# Point queries take a limit, then their function's own arguments. Unknown nodes cost nothing.


def _descendants(limit: float, G: nx.Graph, source: Any) -> int:
    return _search([G._adj], source, limit) if source in G._adj else 0


def _ancestors(limit: float, G: nx.Graph, source: Any) -> int:
    return _search([_predecessors(G)], source, limit) if source in G._adj else 0


def _descendants_at_distance(limit: float, G: nx.Graph, source: Any, distance: Any) -> int:
    return _search([G._adj], source, limit, distance) if source in G._adj else 0


def _has_path(limit: float, G: nx.Graph, source: Any, target: Any) -> int:
    """NetworkX searches from both ends, and always extends the smaller frontier."""
    if source not in G._adj or target not in G._adj or source == target:
        return 0
    rows, seen, level = G._adj, {source}, [source]
    other_rows, other_seen, other_level = _predecessors(G), {target}, [target]
    steps = 0
    while level:
        if len(other_level) < len(level):
            rows, other_rows, seen, other_seen = other_rows, rows, other_seen, seen
            level, other_level = other_level, level
        parents, level = level, []
        for parent in parents:
            row = rows[parent]
            steps += _NODE + len(row)
            if steps > limit:
                return steps
            for child in row:
                if child in other_seen:
                    return steps
                if child not in seen:
                    seen.add(child)
                    level.append(child)
    return steps


POINT_QUERIES: dict[str, Callable[..., int]] = {
    "ancestors": _ancestors,
    "descendants": _descendants,
    "descendants_at_distance": _descendants_at_distance,
    "has_path": _has_path,
}


# Whole-graph functions take a limit and the graph's size, then their function's own arguments.


def _linear(per_node: float, per_edge: float) -> Callable[..., float]:
    def steps(limit: float, size: Size, /, *args: Any, **kwargs: Any) -> float:
        return per_node * size.n + per_edge * size.m

    return steps


_components = _linear(12, 2)
_condensation = _linear(30, 4)
_topological_sort = _linear(8, 2)


def _searches(count: float, limit: float, size: Size, rows: Rows) -> float:
    """The steps of `count` searches, judged by those from the sample."""
    steps, weight = count * _START, count / len(size.sample)
    for source in size.sample:
        if steps > limit:
            break
        steps += weight * _search([rows], source, (limit - steps) / weight)
    return steps


def _search_from_each(limit: float, size: Size, G: nx.Graph, *args: Any, **kwargs: Any) -> float:
    return _searches(size.n, limit, size, G._adj)


def _global_centrality(limit: float, size: Size, G: nx.Graph, *args: Any, **kwargs: Any) -> float:
    # Besides searching from each node, NetworkX adds up all the degrees for each.
    return size.n**2 + _search_from_each(limit - size.n**2, size, G)


def _is_acyclic(limit: float, size: Size, G: nx.Graph) -> float:
    # NetworkX counts every node's predecessors, but a cycle may spare it the edges.
    return 3 * size.n if G.is_directed() else 0


def _is_strongly_connected(limit: float, size: Size, G: nx.Graph) -> float:
    # NetworkX stops at the first component, and a node without successors is one.
    return 2 * size.n + size.m / 3 if all(G._adj.values()) else 0


def _listed_components(limit: float, size: Size, G: nx.Graph) -> float:
    # Once we have left is_strongly_connected to NetworkX, it asks us for one component only.
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_name != "is_strongly_connected":
        frame = frame.f_back
    return _components(limit, size) if frame is None else 0


def _is_semiconnected(limit: float, size: Size, G: nx.Graph) -> float:
    # NetworkX stops early if the first node's weak component is not the whole graph.
    steps = _search([G._adj, G._pred], next(iter(G._adj)), size.n)
    return _condensation(limit, size) if steps > size.n else 0


def _common_ancestors(limit: float, size: Size, G: nx.Graph, pairs: Any = None) -> float:
    count = size.n**2 // 2 if pairs is None else len(pairs) if isinstance(pairs, Sized) else size.n
    steps = _topological_sort(limit, size) + 10 * count
    return steps + _searches(min(count + 1, size.n), limit - steps, size, G._pred)


WHOLE_GRAPH: dict[str, Callable[..., float]] = {
    "all_pairs_lowest_common_ancestor": _common_ancestors,
    "attracting_components": _condensation,
    "condensation": _condensation,
    "global_reaching_centrality": _global_centrality,
    "is_attracting_component": _condensation,
    "is_directed_acyclic_graph": _is_acyclic,
    "is_semiconnected": _is_semiconnected,
    "is_strongly_connected": _is_strongly_connected,
    "local_reaching_centrality": _linear(6, 1.5),
    "lowest_common_ancestor": _topological_sort,
    "number_attracting_components": _condensation,
    "number_strongly_connected_components": _components,
    "strongly_connected_components": _listed_components,
    "transitive_closure": _search_from_each,
    "transitive_closure_dag": _search_from_each,
    "transitive_reduction": _search_from_each,
}
