"""The neighbours of a live NetworkX graph's nodes, read from its own dicts.

A filtered view's mappings spend several Python calls on each edge. Here a view, however nested, is
the rows of the graph beneath it and one test, which a search can skip for nodes that it has seen.
"""

from collections.abc import Callable, Collection, Hashable, Mapping
from typing import Any

import networkx as nx
from networkx.classes.coreviews import FilterAdjacency, FilterAtlas, FilterMultiAdjacency
from networkx.classes.filters import no_filter, show_nodes

from nx_direach.graph import dicts
from nx_direach.graph.reach_graph import ReachGraph, is_live, networkx_view


class Computed:
    """Rows that a function gives. Searches subscript a table, which for a dict beats a call."""

    def __init__(self, row_of: Callable[[Hashable], Any]) -> None:
        self._row_of = row_of

    def __getitem__(self, node: Hashable) -> Any:
        return self._row_of(node)


class _Fetched(dict[Hashable, Any]):
    """The rows of `adjacency`, each kept once it has been asked for."""

    def __init__(self, adjacency: Mapping[Hashable, Any]) -> None:
        self._adjacency = adjacency

    def __missing__(self, node: Hashable) -> Any:
        row = self[node] = self._adjacency[node]
        return row


Table = dict[Hashable, Collection[Hashable]] | Computed | dicts.Rows
Test = Callable[..., Any]
# Each node's candidate neighbours, in order; and whether the graph shows the edge from a node to
# one of its candidates, or None if it shows them all.
Rows = tuple[Table, Test | None]

FILTERS = (FilterAdjacency, FilterMultiAdjacency)
NETWORKX_CLASSES = frozenset({nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph})
READERS = frozenset(
    {"__iter__", "__len__", "__contains__", "__getitem__", "neighbors", "successors"}
    | {"predecessors", "adj", "succ", "pred", "_adj", "_succ", "_pred", "_node"}
)


def is_readable(G: Any, readers: frozenset[str] = READERS) -> bool:
    """Whether `G` is a live NetworkX graph whose dicts hold what its methods would show."""
    kind = type(G)
    return kind in NETWORKX_CLASSES or (is_live(G) and not overrides(kind, readers))


def as_readable(G: Any) -> nx.Graph:
    """`G` itself, or a view of a prepared graph. Any other is left to NetworkX."""
    if is_readable(G):
        return G
    if isinstance(G, ReachGraph):
        return networkx_view(G, dicts.Rows)
    raise NotImplementedError("this function reads a NetworkX graph's own dicts")


def overrides(kind: type, names: frozenset[str]) -> bool:
    """Whether a subclass has its own version of any of these attributes of NetworkX's graphs."""
    for base in kind.__mro__[:-1]:
        if base not in NETWORKX_CLASSES and not vars(base).keys().isdisjoint(names):
            return True
    return False


def rows_of(G: nx.Graph, reverse: bool = False, lasting: bool = False) -> Rows:
    """The successors in a readable graph, or with `reverse` the predecessors.

    With `lasting`, the test still works on a row that was fetched before its node was removed.
    """
    adjacency = G._pred if reverse and G.is_directed() else G._adj
    if type(adjacency) is dict:
        return adjacency, None
    layers = []
    while type(adjacency) in FILTERS:
        layers.append(adjacency)
        adjacency = adjacency._atlas
    if layers and type(layers[0]) is FilterMultiAdjacency:
        adjacency = _Fetched(adjacency) if lasting else adjacency
        return _multigraph_table(adjacency, layers), _multigraph_test(adjacency, layers)
    return _table(adjacency), _test(layers)


def most_nodes(G: nx.Graph) -> int:
    """A bound on ``len(G)``, which for a filtered view would be a pass over the nodes."""
    nodes = G._node
    while type(nodes) is FilterAtlas:
        nodes = nodes.NODE_OK.nodes if type(nodes.NODE_OK) is show_nodes else nodes._atlas
    return len(nodes)


def base_of(G: nx.Graph) -> nx.Graph:
    """The graph beneath all of a view's layers, or `G` itself."""
    while getattr(G, "frozen", False) and isinstance(beneath := vars(G).get("_graph"), nx.Graph):
        G = beneath
    return G


def shows_all_nodes(view: nx.Graph, base: nx.Graph) -> bool:
    """As one does that reverses or filters edges."""
    nodes = view._node
    while type(nodes) is FilterAtlas and nodes.NODE_OK is no_filter:
        nodes = nodes._atlas
    return nodes is base._node


def _table(adjacency: Mapping[Hashable, Any]) -> Table:
    if isinstance(adjacency, dict | dicts.Rows):
        return adjacency
    # Such a row may take as long to give its length as to list itself.
    return Computed(lambda node: list(iter(adjacency[node])))


def _multigraph_table(adjacency: Mapping[Hashable, Any], layers: list[Any]) -> Table:
    """A multigraph's subgraph lists a row in the order of its node set, if that is much shorter."""
    table, view = _table(adjacency), layers[0]
    sizes = [len(layer.NODE_OK.nodes) for layer in layers if hasattr(layer.NODE_OK, "nodes")]
    if not sizes:
        return table
    longest = 2 * min(sizes)
    return Computed(lambda u: row if len(row := table[u]) <= longest else list(iter(view[u])))


def _test(layers: list[Any]) -> Test | None:
    """Filters run from the inside out, since each may rely on what the one beneath it hides."""
    test = None
    for layer in reversed(layers):
        test = _joined(test, layer.NODE_OK, layer.EDGE_OK)
    return test


def _joined(inner: Test | None, node_ok: Any, edge_ok: Test) -> Test | None:
    if type(node_ok) is show_nodes:
        node_ok = node_ok.nodes.__contains__
    if node_ok is no_filter:
        if edge_ok is no_filter:
            return inner
        return edge_ok if inner is None else lambda u, v: inner(u, v) and edge_ok(u, v)
    outer = (
        (lambda u, v: node_ok(v))
        if edge_ok is no_filter
        else (lambda u, v: node_ok(v) and edge_ok(u, v))
    )
    return _joined(inner, no_filter, outer)


def _multigraph_test(adjacency: Mapping[Hashable, Any], layers: list[Any]) -> Test | None:
    """An edge shows if one of its keys passes every layer."""
    if all(layer.EDGE_OK is no_filter for layer in layers):
        return _test(layers)
    key_ok = _key_test(layers)

    def test(u: Hashable, v: Hashable) -> bool:
        for key in adjacency[u][v]:  # noqa: SIM110  (`any` would take twice as long)
            if key_ok(u, v, key):
                return True
        return False

    return test


def _key_test(layers: list[Any]) -> Test:
    node_ok, edge_ok = layers[0].NODE_OK, layers[0].EDGE_OK
    outer = edge_ok if node_ok is no_filter else lambda u, v, k: node_ok(v) and edge_ok(u, v, k)
    if len(layers) == 1:
        return outer
    inner = _key_test(layers[1:])
    return lambda u, v, k: inner(u, v, k) and outer(u, v, k)
