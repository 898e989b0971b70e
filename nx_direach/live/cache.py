"""What we remember about a NetworkX graph between calls, and when that can be trusted.

The record lives in ``G.__networkx_cache__``, which NetworkX empties when the graph changes.
This module covers the changes that NetworkX misses. It loads nothing heavy.
"""

from __future__ import annotations

import sys
from collections import OrderedDict
from collections.abc import Callable
from types import FrameType
from typing import TYPE_CHECKING, Any

import networkx as nx

from nx_direach.live.rows import NETWORKX_CLASSES, READERS, base_of, overrides
from nx_direach.runtime.ledger import Ledger

if TYPE_CHECKING:
    from nx_direach.graph.reach_graph import ReachGraph

_KEY = "direach"
_BULK_MUTATORS = frozenset(
    {"add_nodes_from", "add_edges_from", "remove_nodes_from", "remove_edges_from"}
)
_ACCESSORS = (
    READERS
    | _BULK_MUTATORS
    | {"add_node", "add_edge", "add_weighted_edges_from", "remove_node", "remove_edge"}
    | {"update", "clear", "clear_edges", "new_edge_key"}
)
# Up to this many nodes, counting the edges costs less than dispatching a call.
_ALWAYS_COUNTED = 1000
# Beyond that, a call pays for this many nodes of the next count: about a tenth of its own time.
_COUNTED_PER_CALL = 250


class Record:
    """Our notes on one state of one graph."""

    def __init__(self, G: nx.Graph) -> None:
        self.adjacency = G._adj
        self.nodes = len(G._adj)
        self.rent = Ledger()
        self.graph: ReachGraph | None = None
        self.is_acyclic: bool | None = None
        self._entries: int | None = None
        self._unchecked = Ledger()
        self._last_error = _last_error()

    @property
    def entries(self) -> int:
        """The number of ordered pairs that an edge joins, counted when first needed."""
        if self._entries is None:
            self._entries = _count_entries(self.adjacency)
        return self._entries

    def is_due_for_count(self) -> bool:
        """Note a call that would rather not pass over all the nodes."""
        self._unchecked.pay(_COUNTED_PER_CALL)
        is_paid = self.nodes <= _ALWAYS_COUNTED or self._unchecked.covers(self.nodes)
        return is_paid or self._last_error != _last_error()

    def has_same_count(self) -> bool:
        count = _count_entries(self.adjacency)
        if self._entries not in (None, count):
            return False
        self._entries, self._unchecked, self._last_error = count, Ledger(), _last_error()
        return True

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickles and deep copies of the user's graph hold None instead, and need no nx_direach.
        return type(None), ()


def record_of(G: nx.Graph) -> Record | None:
    """The record of `G`, or None if it can have none. Good for accounts, but not for answers."""
    cache = getattr(G, "__networkx_cache__", None)
    if cache is None or not nx.config.cache_converted_graphs or not is_plain(G):
        return None
    return _record_in(cache, G)


def checked_record(G: nx.Graph, *, recount: bool = True) -> Record | None:
    """The record of `G` as it is now, or None if a later change to `G` might go unseen.

    A bulk mutator that raises midway leaves the cache in place. Counting the edges reveals that;
    calls that pass ``recount=False`` share the cost of a count among them.
    """
    record = record_of(G)
    if record is None:
        return None
    if is_being_changed(G):
        G.__networkx_cache__.pop(_KEY, None)
        return None
    is_empty = record.graph is None and record.is_acyclic is None
    if (recount or is_empty or record.is_due_for_count()) and not record.has_same_count():
        record = G.__networkx_cache__[_KEY] = Record(G)
        record.has_same_count()
    return record


def seems_converted(G: nx.Graph) -> bool:
    """A quick hint, without the checks of `checked_record`."""
    record = (getattr(G, "__networkx_cache__", None) or {}).get(_KEY)
    return record is not None and record.graph is not None


def watch(G: nx.Graph) -> Callable[[], bool]:
    """A function that tells whether `G`, or the graph beneath it, may have changed since."""
    base = base_of(G)
    cache = getattr(base, "__networkx_cache__", None)
    if cache is None:
        return lambda: True
    record = _record_in(cache, base)
    return lambda: cache.get(_KEY) is not record or is_being_changed(base)


def is_plain(G: nx.Graph) -> bool:
    """Whether `G` owns its dicts, and only NetworkX's own methods read and change them."""
    return (
        type(G._adj) in (dict, OrderedDict)
        and not hasattr(G, "_graph")  # a view: its base or its filter may change
        and (type(G) in NETWORKX_CLASSES or not overrides(type(G), _ACCESSORS))
    )


def is_being_changed(G: nx.Graph) -> bool:
    """Bulk mutators clear the cache only at their end, and their argument may be querying us."""
    frame: FrameType | None = sys._getframe(2)
    while frame is not None:
        if frame.f_code.co_name in _BULK_MUTATORS and (
            getattr(frame.f_locals.get("self"), "_adj", None) is G._adj
        ):
            return True
        frame = frame.f_back
    return False


def _record_in(cache: dict[str, Any], G: nx.Graph) -> Record:
    record = cache.get(_KEY)
    if record is None or record.adjacency is not G._adj or record.nodes != len(G._adj):
        record = cache[_KEY] = Record(G)
    return record


def _count_entries(adjacency: dict[Any, Any]) -> int:
    return sum(map(len, adjacency.values()))


def _last_error() -> int:
    """Changes when an exception, perhaps a bulk mutator's, reaches a prompt or a notebook."""
    return id(getattr(sys, "last_value", None))
