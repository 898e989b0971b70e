"""What does one node reach, or what reaches it? A small question loads no compiled code."""

import functools
from collections.abc import Hashable
from types import ModuleType
from typing import Any

import networkx as nx

from nx_direach.graph.reach_graph import is_live
from nx_direach.live import searches as live
from nx_direach.live.rows import is_readable
from nx_direach.runtime.loading import load
from nx_direach.runtime.originals import original


def descendants(G: Any, source: Hashable) -> set[Any]:
    """Which other nodes does `source` reach?

    This is ``nx.descendants`` without the cost of NetworkX's dispatcher, for a NetworkX graph or
    view, a prepared graph or a matrix.

    Raises
    ------
    NetworkXError
        If `source` is not in `G`.

    See Also
    --------
    ancestors : The nodes that reach `source`.
    reachable_from : One set for several sources, which includes them.
    multi_source_reachability : A set for each of many sources, faster than a loop of this.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.descendants(nx.path_graph(4, nx.DiGraph), 1)
    {2, 3}
    """
    try:
        return relatives(G, source, False)
    except nx.NetworkXError as error:
        _note_odd_type(error, G, source)
        raise


def ancestors(G: Any, source: Hashable) -> set[Any]:
    """Which other nodes reach `source`? In all else this is like `descendants`.

    See Also
    --------
    descendants : The nodes that `source` reaches.
    lowest_common_ancestors : The nearest nodes that reach all of several.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.ancestors(nx.path_graph(4, nx.DiGraph), 2)
    {0, 1}
    """
    try:
        return relatives(G, source, True)
    except nx.NetworkXError as error:
        _note_odd_type(error, G, source)
        raise


def has_path(G: Any, source: Hashable, target: Hashable) -> bool:
    """Does `source` reach `target`? A node reaches itself.

    This is ``nx.has_path`` without the cost of NetworkX's dispatcher, for a NetworkX graph or
    view, a prepared graph or a matrix.

    Raises
    ------
    NodeNotFound
        If either node is not in `G`.

    See Also
    --------
    has_paths : Many pairs at once, faster than a loop of this.
    find_paths : The paths themselves.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.has_path(nx.path_graph(4, nx.DiGraph), 3, 1)
    False
    """
    try:
        return is_reached(G, source, target)
    except nx.NodeNotFound as error:
        _note_odd_type(error, G, source, target)
        raise


def relatives(G: Any, source: Hashable, reverse: bool) -> set[Any]:
    """`descendants` or `ancestors`. A NetworkX graph gets NetworkX's errors."""
    found = None
    if live.may_search(G) and source in G._node:
        found = live.reach(G, (source,), reverse)
    elif is_live(G) and not (is_readable(G) and source in G):
        return original("ancestors" if reverse else "descendants")(G, source)
    if found is None:
        found = on_prepared().reach(G, source, reverse)
    found.discard(source)
    return found


def is_reached(G: Any, source: Hashable, target: Hashable) -> bool:
    """`has_path`. A NetworkX graph gets NetworkX's errors."""
    if live.may_search(G) and has_both(G, source, target):
        found = live.has_path(G, source, target)
        if found is not None:
            return found
    elif is_live(G) and not (is_readable(G) and has_both(G, source, target)):
        return original("has_path")(G, source, target)
    return on_prepared().has_path(G, source, target)


def has_both(G: nx.Graph, first: Any, second: Any) -> bool:
    """`in` for two nodes of a readable graph, in one call."""
    nodes = G._node
    try:
        return first in nodes and second in nodes
    except TypeError:
        return False


@functools.cache
def on_prepared() -> ModuleType:
    """The same questions, put to a prepared graph. That module loads NumPy."""
    return load("nx_direach.queries.one_node_prepared")


def with_odd_type(message: str, G: Any, node: Any) -> str:
    """NetworkX's `message` about an unknown node. For our own graphs it shows an odd type too."""
    hint = "" if is_live(G) else _type_hint(G, node)
    return f"{message.removesuffix('.')}.{hint}" if hint else message


def _note_odd_type(error: Exception, G: Any, *nodes: Any) -> None:
    """For a NetworkX graph the message stays NetworkX's, and the traceback shows the type."""
    for node in nodes:
        if is_live(G) and node not in G and (hint := _type_hint(G, node)):
            error.add_note(hint.strip())


def _type_hint(G: Any, node: Any) -> str:
    return load("nx_direach.queries.nodes").type_hint(G, node)
