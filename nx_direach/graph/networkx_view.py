"""A NetworkX graph that reads a prepared graph's arrays in place, so it costs nothing to make.

A node's predecessors are in the order of the nodes, as in any copy of a NetworkX graph.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any, Protocol

import networkx as nx
from networkx.classes import reportviews

from nx_direach.runtime.warning import warn

if TYPE_CHECKING:
    from nx_direach.graph.digraph import Digraph
    from nx_direach.graph.labels import Labels

# Edges are listed for this many nodes at a time.
_BATCH = 4096


class LabelledGraph(Protocol):
    """As much of a prepared graph as its views read."""

    @property
    def labels(self) -> Labels: ...
    @property
    def digraph(self) -> Digraph: ...
    @property
    def directed(self) -> bool: ...
    def number_of_edges(self) -> int: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Any]: ...
    def __contains__(self, node: object) -> bool: ...


def warn_of_attribute(parameter: str, value: Any) -> None:
    """Warn if `value` names an attribute. None, a flag, a function and an empty list name none."""
    is_empty = isinstance(value, list | tuple) and not value
    if not (value is None or isinstance(value, bool) or callable(value) or is_empty):
        warn(
            f"{parameter}={value!r} names an attribute, but a prepared graph has no attributes, "
            "so every node or edge counts as lacking it. Use a NetworkX graph that has it, "
            "such as one from nx.from_pandas_edgelist(..., edge_attr=True)"
        )


def networkx_view(graph: LabelledGraph) -> nx.Graph:
    # The constructor would ask NetworkX's dispatcher, which takes ten times as long as all this.
    view: Any = object.__new__(nx.DiGraph if graph.directed else nx.Graph)
    view.graph, view.__networkx_cache__ = {}, {}
    view._node, view._adj = _Nodes(graph), _Rows(graph, reverse=False)
    if graph.directed:
        view._pred = _Rows(graph, reverse=True)
    return view


def edge_view(graph: LabelledGraph) -> Edges:
    return (OutEdgeView if graph.directed else EdgeView)(networkx_view(graph))


class _Nodes(Mapping[Any, Any]):
    """Each node's attributes, of which there are none."""

    def __init__(self, graph: LabelledGraph) -> None:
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

    def __init__(self, graph: LabelledGraph, reverse: bool) -> None:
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
    """What NetworkX's views of edges would do row by row, done on the arrays: 9 times as fast."""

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

    def __call__(self, nbunch: Any = None, data: Any = False, *, default: Any = None) -> Any:
        warn_of_attribute("data", data)
        return super().__call__(nbunch, data, default=default)  # type: ignore[misc]

    def data(self, data: Any = True, default: Any = None, nbunch: Any = None) -> Any:
        return self(nbunch, data, default=default)

    if TYPE_CHECKING:  # NetworkX's classes have the rest

        def __contains__(self, edge: object) -> bool: ...
        def __getitem__(self, edge: tuple[Any, Any]) -> dict[str, Any]: ...
        def __getattr__(self, name: str) -> Any: ...


class OutEdgeView(Edges, reportviews.OutEdgeView):
    pass


class EdgeView(Edges, reportviews.EdgeView):
    pass
