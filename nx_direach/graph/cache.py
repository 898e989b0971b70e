"""What we remember about a NetworkX graph between calls, and when that can be trusted.

The record lives in ``G.__networkx_cache__``, which NetworkX empties when the graph changes.
This module covers the changes that NetworkX misses. It loads nothing heavy.
"""

from __future__ import annotations

import sys
from collections import OrderedDict
from time import perf_counter
from types import FrameType
from typing import TYPE_CHECKING, Any

import networkx as nx

if TYPE_CHECKING:
    from nx_direach.graph.reach_graph import ReachGraph

_KEY, _CALLS_KEY = "direach", "direach calls"
_NETWORKX_CLASSES = (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph, object)
_BULK_MUTATORS = frozenset(
    {"add_nodes_from", "add_edges_from", "remove_nodes_from", "remove_edges_from"}
)
_MUTATORS = _BULK_MUTATORS | {
    *("add_node", "add_edge", "add_weighted_edges_from", "remove_node", "remove_edge"),
    *("update", "clear", "clear_edges", "new_edge_key"),
}
_READERS = frozenset(
    {"__iter__", "__len__", "__contains__", "__getitem__", "neighbors", "successors"}
    | {"predecessors", "adj", "succ", "pred", "_adj", "_succ", "_pred", "_node"}
)
_ACCESSORS = _MUTATORS | _READERS

# Up to this many nodes, counting the edges costs less than dispatching a call.
_ALWAYS_RECOUNT = 1000
# Beyond that, point queries spend at most this share of the elapsed time on it.
_RECOUNT_SHARE = 0.02


class Record:
    """Our notes on one state of one graph."""

    def __init__(self, G: nx.Graph) -> None:
        self.adjacency = G._adj
        self.nodes = len(G._adj)
        self.graph: ReachGraph | None = None
        self.recount_at = 0.0
        # The dispatch policy's account of the calls that it left to NetworkX.
        self.rent = self.price = 0.0
        # Its run of point queries that proved large, and the calls that it will take on trust.
        self.streak = self.trusted = 0

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickles and deep copies of the user's graph hold None instead, and need no nx_direach.
        return type(None), ()


def record_of(G: nx.Graph, *, recount: bool = True) -> Record | None:
    """The record of `G` as it is now, or None if a later change to `G` might go unseen.

    A bulk mutator that raises midway leaves the cache in place. Counting the edges reveals that;
    a call that can't afford a pass over the nodes passes ``recount=False``.
    """
    cache = getattr(G, "__networkx_cache__", None)
    if cache is None or not nx.config.cache_converted_graphs or not is_plain(G):
        return None
    if _is_being_changed(G):
        cache.pop(_KEY, None)
        return None
    record = cache.get(_KEY)
    if record is None or not _still_describes(record, G, recount):
        record = cache[_KEY] = Record(G)
    return record


def converted_record(G: nx.Graph) -> Record | None:
    """The record, if `G` seems to have a conversion. A hint, without the checks of `record_of`."""
    cache = getattr(G, "__networkx_cache__", None)
    record = cache.get(_KEY) if cache and nx.config.cache_converted_graphs else None
    return record if record is not None and record.graph is not None else None


def count_call(G: nx.Graph) -> int:
    """Count a call on `G`; return how many there were since it changed, or 0 if we can't tell."""
    cache = getattr(G, "__networkx_cache__", None)
    if cache is None:
        return 0
    calls = cache[_CALLS_KEY] = cache.get(_CALLS_KEY, 0) + 1
    return calls


def is_plain(G: nx.Graph) -> bool:
    """Whether `G` owns its dicts, and only NetworkX's own methods read and change them."""
    return (
        type(G._adj) in (dict, OrderedDict)
        and not hasattr(G, "_graph")  # a view: its base or its filter may change
        and not _overrides(type(G), _ACCESSORS)
    )


def reads_like_networkx(kind: type) -> bool:
    return not _overrides(kind, _READERS)


def count_entries(G: nx.Graph) -> int:
    """The number of ordered pairs that an edge joins."""
    return sum(map(len, G._adj.values()))


def _overrides(kind: type, names: frozenset[str]) -> bool:
    return kind not in _NETWORKX_CLASSES and any(
        not names.isdisjoint(vars(base)) for base in kind.__mro__ if base not in _NETWORKX_CLASSES
    )


def _is_being_changed(G: nx.Graph) -> bool:
    """Bulk mutators clear the cache only at their end, and their argument may be querying us."""
    frame: FrameType | None = sys._getframe(2)
    while frame is not None:
        if frame.f_code.co_name in _BULK_MUTATORS and (
            getattr(frame.f_locals.get("self"), "_adj", None) is G._adj
        ):
            return True
        frame = frame.f_back
    return False


def _still_describes(record: Record, G: nx.Graph, recount: bool) -> bool:
    if record.adjacency is not G._adj or record.nodes != len(G._adj):
        return False
    if record.graph is None:
        return True
    started = perf_counter()
    if not recount and record.nodes > _ALWAYS_RECOUNT and started < record.recount_at:
        return True
    if count_entries(G) != record.graph.digraph.m:
        return False
    record.recount_at = started + (perf_counter() - started) / _RECOUNT_SHARE
    return True
