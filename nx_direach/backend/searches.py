"""NetworkX's functions that come down to a search or two. They start on the live graph."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from nx_direach.live import searches as live
from nx_direach.live.rows import is_readable, most_nodes, rows_of
from nx_direach.queries.relatives import compiled, is_reached, relatives, with_odd_type
from nx_direach.runtime.loading import load


def descendants(G: Any, source: Hashable) -> set[Hashable]:
    return relatives(G, source, False)


def ancestors(G: Any, source: Hashable) -> set[Hashable]:
    return relatives(G, source, True)


has_path = is_reached
has_path.__qualname__ = "has_path"  # for Python's errors about arguments


def descendants_at_distance(G: Any, source: Hashable, distance: Any) -> set[Hashable]:
    if source not in G:
        raise nx.NetworkXError(with_odd_type(f"The node {source} is not in the graph.", G, source))
    is_live = live.may_search(G)
    if not _is_hop_count(distance, most_nodes(G) if is_live else len(G)):
        return set()
    found = live.within(G, {source: 0}, int(distance)) if is_live else None
    return set(compiled().level(G, source, int(distance)) if found is None else found)


def local_reaching_centrality(
    G: Any, v: Hashable, paths: Any = None, weight: Any = None, normalized: bool = True
) -> float:
    if paths is not None:
        raise NotImplementedError("with `paths`, nothing is left to search for")
    check_centrality(G, weight)
    if v is None:
        raise NotImplementedError("NetworkX takes None for all nodes")
    if v not in G:
        raise nx.NodeNotFound(with_odd_type(f"Source {v} not in G", G, v))
    found = live.reach(G, (v,)) if live.may_search(G) else None
    count = compiled().count(G, v) if found is None else len(found)
    return (count - 1) / (len(G) - 1)


def check_centrality(G: Any, weight: Any) -> None:
    """Raise unless the reaching centrality is defined, and is a count of reachable nodes."""
    if weight is not None:
        raise NotImplementedError("with `weight`, the centrality depends on shortest paths")
    if not G.is_directed():
        raise NotImplementedError("on an undirected graph, the centrality depends on distances")
    if not _has_edges(G):
        raise nx.NetworkXError("Size of G must be positive")
    if len(G) == 1:
        raise nx.NetworkXError(
            "local_reaching_centrality of a single node with self-loop not well-defined"
        )


def is_strongly_connected(G: Any) -> bool:
    if (n := len(G)) == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    if live.may_search(G):
        if n > 1 and not all(map(rows_of(G)[0].__getitem__, G)):
            return False  # a node without successors
        for reverse in False, True:
            found = live.reach(G, (next(iter(G)),), reverse)
            if found is None:
                break
            if len(found) < n or reverse:
                return len(found) == n
    return load("nx_direach.backend.components").number_strongly_connected_components(G) == 1


def _has_edges(G: Any) -> bool:
    if not is_readable(G):
        return G.number_of_edges() > 0
    row_of, shows = rows_of(G)
    return any(shows is None or shows(tail, head) for tail in G for head in row_of[tail])


def _is_hop_count(distance: Any, n: int) -> bool:
    """NetworkX compares `distance` to each level's number, so any value is allowed."""
    try:
        return 0 <= int(distance) < n and bool(distance == int(distance))
    except (TypeError, ValueError, OverflowError):
        return False
