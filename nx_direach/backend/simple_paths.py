"""NetworkX's simple paths, in its order, without its walks into dead ends.

NetworkX walks depth first from the source, along every path that repeats no node. `_paths` is the
same walk, but it skips a node that is too far from every target. Where most walks lead nowhere,
that is over 100 times as fast.

Two things make it harder than that, and `_Pruner` hides both from the walk:

- The distances to the targets take a search backwards, which may cost far more than the first path.
  So that search takes a few steps each time the walk enters a node. Pruning starts when it ends.
- The caller may change the graph after any path, and NetworkX would see the change. So each path
  suspends pruning, until a check shows that the graph is the same. If it isn't, the search
  backwards starts again.

Without pruning the walk is just NetworkX's, so the paths are right in every state.
"""

from collections.abc import Callable, Collection, Hashable, Iterator
from functools import partial
from itertools import islice, pairwise, repeat
from math import inf
from typing import Any

import networkx as nx

from nx_direach.live.cache import stack_depth, watch
from nx_direach.live.costs import NODE_STEPS
from nx_direach.live.rows import Test, as_readable, most_nodes, rows_of

Path = list[Hashable]
Heads = Iterator[Hashable]
# For a multigraph, the key of the edge by which the walk last left each node.
Keys = dict[Hashable, Hashable]

# The search backwards takes this many steps for each node that the walk enters. Waiting for all of
# it would make the first path to a near target 40 times slower, on a graph of 2,500 nodes.
_STEPS_PER_NODE = 12
# A longer row is cleared of its dead ends once, not at every visit: 15 times as fast among hubs.
_LONG_ROW = 16
# What each frame of the stack adds to a check for changes, with a margin.
_STEPS_PER_FRAME = 3


def all_simple_paths(G: Any, source: Hashable, target: Any, cutoff: Any = None) -> Iterator[Path]:
    return _paths(as_readable(G), source, target, cutoff, {})


def all_simple_edge_paths(
    G: Any, source: Hashable, target: Any, cutoff: Any = None
) -> Iterator[list[tuple[Hashable, ...]]]:
    keys: Keys = {}
    paths = _paths(as_readable(G), source, target, cutoff, keys)
    if G.is_multigraph():
        return ([(u, v, keys[u]) for u, v in pairwise(path)] for path in paths)
    return (list(pairwise(path)) for path in paths)


def _paths(G: nx.Graph, source: Hashable, target: Any, cutoff: Any, keys: Keys) -> Iterator[Path]:
    """A depth-first walk that enters only nodes from which a target may be near enough."""
    targets = _targets(G, source, target)
    cutoff = most_nodes(G) - 1 if cutoff is None else cutoff
    if not (cutoff >= 0 and targets):
        return
    pruner = _Pruner(G, source, targets, cutoff)
    heads_of = _heads_reader(G, keys, pruner)
    # Each node of the path, in order, with the nodes still to try in its place.
    path: dict[Hashable, Heads] = {}
    candidates: Heads = iter([source])
    targets_left = len(targets)
    while True:
        hops, distances = len(path), pruner.distances
        for node in candidates:
            if node in path:
                continue
            # A cutoff need not be whole, and NetworkX takes one more edge from anywhere below it.
            if distances and hops + distances.get(node, inf) - 1 >= cutoff:
                continue
            is_target = node in targets
            if is_target:
                yield [*path, node]
                pruner.suspend()
                distances = None
            if hops < cutoff and targets_left > is_target:  # go on, to a target not on the path
                path[node] = candidates
                targets_left -= is_target
                # The caller may have removed the node. While we prune, the graph has not changed.
                if not distances and node not in G:
                    candidates = (edge[1] for edge in G.edges(node))  # whatever NetworkX does
                else:
                    candidates = heads_of(node)
                break
        else:  # no candidate is left, so step back
            if not path:
                return
            node, candidates = path.popitem()
            targets_left += node in targets


def _targets(G: nx.Graph, source: Hashable, target: Any) -> set[Hashable]:
    if source not in G:
        raise nx.NodeNotFound(f"source node {source} not in graph")
    try:
        return {target} if target in G else set(target)
    except TypeError as error:
        raise nx.NodeNotFound(f"target node {target} not in graph") from error


