"""What does one node reach, or what reaches it? A small question loads no compiled code."""

import functools
from collections.abc import Hashable
from types import ModuleType
from typing import Any

import networkx as nx

from nx_direach.live import searches as live
from nx_direach.live.rows import is_readable
from nx_direach.runtime.loading import load


def descendants(G: Any, source: Hashable) -> set[Hashable]:
    """Which other nodes does `source` reach?

    This is ``nx.descendants`` without the cost of NetworkX's dispatcher, for a NetworkX graph or
    view, a prepared graph or a matrix.

    Raises
    ------
    NetworkXError
        If `source` is not in `G`.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.descendants(nx.path_graph(4, nx.DiGraph), 1)
    {2, 3}
    """
    return _relatives(G, source, False)


def ancestors(G: Any, source: Hashable) -> set[Hashable]:
    """Which other nodes reach `source`? In all else this is like `descendants`.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.ancestors(nx.path_graph(4, nx.DiGraph), 2)
    {0, 1}
    """
    return _relatives(G, source, True)


def has_path(G: Any, source: Hashable, target: Hashable) -> bool:
    """Does `source` reach `target`? A node reaches itself.

    This is ``nx.has_path`` without the cost of NetworkX's dispatcher, for a NetworkX graph or
    view, a prepared graph or a matrix. For many pairs at once, see `has_paths`.

    Raises
    ------
    NodeNotFound
        If either node is not in `G`.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.has_path(nx.path_graph(4, nx.DiGraph), 3, 1)
    False
    """
    if live.may_search(G) and source in G and target in G:
        found = live.has_path(G, source, target)
        if found is not None:
            return found
    elif isinstance(G, nx.Graph) and not (is_readable(G) and source in G and target in G):
        return nx.has_path(G, source, target, backend="networkx")
    return compiled().has_path(G, source, target)


@functools.cache
def compiled() -> ModuleType:
    """The same questions, put to a graph's conversion."""
    return load("nx_direach.queries.converted")


def _relatives(G: Any, source: Hashable, reverse: bool) -> set[Hashable]:
    found = None
    if live.may_search(G) and source in G._node:
        found = live.reach(G, (source,), reverse)
    elif isinstance(G, nx.Graph) and not (is_readable(G) and source in G):
        return (nx.ancestors if reverse else nx.descendants)(G, source, backend="networkx")
    if found is None:
        found = compiled().reach(G, source, reverse)
    found.discard(source)
    return found
