"""Conversion of NetworkX graphs, with the loops over edges left to C wherever they can be."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
from networkx.classes.coreviews import FilterAdjacency, FilterMultiAdjacency

from nx_direach.graph.adjacency import Adjacency, Array, check_node_count, offsets
from nx_direach.graph.cache import reads_like_networkx
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import HashedLabels, label
from nx_direach.graph.reach_graph import ReachGraph

# Entries per native loop, which Ctrl-C can't interrupt.
_CHUNK = 1 << 21


def from_networkx(G: nx.Graph) -> ReachGraph:
    """Copy the structure of `G`, keeping its order of nodes and of each node's neighbours."""
    nodes = list(G)
    check_node_count(len(nodes))
    rows = _neighbour_rows(G, nodes)
    indptr = offsets(np.fromiter(map(len, rows), np.int64, len(nodes)))
    labels = label(nodes)
    indices = _head_ids(labels, rows, indptr[-1])
    if indices is None:  # an edge may name an integer node by another object that equals it
        labels = HashedLabels(nodes)
        indices = _head_ids(labels, rows, indptr[-1])
    if indices is None:
        raise ValueError("malformed graph: an edge leads to a node that the graph does not have")
    return ReachGraph(labels, Digraph(Adjacency(indptr, indices)), G.is_directed())


def _head_ids(labels: HashedLabels, rows: Iterable[Iterable[Hashable]], count: int) -> Array | None:
    heads, indices = chain.from_iterable(rows), np.empty(count, np.int32)
    try:
        for start in range(0, count, _CHUNK):
            chunk = indices[start : start + _CHUNK]
            chunk[:] = labels.find_known(heads, len(chunk))
    except (LookupError, OverflowError, TypeError, ValueError):
        return None
    return indices if indices.min(initial=0) >= 0 else None


def _neighbour_rows(G: nx.Graph, nodes: list[Hashable]) -> Collection[Collection[Hashable]]:
    if not reads_like_networkx(type(G)):
        return [dict.fromkeys(G.neighbors(node)) for node in nodes]
    if type(G._adj) is dict:
        return G._adj.values() if list(G._adj) == nodes else [G._adj[node] for node in nodes]
    neighbours = _neighbours_in(G._adj)
    return [list(neighbours(node)) for node in nodes]


def _neighbours_in(adjacency: Mapping[Any, Any]) -> Callable[[Hashable], Iterable[Hashable]]:
    """Apply a view's filters directly: its mappings spend several Python calls on each edge."""
    if type(adjacency) not in (FilterAdjacency, FilterMultiAdjacency):
        return adjacency.__getitem__
    view: Any = adjacency
    base, node_ok, edge_ok = view._atlas, view.NODE_OK, view.EDGE_OK
    if type(view) is FilterAdjacency:
        unfiltered = _neighbours_in(base)
    elif hasattr(node_ok, "nodes"):
        return view.__getitem__  # these order a row by the node set or by the row, as is shorter
    else:
        unfiltered = base.__getitem__
    if type(node_ok) is nx.filters.show_nodes:
        node_ok = node_ok.nodes.__contains__

    def shown(node: Hashable) -> Iterable[Hashable]:
        return filter(node_ok, unfiltered(node))

    heads = unfiltered if node_ok is nx.filters.no_filter else shown
    if edge_ok is nx.filters.no_filter:
        return heads
    if type(view) is FilterAdjacency:
        return lambda u: [v for v in heads(u) if edge_ok(u, v)]

    def multi_heads(u: Hashable) -> Iterable[Hashable]:
        row = base[u]
        for v in heads(u):
            for key in row[v]:
                if edge_ok(u, v, key):
                    yield v
                    break

    return multi_heads
