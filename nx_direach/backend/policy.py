"""When to leave a call to NetworkX.

`FUNCTIONS` names a rule for each function. A rule takes the call's arguments, consumes none, and
returns the reason to step aside or None.

A function that searches the live graph takes every call that it can read. One that needs a
conversion adds what NetworkX would spend to the graph's costs, and takes the call that brings them
to the price of converting. Those estimates err low, so that a doubtful call stays with NetworkX.
"""

from typing import Any

import networkx as nx

from _nx_direach import FUNCTIONS
from nx_direach.backend.cycles import is_acyclic
from nx_direach.live.costs import CALL_STEPS, STEP, LiveCosts
from nx_direach.live.rows import FILTERS, READERS, is_readable, rows_of
from nx_direach.live.searches import may_search, search_from
from nx_direach.runtime import settings
from nx_direach.runtime.loading import loading_cost, not_loading

TINY_GRAPH = 64  # nodes

# NetworkX's time in searches of the whole graph: to list the components, and to join them up too.
_FEW_PASSES, _CONDENSING = 8, 20
# A step of NetworkX's searches, in ours.
_SLOWER = 4
# We judge a search from every node by this many. Under a set budget, a closure has no other cost.
_SAMPLE = 16
# NetworkX's time to find dominators, for each step of a search. On some shapes that time is
# quadratic, so it never gets a search of more steps than these.
_DOMINATOR_STEP, _RISKY_STEPS = 20 * STEP, 100_000

# The methods that NetworkX's versions of our functions call, and we don't.
_BYPASSED = READERS | {
    *("nodes", "edges", "in_edges", "nbunch_iter", "degree", "in_degree", "size"),
    *("is_directed", "is_multigraph", "reverse"),
}
# NetworkX searches a closure while it is building it, so these can change which edges it gets.
_BUILDERS = frozenset({"copy", "add_nodes_from", "add_edges_from"})
_UNREADABLE = "this subclass has its own way of listing nodes, neighbours or edges"


def always(G: nx.Graph, *args: Any, **kwargs: Any) -> None:
    return None


def live(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return None if is_readable(G, _BYPASSED) else _UNREADABLE


def unweighted(
    G: nx.Graph, source: Any = None, target: Any = None, weight: Any = None, *args: Any, **_: Any
) -> str | None:
    """Without the patch, a later refusal would make a small weighted call half as long again."""
    return live(G) if weight is None else "the backend knows no weights"


def if_filtered(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return live(G) if type(G._adj) in FILTERS else "NetworkX's traversal of plain rows is as fast"


def few_passes(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return _unless_due(G, passes=_FEW_PASSES)


def condensing(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return _unless_due(G, passes=_CONDENSING)


def if_due(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    """NetworkX may end this call at once. If not, it calls `condensation`, whose cost counts."""
    return _unless_due(G)


def closure(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    if not is_readable(G, _BUILDERS):
        return "this subclass has its own way of copying itself or adding edges"
    return _within_budget(G)


def closure_of_dag(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return _if_refused_at_once(G) or closure(G)


def reduction(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return _if_refused_at_once(G) or _within_budget(G)


def _if_refused_at_once(G: nx.Graph) -> str | None:
    """Under a budget, the estimate of NetworkX's searches would load compiled code in vain."""
    is_estimated = settings.has_max_memory() and not live(G) and may_search(G)
    return "the graph has a cycle" if is_estimated and not is_acyclic(G) else None


def _within_budget(G: nx.Graph) -> str | None:
    """NetworkX builds what a set `max_memory` would refuse, so then converting must be due."""
    if not settings.has_max_memory():
        return live(G)
    return _unless_due(G, searches=len(G))


def pass_for_each_node(G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    return _unless_due(G, passes=len(G) / 4, searches=len(G))


def dominators(G: nx.Graph, start: Any = None, *args: Any, **kwargs: Any) -> str | None:
    """Only what `start` reaches is converted, so that alone decides."""
    if (reason := live(G)) or start not in G or not may_search(G):
        return reason
    limit = min(CALL_STEPS + loading_cost() / _DOMINATOR_STEP, _RISKY_STEPS)
    if (steps := search_from(G, rows_of(G), {start}, limit=limit)) > limit:
        return None
    not_loading.add(_DOMINATOR_STEP * max(steps - CALL_STEPS, 0))
    return "the start reaches too little to pay for compiled code"


def _unless_due(G: nx.Graph, passes: float = 0, searches: float = 0) -> str | None:
    if not is_readable(G, _BYPASSED):
        return _UNREADABLE
    if not may_search(G):
        return None  # the settings name a method
    if len(G) < TINY_GRAPH:
        return "the graph is tiny"
    costs = LiveCosts(G)
    if costs.remaining():
        costs.add(passes * STEP * costs.whole_search)
    if searches >= _SAMPLE and costs.remaining():
        nodes, rows = list(G), rows_of(G)
        sample = nodes[len(nodes) // (2 * _SAMPLE) :: len(nodes) // _SAMPLE + 1]
        step = _SLOWER * STEP * searches / len(sample)
        costs.add(CALL_STEPS * STEP * searches)
        for node in sample:
            if remaining := costs.remaining():
                costs.add(step * search_from(G, rows, {node}, limit=remaining / step))
    return None if costs.is_conversion_due() else "the calls so far have not paid for compiled code"


RULES = {name: globals()[function.rule] for name, function in FUNCTIONS.items()}
