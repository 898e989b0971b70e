"""NetworkX's dicts of nodes, successors and predecessors, made from arrays as they are read.

A NetworkX graph is three dicts: `_node`, `_adj` and `_pred`. Here they start as mappings that
build one row at a time, so a small question costs little on any graph. Once all rows are asked
for, or many have been, real dicts are filled and take the place of those mappings. NetworkX's code
then runs at its usual speed.

A node's predecessors are in the order of the nodes, as in any copy of a NetworkX graph.
"""

from __future__ import annotations

import weakref
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import islice, repeat
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx

from nx_direach.graph.read_only import Dropped, ReadOnlyDict, WatchedDict
from nx_direach.runtime import settings
from nx_direach.runtime.caching import Caching, cached_attribute
from nx_direach.runtime.loading import load
from nx_direach.runtime.memory import collector_paused, require

if TYPE_CHECKING:
    from nx_direach.graph.adjacency import Array
    from nx_direach.graph.attributes import Attributes
    from nx_direach.graph.digraph import Digraph
    from nx_direach.graph.labels import Labels

# A row with its entry among the rows; an entry of a row; an edge's own dict; a number in that.
_ROW_BYTES, _ENTRY_BYTES, _ATTRIBUTES_BYTES, _NUMBER_BYTES = 290, 55, 210, 60
# A row takes this many times as long to build alone as in a fill.
_SLOWER_ALONE = 8
# The rows that are built alone are weighed each time that they have grown by so much.
_REVIEW_BYTES = 1 << 16


class Filled(NamedTuple):
    nodes: dict[Hashable, Any]
    successors: dict[Hashable, Any]
    predecessors: dict[Hashable, Any]

    def give_to(self, G: nx.Graph) -> None:
        _set_dicts(G, *self)


class GraphDicts(Caching):
    """The dicts of one prepared graph, for each NetworkX graph that stands on them."""

    def __init__(
        self, labels: Labels, digraph: Digraph, directed: bool, attributes: Attributes
    ) -> None:
        self.labels, self.digraph, self.directed = labels, digraph, directed
        self.attributes = attributes
        self.filled: Filled | None = None
        # The successors and the predecessors that have been read so far.
        self.rows: tuple[dict[Hashable, Any], ...] = {}, {}
        self._row_bytes = self._reviewed_bytes = 0
        self._graphs: list[weakref.ref[nx.Graph]] = []

    def attach(self, G: nx.Graph, kind: type[Rows]) -> None:
        """Let `G` read these dicts, through rows of this `kind` until they are filled."""
        _set_dicts(G, Nodes(self), kind(self, False), kind(self, True))
        self._graphs.append(weakref.ref(G))
        if self.filled:
            self.filled.give_to(G)

    @cached_attribute
    def dropped_from_edges(self) -> Dropped:
        return Dropped(self.attributes.dropped, are_of_edges=True)

    @cached_attribute
    def dropped_from_nodes(self) -> Dropped:
        return Dropped(self.attributes.dropped_from_nodes, are_of_edges=False)

    def start_call(self) -> None:
        """A new call gets its own warnings."""
        self.dropped_from_edges.start_call()
        self.dropped_from_nodes.start_call()

    def number_of_edges(self) -> int:
        if self.directed:
            return self.digraph.m
        return (self.digraph.m + len(self.digraph.self_loops)) // 2

    def id_of(self, node: Any) -> int:
        if (found := self.labels.find(node)) < 0:
            hash(node)  # a dict raises TypeError for what could never be a key
            raise KeyError(node)
        return found

    def read_row(self, node: Any, reverse: bool) -> ReadOnlyDict:
        """Build a row, and keep it."""
        owner, edges = self.id_of(node), self.digraph.edges(reverse)
        span = slice(edges.indptr.item(owner), edges.indptr.item(owner + 1))
        is_placed = reverse and self.attributes.kept
        data = self._edge_dicts(self.digraph.predecessor_places[span] if is_placed else span)
        row = ReadOnlyDict(zip(self.labels.take(edges.indices[span]), data, strict=False))
        # The graph's own object is the key, since Python takes some distinct times to be equal.
        self.rows[reverse][self.labels.node(owner)] = row
        self._row_bytes += _ROW_BYTES + len(row) * (_ENTRY_BYTES + self._bytes_of_attributes)
        if self._row_bytes > self._reviewed_bytes + _REVIEW_BYTES:
            self._review()
        return row

    def fill(self) -> Filled:
        """Build all rows, keep them, and hand them to the attached graphs."""
        with self.lock("fill"):
            if self.filled is None:
                self.filled = filled = self.build()
                self.rows = filled.successors, filled.predecessors
                for G in (reference() for reference in self._graphs):
                    if G is not None:
                        filled.give_to(G)
            return self.filled

    def build(self, row_type: type = ReadOnlyDict) -> Filled:
        """New dicts for the whole graph, if they fit in the budget."""
        what = f"A set of NetworkX's dicts for all {self.digraph.m:,} edges of a prepared graph"
        remedy = "Call this on a subgraph, or use one of nx_direach's own queries"
        require(self._bytes_of_fill, settings.max_memory(), what, remedy)
        with collector_paused():
            nodes, data = self.labels.all(), self._edge_dicts(slice(None))
            objects = load("numpy").fromiter(nodes, object, len(nodes))

            def rows(reverse: bool, data: Iterable[Any]) -> dict[Hashable, Any]:
                edges = self.digraph.edges(reverse)
                entries = zip(objects.take(edges.indices).tolist(), data, strict=False)
                made = map(row_type, map(islice, repeat(entries), edges.degrees().tolist()))
                return dict(zip(nodes, made, strict=True))

            successors = predecessors = rows(False, data)
            if self.directed:
                if isinstance(data, list):
                    data = map(data.__getitem__, self.digraph.predecessor_places.tolist())
                predecessors = rows(True, data)
            return Filled(dict.fromkeys(nodes, self.node_dict), successors, predecessors)

    def _review(self) -> None:
        """Fill once the single rows have cost as much. If that won't fit, keep only some."""
        budget = settings.max_memory()
        if self._bytes_of_fill <= budget:
            if sum(map(len, self.rows)) * _SLOWER_ALONE > self.labels.n * (1 + self.directed):
                self.fill()
        elif self._row_bytes > budget // 2 and self.filled is None:
            self.rows, self._row_bytes = ({}, {}), 0
        self._reviewed_bytes = self._row_bytes

    @cached_attribute
    def _bytes_of_attributes(self) -> int:
        kept = len(self.attributes.kept)
        return kept and _ATTRIBUTES_BYTES + kept * _NUMBER_BYTES

    @cached_attribute
    def _bytes_of_fill(self) -> int:
        n, m = self.digraph.n, self.digraph.m
        rows = (1 + self.directed) * (n * _ROW_BYTES + m * _ENTRY_BYTES)
        return rows + m * self._bytes_of_attributes

    @cached_attribute
    def node_dict(self) -> ReadOnlyDict:
        """The attributes that all nodes share: none."""
        return _attribute_dicts([()], self.dropped_from_nodes)[0]

    @cached_attribute
    def _bare_edge_dict(self) -> ReadOnlyDict:
        return _attribute_dicts([()], self.dropped_from_edges)[0]

    def _edge_dicts(self, edges: Array | slice) -> Iterable[ReadOnlyDict]:
        if not self.attributes.kept:
            return repeat(self._bare_edge_dict)
        return _attribute_dicts(self.attributes.items_of(edges), self.dropped_from_edges)

    def __reduce__(self) -> tuple[Any, ...]:
        return GraphDicts, (self.labels, self.digraph, self.directed, self.attributes)


