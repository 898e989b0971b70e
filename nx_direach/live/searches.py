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

from nx_direach.live.account import CALL_STEPS, Account
from nx_direach.live.loops import Distances, Nodes, Search, deepen, meet, spread, spread_uncounted
from nx_direach.live.rows import NETWORKX_CLASSES, Rows, is_readable, most_nodes, rows_of

# Counting a view's nodes takes about this many steps for each node beneath it.
COUNT_STEPS = 12
# Where so many rows are this short on average, counting would add a fifth to a long search.
_FEW_ROWS, _SHORT_ROW = 8, 12
# However many sources are left, the first may use this share of what converting would cost.
_HEAD_START = 1 / 16
# NetworkX finds distances almost as fast as we do, so there is little gain to spend on loading.
_DISTANCE_SHARE = 1 / 4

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
            if _gives_way(account := Account(G)):
                return None
            if _is_sparse(rows, seen):
                search = spread_uncounted(rows[0], seen)
            _charge(account, _run(G, search, seen))
            break
    return seen


def within(
    G: nx.Graph, sources: Iterable[Hashable], cutoff: Any, reverse: bool = False
) -> Distances | None:
    """The nodes at most `cutoff` hops from any of the sources, with their distances."""
    found = dict.fromkeys(sources, 0)
    search = deepen(rows_of(G, reverse), found, cutoff)
    for steps in search:
        if steps > CALL_STEPS:
            if _gives_way(account := Account(G)):
                return None
            _charge(account, _run(G, search, found))
            break
    return found


def distances(G: nx.Graph, source: Hashable, cutoff: Any, reverse: bool) -> Distances | None:
    """`within` for a caller who needs NetworkX's order. A conversion has it only for successors."""
    found = {source: 0}
    search = deepen(rows_of(G, reverse), found, cutoff)
    for steps in search:
        if steps > CALL_STEPS:
            if reverse or _settings.method != "auto":
                _run(G, search, found)
            elif _gives_way(account := Account(G)):
                return None
            else:
                _charge(account, _run(G, search, found), _DISTANCE_SHARE)
            break
    return found


def reach_each(
    G: nx.Graph, sources: Sequence[Hashable], reverse: bool = False, cutoff: int | None = None
) -> list[Nodes] | None:
    """What each source reaches. It gives up once all of them look dearer than converting."""
    account, rows = Account(G), rows_of(G, reverse)
    answers: list[Nodes] = []
    spent, allowed = 0, account.shortfall() / account.slowdown
    for done, source in enumerate(sources, 1):
        limit = CALL_STEPS + allowed * max(done / len(sources), _HEAD_START)
        found: Any = {source} if cutoff is None else {source: 0}
        search = spread(rows, found) if cutoff is None else deepen(rows, found, cutoff)
        spent += _run(G, search, found, limit - spent)
        if spent > limit:
            return None
        answers.append(found if cutoff is None else set(found))
    account.pay(account.slowdown * max(spent - CALL_STEPS, 0))
    return answers


def steps_from(G: nx.Graph, source: Hashable, limit: float) -> int:
    """The steps that a search takes, or some number above `limit`."""
    seen = {source}
    return _run(G, spread(rows_of(G), seen), seen, limit)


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
        # In a dense graph, a few rows may reach every node.
        if steps > limit or (steps > CALL_STEPS and _is_every_node(G, found, steps)):
            break
    return steps


def _is_every_node(G: nx.Graph, found: Collection[Hashable], steps: int) -> bool:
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
