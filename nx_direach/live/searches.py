"""Searches of a live NetworkX graph, which need no conversion or kernel and can't be stale.

Each counts its steps and pays them into the graph's account. It returns None, having done little,
if the caller should use the conversion instead: when that has been paid for and the answer is not
tiny. Callers check that `may_search` holds, and that the nodes are in the graph.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from math import inf
from operator import length_hint
from typing import Any

import networkx as nx

from nx_direach.live.account import CALL_STEPS, NODE_STEPS, Account
from nx_direach.live.cache import seems_converted
from nx_direach.live.rows import (
    NETWORKX_CLASSES,
    Computed,
    Rows,
    Table,
    is_readable,
    most_nodes,
    rows_of,
)

Nodes = set[Hashable]

# Counting a view's nodes takes about this many steps for each node beneath it.
COUNT_STEPS = 12
# Where rows are shorter than this, counting each would add a fifth to a long search.
_SHORT_ROW = 12
# There, one row in this many stands for the rest.
_ROW_SAMPLE = 16
# A conversion's index settles a pair in the time of this many steps.
_LOOKUP_STEPS = 64
# However many sources are left, the first may use this share of what converting would cost.
_HEAD_START = 1 / 16

_settings = nx.config.backends.direach


def may_search(G: Any) -> bool:
    """Whether `G` is a NetworkX graph that we can read, and no setting names another method."""
    return (type(G) in NETWORKX_CLASSES or is_readable(G)) and _settings.method == "auto"


def reach(
    G: nx.Graph, sources: Iterable[Hashable], reverse: bool = False, cutoff: int | None = None
) -> Nodes | None:
    """The nodes that any of the sources reaches in at most `cutoff` hops, themselves included."""
    seen = set(sources)
    last, steps = search(G, rows_of(G, reverse), seen, cutoff, CALL_STEPS, _is_paid_up)
    if last is None:
        return None
    if steps > CALL_STEPS:
        _charge(G, steps)
    return seen


def reach_each(
    G: nx.Graph, sources: Sequence[Hashable], reverse: bool = False, cutoff: int | None = None
) -> list[Nodes] | None:
    """`reach` for each source. It gives up once all of them look dearer than converting."""
    account, rows = Account(G), rows_of(G, reverse)
    found: list[Nodes] = []
    spent, allowed = 0, account.shortfall() / account.slowdown
    for done, source in enumerate(sources, 1):
        seen = {source}
        limit = CALL_STEPS + allowed * max(done / len(sources), _HEAD_START) - spent
        last, steps = search(G, rows, seen, cutoff, limit)
        spent += NODE_STEPS + steps
        if last is None:
            return None
        found.append(seen)
    account.pay(account.slowdown * max(spent - CALL_STEPS, 0))
    return found


def level(G: nx.Graph, source: Hashable, distance: int) -> list[Hashable] | None:
    """The nodes whose shortest path from `source` has exactly `distance` edges."""
    last, steps = search(G, rows_of(G), {source}, distance, CALL_STEPS, _is_paid_up)
    if last is not None and steps > CALL_STEPS:
        _charge(G, steps)
    return last


def has_path(G: nx.Graph, source: Hashable, target: Hashable) -> bool | None:
    """Search from both ends, always extending the smaller frontier."""
    seen, other_seen = {source}, {target}
    if target in seen:
        return True
    rows, other_rows = rows_of(G), None
    row_of, shows = rows
    frontier, other_frontier = [source], [target]
    limit: float = _LOOKUP_STEPS
    steps, is_backward = 0, False
    while frontier:
        if len(frontier) + is_backward > len(other_frontier):  # a tie goes forward
            rows, other_rows, is_backward = other_rows or rows_of(G, True), rows, not is_backward
            seen, other_seen, frontier, other_frontier = other_seen, seen, other_frontier, frontier
            row_of, shows = rows
        parents, frontier = frontier, []
        for parent in parents:
            row = row_of[parent]
            steps += NODE_STEPS + len(row)
            if steps > limit:
                is_long = steps > CALL_STEPS
                if (is_long or seems_converted(G)) and _is_paid_up(G):
                    return None
                limit = inf if is_long else CALL_STEPS
            for child in row:
                if child not in seen and (shows is None or shows(parent, child)):
                    if child in other_seen:
                        if steps > CALL_STEPS:
                            _charge(G, steps)
                        return True
                    seen.add(child)
                    frontier.append(child)
    if steps > CALL_STEPS:
        _charge(G, steps)
    return False


def search(
    G: nx.Graph,
    rows: Rows,
    seen: Nodes,
    cutoff: int | None = None,
    limit: float = inf,
    gives_up: Callable[[nx.Graph], bool] = lambda G: True,
) -> tuple[list[Hashable] | None, int]:
    """Add to `seen` all that it reaches. Return the nodes `cutoff` hops away, and the steps taken.

    On passing `limit` steps it asks `gives_up`, and if so returns None for those nodes.
    """
    row_of, shows = rows
    queue, pause = [*seen], limit if limit < CALL_STEPS else CALL_STEPS
    parents = iter(queue) if cutoff is None else _nearer_than(cutoff, queue)
    steps = 0
    for parent in parents:
        row = row_of[parent]
        steps += len(row)
        if steps > pause:
            if steps > limit:
                if gives_up(G):
                    return None, steps
                limit = inf
            if limit == inf and shows is None and cutoff is None:
                read = len(queue) - length_hint(parents)
                if steps < NODE_STEPS * len(queue) + _SHORT_ROW * read:
                    return [], steps + _finish(row_of, queue[read - 1 :], seen)
            worth_counting = COUNT_STEPS * most_nodes(G)
            pause = min(max(2 * steps, worth_counting), limit)
            # In a dense graph, a few rows may reach every node.
            if steps > worth_counting and len(seen) == len(G):
                row_of, row = Computed(lambda node: ()), ()
        for child in row:
            if child not in seen and (shows is None or shows(parent, child)):
                seen.add(child)
                queue.append(child)
                steps += NODE_STEPS
    return queue, steps


def _finish(row_of: Table, queue: list[Hashable], seen: Nodes) -> int:
    """Search on from `queue`, in a loop that does nothing else. Return the steps."""
    waiting = len(queue)
    for parent in queue:
        for child in row_of[parent]:
            if child not in seen:
                seen.add(child)
                queue.append(child)
    sample = map(row_of.__getitem__, queue[_ROW_SAMPLE // 2 :: _ROW_SAMPLE])
    return NODE_STEPS * (len(queue) - waiting) + _ROW_SAMPLE * sum(map(len, sample))


def _nearer_than(cutoff: int, queue: list[Hashable]) -> Iterator[Hashable]:
    """Take the first levels off a search's growing queue."""
    while queue and cutoff:
        parents, cutoff = queue[:], cutoff - 1
        queue.clear()
        yield from parents


def _charge(G: nx.Graph, steps: int) -> None:
    """Pay for a search of more than CALL_STEPS, if a conversion could spare the next."""
    account = Account(G)
    if account.record:
        account.pay(account.slowdown * (steps - CALL_STEPS))


def _is_paid_up(G: nx.Graph) -> bool:
    account = Account(G)
    return account.record is not None and account.is_paid_up()
