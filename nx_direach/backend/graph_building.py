"""The NetworkX graphs that we return, within the memory budget. This loads nothing heavy."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any

import networkx as nx

from nx_direach.live.cache import is_plain
from nx_direach.runtime import settings
from nx_direach.runtime.loading import load
from nx_direach.runtime.memory import ASK_FOR_LESS, collector_paused, require

if TYPE_CHECKING:
    from nx_direach.graph.adjacency import Array
    from nx_direach.graph.labels import Labels

Edge = tuple[Hashable, Hashable]

# The dict of keys that a multigraph adds to an edge.
_KEY_BYTES = 224
# Ids become nodes this many edges at a time, which bounds the memory for their lists.
_CHUNK = 1 << 20


def require_graph(
    nodes: int, edges: int, what: str, multigraph: bool = False, remedy: str = ASK_FOR_LESS
) -> None:
    """Raise MemoryError unless a NetworkX graph of this size fits."""
    exports = load("nx_direach.results.exports")
    size = nodes * exports.NODE_BYTES + edges * (exports.EDGE_BYTES + multigraph * _KEY_BYTES)
    require(size, settings.max_memory(), f"{what}, a NetworkX graph of {edges:,} edges,", remedy)


def new_graph(kind: type[nx.Graph], nodes: Iterable[Hashable], edges: Iterable[Edge]) -> nx.Graph:
    with collector_paused():
        H = kind()
        H.add_nodes_from(nodes)
        add_missing_edges(H, edges)
    return H


def labelled_edges(labels: Labels, tails: Array, heads: Array) -> Iterator[Edge]:
    """The edges between these ids, as pairs of nodes."""
    chunks = (slice(start, start + _CHUNK) for start in range(0, len(tails), _CHUNK))
    return chain.from_iterable(
        zip(labels.take(tails[chunk]), labels.take(heads[chunk]), strict=True) for chunk in chunks
    )


def add_missing_edges(H: nx.Graph, edges: Iterable[Edge]) -> None:
    """Give `H`, a new graph with all the nodes, each of these edges that it lacks, in order.

    An undirected edge must not be listed both ways. Writing to the graph's dicts makes a large
    closure twice as fast as `add_edges_from` would.
    """
    if not is_plain(H):
        H.add_edges_from((tail, head) for tail, head in edges if head not in H[tail])
        return

    def keyed_data() -> Any:
        keys = H.edge_key_dict_factory()
        keys[0] = H.edge_attr_dict_factory()
        return keys

    new_data = keyed_data if H.is_multigraph() else H.edge_attr_dict_factory
    successors, predecessors = H._adj, H._pred if H.is_directed() else H._adj
    for tail, head in edges:
        if head not in (row := successors[tail]):
            row[head] = predecessors[head][tail] = new_data()
    nx._clear_cache(H)
