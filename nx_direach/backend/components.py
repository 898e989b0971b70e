"""NetworkX's questions about strongly connected components, read off the condensation.

Our component ids are in topological order. NetworkX lists the same components backwards.
"""

from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.backend.building import add_missing_edges, edgeless, require_graph
from nx_direach.backend.resuming import resumed
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Dag
from nx_direach.graph.labels import RangeLabels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import prepare
from nx_direach.live.cache import watch
from nx_direach.runtime.memory import collector_paused

_BATCH = 4096


def strongly_connected_components(G: Any) -> Iterator[set[Hashable]]:
    graph = prepare(G)
    components = _members(graph, np.arange(_dag(graph).n))
    if G is graph:
        yield from components
        return
    has_changed = watch(G)
    for given, component in enumerate(components, 1):
        yield component
        if has_changed():
            yield from resumed(nx.strongly_connected_components, G, graph, given)
            return


def number_strongly_connected_components(G: Any) -> int:
    return _dag(prepare(G)).n


def is_semiconnected(G: Any) -> bool:
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    # Every two components are comparable exactly when each has an edge to the next.
    edges = _dag(prepare(G)).successors
    return int(np.count_nonzero(edges.indices == edges.tails() + 1)) == edges.n - 1


def attracting_components(G: Any) -> Iterator[set[Hashable]]:
    graph = prepare(G)
    yield from _members(graph, _sinks(graph))


def number_attracting_components(G: Any) -> int:
    return len(_sinks(prepare(G)))


def is_attracting_component(G: Any) -> bool:
    return number_strongly_connected_components(G) == 1


def condensation(G: Any, scc: Any = None) -> nx.DiGraph:
    if scc is not None:
        raise NotImplementedError("the components are given")
    graph = prepare(G)
    dag, edges = _dag(graph), graph.digraph.successors
    require_graph(dag.n, dag.m, "The condensation")
    number_of = dag.n - 1 - graph.digraph.condensation.components.group_of
    # Going through G's own edges, not the DAG's, gives NetworkX's order of edges too.
    tails, heads = number_of.repeat(edges.degrees()), number_of[edges.indices]
    crossing = tails != heads
    numbers = RangeLabels(dag.n)
    with collector_paused():
        C = edgeless(nx.DiGraph, numbers.all())
        add_missing_edges(C, numbers, tails[crossing], heads[crossing])
        components = list(_members(graph, np.arange(dag.n)))
        for data, members in zip(C._node.values(), components, strict=True):
            data["members"] = members
        C.graph["mapping"] = {node: i for i, members in enumerate(components) for node in members}
    return C


def _dag(graph: ReachGraph) -> Dag:
    return graph.digraph.condensation.dag


def _sinks(graph: ReachGraph) -> Array:
    return np.flatnonzero(_dag(graph).successors.degrees() == 0)


def _members(graph: ReachGraph, components: Array) -> Iterator[set[Hashable]]:
    """The nodes of each of these components, from the last to the first."""
    members = graph.digraph.condensation.components.members
    for stop in range(len(components), 0, -_BATCH):
        rows = members.take(components[max(stop - _BATCH, 0) : stop])
        # Read backwards, each row is in the order in which NetworkX fills its set.
        nodes = graph.labels.take(rows.indices[::-1])
        for first, last in pairwise((rows.m - rows.indptr[::-1]).tolist()):
            yield set(nodes[first:last])
