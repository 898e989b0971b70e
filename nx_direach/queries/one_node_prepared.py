"""The questions of the live searches, put to a prepared graph or to a graph's conversion."""

from collections.abc import Hashable
from math import ceil, inf
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.algorithms import pair_reachability
from nx_direach.algorithms.closure_table import searched_reach, tabled_reach
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.labels import MISSING
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.planner.driver import reach_from
from nx_direach.queries.arguments import check_options, node_ids
from nx_direach.queries.one_node import with_odd_type
from nx_direach.queries.pairs import find_paths
from nx_direach.results.copies import SET_ENTRY_BYTES
from nx_direach.runtime import settings
from nx_direach.runtime.memory import require
from nx_direach.searches.breadth_first import Measure, search_piece


def reach(G: Any, source: Hashable, reverse: bool) -> set[Hashable]:
    """The nodes that `source` reaches, itself included."""
    graph = as_reach_graph(G, recount=False)
    return set(graph.labels.take(_reached(graph, source, reverse and graph.directed)))


def reach_from_any(G: Any, sources: Any, cutoff: int | None, reverse: bool) -> set[Hashable]:
    options = check_options(cutoff=cutoff, reverse=reverse)
    graph = as_reach_graph(G)
    found = reach_from(graph.digraph, node_ids(graph, sources, "source"), options)
    require(len(found) * SET_ENTRY_BYTES, options.max_memory, f"A set of {len(found):,} nodes")
    return set(graph.labels.take(found))


def count(G: Any, source: Hashable) -> int:
    return len(_reached(as_reach_graph(G, recount=False), source, False))


def level(G: Any, source: Hashable, distance: int) -> list[Hashable]:
    graph = as_reach_graph(G, recount=False)
    start = graph.labels.find(source)
    found = searched_reach(graph.digraph, start, check_options(cutoff=distance))
    if distance > 0:
        nearer = searched_reach(graph.digraph, start, check_options(cutoff=distance - 1))
        found = np.setdiff1d(found, nearer, assume_unique=True)
    return graph.labels.take(found)


def distances(G: Any, source: Hashable, cutoff: Any, reverse: bool) -> dict[Hashable, int]:
    graph = as_reach_graph(G, recount=False)
    start = Adjacency.one_row(np.array([graph.labels.find(source)]))
    hops = ceil(max(0, min(cutoff, len(graph))))  # NetworkX takes any number
    job = graph.digraph, start, hops, reverse and graph.directed, Measure.FEWEST_EDGES
    found, entries, *_ = search_piece(*job, sort=False)
    assert entries is not None
    nodes = graph.labels.take(found.indices)
    nodes[0] = source  # as it was given
    return dict(zip(nodes, (entries - 1).tolist(), strict=True))


def distance(graph: ReachGraph, source: Hashable, target: Hashable) -> float:
    [path] = find_paths(graph, [source], [target])
    return inf if path is None else len(path) - 1


def has_path(G: Any, source: Hashable, target: Hashable) -> bool:
    graph = as_reach_graph(G, recount=False)
    tail, head = graph.labels.find(source), graph.labels.find(target)
    if tail == MISSING:
        raise nx.NodeNotFound(with_odd_type(f"Source {source} is not in G", graph, source))
    if head == MISSING:
        raise nx.NodeNotFound(with_odd_type(f"Target {target} is not in G", graph, target))
    return bool(pair_reachability.has_path(graph.digraph, tail, head, check_options()))


def _reached(graph: ReachGraph, source: Hashable, reverse: bool) -> Array:
    start = graph.labels.find(source)
    if start == MISSING:
        hash(source)  # NetworkX raises TypeError for what could never be a node
        kind = "digraph" if graph.directed else "graph"
        message = f"The node {source} is not in the {kind}."
        raise nx.NetworkXError(with_odd_type(message, graph, source))
    # Reading all the settings would take longer than reading a row of the table.
    found = tabled_reach(graph.digraph, start, reverse) if settings.method() == "auto" else None
    if found is None:
        found = searched_reach(graph.digraph, start, check_options(reverse=reverse))
    return found
