"""A NetworkX graph's attributes. No write to one is reported, so they are read at each call."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import chain
from operator import methodcaller
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.graph.attributes import Attributes
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.edge_numbers import as_numbers, attribute_names, repeated_pair
from nx_direach.live.rows import base_of, is_readable
from nx_direach.runtime.warning import warn

_values = methodcaller("values")


def read_attributes(G: nx.Graph, graph: ReachGraph, edge_attr: Any) -> Attributes:
    """What to keep and what is dropped, for the `graph` that has the structure of `G`."""
    on_edges, on_nodes = _names(_edge_dicts(G, graph)), _names(G._node.values())
    names, kept = attribute_names(edge_attr, on_edges), {}
    dicts = list(_edge_dicts(G, graph)) if names else []
    if len(dicts) > graph.digraph.m:
        _refuse_parallel_edges(G)
    for name in names:
        values = np.fromiter(map(methodcaller("get", name), dicts), object, len(dicts))
        kept[name] = as_numbers(values, f"the attribute {name!r}", "float(text) on each edge")
        if dicts and name not in on_edges:
            warn(f"edge_attr names {name!r}, but no edge has that attribute")
    if isinstance(base := base_of(G), ReachGraph):
        on_edges |= dict.fromkeys(base.attributes.dropped)
        on_nodes |= dict.fromkeys(base.attributes.dropped_from_nodes)
    return Attributes(kept, frozenset(on_edges).difference(kept), frozenset(on_nodes))


def _edge_dicts(G: nx.Graph, graph: ReachGraph) -> Iterator[Any]:
    """In the order of the graph's arrays. A pair of a multigraph has one for each of its edges."""
    data: Iterator[Any]
    if is_readable(G) and type(G._adj) is dict:
        rows = map(G._adj.__getitem__, graph) if list(G._adj) != list(graph) else G._adj.values()
        data = chain.from_iterable(map(_values, filter(None, rows)))
    else:
        edges = graph.digraph.successors
        ends = graph.labels.take(edges.tails()), graph.labels.take(edges.indices)
        data = (G.get_edge_data(tail, head) or {} for tail, head in zip(*ends, strict=True))
    return chain.from_iterable(map(_values, data)) if G.is_multigraph() else data


def _names(dicts: Iterable[Any]) -> dict[Hashable, None]:
    return dict.fromkeys(chain.from_iterable(filter(None, dicts)))


def _refuse_parallel_edges(G: nx.MultiGraph) -> None:
    pairs = [pair for pair in dict.fromkeys(G.edges()) if G.number_of_edges(*pair) > 1]
    remedy = (
        "Combine its parallel edges first, as nxd.from_edges(nx.to_pandas_edgelist(G)"
        '.groupby(["source", "target"], as_index=False).min(), edge_attr=...) does'
    )
    raise repeated_pair(pairs[0], len(pairs), remedy)