def _heads_reader(G: nx.Graph, keys: Keys, pruner: "_Pruner") -> Callable[[Hashable], Heads]:
    """A function that gives the heads of a node's edges, as ``G.edges`` would but for dead ends."""
    (row_of, shows), is_multigraph = rows_of(G), G.is_multigraph()

    def heads_of(node: Hashable) -> Heads:
        heads = pruner.enter(node, row_of[node])
        if is_multigraph:
            return once_for_each_key(node, heads)
        return heads if shows is None else filter(partial(shows, node), heads)

    def once_for_each_key(node: Hashable, heads: Heads) -> Heads:
        row = G._adj[node]
        for head in heads:
            for key in row.get(head, ()):
                keys[node] = key
                yield head

    return heads_of


class _Pruner:
    """Each node's distance to a target, from a search backwards that keeps pace with the walk.

    It is in one of three states:

    suspended  `_steps_until_check` is above 0; the state before that comes back afterwards
    searching  `_found` is None, and each node that the walk enters advances `_backwards`
    pruning    `distances` is `_found`: the source, and the nodes under `cutoff` hops from a target

    `distances` is None except while pruning. A check for changes takes a walk up Python's stack.
    So a suspension lasts until the walk for the next path has cost as much as that.
    """

    def __init__(self, G: nx.Graph, source: Hashable, targets: set[Hashable], cutoff: Any) -> None:
        self._query = G, source, targets, cutoff
        self._price_of_check = _STEPS_PER_FRAME * stack_depth()
        self._paths = self._steps_until_check = 0
        self._restart()

    def _restart(self) -> None:
        """Begin again, for the graph as it is now."""
        self.distances: dict[Hashable, int] | None = None
        self._found: dict[Hashable, int] | None = None
        self._has_changed = watch(self._query[0], closely=True)
        self._backwards = _search_back(*self._query)
        # Of each long row, the heads that lead to a target, with their places.
        self._useful: dict[Hashable, list[tuple[int, Hashable]]] = {}

    def suspend(self) -> None:
        # The first few checks add up to nothing that would be noticed, so they come sooner.
        self.distances, self._paths = None, self._paths + 1
        self._steps_until_check = min(self._paths, self._price_of_check)

    def _resumes(self, steps: int) -> bool:
        """While suspended, note these `steps`. Once they pay for it, check the graph and go on."""
        self._steps_until_check = max(self._steps_until_check - steps, 0)
        if self._steps_until_check:
            return False
        if self._has_changed():
            self._restart()
        self.distances = self._found
        return True

    def enter(self, node: Hashable, row: Collection[Hashable]) -> Iterator[Hashable]:
        """Note that the walk enters `node`, and give it the heads of `row` to try."""
        if self._steps_until_check and not self._resumes(NODE_STEPS + len(row)):
            return iter(row)
        if self.distances is None:
            self.distances = self._found = next(self._backwards)
        elif len(row) > _LONG_ROW:
            if node not in self._useful:
                self._useful[node] = [each for each in enumerate(row) if each[1] in self.distances]
            return self._without_dead_ends(self._useful[node], iter(row), len(row))
        return iter(row)

    def _without_dead_ends(
        self, useful: list[tuple[int, Hashable]], row: Iterator[Hashable], size: int
    ) -> Iterator[Hashable]:
        """The `useful` heads of `row`; but all the rest of it, once the graph may have changed."""
        search = self._backwards
        for place, head in useful:
            yield head
            is_suspended = self._steps_until_check and not self._resumes(size - place)
            if is_suspended or self._backwards is not search:
                yield from islice(row, place + 1, None)
                return


def _search_back(
    G: nx.Graph, source: Hashable, targets: set[Hashable], cutoff: Any
) -> Iterator[dict[Hashable, int] | None]:
    """Yield None for every `_STEPS_PER_NODE` steps, and at last the distances."""
    # The forward test, since a filter on an undirected graph may show an edge one way only.
    row_of, shows = rows_of(G, reverse=True)[0], rows_of(G)[1]
    level, distance, steps = [node for node in targets if node in G], 0, 0
    found = dict.fromkeys([source, *level], 0)  # no simple path comes back to the source
    while level and (distance := distance + 1) < cutoff:
        heads, level = level, []
        for head in heads:
            row = row_of[head]
            pauses, steps = divmod(steps + NODE_STEPS + len(row), _STEPS_PER_NODE)
            yield from repeat(None, pauses)
            for tail in row:
                if tail not in found and (shows is None or _may_show(G, shows, tail, head)):
                    found[tail] = distance
                    level.append(tail)
    yield found


def _may_show(G: nx.Graph, shows: Test, tail: Hashable, head: Hashable) -> bool:
    """NetworkX may never ask a filter about this edge. If the walk gets there, it raises then."""
    try:
        return tail in G and shows(tail, head)
    except Exception:
        return True
