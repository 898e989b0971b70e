"""The inner loops of the live searches. They count their steps, and decide nothing."""

from collections.abc import Callable, Hashable
from math import inf
from typing import Any

import networkx as nx

from nx_direach.live.costs import CALL_STEPS, NODE_STEPS
from nx_direach.live.rows import Rows, most_nodes, rows_of

Nodes = set[Hashable]
Distances = dict[Hashable, int]
Frontier = list[Hashable]
# The node from which a search found each one. Its start has None, which is never a node.
Parents = dict[Hashable, Hashable]
# Asked once, when a search passes its limit, whether it should end there.
GivesUp = Callable[[nx.Graph], bool]

# Counting a view's nodes takes about this many steps for each node beneath it.
COUNT_STEPS = 12


def always(G: nx.Graph) -> bool:
    return True


def spread(
    G: nx.Graph, rows: Rows, seen: Nodes, limit: float, gives_up: GivesUp = always
) -> tuple[bool, int]:
    """Add to `seen` all that it reaches. Return whether that was finished, and the steps."""
    row_of, shows = rows
    queue, steps, next_check = [*seen], 0, limit if limit < CALL_STEPS else CALL_STEPS
    for parent in queue:
        row = row_of[parent]
        steps += NODE_STEPS + len(row)
        if steps > next_check:
            if len(seen) == _node_count(G, steps):
                break
            if steps > limit:
                if gives_up(G):
                    return False, steps
                limit = inf
            next_check = min(steps + steps // 4 + CALL_STEPS, limit)
        for child in row:
            if child not in seen and (shows is None or shows(parent, child)):
                seen.add(child)
                queue.append(child)
    return True, steps


def deepen(
    G: nx.Graph, rows: Rows, found: Distances, cutoff: Any, limit: float, gives_up: GivesUp = always
) -> tuple[Frontier | None, int]:
    """Add to `found`, whose nodes are at 0, those within `cutoff` hops, in NetworkX's order.

    Return the last frontier, or None if it gave up; and the steps.
    """
    row_of, shows = rows
    frontier, distance, steps, n = [*found], 0, 0, most_nodes(G)
    while frontier and cutoff > distance:
        parents, frontier = frontier, []
        distance += 1
        for parent in parents:
            row = row_of[parent]
            steps += NODE_STEPS + len(row)
            if steps > limit:
                if gives_up(G):
                    return None, steps
                limit, n = inf, len(G) if COUNT_STEPS * steps > n else n
            for child in row:
                if child not in found and (shows is None or shows(parent, child)):
                    found[child] = distance
                    frontier.append(child)
            if len(found) == n:
                break
    return frontier, steps


def meet(
    G: nx.Graph,
    source: Hashable,
    target: Hashable,
    gives_up: GivesUp | None = None,
    limit: float = CALL_STEPS,
    path: Frontier | None = None,
) -> tuple[float | None, int]:
    """The fewest hops from `source` to `target`, which may be infinite, and the steps taken.

    It searches from both ends, always extending the smaller frontier. Only with `gives_up` does it
    count. It asks that on passing `limit`, and if so the hops are None. Any `path` gets the nodes
    on the way, if there is at least one hop.
    """
    other_seen: Parents = {target: None}
    if source in other_seen:
        return 0, 0
    row_of, shows = rows = rows_of(G)
    if not row_of[source]:  # as for most nodes of a hierarchy
        return inf, 0
    seen: Parents = {source: None}
    frontier, other_frontier, other_rows = [source], [target], None
    hops, steps, is_backward = 0, 0, False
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
                        if path is not None:
                            nodes = _way_back(seen, parent)[::-1] + _way_back(other_seen, child)
                            path += reversed(nodes) if is_backward else nodes
                        return hops, steps
                    seen[child] = parent
                    frontier.append(child)
        if not frontier:
            return inf, steps
        if len(frontier) + is_backward > len(other_frontier):  # a tie goes forward
            rows, other_rows, is_backward = other_rows or rows_of(G, True), rows, not is_backward
            row_of, shows = rows
            seen, other_seen = other_seen, seen
            frontier, other_frontier = other_frontier, frontier


def _way_back(parents: Parents, node: Hashable) -> Frontier:
    nodes = [node]
    while (node := parents[node]) is not None:
        nodes.append(node)
    return nodes


def _node_count(G: nx.Graph, steps: int) -> int:
    """At least ``len(G)``, by which a search of a dense graph can end after a few rows.

    A view's nodes are counted only once the search has taken as many `steps` as that would.
    """
    n = most_nodes(G)
    return len(G) if steps > COUNT_STEPS * n else n
