"""A prepared graph's `nodes`: a dict of empty dicts that can also be called, as NetworkX's can."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from nx_direach.graph.networkx_view import LabelledGraph, networkx_view, warn_of_attribute

_FIRST_ID = np.zeros(1, np.int32)


class NodeDict(dict[Any, dict[str, Any]]):
    """The caller's own dict: writing to it leaves the graph as it is."""

    _graph: LabelledGraph

    def __call__(self, data: Any = False, default: Any = None) -> Any:
        warn_of_attribute("data", data)
        return networkx_view(self._graph).nodes(data, default)

    def data(self, data: Any = True, default: Any = None) -> Any:
        return self(data, default)

    fromkeys: Any = dict.fromkeys

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)


class UnfilledNodeDict(NodeDict):
    """Answers ``in``, ``len``, ``[]`` and iteration from the graph, without a pass over it.

    So ``node in graph.nodes`` takes constant time, though each `nodes` is a new dict.
    Any other method of a dict fills it first, which turns it into a plain `NodeDict`.
    """

    def __init__(self, graph: LabelledGraph) -> None:
        self._graph = graph
        # `json` takes a dict that stores nothing for an empty one, without asking it.
        if len(graph):
            dict.__setitem__(self, graph.labels.take(_FIRST_ID)[0], {})

    def __contains__(self, node: object) -> bool:
        return node in self._graph

    def __len__(self) -> int:
        return len(self._graph)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._graph)

    def __getitem__(self, node: Any) -> dict[str, Any]:
        if node not in self._graph:
            raise KeyError(node)
        return dict.setdefault(self, node, {})

    def get(self, node: Any, default: Any = None) -> Any:
        return self[node] if node in self._graph else default


def _fill(nodes: Any) -> None:
    handed_out = dict(dict.items(nodes))
    dict.clear(nodes)
    dict.update(nodes, {node: handed_out.get(node, {}) for node in nodes._graph})
    nodes.__class__ = NodeDict


def _filling_first(name: str) -> Callable[..., Any]:
    def method(*args: Any, **kwargs: Any) -> Any:
        for unfilled in args:  # both sides of ``==``
            if isinstance(unfilled, UnfilledNodeDict):
                _fill(unfilled)
        return getattr(dict, name)(*args, **kwargs)

    return method


for _name in (
    *("keys", "values", "items", "copy", "__reversed__", "__repr__", "__eq__", "__ne__"),
    *("__or__", "__ror__", "__ior__", "__setitem__", "__delitem__"),
    *("setdefault", "update", "pop", "popitem", "clear"),
):
    setattr(UnfilledNodeDict, _name, _filling_first(_name))
