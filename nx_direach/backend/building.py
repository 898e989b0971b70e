"""NetworkX graphs from arrays of ids, by filling their dicts directly."""

from collections.abc import Hashable
from itertools import islice, repeat, starmap
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.labels import Labels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live.cache import is_plain
from nx_direach.results.exports import EDGE_BYTES, NODE_BYTES
from nx_direach.runtime import settings
from nx_direach.runtime.memory import ASK_FOR_LESS, collector_paused, require

# The dict of keys that a multigraph adds to an edge.
_KEY_BYTES = 224
_CHUNK = 1 << 22


def require_graph(
    nodes: int, edges: int, what: str, multigraph: bool = False, remedy: str = ASK_FOR_LESS
) -> None:
    """Raise MemoryError unless a NetworkX graph of this size fits."""
    size = nodes * NODE_BYTES + edges * (EDGE_BYTES + multigraph * _KEY_BYTES)
    require(size, settings.max_memory(), f"{what}, a NetworkX graph of {edges:,} edges,", remedy)


def edgeless(kind: type[nx.Graph], nodes: list[Hashable]) -> nx.Graph:
    """A new Graph or DiGraph on these nodes."""
    H = kind()
    for table in (H._node, H._adj, H._pred) if H.is_directed() else (H._node, H._adj):
        table.update({node: {} for node in nodes})
    return H


def add_missing_edges(H: nx.Graph, labels: Labels, tails: Array, heads: Array) -> None:
    """Give `H`, a new graph with all the nodes, each of these edges that it lacks, in order.

    An undirected edge must not be listed both ways.
    """
    for start in range(0, len(tails), _CHUNK):
        ends = tails[start : start + _CHUNK], heads[start : start + _CHUNK]
        if is_plain(H):
            _fill(H, labels, *ends)
        else:
            edges = zip(*map(labels.take, ends), strict=True)
            H.add_edges_from((u, v) for u, v in edges if not H.has_edge(u, v))
    nx._clear_cache(H)


def to_networkx(graph: ReachGraph) -> nx.Graph:
    require_graph(len(graph), graph.number_of_edges(), "The converted graph")
    tails, heads = graph.digraph.successors.tails(), graph.digraph.successors.indices
    wanted = (tails <= heads) | graph.directed
    with collector_paused():
        H = edgeless(nx.DiGraph if graph.directed else nx.Graph, graph.labels.all())
        add_missing_edges(H, graph.labels, tails[wanted], heads[wanted])
    return H


def _fill(H: nx.Graph, labels: Labels, tails: Array, heads: Array) -> None:
    """Fill one node's dict at a time: hopping between dicts would miss the cache at each edge."""

    def keyed_data() -> Any:
        keys = H.edge_key_dict_factory()
        keys[0] = H.edge_attr_dict_factory()
        return keys

    new_data = keyed_data if H.is_multigraph() else H.edge_attr_dict_factory
    data = np.fromiter(starmap(new_data, repeat((), len(tails))), object, len(tails))
    predecessors = H._pred if H.is_directed() else H._adj
    for table, owners, others in (H._adj, tails, heads), (predecessors, heads, tails):
        edges = Adjacency.from_edges(labels.n, owners, np.arange(len(tails)))
        entries = zip(labels.take(others[edges.indices]), data[edges.indices].tolist(), strict=True)
        degrees = edges.degrees()
        ids = degrees.nonzero()[0]
        for node, degree in zip(labels.take(ids), degrees[ids].tolist(), strict=True):
            row = table[node]
            had = list(row.items())
            row.update(islice(entries, degree))
            row.update(had)
