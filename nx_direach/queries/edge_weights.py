"""The numbers on edges that an argument of a query names: lags and quantities."""

from collections.abc import Container, Hashable
from numbers import Number
from reprlib import repr as abridged
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.attributes import EdgeNumbers
from nx_direach.graph.reach_graph import ReachGraph, is_live
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.inputs.edge_numbers import as_numbers
from nx_direach.inputs.from_matrix import from_matrix
from nx_direach.inputs.networkx_attributes import read_numbers
from nx_direach.live.rows import base_of
from nx_direach.runtime.warning import warn


def graph_and_numbers(G: Any, name: Any, argument: str) -> tuple[ReachGraph, EdgeNumbers]:
    """The graph of `G`, and the finite numbers of the attribute that `argument` gives as `name`."""
    if not isinstance(name, Hashable) or isinstance(name, Number) or callable(name):
        raise TypeError(
            f"{argument} must name an attribute of the edges, such as 'weight'; "
            f"got {abridged(name)}"
        )
    graph = as_reach_graph(G) if isinstance(G, nx.Graph) else from_matrix(G, [name])
    base = base_of(G) if is_live(G) else graph
    if isinstance(base, ReachGraph) and name not in base.attributes.kept:
        m = graph.digraph.m
        return graph, EdgeNumbers(np.zeros(m, np.int64), np.zeros(m, bool))
    numbers = read_numbers(G, graph, name) if is_live(G) else graph.attributes.kept[name]
    if len(infinite := np.flatnonzero(np.isinf(numbers.values))):
        raise ValueError(f"the edge {_edge(graph, infinite[0])!r} has an infinite {argument}")
    return graph, numbers


def why_lacking(G: Any, name: Hashable) -> str:
    """A sentence to follow the news that an attribute is not there, if `G` may have dropped it."""
    if not isinstance(base := base_of(G), ReachGraph) or name in base.attributes.kept:
        return ""
    kept = f"kept only {list(base.attributes.kept)}" if base.attributes.kept else "kept none"
    return (
        f". This prepared graph has {'dropped it' if name in base.attributes.dropped else kept}: "
        f"pass edge_attr={name!r} to from_edges or prepare, before any without_edges"
    )


def graph_and_quantities(G: Any, quantity: Any) -> tuple[ReachGraph, Array]:
    """`quantity` is a name or a number. Each edge gets a number."""
    if isinstance(quantity, Number) and not isinstance(quantity, bool):
        graph = as_reach_graph(G)
        [number], [is_present] = as_numbers(np.array([quantity], object), "quantity", "")
        if not is_present or np.isinf(number):
            raise ValueError(f"quantity must be finite; got {quantity}")
        _warn_if_misread(G, graph, quantity)
        return graph, np.full(graph.digraph.m, number)
    graph, (quantities, is_present) = graph_and_numbers(G, quantity, "quantity")
    if len(lacking := np.flatnonzero(~is_present)):
        others = f" ({len(lacking):,} edges have none)" if len(lacking) > 1 else ""
        raise ValueError(
            f"every edge needs a quantity, but the edge {_edge(graph, lacking[0])!r} has no "
            f"number for {quantity!r}{others}{why_lacking(G, quantity)}"
        )
    return graph, quantities


def _warn_if_misread(G: Any, graph: ReachGraph, quantity: Any) -> None:
    """Of one number for every edge. A file without a header gives its columns numbers as names."""
    names: Container[Hashable] = graph.attributes.kept
    if is_live(G):
        names = next((data for *_, data in G.edges(data=True)), ())
    if quantity in names:
        warn(
            f"quantity={quantity!r} is read as that number on every edge, though the edges have an "
            "attribute of that name. To use the attribute, give it a name that is text"
        )
    if is_live(G) and G.is_multigraph() and G.size() > graph.size():
        warn(
            "parallel edges count once under one quantity for every edge. To count each, "
            "make them one edge whose quantity is their number"
        )


def _edge(graph: ReachGraph, place: int) -> tuple[Hashable, ...]:
    edges = graph.digraph.successors
    return tuple(graph.labels.take(np.array([edges.tails()[place], edges.indices[place]])))
