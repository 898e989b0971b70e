"""NetworkX's simple paths, in its order, without its walks into dead ends.

A search backwards from the targets tells how far each node is from one. A caller who wants one
path of a huge graph must not wait for that, so it advances a few steps for each node that the walk
enters. Once it ends, the walk enters only nodes from which a target is near enough.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import islice, pairwise
from math import inf
from typing import Any

import networkx as nx

from nx_direach.live.account import NODE_STEPS
from nx_direach.live.cache import watch
from nx_direach.live.rows import Test, most_nodes, require_readable, rows_of

Path = list[Hashable]

# The steps that the backward search may take for each node entered.
_PACE = 12
# A row longer than this is cleared of its dead ends once, instead of at every visit.
_LONG_ROW = 16


def all_simple_paths(G: Any, source: Hashable, target: Any, cutoff: Any = None) -> Iterator[Path]:
    require_readable(G)
    return _paths(G, source, target, cutoff, {})


def all_simple_edge_paths(
    G: Any, source: Hashable, target: Any, cutoff: Any = None
) -> Iterator[list[tuple[Hashable, ...]]]:
    require_readable(G)
    key_from: dict[Hashable, Hashable] = {}
    paths = _paths(G, source, target, cutoff, key_from)
    if G.is_multigraph():
        return ([(u, v, key_from[u]) for u, v in pairwise(path)] for path in paths)
    return (list(pairwise(path)) for path in paths)


def _paths(
    G: nx.Graph, source: Hashable, target: Any, cutoff: Any, key_from: dict[Hashable, Hashable]
) -> Iterator[Path]:
    """In a multigraph, `key_from` holds the key by which the latest path leaves each node."""
    targets = _targets(G, source, target)
    cutoff = most_nodes(G) - 1 if cutoff is None else cutoff
    if not (cutoff >= 0 and targets):
        return
    if source in targets:
        yield [source]
        targets.remove(source)
    if not (cutoff > 0 and targets):
        return
    (row_of, shows), is_multigraph = rows_of(G), G.is_multigraph()
    keyed_shows, shows = (shows, None) if is_multigraph else (None, shows)

    def keyed(node: Hashable, row: Iterable[Hashable]) -> Iterator[Hashable]:
        """A neighbour once for each parallel edge."""
        keys = G._adj[node]
        for head in row:
            if keyed_shows is None or keyed_shows(node, head):
                for key_from[node] in keys[head]:
                    yield head

    row: Any = row_of[source]
    stack = [(source, keyed(source, row) if is_multigraph else iter(row))]
    path, unvisited = {source: None}, len(targets)
    guide = _Guide(G, source, targets, cutoff)
    while stack:
        parent, children = stack[-1]
        hops, distances = len(stack), guide.distances
        for child in children:
            if child in path:
                continue
            if distances is not None and not hops + distances.get(child, inf) - 1 < cutoff:
                continue
            if shows is not None and not shows(parent, child):
                continue
            is_target = child in targets
            if is_target:
                yield [*path, child]
                if guide.is_stale():
                    guide.is_dropped = True
                    guide, distances = _Guide(G, source, targets, cutoff), None
            if hops < cutoff and unvisited > is_target:
                path[child] = None
                unvisited -= is_target
                row = row_of[child]
                if distances is None:
                    guide.advance()
                elif len(row) > _LONG_ROW:
                    row = guide.without_dead_ends(child, row)
                stack.append((child, keyed(child, row) if is_multigraph else iter(row)))
                break
        else:
            stack.pop()
            unvisited += path.popitem()[0] in targets


def _targets(G: nx.Graph, source: Hashable, target: Any) -> set[Hashable]:
    if source not in G:
        raise nx.NodeNotFound(f"source node {source} not in graph")
    try:
        return {target} if target in G else set(target)
    except TypeError as error:
        raise nx.NodeNotFound(f"target node {target} not in graph") from error


class _Guide:
    """`distances` is None until the backward search ends. It then has the nodes worth entering."""

    def __init__(self, G: nx.Graph, source: Hashable, targets: set[Hashable], cutoff: Any) -> None:
        self.distances: dict[Hashable, int] | None = None
        self.is_stale, self.is_dropped = watch(G), False
        self._rows: dict[Hashable, list[tuple[int, Hashable]]] = {}
        self._found: dict[Hashable, int] = {}
        self._search = _search_back(G, source, targets, cutoff, self._found)
        self._credit = 0

    def advance(self) -> None:
        self._credit += _PACE
        if self._credit > 0:
            for steps in self._search:
                self._credit -= steps
                if self._credit <= 0:
                    return
            self.distances = self._found

    def without_dead_ends(self, node: Hashable, row: Collection[Hashable]) -> Iterator[Hashable]:
        """If the graph changes meanwhile, the rest of the row comes whole."""
        if node not in self._rows:
            self._rows[node] = [each for each in enumerate(row, 1) if each[1] in self._found]
        whole = iter(row)
        for place, head in self._rows[node]:
            yield head
            if self.is_dropped:
                yield from islice(whole, place, None)
                return


def _search_back(
    G: nx.Graph, source: Hashable, targets: set[Hashable], cutoff: Any, found: dict[Hashable, int]
) -> Iterator[int]:
    """Fill in each distance to the nearest target. Yield a row's steps before reading it."""
    # The forward test, since a filter on an undirected graph may show an edge one way only.
    row_of, shows = rows_of(G, reverse=True)[0], rows_of(G)[1]
    level, distance = [node for node in targets if node in G], 0
    found.update(dict.fromkeys([source, *level], 0))  # no simple path comes back to the source
    while level and (distance := distance + 1) < cutoff:
        heads, level = level, []
        for head in heads:
            row = row_of[head]
            yield NODE_STEPS + len(row)
            for tail in row:
                if tail not in found and (shows is None or _may_show(G, shows, tail, head)):
                    found[tail] = distance
                    level.append(tail)


def _may_show(G: nx.Graph, shows: Test, tail: Hashable, head: Hashable) -> bool:
    """NetworkX may never ask a filter about this edge. If the walk gets there, it raises then."""
    try:
        return tail in G and shows(tail, head)
    except Exception:
        return True
