"""A NetworkX graph's attributes. No write to one is reported, so they are read at each call."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from operator import methodcaller
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.graph.attributes import Attributes, EdgeNumbers
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.edge_numbers import as_numbers, attribute_names, repeated_pair
from nx_direach.live.rows import FILTERS, NETWORKX_CLASSES, base_of, is_readable
from nx_direach.runtime.warning import warn


def read_attributes(G: nx.Graph, graph: ReachGraph, edge_attr: Any) -> Attributes:
    """What to keep and what is dropped, for the `graph` that has the structure of `G`."""
    base, kept, on_nodes = base_of(G), {}, frozenset[Hashable]()
    if isinstance(base, ReachGraph) or is_readable(base):
        on_edges = _names(_dicts_in(G, _rows_beneath(G, graph)))
        on_nodes = frozenset(_names(G._node.values()))
    else:  # a subclass that lists its own neighbours may have no dicts, so ask only on request
        on_edges = {} if edge_attr is None else _names(_edge_dicts(G, graph))
    for name in attribute_names(edge_attr, on_edges):
        kept[name] = read_numbers(G, graph, name)
        if graph.digraph.m and name not in on_edges:
            warn(f"edge_attr names {name!r}, but no edge has that attribute")
    dropped = frozenset(on_edges).difference(kept)
    if isinstance(base, ReachGraph):
        dropped |= base.attributes.dropped
        on_nodes |= base.attributes.dropped_from_nodes
    return Attributes(kept, dropped, on_nodes)


def read_numbers(G: nx.Graph, graph: ReachGraph, name: Hashable) -> EdgeNumbers:
    """One attribute of the edges, for the `graph` that has the structure of `G`."""
    values = np.fromiter([data.get(name) for data in _edge_dicts(G, graph)], object)
    if len(values) > graph.digraph.m:
        _refuse_parallel_edges(G)
    return as_numbers(values, f"the attribute {name!r}", "float(text) on each edge")


def _names(dicts: Iterable[Any]) -> dict[Hashable, None]:
    try:
        return dict.fromkeys(chain.from_iterable(filter(None, dicts)))
    except TypeError:  # a program may have stored something else in place of a dict
        return {}


def _rows_beneath(G: nx.Graph, graph: ReachGraph) -> Iterable[Any]:
    """The rows of the nodes, with the edges that a view hides, since filters are slow."""
    rows = G._adj
    while type(rows) in FILTERS:
        rows = rows._atlas
    return rows.values() if rows is G._adj else map(rows.__getitem__, graph)


def _dicts_in(G: nx.Graph, rows: Iterable[Any]) -> Iterator[Any]:
    """A pair of a multigraph has a dict for each of its edges."""
    are_dicts = type(G._adj) is dict and type(base_of(G)) in NETWORKX_CLASSES
    values: Any = dict.values if are_dicts else methodcaller("values")
    data = chain.from_iterable(map(values, filter(None, rows)))
    return chain.from_iterable(map(values, data)) if G.is_multigraph() else data


def _edge_dicts(G: nx.Graph, graph: ReachGraph) -> Iterator[Any]:
    """In the order of the arrays of `graph`."""
    if is_readable(G) and type(G._adj) is dict and list(G._adj) == graph.labels.all():
        return _dicts_in(G, G._adj.values())  # a look-up of each row would take half as long again
    if is_readable(G):
        return _dicts_in(G, map(G._adj.__getitem__, graph))
    rows = ({head: G.get_edge_data(tail, head, {}) for head in G.neighbors(tail)} for tail in graph)
    return _dicts_in(G, rows)


def _refuse_parallel_edges(G: nx.MultiGraph) -> None:
    pairs = [pair for pair in dict.fromkeys(G.edges()) if G.number_of_edges(*pair) > 1]
    remedy = (
        "Combine its parallel edges first, as nxd.from_edges(nx.to_pandas_edgelist(G)"
        '.groupby(["source", "target"], as_index=False).sum(), edge_attr=...) does'
    )
    raise repeated_pair(pairs[0], len(pairs), remedy)
