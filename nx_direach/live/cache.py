"""What we remember about a NetworkX graph between calls, and when that can be trusted.

The conversion and the costs so far are a `Record` in ``G.__networkx_cache__``. NetworkX empties
that when the graph changes, but it misses these cases:

- A view, or a subclass that overrides how edges change or are read. We keep no record.
- A query from inside a bulk method, which empties the cache only at its end. We find that method on
  the stack, and keep no conversion.
- A bulk method that raises midway. `record_of` notices a change of nodes, which is enough for
  costs, and `checked_record` counts the edges.
- A write to an attribute. So closures copy attributes from the live graph, and `prepare` reads them
  at each call.

That count is part of the price of using a conversion. So a query that reaches little reads the live
graph, even if there is a conversion.

The list of nodes outlasts a change of edges, so it is an attribute of `G` beside that cache. It is
checked in constant time: any change of nodes alters their number, or the last entry of ``G._adj``.

This module loads nothing heavy.
"""

from __future__ import annotations

import functools
import sys
from collections import OrderedDict
from collections.abc import Callable
from types import FrameType
from typing import TYPE_CHECKING, Any

import networkx as nx

from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live.rows import NETWORKX_CLASSES, READERS, base_of, overrides
from nx_direach.runtime.break_even import BreakEven

if TYPE_CHECKING:
    from nx_direach.graph.labels import Labels

_RECORD, _TOKEN, _NODE_LIST = "direach", "direach watch", "_direach_nodes"
_BULK_MUTATORS = frozenset(
    {"add_nodes_from", "add_edges_from", "remove_nodes_from", "remove_edges_from"}
)
_ACCESSORS = (
    READERS
    | _BULK_MUTATORS
    | {"add_node", "add_edge", "add_weighted_edges_from", "remove_node", "remove_edge"}
    | {"update", "clear", "clear_edges", "new_edge_key"}
)
# Calls about one node or pair share the counting of a larger graph's edges than this.
_ALWAYS_COUNTED = 1000
# Each of them pays for the edges of this many nodes, about five microseconds.
_COUNTED_PER_CALL = 250


class _Notes:
    """What holds for a graph, at most while it has the same nodes."""

    def __init__(self, G: nx.Graph) -> None:
        self.adjacency = G._adj
        self.nodes, self._node_dict = len(G._adj), G._node
        # A new or renamed node goes to the end. So this and the count reveal any change of nodes.
        self._last_node, self._last_row = _last_entry(G)

    def has_same_nodes(self, G: nx.Graph) -> bool:
        if not (G._adj is self.adjacency and G._node is self._node_dict):
            return False
        node, row = _last_entry(G)
        return len(G._adj) == self.nodes and node is self._last_node and row is self._last_row

    def __reduce__(self) -> tuple[Any, ...]:
        # Pickles and deep copies of the user's graph hold None instead, and need no nx_direach.
        return type(None), ()


class NodeList(_Notes):
    """What takes a pass over the nodes. Without it, each small query after an edit makes one."""

    labels: Labels | None = None

    @functools.cached_property
    def types(self) -> set[type]:
        return set(map(type, self._node_dict))


class Record(_Notes):
    """Our notes on one state of one graph."""

    def __init__(self, G: nx.Graph) -> None:
        super().__init__(G)
        self.not_converting = BreakEven()
        self.graph: ReachGraph | None = None
        self.is_acyclic: bool | None = None
        self._entries: int | None = None
        self._calls_until_count = 0
        self._last_error = 0

    @property
    def entries(self) -> int:
        """The number of ordered pairs that an edge joins, counted when first needed."""
        if self._entries is None:
            self._entries = self._count()
        return self._entries

    def has_same_edge_count(self, recount: bool) -> bool:
        """Without `recount`, most calls on a large graph take that on trust."""
        # This changes when an exception, perhaps a bulk mutator's, reaches a prompt or a notebook.
        last_error = id(vars(sys).get("last_value"))
        if not recount and self._calls_until_count > 0 and last_error == self._last_error:
            self._calls_until_count -= 1
            return True
        count = self._count()
        if self._entries not in (None, count):
            return False
        self._entries, self._last_error = count, last_error
        if self.nodes > _ALWAYS_COUNTED:
            self._calls_until_count = (self.nodes - 1) // _COUNTED_PER_CALL
        return True

    def _count(self) -> int:
        return sum(map(len, self.adjacency.values()))


def node_list_of(G: nx.Graph) -> NodeList | None:
    """The list of a readable graph that is not a view, or None if it can keep none."""
    if not (_may_cache(G) and _owns_its_dicts(G)):
        return None
    nodes = vars(G).get(_NODE_LIST)
    if nodes is None or not nodes.has_same_nodes(G):
        nodes = vars(G)[_NODE_LIST] = NodeList(G)
    return nodes


def record_of(G: nx.Graph) -> Record | None:
    """The record of `G`, which may have missed a change of edges; or None if `G` can keep none."""
    if not (_may_cache(G) and is_plain(G)):
        return None
    cache = G.__networkx_cache__
    record = cache.get(_RECORD)
    if record is not None and record.has_same_nodes(G):
        return record
    if record is not None:
        forget(G)
    record = cache[_RECORD] = Record(G)
    return record


def checked_record(G: nx.Graph, *, recount: bool = True) -> Record | None:
    """The record of `G` as it is now, or None if nothing may be kept.

    A bulk mutator that raises midway leaves the cache in place. Counting the edges reveals that;
    calls that pass ``recount=False`` share the cost of a count among them.
    """
    record = record_of(G)
    if record is None:
        return None
    if is_being_changed(G):
        forget(G)
        return None
    if not record.has_same_edge_count(recount):
        forget(G)
        return checked_record(G)
    return record


def watch(G: nx.Graph, *, closely: bool = False) -> Callable[[], bool]:
    """For generators: a test of whether `G`, or the graph beneath it, may have changed since.

    Only `closely`, at ten times the cost, does it notice a bulk mutator that starts later and has
    not ended.
    """
    base = base_of(G)
    if isinstance(base, ReachGraph):
        return lambda: False
    cache = getattr(base, "__networkx_cache__", None)
    if cache is None or (not closely and is_being_changed(base)):
        return lambda: True
    token = cache.setdefault(_TOKEN, [])
    return lambda: cache.get(_TOKEN) is not token or (closely and is_being_changed(base))


def is_plain(G: nx.Graph) -> bool:
    """Whether `G` owns its dicts, and only NetworkX's own methods read and change them."""
    return _owns_its_dicts(G) and (
        type(G) in NETWORKX_CLASSES or not overrides(type(G), _ACCESSORS)
    )


def _may_cache(G: nx.Graph) -> bool:
    return getattr(G, "__networkx_cache__", None) is not None and nx.config.cache_converted_graphs


def _owns_its_dicts(G: nx.Graph) -> bool:
    """A view does not: its base or its filter may change."""
    return type(G._adj) in (dict, OrderedDict) and not hasattr(G, "_graph")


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


def stack_depth() -> int:
    """The number of frames that `is_being_changed` would go through."""
    frame, depth = sys._getframe(), 0
    while frame.f_back is not None:
        frame, depth = frame.f_back, depth + 1
    return depth


def _last_entry(G: nx.Graph) -> tuple[Any, Any]:
    return next(reversed(G._adj.items()), (None, None))


def forget(G: nx.Graph) -> None:
    for key in _RECORD, _TOKEN:
        G.__networkx_cache__.pop(key, None)
