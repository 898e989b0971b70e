"""`transitive`'s three functions on a prepared or converted graph. It has checked `reflexive`."""

from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.algorithms.counting import reach_counts
from nx_direach.algorithms.reduction import essential_edges
from nx_direach.backend.fallback import leave_to_networkx
from nx_direach.backend.graph_building import (
    add_missing_edges,
    labelled_edges,
    new_graph,
    require_graph,
)
from nx_direach.backend.topological import NO_ORDER
from nx_direach.backend.transitive import NO_REDUCTION, NOT_TOPOLOGICAL
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.labels import MISSING
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.planner.driver import solve
from nx_direach.queries.arguments import check_options
from nx_direach.runtime.memory import STREAM_IT, collector_paused


def transitive_closure(G: Any, reflexive: bool | None = False) -> nx.Graph:
    graph = as_reach_graph(G)
    if reflexive is False and graph.directed:
        components = graph.digraph.condensation.components
        return _closure(G, graph, looped=(components.sizes > 1)[components.group_of])
    return _closure(G, graph, looped=np.full(len(graph), bool(reflexive)))


def transitive_closure_dag(G: Any, topo_order: Sequence[Hashable] | None = None) -> nx.Graph:
    graph = as_reach_graph(G)
    if topo_order is None:
        if not graph.digraph.is_acyclic:
            raise nx.NetworkXUnfeasible(NO_ORDER)
    elif not _is_topological(graph, list(reversed(topo_order))[::-1]):
        return leave_to_networkx("transitive_closure_dag", G, topo_order, because=NOT_TOPOLOGICAL)
    return _closure(G, graph, looped=np.zeros(len(graph), bool))


def transitive_reduction(G: Any) -> nx.DiGraph:
    graph = as_reach_graph(G)
    if not graph.digraph.is_acyclic:
        raise nx.NetworkXError(NO_REDUCTION)
    condensation = graph.digraph.condensation
    edges, id_of = condensation.dag.successors, condensation.components.leaders()
    kept = essential_edges(condensation.dag, check_options())
    tails, heads = id_of[edges.tails()[kept]], id_of[edges.indices[kept]]
    require_graph(len(graph), len(tails), "The transitive reduction")
    reduced = Adjacency.from_edges(len(graph), heads, tails).transposed()  # sorted by both ends
    return new_graph(
        nx.DiGraph, graph, labelled_edges(graph.labels, reduced.tails(), reduced.indices)
    )


def _closure(G: Any, graph: ReachGraph, looped: Array) -> nx.Graph:
    """A copy of `G` with an edge for each path, and a self-loop at each id that `looped` marks."""
    options, n = check_options(), len(graph)
    pairs = int(reach_counts(graph.digraph, options).sum()) - n
    size = (pairs if graph.directed else pairs // 2) + int(looped.sum())
    require_graph(n, size, "The transitive closure", G.is_multigraph(), STREAM_IT)
    answer = solve(graph.digraph, Adjacency.singletons(np.arange(n)), options)
    rows, _ = answer.entries(options.max_memory)
    tails, heads = rows.tails(), rows.indices
    wanted = (tails != heads if graph.directed else tails < heads) | (
        (tails == heads) & looped[tails]
    )
    with collector_paused():
        # The live graph has the attributes: writing to them leaves its conversion in place.
        H = G.copy()
        add_missing_edges(H, labelled_edges(graph.labels, tails[wanted], heads[wanted]))
    return H


def _is_topological(graph: ReachGraph, order: list[Hashable]) -> bool:
    ids = graph.labels.find_all(order)
    if len(ids) != len(graph) or MISSING in ids:
        return False
    place = np.full(len(graph), MISSING)
    place[ids] = np.arange(len(ids))
    edges = graph.digraph.successors
    return MISSING not in place and bool((place[edges.tails()] < place[edges.indices]).all())
