"""NetworkX's unweighted lengths of shortest paths, in its order."""

import warnings
from collections.abc import Hashable, Iterator
from math import inf
from typing import Any

import networkx as nx

from nx_direach.graph.networkx_view import networkx_view
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live import searches as live
from nx_direach.live.kernels import do_without_kernels
from nx_direach.live.loops import Distances, meet
from nx_direach.live.rows import as_readable, is_readable
from nx_direach.queries.relatives import compiled, has_both, with_odd_type
from nx_direach.runtime.loading import KernelError, load

# NetworkX finds distances almost as fast as we do, so there is little gain to spend on loading.
_PAID_SHARE = 1 / 4
_IS_NETWORKX_3_4 = nx.__version__.startswith("3.4")


def shortest_path_length(
    G: Any, source: Any = None, target: Any = None, weight: Any = None, method: str = "dijkstra"
) -> Any:
    if method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    if weight is not None:
        if isinstance(G, ReachGraph):
            return nx.shortest_path_length.orig_func(
                networkx_view(G), source, target, weight, method
            )
        raise NotImplementedError("with `weight`, a length is not a count of edges")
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
        # A short search of a prepared graph's rows ends before a kernel could have been called.
        hops = meet(as_readable(G), source, target, gives_up=lambda G: True)[0]
        if hops is None:
            hops = compiled().distance(G, source, target)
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
    found, share = {start: 0}, 0 if reverse else _PAID_SHARE
    if is_readable(G) and live.within(G, found, cutoff, reverse, share) is not None:
        return found
    as_readable(G)  # or the call is refused
    try:
        return compiled().distances(G, start, cutoff, reverse)
    except KernelError as error:
        do_without_kernels(G, error)
        return _lengths(G, start, cutoff, role, reverse)


def _one_by_one(start: Hashable, edges: Any) -> Iterator[tuple[Hashable, int]]:
    found = {start: 0}
    yield start, 0
    for parent, child in edges:
        found[child] = found[parent] + 1
        yield child, found[child]


def _unknown(G: Any, node: Any, role: str) -> Exception:
    return nx.NodeNotFound(with_odd_type(f"{role} {node} is not in G", G, node))
