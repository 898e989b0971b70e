"""Searches of a live NetworkX graph, which need no conversion or kernel and can't be stale.

They start at once, but each step costs many times what it does on a conversion. So the functions
named below run a loop from `loops`, and decide whether to *give way* to the conversion. They then
return None, or False from `reach_each`. Work is counted in steps, and `costs` has their prices.

- One search (`reach`, `within`, `has_path`) is free for its first CALL_STEPS. Then it gives way if
  earlier searches have paid for converting. If not, it runs on, and adds its cost to theirs.
- Many searches (`reach_each`, `paths_between`) may together spend what converting would cost. They
  give way as soon as they are on course to spend more: see `_while_cheap`.

Callers check that the graph is readable, and that the nodes are in it.
"""

from collections.abc import Callable, Collection, Hashable, Iterable
from math import inf
from typing import Any, TypeVar

import networkx as nx
from networkx import config

from nx_direach.live.costs import CALL_STEPS, LiveCosts
from nx_direach.live.loops import (
    Distances,
    Frontier,
    Nodes,
    always,
    deepen,
    meet,
    spread,
)
from nx_direach.live.rows import NETWORKX_CLASSES, Rows, is_readable, rows_of
from nx_direach.runtime import settings
from nx_direach.runtime.loading import loading_cost

Item = TypeVar("Item")

# However many sources are left, each of the first few gets this share of the price of converting.
_HEAD_START, _FIRST_FEW = 1 / 16, 4
# A conversion spares only this share of the searches' cost, since it must build the same sets.
_SPARED_SHARE = 1 / 3
# To start the search for a pair, and to list its path.
_PAIR_STEPS = 30


def may_search(G: Any) -> bool:
    """Whether `G` is a NetworkX graph that we can read, and no setting names another method."""
    try:  # a call of `settings.method` would show in the time of the smallest searches
        method = config.backends.direach.method
    except AttributeError:
        method = settings.method()
    return (type(G) in NETWORKX_CLASSES or is_readable(G)) and method == "auto"


def reach(G: nx.Graph, sources: Iterable[Hashable], reverse: bool = False) -> Nodes | None:
    """The nodes that any of the sources reaches, themselves included."""
    seen = set(sources)
    is_finished, steps = spread(G, rows_of(G, reverse), seen, CALL_STEPS, _gives_way)
    if not is_finished:
        return None
    if steps > CALL_STEPS:
        LiveCosts(G).add_search(steps)
    return seen


def within(
    G: nx.Graph, found: Distances, cutoff: Any, reverse: bool = False, share: float = 1
) -> Frontier | None:
    """Add to `found`, whose nodes are at 0, those within `cutoff` hops. Return the last frontier.

    A `share` of its cost counts towards converting. With a share of 0 it never gives way.
    """
    gives_up = _gives_way if share else lambda G: False
    frontier, steps = deepen(G, rows_of(G, reverse), found, cutoff, CALL_STEPS, gives_up)
    if steps > CALL_STEPS and frontier is not None:
        LiveCosts(G).add_search(steps, share)
    return frontier


def reach_each(
    G: nx.Graph, starts: Collection[Nodes], reverse: bool = False, cutoff: int | None = None
) -> bool:
    """Add to each set all that it reaches. False once converting looks cheaper."""
    rows = rows_of(G, reverse)

    def fill(seen: Nodes, limit: float) -> int:
        return search_from(G, rows, seen, cutoff, limit)

    return _while_cheap(G, starts, fill, _SPARED_SHARE)


def may_pay_for_pairs(G: nx.Graph, count: int) -> bool:
    """Whether so many pairs could be cheaper than converting, if each took a short search."""
    if count == 1:
        return True
    return count * _PAIR_STEPS <= CALL_STEPS + _steps_worth_a_conversion(LiveCosts(G))


def paths_between(G: nx.Graph, pairs: Collection[tuple[Any, Any]]) -> list[Frontier] | None:
    """A shortest path for each pair, or an empty list. None once converting looks cheaper."""
    paths: list[Frontier] = []

    def find_path(pair: Any, limit: float) -> int:
        path: Frontier = []
        paths.append(path)
        hops, steps = meet(G, pair[0], pair[1], always, limit, path)
        if hops == 0:
            path.append(pair[0])
        return steps + _PAIR_STEPS

    return paths if _while_cheap(G, pairs, find_path, spared=1) else None


def _while_cheap(
    G: nx.Graph, items: Collection[Item], search: Callable[[Item, float], int], spared: float
) -> bool:
    """Search for each item in turn. False as soon as they have overspent.

    `search` takes an item and a limit on its steps, and returns the steps that it took. Each item
    adds its share of the price of converting to the limit, and what it leaves goes to the next.
    So after a tenth of the items, a tenth of the price may be spent. The first few get more, so
    that one long search among many short ones does not end them all.

    If all finish, the `spared` share of their cost counts towards converting.
    """
    costs = LiveCosts(G)
    spent, allowed = 0, _steps_worth_a_conversion(costs)
    if len(items) == 1 and costs.record is None:  # a conversion would serve this search alone
        allowed = inf
    share, head_start = allowed / max(len(items), 1), 0.0
    for done, item in enumerate(items, 1):
        if done <= _FIRST_FEW:
            head_start += allowed * _HEAD_START
        limit = CALL_STEPS + max(done * share, head_start)
        spent += search(item, limit - spent)
        if spent > limit:
            return False
    if spent > CALL_STEPS:
        costs.add_query(spared * costs.step * (spent - CALL_STEPS))
    return True


def _steps_worth_a_conversion(costs: LiveCosts) -> float:
    return (costs.price_of_whole() + loading_cost()) / costs.step


def search_from(
    G: nx.Graph, rows: Rows, seen: Nodes, cutoff: int | None = None, limit: float = inf
) -> int:
    """Add to `seen` what it reaches. Return the steps, which may pass `limit` if it stops."""
    if cutoff is None:
        return spread(G, rows, seen, limit)[1]
    found = dict.fromkeys(seen, 0)
    _, steps = deepen(G, rows, found, cutoff, limit)
    seen.update(found)
    return steps


def has_path(G: nx.Graph, source: Hashable, target: Hashable) -> bool | None:
    hops, steps = meet(G, source, target, _gives_way)
    if hops is None:
        return None
    if steps > CALL_STEPS:
        LiveCosts(G).add_search(steps)
    return hops < inf


def _gives_way(G: nx.Graph) -> bool:
    """Never on a graph that can keep no conversion, such as a view."""
    costs = LiveCosts(G)
    return costs.record is not None and costs.is_conversion_due()
