"""A NetworkX graph that reads a prepared graph's arrays in place, so it costs nothing to make.

A node's predecessors are in the order of the nodes, as in any copy of a NetworkX graph.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any

import networkx as nx
from networkx.classes import reportviews

if TYPE_CHECKING:
    from nx_direach.graph.reach_graph import ReachGraph

# Edges are listed for this many nodes at a time.
_BATCH = 4096


def networkx_view(graph: ReachGraph) -> nx.Graph:
    # The constructor would ask NetworkX's dispatcher, which takes ten times as long as all this.
    view: Any = object.__new__(nx.DiGraph if graph.directed else nx.Graph)
    view.graph, view.__networkx_cache__ = {}, {}
    view._node, view._adj = _Nodes(graph), _Rows(graph, reverse=False)
    if graph.directed:
        view._pred = _Rows(graph, reverse=True)
    return view


def edge_view(graph: ReachGraph) -> Edges:
    return (OutEdgeView if graph.directed else EdgeView)(networkx_view(graph))


class _Nodes(Mapping[Any, Any]):
    """Each node's attributes, of which there are none."""

    def __init__(self, graph: ReachGraph) -> None:
        self.graph = graph

    def id_of(self, node: Any) -> int:
        if (found := self.graph.labels.find(node)) < 0:
            hash(node)  # a dict raises TypeError for what could never be a key
            raise KeyError(node)
        return found

    def __getitem__(self, node: Any) -> Any:
        self.id_of(node)
        return {}

    def __iter__(self) -> Iterator[Any]:
        return iter(self.graph)

    def __len__(self) -> int:
        return len(self.graph)


class _Rows(_Nodes):
    """Each node's successors, or with `reverse` its predecessors."""

    def __init__(self, graph: ReachGraph, reverse: bool) -> None:
        self.graph, self.reverse = graph, reverse

    def __getitem__(self, node: Any) -> _Row:
        return _Row(self, self.id_of(node))


class _Row(Mapping[Any, Any]):
    def __init__(self, rows: _Rows, owner: int) -> None:
        edges = rows.graph.digraph.edges(rows.reverse)
        self._rows, self._owner = rows, owner
        self._ids = edges.indices[edges.indptr.item(owner) : edges.indptr.item(owner + 1)]

    def __getitem__(self, node: Any) -> dict[str, Any]:
        ends = self._owner, self._rows.id_of(node)
        tail, head = ends[::-1] if self._rows.reverse else ends
        edges = self._rows.graph.digraph.predecessors  # whose rows are sorted
        start, stop = edges.indptr.item(head), edges.indptr.item(head + 1)
        place = bisect_left(edges.indices.data, tail, start, stop)
        if place == stop or edges.indices.item(place) != tail:
            raise KeyError(node)
        return {}

    def __iter__(self) -> Iterator[Any]:
        return iter(self._rows.graph.labels.take(self._ids))

    def __len__(self) -> int:
        return len(self._ids)

    def items(self) -> Any:
        return {node: {} for node in self}.items()


class Edges:
    """What NetworkX's views of edges would do row by row, done on the arrays."""

    _adjdict: _Rows

    def __len__(self) -> int:
        return self._adjdict.graph.number_of_edges()

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return chain.from_iterable(map(self._batch, range(0, len(self._adjdict), _BATCH)))

    def _batch(self, start: int) -> Iterator[tuple[Any, Any]]:
        graph = self._adjdict.graph
        rows = graph.digraph.successors.rows(start, start + _BATCH)
        tails, heads = rows.tails() + start, rows.indices
        wanted = (tails <= heads) | graph.directed
        return zip(graph.labels.take(tails[wanted]), graph.labels.take(heads[wanted]), strict=True)

    if TYPE_CHECKING:  # NetworkX's classes have the rest

        def __call__(
            self, nbunch: Any = None, data: Any = False, *, default: Any = None
        ) -> Any: ...
        def __contains__(self, edge: object) -> bool: ...
        def __getitem__(self, edge: tuple[Any, Any]) -> dict[str, Any]: ...
        def __getattr__(self, name: str) -> Any: ...


class OutEdgeView(Edges, reportviews.OutEdgeView):
    pass


class EdgeView(Edges, reportviews.EdgeView):
    pass
