"""NetworkX's lowest common ancestors, with the same choice where there are several.

For a pair, NetworkX intersects the two sets of ancestors. It takes whichever node the intersection
lists first, and goes down from there for as long as a successor is shared too. So if a pair has
several lowest ancestors, a *tie*, the answer depends on the order in which the sets were filled.

Pairs are answered in batches, which start small so that the first answer comes at once:

- On a live graph, `_AncestorSets` fills the same sets in the same order, and does the same walk.
- Once that has cost as much as converting, a kernel answers each batch. It leaves only the ties
  to the sets.
- If the caller changes the graph between two answers, the sets answer all that remain.

A prepared graph lacks NetworkX's order, so of a tie it gives the last in topological order.
"""

from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, combinations_with_replacement, islice, repeat
from math import inf
from typing import Any

import networkx as nx

from nx_direach.backend.cycles import is_acyclic
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live.cache import watch
from nx_direach.live.costs import LiveCosts
from nx_direach.live.loops import deepen
from nx_direach.live.rows import as_readable, is_readable, rows_of
from nx_direach.live.searches import may_search
from nx_direach.runtime.loading import load

Pair = tuple[Hashable, Hashable]

_LARGEST_BATCH = 4096
# In steps of a live search: intersecting two small sets, and putting a batch to the kernel.
_PAIR_STEPS, _KERNEL_STEPS = 30, 2000
_TIE = object()
_CONVERT, _PREPARED = "nx_direach.inputs.convert", "nx_direach.backend.prepared"


def lowest_common_ancestor(G: Any, node1: Hashable, node2: Hashable, default: Any = None) -> Any:
    answers = list(_checked(G, [(node1, node2)], recount=False))
    return answers[0][1] if answers else default


def all_pairs_lowest_common_ancestor(
    G: Any, pairs: Iterable[Pair] | None = None
) -> Iterator[tuple[Pair, Hashable]]:
    return _checked(G, pairs, recount=True)


def _checked(G: Any, pairs: Iterable[Pair] | None, recount: bool) -> Iterator[Any]:
    """Raise any error at once, and leave the answers to a generator."""
    G = G if is_readable(G) else load(_CONVERT).as_reach_graph(G)
    if not is_acyclic(G, recount):
        raise nx.NetworkXError("LCA only defined on directed acyclic graphs.")
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept("LCA meaningless on null graphs.")
    if pairs is None:
        pairs = combinations_with_replacement(G, 2)
    else:
        pairs = dict.fromkeys(pairs)
        if not all(map(G.__contains__, set(chain.from_iterable(pairs)))):
            pair = next(pair for pair in pairs if not all(node in G for node in pair))
            unknown = {node for node in pair if node not in G}
            raise nx.NodeNotFound(f"Node(s) {unknown} from pair {pair} not in G.")
    return (_prepared_answers if isinstance(G, ReachGraph) else _live_answers)(G, iter(pairs))


def _prepared_answers(graph: ReachGraph, pairs: Iterator[Pair]) -> Iterator[tuple[Pair, Hashable]]:
    for batch in _batches(pairs):
        ancestors = load(_PREPARED).lowest_ancestors(graph, batch)
        for (first, second), ancestor in zip(batch, ancestors, strict=True):
            if ancestor is not None:
                yield (first, second), ancestor


def _live_answers(G: nx.DiGraph, pairs: Iterator[Pair]) -> Iterator[tuple[Pair, Hashable]]:
    """The conversion settles what it can until `G` changes. The rest is found in sets.

    For thousands of pairs, that is 1.5 to 3.5 times as fast as sets alone.
    """
    sets, has_changed, is_changed = _AncestorSets(G), watch(G), False
    graph: ReachGraph | None = None
    settled: set[Hashable] = set()  # the nodes of the pairs that `graph` has answered
    for batch in _batches(pairs):
        if graph is None and not is_changed:
            graph = _conversion(G)
        if graph is None or is_changed:
            ancestors = repeat(_TIE)  # any pair may be one
        else:
            ancestors = load(_PREPARED).lowest_ancestors(graph, batch, _TIE)
        for (first, second), ancestor in zip(batch, ancestors, strict=False):
            if ancestor is _TIE or is_changed:
                ancestor = sets.lowest_shared(first, second)
            else:
                settled.update((first, second))
            if ancestor is None:
                continue
            yield (first, second), ancestor
            if not is_changed and has_changed():
                is_changed = True
                if graph is not None:
                    # NetworkX keeps a node's ancestors as they were when it was first asked about.
                    # For these nodes we made no set then, but the conversion is the graph of then.
                    sets.earlier = dict.fromkeys(settled, as_readable(graph))
        sets.note_cost()


def _batches(pairs: Iterator[Pair]) -> Iterator[list[Pair]]:
    size = 1
    while batch := list(islice(pairs, size)):
        yield batch
        size = min(2 * size, _LARGEST_BATCH)


def _conversion(G: nx.DiGraph) -> ReachGraph | None:
    """The conversion of `G`, if it has been paid for or the settings name a method."""
    if may_search(G):
        costs = LiveCosts(G)
        if not (costs.record and costs.is_conversion_due()):
            return None
    graph = load(_CONVERT).as_reach_graph(G, recount=False)
    return graph if graph.digraph.is_acyclic else None


class _AncestorSets(dict[Hashable, set[Hashable]]):
    """Each node and its ancestors, in a set that iterates as NetworkX's does."""

    def __init__(self, G: nx.DiGraph) -> None:
        self._G = G
        self._steps = 0
        # The graph to search instead, for some nodes.
        self.earlier: dict[Hashable, nx.Graph] = {}

    def __missing__(self, node: Hashable) -> set[Hashable]:
        G = self.earlier.get(node, self._G)
        if node not in G:
            G.predecessors(node)  # raises NetworkX's error
        in_order = {node: 0}
        self._steps += deepen(G, rows_of(G, reverse=True), in_order, inf, inf)[1]
        found = self[node] = {*islice(in_order, 1, None), node}  # NetworkX adds the node last
        return found

    def lowest_shared(self, first: Hashable, second: Hashable) -> Hashable:
        """Go down from the first shared ancestor, by the first shared successor. None for none."""
        shared, G = self[first] & self[second], self._G
        self._steps += _PAIR_STEPS + len(shared)
        lowest, lower = None, next(iter(shared), None)
        while lower is not None:
            shared.remove(lower)  # so that even a cycle that was added unseen ends this
            lowest = lower
            lower = next(filter(shared.__contains__, G.successors(lowest)), None)
        return lowest

    def note_cost(self) -> None:
        """Count the work so far towards a conversion, unless a kernel would take as long."""
        if self._steps > _KERNEL_STEPS and (costs := LiveCosts(self._G)).record:
            costs.add(costs.step * (self._steps - _KERNEL_STEPS))
        self._steps = 0
