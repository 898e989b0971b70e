"""What centralities, cycles and common ancestors ask of a prepared graph. This loads NumPy."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.algorithms.ancestor_search import TIE
from nx_direach.algorithms.counting import reach_counts
from nx_direach.algorithms.first_cycle import first_cycle
from nx_direach.algorithms.lowest import common_ancestors
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.queries.arguments import check_options


def reach_shares(G: Any) -> Array:
    """For each node, the share of the other nodes that it reaches."""
    graph = as_reach_graph(G)
    return (reach_counts(graph.digraph, check_options()) - 1) / (len(graph) - 1)


def cycle_from(
    graph: ReachGraph, roots: Iterable[Hashable] | None, reverse: bool
) -> list[Hashable] | None:
    """The nodes of the first cycle that a search from `roots`, or from all nodes, would close."""
    ids = np.arange(len(graph)) if roots is None else graph.labels.find_all(list(roots))
    cycle = first_cycle(graph.digraph, ids, check_options(reverse=reverse, method="auto"))
    return None if cycle is None else graph.labels.take(np.array(cycle))


def lowest_ancestors(graph: ReachGraph, pairs: Sequence[Any], tie: object = None) -> Iterator[Any]:
    """Each pair's lowest common ancestor in a DAG, or None. Several give `tie`, if there is one."""
    condensation, options = graph.digraph.condensation, check_options()
    nodes = [node for first, second in pairs for node in (first, second)]
    ids = graph.labels.find_all(nodes)
    if MISSING in ids:
        raise nx.NetworkXError(f"The node {nodes[ids.argmin()]} is not in the digraph.")
    places = condensation.components.group_of[ids]
    while len(places):
        ends = places[::2], places[1::2]
        found = common_ancestors(condensation.dag, *ends, options, tell_ties=tie is not None)
        nodes = graph.labels.take(condensation.components.members_of(np.maximum(found, 0)))
        for place in np.flatnonzero(found < 0).tolist():
            nodes[place] = tie if found.item(place) == TIE else None
        yield from nodes
        places = places[2 * len(found) :]
