"""NetworkX's lowest common ancestors. Of several, ours is the last in topological order."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, combinations_with_replacement, islice
from typing import Any

import networkx as nx

from nx_direach.graph.convert import as_reach_graph, prepare
from nx_direach.graph.labels import MISSING
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.kernels.ancestry import NO_ANCESTOR
from nx_direach.methods.ancestry import common_ancestors
from nx_direach.methods.options import Options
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
    pairs = None if pairs is None else dict.fromkeys(pairs)
    return _checked(prepare(G), pairs)


def _checked(graph: ReachGraph, pairs: Iterable[Pair] | None) -> Iterator[tuple[Pair, Hashable]]:
    """Raise any error at once, and leave the answers to a generator."""
    if not graph.digraph.is_acyclic:
        raise nx.NetworkXError("LCA only defined on directed acyclic graphs.")
    if len(graph) == 0:
        raise nx.NetworkXPointlessConcept("LCA meaningless on null graphs.")
    if pairs is None:
        pairs = combinations_with_replacement(graph, 2)
    elif MISSING in graph.labels.find_all(list(chain.from_iterable(pairs))):
        for pair in pairs:
            if unknown := {node for node in pair if node not in graph}:
                raise nx.NodeNotFound(f"Node(s) {unknown} from pair {pair} not in G.")
    return _answers(graph, iter(pairs), check_options())


def _answers(
    graph: ReachGraph, pairs: Iterator[Pair], options: Options
) -> Iterator[tuple[Pair, Hashable]]:
    condensation = graph.digraph.condensation
    groups = condensation.components
    while batch := [(first, second) for first, second in islice(pairs, _BATCH)]:
        ids = groups.group_of[graph.labels.find_all(list(chain.from_iterable(batch)))]
        while batch:
            found = common_ancestors(condensation.dag, ids[::2], ids[1::2], options)
            answered = (found != NO_ANCESTOR).nonzero()[0]
            ancestors = graph.labels.take(groups.members_of(found[answered]))
            yield from zip(map(batch.__getitem__, answered.tolist()), ancestors, strict=True)
            batch, ids = batch[len(found) :], ids[2 * len(found) :]
