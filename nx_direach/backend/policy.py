"""When to leave a call to NetworkX.

`FUNCTIONS` names a rule for each function. A rule takes the call's arguments, consumes none, and
returns the reason to step aside or None.

A function that searches the live graph takes every call that it can read. One that needs a
conversion pays what NetworkX would spend into the graph's account, and takes the call that settles
it. Those estimates err low, so that a doubtful call stays with NetworkX.
"""

from typing import Any

import networkx as nx

from _nx_direach import FUNCTIONS
from nx_direach.live.account import CALL_STEPS, Account
from nx_direach.live.rows import FILTERS, READERS, is_readable, rows_of
from nx_direach.live.searches import may_search, search_from

TINY_GRAPH = 64  # nodes

# NetworkX's time in searches of the whole graph: to list the components, and to join them up too.
_FEW_PASSES, _CONDENSING = 8, 20
# A step of NetworkX's searches, in ours.
_SLOWER = 4
# We judge many searches by this many.
_SAMPLE = 16

_EDGE_READERS = READERS | {"edges", "in_edges", "nbunch_iter"}
_UNREADABLE = "this subclass has its own way of listing nodes, neighbours or edges"


def always(G: nx.Graph, *args: Any, **kwargs: Any) -> None:
    return None


def live(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return None if is_readable(G) else _UNREADABLE


def unweighted(
    G: nx.Graph, source: Any = None, target: Any = None, weight: Any = None, *args: Any, **_: Any
) -> str | None:
    if weight is not None:
        return "the backend knows no weights"
    return None if is_readable(G) else _UNREADABLE


def if_filtered(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return live(G) if type(G._adj) in FILTERS else "NetworkX's traversal of plain rows is as fast"


def listing_edges(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return None if is_readable(G, _EDGE_READERS) else _UNREADABLE


def few_passes(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return _unless_paid_up(G, passes=_FEW_PASSES)


def condensing(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return _unless_paid_up(G, passes=_CONDENSING)


def if_paid(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    """NetworkX may end this call at once. If not, it calls `condensation`, which pays."""
    return _unless_paid_up(G)


def closing(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    """NetworkX builds what a set `max_memory` would refuse, so then a call must have paid."""
    if nx.config.backends.direach.max_memory is None:
        return live(G)
    return _unless_paid_up(G, searches=len(G))


def pass_for_each_node(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return _unless_paid_up(G, passes=len(G) / 4, searches=len(G))


def _unless_paid_up(G: nx.Graph, passes: float = 0, searches: float = 0) -> str | None:
    if not is_readable(G):
        return _UNREADABLE
    if not may_search(G):
        return None  # the settings name a method
    if len(G) < TINY_GRAPH:
        return "the graph is tiny"
    account = Account(G)
    if account.shortfall():
        account.pay(passes * account.whole_search)
    if searches >= _SAMPLE and account.shortfall():
        nodes, rows = list(G), rows_of(G)
        sample = nodes[len(nodes) // (2 * _SAMPLE) :: len(nodes) // _SAMPLE + 1]
        weight = _SLOWER * searches / len(sample)
        account.pay(CALL_STEPS * searches)
        for node in sample:
            if due := account.shortfall():
                account.pay(weight * search_from(G, rows, node, limit=due / weight)[1])
    return None if account.is_paid_up() else "the calls so far have not paid for compiled code"


RULES = {name: globals()[function.rule] for name, function in FUNCTIONS.items()}
