"""Conversion of NetworkX graphs, with the loops over edges left to C wherever they can be."""

from collections.abc import Collection, Hashable, Iterable
from itertools import chain

import networkx as nx
import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, check_node_count, offsets
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import HashedLabels, label
from nx_direach.graph.reach_graph import ReachGraph, reach_graph
from nx_direach.live.rows import is_readable, rows_of

# Entries per native loop, which Ctrl-C can't interrupt.
_CHUNK = 1 << 21


def from_networkx(G: nx.Graph) -> ReachGraph:
    """Copy the structure of `G`, keeping its order of nodes and of each node's neighbours."""
    nodes = list(G)
    check_node_count(len(nodes))
    labels, edges = convert_rows(label(nodes), _neighbour_rows(G, nodes))
    return reach_graph(labels, Digraph(edges), G.is_directed())


def convert_rows(
    labels: HashedLabels, rows: Collection[Collection[Hashable]]
) -> tuple[HashedLabels, Adjacency]:
    """The edges from each of the nodes to those in its row, and the labels that serve them."""
    indptr = offsets(np.fromiter(map(len, rows), np.int64, labels.n))
    indices = _head_ids(labels, rows, indptr[-1])
    if indices is None:  # an edge may name an integer node by another object that equals it
        labels = HashedLabels(labels.all())
        indices = _head_ids(labels, rows, indptr[-1])
    if indices is None:
        raise ValueError("malformed graph: an edge leads to a node that the graph does not have")
    return labels, Adjacency(indptr, indices)


def _head_ids(labels: HashedLabels, rows: Iterable[Iterable[Hashable]], count: int) -> Array | None:
    heads, indices = chain.from_iterable(filter(None, rows)), np.empty(count, np.int32)
    try:
        for start in range(0, count, _CHUNK):
            chunk = indices[start : start + _CHUNK]
            chunk[:] = labels.find_known(heads, len(chunk))
    except (LookupError, OverflowError, TypeError, ValueError):
        return None
    return indices if indices.min(initial=0) >= 0 else None


def _neighbour_rows(G: nx.Graph, nodes: list[Hashable]) -> Collection[Collection[Hashable]]:
    if not is_readable(G):
        return [dict.fromkeys(G.neighbors(node)) for node in nodes]
    if type(G._adj) is dict and list(G._adj) == nodes:
        return G._adj.values()
    row_of, shows = rows_of(G)
    if shows is None:
        return [row_of[node] for node in nodes]
    return [[head for head in row_of[tail] if shows(tail, head)] for tail in nodes]
