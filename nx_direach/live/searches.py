"""Searches of a live NetworkX graph, which need no conversion or kernel and can't be stale.

The loops are in `loops`. Here a long one pays its steps into the graph's account, or gives way: the
answer is None, after little work, if the caller should use a conversion that has been paid for.
Callers check that the graph is readable, and that the nodes are in it.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import islice
from math import inf
from typing import Any

import networkx as nx

from nx_direach.live.account import CALL_STEPS, NODE_STEPS, Account
from nx_direach.live.loops import (
    Distances,
    Level,
    Nodes,
    Search,
    deepen,
    meet,
    spread,
    spread_uncounted,
)
from nx_direach.live.rows import NETWORKX_CLASSES, Rows, is_readable, most_nodes, rows_of

# Counting a view's nodes takes about this many steps for each node beneath it.
COUNT_STEPS = 12
# Where so many rows are this short on average, counting would add a fifth to a long search.
_FEW_ROWS, _SHORT_ROW = 8, 12
# However many sources are left, the first may use this share of what converting would cost.
_HEAD_START = 1 / 16

_settings = nx.config.backends.direach


def may_search(G: Any) -> bool:
    """Whether `G` is a NetworkX graph that we can read, and no setting names another method."""
    return (type(G) in NETWORKX_CLASSES or is_readable(G)) and _settings.method == "auto"


def reach(G: nx.Graph, sources: Iterable[Hashable], reverse: bool = False) -> Nodes | None:
    """The nodes that any of the sources reaches, themselves included."""
    rows, seen = rows_of(G, reverse), set(sources)
    search = spread(rows, seen)
    for steps in search:
        if steps > CALL_STEPS:
            if _is_every_node(G, seen, steps):
                break
            if _gives_way(account := Account(G)):
                return None
            if _is_sparse(rows, seen):
                search = spread_uncounted(rows[0], seen)
            _charge(account, _run(G, search, seen))
            break
    return seen


def within(
    G: nx.Graph, found: Distances, cutoff: Any, reverse: bool = False, share: float = 1
) -> Level | None:
    """Add to `found`, whose nodes are at 0, those within `cutoff` hops. Return the last level.

    It pays for a `share` of its steps. With a share of 0 it never gives way.
    """
    rows, n = rows_of(G, reverse), most_nodes(G)
    level, edges = deepen(rows, found, [*found], cutoff, CALL_STEPS, n)
    if edges > CALL_STEPS:
        account = Account(G)
        if level and cutoff > found[level[0]]:
            if share and _gives_way(account):
                return None
            if len(found) * COUNT_STEPS > n:
                n = len(G)
            level, more = deepen(rows, found, level, cutoff, inf, n)
            edges += more
        _charge(account, edges + NODE_STEPS * len(found), share)
    return level


def reach_each(
    G: nx.Graph, sources: Sequence[Hashable], reverse: bool = False, cutoff: int | None = None
) -> list[Nodes] | None:
    """What each source reaches. It gives up once all of them look dearer than converting."""
    account, rows = Account(G), rows_of(G, reverse)
    answers: list[Nodes] = []
    spent, allowed = 0, account.shortfall() / account.slowdown
    for done, source in enumerate(sources, 1):
        limit = CALL_STEPS + allowed * max(done / len(sources), _HEAD_START)
        seen, steps = search_from(G, rows, source, cutoff, limit - spent)
        spent += steps
        if spent > limit:
            return None
        answers.append(seen)
    account.pay(account.slowdown * max(spent - CALL_STEPS, 0))
    return answers


def search_from(
    G: nx.Graph, rows: Rows, source: Hashable, cutoff: int | None = None, limit: float = inf
) -> tuple[Nodes, int]:
    """What `source` reaches, and the steps, which it does not pay. Past `limit` it may stop."""
    if cutoff is None:
        seen = {source}
        return seen, _run(G, spread(rows, seen), seen, limit)
    found = {source: 0}
    _, edges = deepen(rows, found, [source], cutoff, limit, most_nodes(G))
    return set(found), edges + NODE_STEPS * len(found)


def has_path(G: nx.Graph, source: Hashable, target: Hashable) -> bool | None:
    hops, steps = meet(G, source, target, _pair_gives_way)
    if hops is None:
        return None
    if steps > CALL_STEPS:
        _charge(Account(G), steps)
    return hops < inf


def _run(G: nx.Graph, search: Search, found: Collection[Hashable], limit: float = inf) -> int:
    """Go on until the search ends or passes `limit`. Return its steps."""
    steps = 0
    for steps in search:
        if steps > limit or (steps > CALL_STEPS and _is_every_node(G, found, steps)):
            break
    return steps


def _is_every_node(G: nx.Graph, found: Collection[Hashable], steps: int) -> bool:
    """In a dense graph, a few rows may reach every node. Counting a view's must be earned."""
    n = most_nodes(G)
    return len(found) == (len(G) if steps > COUNT_STEPS * n else n)


def _is_sparse(rows: Rows, nodes: Nodes) -> bool:
    row_of, shows = rows
    sample = map(row_of.__getitem__, islice(nodes, _FEW_ROWS))
    return shows is None and sum(map(len, sample)) < _SHORT_ROW * min(len(nodes), _FEW_ROWS)


def _gives_way(account: Account) -> bool:
    return account.record is not None and account.is_paid_up()


def _pair_gives_way(G: nx.Graph) -> bool:
    return _gives_way(Account(G))


def _charge(account: Account, steps: int, share: float = 1) -> None:
    """Pay for a long search, if a conversion could spare the next."""
    if account.record:
        account.pay(share * account.slowdown * max(steps - CALL_STEPS, 0))
