"""Handing a generator back to NetworkX, when the caller changes the graph between two items.

What NetworkX does then depends on which rows it has open. So its own code runs on the graph as it
was, up to the same item, and from there each open row goes on in the graph as it is.
"""

from collections.abc import Callable, Collection, Hashable, Iterator
from itertools import filterfalse, islice
from typing import Any

import networkx as nx

from nx_direach.graph.networkx_view import networkx_view
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live.rows import Computed


def resumed(function: Any, G: nx.DiGraph, before: ReachGraph, given: int) -> Iterator[Any]:
    """The items of NetworkX's `function` of `G`, which was `before` for the first `given`."""
    graph = _Spliced(networkx_view(before), G)
    items = function.orig_func(graph)
    for _ in islice(items, given):
        pass
    graph.is_changed = True
    return items


class _Spliced:
    """As much of a graph as a search reads: `old` until `is_changed` is set, and then `new`."""

    def __init__(self, old: nx.DiGraph, new: nx.DiGraph) -> None:
        self.is_changed = False
        self._old, self._new = old, new
        self._adj = Computed(self.__getitem__)

    def __len__(self) -> int:
        return len(self._old)

    def __iter__(self) -> Iterator[Hashable]:
        return self._spliced(self._old, lambda: self._new._node)

    def __getitem__(self, node: Hashable) -> Any:
        if self.is_changed:
            return self._new._adj[node]
        old = self._old._adj[node]
        return self._spliced(old, lambda: self._new._adj.get(node, old))

    def _spliced(self, old: Collection[Any], new: Callable[[], Collection[Any]]) -> Iterator[Any]:
        read = set()
        for item in () if self.is_changed else old:
            yield item
            read.add(item)
            if self.is_changed:
                break
        if self.is_changed:
            # Whether NetworkX can go on in a filtered row depends on what the filter hides.
            if isinstance(new(), dict) and len(new()) != len(old):
                raise RuntimeError("dictionary changed size during iteration")
            yield from filterfalse(read.__contains__, new())
