"""NetworkX's unweighted lengths of shortest paths, in its order."""

import warnings
from collections.abc import Hashable, Iterator
from math import inf
from numbers import Real
from typing import Any

import networkx as nx

from nx_direach.backend.fallback import leave_to_networkx
from nx_direach.live import searches as live
from nx_direach.live.loops import Distances, meet
from nx_direach.live.rows import as_readable, is_readable
from nx_direach.queries.one_node import has_both, on_prepared, with_odd_type
from nx_direach.runtime.loading import load

# NetworkX finds distances almost as fast as we do, so only this share of a search counts towards
# converting. Counting it all would load the compiler too soon, and double a short program's time.
_SPARED_SHARE = 1 / 4
_IS_NETWORKX_3_4 = nx.__version__.startswith("3.4")


def shortest_path_length(
    G: Any, source: Any = None, target: Any = None, weight: Any = None, method: str = "dijkstra"
) -> Any:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    if weight is not None:
        reason = "with `weight`, a length is not a count of edges"
        return leave_to_networkx(
            "shortest_path_length", G, source, target, weight, method, because=reason
        )
    if source is None and target is None:
        return nx.all_pairs_shortest_path_length(G)
    if source is None:
        return _lengths(G, target, None, "Source", reverse=True)
    if target is None:
        return _lengths(G, source, None, "Source", reverse=False)
    if is_readable(G) and has_both(G, source, target):
        hops = meet(G, source, target)[0]
    elif source not in G:
        raise _unknown(G, source, "Source")
    elif target not in G:
        raise _unknown(G, target, "Target")
    else:
        # For near pairs, a short search of a prepared graph's rows is 5 times as fast as a kernel.
        hops = meet(as_readable(G), source, target, gives_up=lambda G: True)[0]
        if hops is None:
            hops = on_prepared().distance(G, source, target)
    if hops == inf:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")
    return hops


def single_source_shortest_path_length(G: Any, source: Hashable, cutoff: Any = None) -> Distances:
    return _lengths(G, source, cutoff, "Source", reverse=False)


def single_target_shortest_path_length(G: Any, target: Hashable, cutoff: Any = None) -> Any:
    if not _IS_NETWORKX_3_4:
        return _lengths(G, target, cutoff, "Target", reverse=True)
    if target not in G:
        raise _unknown(G, target, "Target")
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
    as_readable(G)  # or the call is refused
    return _from_each_node(G, cutoff)


def _from_each_node(G: Any, cutoff: Any) -> Iterator[tuple[Hashable, Distances]]:
    for source in G:
        yield source, _lengths(G, source, cutoff, "Source", reverse=False)


def _lengths(G: Any, start: Hashable, cutoff: Any, role: str, reverse: bool) -> Distances:
    if start not in G:
        raise _unknown(G, start, role)
    if cutoff is None:
        cutoff = inf
    # A conversion has NetworkX's order only for successors.
    found, share = {start: 0}, 0 if reverse else _SPARED_SHARE
    if is_readable(G) and live.within(G, found, cutoff, reverse, share) is not None:
        return found
    readable = as_readable(G)  # or the call is refused
    if not isinstance(cutoff, Real):  # NetworkX takes whatever compares with a number
        found = {start: 0}
        live.within(readable, found, cutoff, reverse, share=0)
        return found
    return on_prepared().distances(G, start, cutoff, reverse)


def _one_by_one(start: Hashable, edges: Any) -> Iterator[tuple[Hashable, int]]:
    found = {start: 0}
    yield start, 0
    for parent, child in edges:
        found[child] = found[parent] + 1
        yield child, found[child]


def _unknown(G: Any, node: Any, role: str) -> Exception:
    return nx.NodeNotFound(with_odd_type(f"{role} {node} is not in G", G, node))
