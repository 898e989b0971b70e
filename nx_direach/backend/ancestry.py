"""NetworkX's lowest common ancestors. Of several, ours is the last in topological order."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.algorithms.ancestry import common_ancestors
from nx_direach.algorithms.climbing import NO_ANCESTOR
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph, prepare
from nx_direach.queries.arguments import check_options

Pair = tuple[Hashable, Hashable]

_BATCH = 4096


def lowest_common_ancestor(G: Any, node1: Hashable, node2: Hashable, default: Any = None) -> Any:
    for _, ancestor in _checked(as_reach_graph(G, recount=False), [(node1, node2)]):
        return ancestor
    return default


def all_pairs_lowest_common_ancestor(
    G: Any, pairs: Iterable[Pair] | None = None
) -> Iterator[tuple[Pair, Hashable]]:
    # `pairs` may be a generator that changes the graph, so it is read first.
    distinct = None if pairs is None else dict.fromkeys(pairs)
    return _checked(prepare(G), distinct)


def _checked(graph: ReachGraph, pairs: Collection[Pair] | None) -> Iterator[tuple[Pair, Hashable]]:
    """Raise any error at once, and leave the answers to a generator."""
    if not graph.digraph.is_acyclic:
        raise nx.NetworkXError("LCA only defined on directed acyclic graphs.")
    if len(graph) == 0:
        raise nx.NetworkXPointlessConcept("LCA meaningless on null graphs.")
    if pairs is not None:
        return _answers(graph, [_pair_ids(graph, pairs)], check_options())
    n = len(graph)
    rows = ((np.full(n - first, first), np.arange(first, n)) for first in range(n))
    return _answers(graph, rows, check_options())


def _pair_ids(graph: ReachGraph, pairs: Collection[Pair]) -> tuple[Array, Array]:
    ids = graph.labels.find_all([node for first, second in pairs for node in (first, second)])
    if MISSING in ids:
        pair = list(pairs)[ids.argmin() // 2]
        unknown = {node for node in pair if node not in graph}
        raise nx.NodeNotFound(f"Node(s) {unknown} from pair {pair} not in G.")
    return ids[::2], ids[1::2]


def _answers(
    graph: ReachGraph, batches: Iterable[tuple[Array, Array]], options: Options
) -> Iterator[tuple[Pair, Hashable]]:
    condensation, nodes = graph.digraph.condensation, graph.labels.take
    groups = condensation.components
    for firsts, seconds in batches:
        while len(firsts):
            places = groups.group_of[firsts[:_BATCH]], groups.group_of[seconds[:_BATCH]]
            found = common_ancestors(condensation.dag, *places, options)
            answered = (found != NO_ANCESTOR).nonzero()[0]
            pairs = zip(nodes(firsts[answered]), nodes(seconds[answered]), strict=True)
            yield from zip(pairs, nodes(groups.members_of(found[answered])), strict=True)
            firsts, seconds = firsts[len(found) :], seconds[len(found) :]
