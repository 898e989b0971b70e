"""The inner loops of the live searches. They count their steps, and decide nothing."""

from collections.abc import Callable, Hashable, Iterator
from math import inf
from typing import Any

import networkx as nx

from nx_direach.live.account import CALL_STEPS, NODE_STEPS
from nx_direach.live.rows import Rows, Table, rows_of

Nodes = set[Hashable]
Distances = dict[Hashable, int]
Level = list[Hashable]
# It yields its steps so far at its end, and now and then before, when its caller may stop it.
Search = Iterator[int]

# Where rows are not counted, one in this many stands for the rest.
_ROW_SAMPLE = 16


def spread(rows: Rows, seen: Nodes) -> Search:
    """Add to `seen` all that it reaches. The first pause is on passing CALL_STEPS."""
    row_of, shows = rows
    queue, steps, pause = [*seen], 0, CALL_STEPS
    for parent in queue:
        row = row_of[parent]
        steps += NODE_STEPS + len(row)
        if steps > pause:
            yield steps
            pause = steps + steps // 4 + CALL_STEPS
        for child in row:
            if child not in seen and (shows is None or shows(parent, child)):
                seen.add(child)
                queue.append(child)
    yield steps


def spread_uncounted(row_of: Table, seen: Nodes) -> Search:
    """`spread` with no filter and no pause. It estimates its steps."""
    queue = [*seen]
    for parent in queue:
        for child in row_of[parent]:
            if child not in seen:
                seen.add(child)
                queue.append(child)
    sample = map(row_of.__getitem__, queue[_ROW_SAMPLE // 2 :: _ROW_SAMPLE])
    yield NODE_STEPS * len(queue) + _ROW_SAMPLE * sum(map(len, sample))


def deepen(
    rows: Rows, found: Distances, level: Level, cutoff: Any, limit: float, n: int
) -> tuple[Level, int]:
    """Add levels to `found`, after its last `level`, in NetworkX's order. `n` bounds the nodes.

    It stops at `cutoff` hops, or once it has read over `limit` edges, and can be called again to
    go on. Return the last level and the edges read.
    """
    row_of, shows = rows
    distance, edges = found[level[0]], 0
    while level and cutoff > distance and edges <= limit:
        parents, level = level, []
        distance += 1
        for parent in parents:
            row = row_of[parent]
            edges += len(row)
            for child in row:
                if child not in found and (shows is None or shows(parent, child)):
                    found[child] = distance
                    level.append(child)
            if len(found) == n:
                break
    return level, edges


def meet(
    G: nx.Graph, source: Hashable, target: Hashable, gives_up: Callable[[Any], bool] | None = None
) -> tuple[float | None, int]:
    """The fewest hops from `source` to `target`, which may be infinite, and the steps taken.

    It searches from both ends, always extending the smaller frontier. Only with `gives_up` does it
    count. It asks that on passing CALL_STEPS, and if so the hops are None.
    """
    other_seen = {target}
    if source in other_seen:
        return 0, 0
    row_of, shows = rows = rows_of(G)
    if not row_of[source]:  # as for most nodes of a hierarchy
        return inf, 0
    seen, frontier, other_frontier, other_rows = {source}, [source], [target], None
    hops, steps, is_backward = 0, 0, False
    limit: float = CALL_STEPS
    while True:
        parents, frontier = frontier, []
        hops += 1
        for parent in parents:
            row = row_of[parent]
            if gives_up and (steps := steps + NODE_STEPS + len(row)) > limit:
                if gives_up(G):
                    return None, steps
                limit = inf
            for child in row:
                if child not in seen and (shows is None or shows(parent, child)):
                    if child in other_seen:
                        return hops, steps
                    seen.add(child)
                    frontier.append(child)
        if not frontier:
            return inf, steps
        if len(frontier) + is_backward > len(other_frontier):  # a tie goes forward
            rows, other_rows, is_backward = other_rows or rows_of(G, True), rows, not is_backward
            row_of, shows = rows
            seen, other_seen = other_seen, seen
            frontier, other_frontier = other_frontier, frontier
