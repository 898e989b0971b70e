"""A prepared graph's `edges`: NetworkX's views, which count and list the edges from the arrays."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any

from networkx.classes import reportviews

if TYPE_CHECKING:
    from nx_direach.graph.reach_graph import ReachGraph

# Edges are listed for this many nodes at a time.
_BATCH = 4096


class Edges:
    """Listing them needs no dicts, and takes a ninth of the time that building each row would."""

    def __init__(self, graph: ReachGraph) -> None:
        self.__setstate__({"_graph": graph, "_adjdict": graph.adj._atlas})

    def __len__(self) -> int:
        return self._graph.number_of_edges()

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return chain.from_iterable(map(self._batch, range(0, len(self._graph), _BATCH)))

    def _batch(self, start: int) -> Iterator[tuple[Any, Any]]:
        graph = self._graph
        rows = graph.digraph.successors.rows(start, start + _BATCH)
        tails, heads = rows.tails() + start, rows.indices
        wanted = (tails <= heads) | graph.directed
        return zip(graph.labels.take(tails[wanted]), graph.labels.take(heads[wanted]), strict=True)

    if TYPE_CHECKING:  # NetworkX's classes have the rest

        def __call__(
            self, nbunch: Any = None, data: Any = False, *, default: Any = None
        ) -> Any: ...
        def __contains__(self, edge: object) -> bool: ...
        def __getitem__(self, edge: tuple[Any, Any]) -> dict[Any, Any]: ...
        def __getattr__(self, name: str) -> Any: ...


class OutEdgeView(Edges, reportviews.OutEdgeView):
    pass


class EdgeView(Edges, reportviews.EdgeView):
    pass
