"""A prepared graph's `edges`: NetworkX's views, which count and list the edges from the arrays."""

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING, Any

import networkx as nx
from networkx.classes import reportviews

from nx_direach.graph.dicts import Rows

# Edges are listed for this many nodes at a time.
_BATCH = 4096


class Edges:
    """Listing them needs no dicts, and takes a ninth of the time that building each row would."""

    _adjdict: Rows

    def __init__(self, G: nx.Graph, rows: Rows) -> None:
        """NetworkX may hold `G` only weakly, so the arrays are reached through `rows`."""
        self.__setstate__({"_graph": G, "_adjdict": rows})

    def __len__(self) -> int:
        return self._adjdict.dicts.number_of_edges()

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return chain.from_iterable(map(self._batch, range(0, len(self._adjdict), _BATCH)))

    def _batch(self, start: int) -> Iterator[tuple[Any, Any]]:
        dicts = self._adjdict.dicts
        rows = dicts.digraph.successors.rows(start, start + _BATCH)
        tails, heads = rows.tails() + start, rows.indices
        wanted = (tails <= heads) | dicts.directed
        return zip(dicts.labels.take(tails[wanted]), dicts.labels.take(heads[wanted]), strict=True)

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
