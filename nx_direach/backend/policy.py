"""When to leave a call to NetworkX: rent until the rent would have paid for buying.

Leaving a call to NetworkX is renting, and converting the graph is buying. Each state of a graph
has an account of its rent, which any change to the graph closes. We take over at the call that
brings the rent up to the price. Loading the kernels is bought in the same way, once a process.

Amounts are in the steps of `nx_direach.backend.costs`.
"""

import sys
from typing import Any

import networkx as nx

from nx_direach.backend import costs
from nx_direach.graph.cache import (
    Record,
    converted_record,
    count_call,
    reads_like_networkx,
    record_of,
)

TINY_GRAPH = 64  # nodes
# A search of at most this many steps ends before the dispatcher could hand it to us.
SMALL_QUERY = 120
# Point queries are probed from this call on, this often each time their number doubles.
FIRST_PROBE = 4
# Probes cost time too, so a run of large queries spares up to this many calls from them.
_MOST_TRUSTED = 32

_PRICE_FIXED, _PRICE_PER_NODE, _PRICE_PER_EDGE = 2500, 3, 0.6
_PRICE_OF_A_CALL = 300
_PRICE_OF_LOADING = 3_000_000

_UNPAID = "the calls on this state of the graph have not paid for converting it"
_QUICK = "NetworkX ends this call quickly"

# What the kernels would have saved so far, on all graphs, had they been loaded.
_missed_savings = 0.0


def reason_to_step_aside(name: str, /, G: nx.Graph, *args: Any, **kwargs: Any) -> str | None:
    """Why NetworkX should run this call of the function `name`, or None if we should."""
    if name not in costs.POINT_QUERIES and name not in costs.WHOLE_GRAPH:
        return None
    if not reads_like_networkx(type(G)):
        return "this subclass has its own way of listing nodes or neighbours"
    if nx.config.backends.direach.method != "auto":
        return None
    if name in costs.POINT_QUERIES:
        return _judge_point_query(name, G, args, kwargs)
    return _judge_whole_graph(name, G, args, kwargs)


def _judge_point_query(name: str, G: nx.Graph, args: Any, kwargs: Any) -> str | None:
    if hasattr(G, "_graph"):
        return "a view would have to be converted for each call"
    if len(G._adj) < TINY_GRAPH:
        return "the graph is tiny"
    probe = costs.POINT_QUERIES[name]
    if record := converted_record(G):
        if record.trusted > 0:
            record.trusted -= 1
            return None
        is_large = probe(SMALL_QUERY, G, *args, **kwargs) > SMALL_QUERY
        record.streak = record.streak + 1 if is_large else 0
        record.trusted = min(record.streak**2, _MOST_TRUSTED) if record.streak > 1 else 0
        return None if is_large else _QUICK
    calls = count_call(G)
    if calls < FIRST_PROBE:
        return _UNPAID
    interval = 1 << calls.bit_length() - FIRST_PROBE.bit_length()
    if calls % interval:
        return _UNPAID
    record = record_of(G)
    if record is None:
        return "a conversion of this graph could not be kept"
    # The edges are estimated, by a pass over the nodes, only once the nodes are paid for.
    price = record.price or _price(len(G._adj), 0)
    limit = _PRICE_OF_A_CALL + 2 * (price + _loading_price()) / interval
    saving = interval * max(probe(limit, G, *args, **kwargs) - _PRICE_OF_A_CALL, 0)
    if not record.price and record.rent + saving >= price:
        size = costs.size_of(G)
        price = record.price = _price(size.n, size.m)
    return _rent_or_buy(record, saving, price)


def _judge_whole_graph(name: str, G: nx.Graph, args: Any, kwargs: Any) -> str | None:
    if len(G) < TINY_GRAPH:
        return "the graph is tiny"
    size = costs.size_of(G)
    price = 0 if converted_record(G) else _price(size.n, size.m)
    saving = costs.WHOLE_GRAPH[name](price + _loading_price(), size, G, *args, **kwargs)
    if not saving:
        return _QUICK
    return _rent_or_buy(record_of(G), saving, price) if price else None


def _rent_or_buy(record: Record | None, saving: float, price: float) -> str | None:
    global _missed_savings
    rent = saving
    if record is not None:
        rent = record.rent = record.rent + saving
    if rent < price:
        return _UNPAID
    _missed_savings += min(saving, rent - price)
    return "the calls so far have not paid for loading the kernels" if _loading_price() else None


def _price(nodes: int, edges: float) -> float:
    return _PRICE_FIXED + _PRICE_PER_NODE * nodes + _PRICE_PER_EDGE * edges


def _loading_price() -> float:
    if "nx_direach.graph.convert" in sys.modules:
        return 0
    return max(_PRICE_OF_LOADING - _missed_savings, 0)
