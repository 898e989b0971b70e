"""NetworkX graphs from arrays of ids, by filling their dicts directly."""

import gc
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

from nx_direach.graph.adjacency import Array
from nx_direach.graph.cache import is_plain
from nx_direach.graph.labels import Labels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.queries.exports import EDGE_BYTES, NODE_BYTES
from nx_direach.runtime import settings
from nx_direach.runtime.memory import require

# The dict of keys that a multigraph adds to an edge.
_KEY_BYTES = 224
_CHUNK = 1 << 16


def require_graph(nodes: int, edges: int, what: str, multigraph: bool = False) -> None:
    """Raise MemoryError unless a NetworkX graph of this size fits."""
    size = nodes * NODE_BYTES + edges * (EDGE_BYTES + multigraph * _KEY_BYTES)
    require(size, settings.max_memory(), f"{what}, a NetworkX graph of {edges:,} edges,")


@contextmanager
def collector_paused() -> Iterator[None]:
    """Millions of new containers would set off many full collections, none of which frees any."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def edgeless(kind: type[nx.Graph], nodes: list[Hashable]) -> nx.Graph:
    """A new Graph or DiGraph on these nodes."""
    H = kind()
    for table in (H._node, H._adj, H._pred) if H.is_directed() else (H._node, H._adj):
        table.update({node: {} for node in nodes})
    return H


def add_missing_edges(H: nx.Graph, labels: Labels, tails: Array, heads: Array) -> None:
    """Give `H`, a new graph with all the nodes, each of these edges that it lacks, in order."""
    for start in range(0, len(tails), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        edges = zip(labels.take(tails[chunk]), labels.take(heads[chunk]), strict=True)
        if is_plain(H):
            _fill(H, edges)
        else:
            H.add_edges_from((u, v) for u, v in edges if not H.has_edge(u, v))
    nx._clear_cache(H)


def to_networkx(graph: ReachGraph) -> nx.Graph:
    require_graph(len(graph), graph.number_of_edges(), "The converted graph")
    edges = graph.digraph.successors
    with collector_paused():
        H = edgeless(nx.DiGraph if graph.directed else nx.Graph, graph.labels.all())
        add_missing_edges(H, graph.labels, edges.tails(), edges.indices)
    return H


def _fill(H: nx.Graph, edges: Iterator[tuple[Hashable, Hashable]]) -> None:
    def keyed_data() -> Any:
        keys = H.edge_key_dict_factory()
        keys[0] = H.edge_attr_dict_factory()
        return keys

    new_data = keyed_data if H.is_multigraph() else H.edge_attr_dict_factory
    successors, predecessors = H._adj, H._pred if H.is_directed() else H._adj
    for u, v in edges:
        row = successors[u]
        if v not in row:
            row[v] = predecessors[v][u] = new_data()
