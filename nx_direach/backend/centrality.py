"""NetworkX's reaching centralities, where they come from counts of reachable nodes."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from nx_direach.backend.fallback import leave_to_networkx
from nx_direach.live import searches as live
from nx_direach.live.rows import is_readable, rows_of
from nx_direach.queries.one_node import on_prepared, with_odd_type
from nx_direach.runtime.loading import load


def local_reaching_centrality(
    G: Any, v: Hashable, paths: Any = None, weight: Any = None, normalized: bool = True
) -> float:
    if reason := _why_not_a_count(G, weight, paths, v is None):
        return leave_to_networkx(
            "local_reaching_centrality", G, v, paths, weight, normalized, because=reason
        )
    _check_centrality(G)
    if v not in G:
        raise nx.NodeNotFound(with_odd_type(f"Source {v} not in G", G, v))
    found = live.reach(G, (v,)) if live.may_search(G) else None
    count = on_prepared().count(G, v) if found is None else len(found)
    return (count - 1) / (len(G) - 1)


def global_reaching_centrality(G: Any, weight: Any = None, normalized: bool = True) -> float:
    if reason := _why_not_a_count(G, weight):
        return leave_to_networkx(
            "global_reaching_centrality", G, weight, normalized, because=reason
        )
    _check_centrality(G)
    local = load("nx_direach.backend.prepared").reach_shares(G)
    # Python's sum, in node order, rounds exactly as NetworkX does.
    return sum((local.max() - local).tolist()) / (len(local) - 1)


def _why_not_a_count(G: Any, weight: Any, paths: Any = None, no_node: bool = False) -> str | None:
    """Why the reaching centrality does not come from a count of reachable nodes, or None."""
    if paths is not None:
        return "with `paths`, nothing is left to search for"
    if weight is not None:
        return "with `weight`, the centrality depends on shortest paths"
    if not G.is_directed():
        return "on an undirected graph, the centrality depends on distances"
    return "NetworkX takes None for all nodes" if no_node else None


def _check_centrality(G: Any) -> None:
    if not _has_edges(G):
        raise nx.NetworkXError("Size of G must be positive")
    if len(G) == 1:
        raise nx.NetworkXError(
            "local_reaching_centrality of a single node with self-loop not well-defined"
        )


def _has_edges(G: Any) -> bool:
    if not is_readable(G):
        return G.number_of_edges() > 0
    row_of, shows = rows_of(G)
    return any(shows is None or shows(tail, head) for tail in G for head in row_of[tail])