def _attribute_dicts(items: Iterable[Any], dropped: Dropped) -> list[Any]:
    if not dropped.names:
        return list(map(ReadOnlyDict, items))
    dicts = list(map(WatchedDict, items))
    for each in dicts:
        each.dropped = dropped
    return dicts


def _set_dicts(G: nx.Graph, nodes: Any, successors: Any, predecessors: Any) -> None:
    G._node, G._adj = nodes, successors
    if G.is_directed():
        G._pred = predecessors


class Nodes(Mapping[Any, Any]):
    """Each node's attributes."""

    def __init__(self, dicts: GraphDicts) -> None:
        self.dicts = dicts

    def __getitem__(self, node: Any) -> Any:
        self.dicts.id_of(node)
        return self.dicts.node_dict

    def __contains__(self, node: object) -> bool:
        if (filled := self.dicts.filled) is not None:
            return node in filled.nodes
        hash(node)
        return self.dicts.labels.find(node) >= 0

    def __iter__(self) -> Iterator[Any]:
        return iter(self.dicts.labels.all())

    def __len__(self) -> int:
        return self.dicts.labels.n

    def __repr__(self) -> str:
        return repr(dict(self.items()))


class Rows(Nodes):
    """Each node's successors, or with `reverse` its predecessors. They keep to any budget."""

    def __init__(self, dicts: GraphDicts, reverse: bool) -> None:
        self.dicts, self._reverse = dicts, reverse

    def __getitem__(self, node: Any) -> Any:
        row = self.dicts.rows[self._reverse].get(node)
        return self.dicts.read_row(node, self._reverse) if row is None else row

    def items(self) -> Any:
        return super().items() if self.dicts.filled is None else self._all().items()

    def _all(self) -> dict[Hashable, Any]:
        filled = self.dicts.filled or self.dicts.fill()
        return filled.predecessors if self._reverse else filled.successors


class FillingRows(Rows):
    """Rows that are filled for whoever goes through them all, or else refused."""

    def __iter__(self) -> Iterator[Any]:
        return iter(self._all())

    def items(self) -> Any:
        return self._all().items()

    def values(self) -> Any:
        return self._all().values()
