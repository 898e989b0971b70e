"""The two-way map between a graph's nodes and the ids 0..n-1."""

import array
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from itertools import compress, count, repeat
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.runtime.keeper import Keeper, kept_property

MISSING = -1

# Integer nodes get a look-up table if it has at most this many slots for each.
_TABLE_SLACK = 8
_INTEGER_TYPES = frozenset({int, *(np.dtype(code).type for code in np.typecodes["AllInteger"])})


class Labels(Keeper, ABC):
    """Nodes in graph order. A node's id is its position."""

    n: int
    # For nodes from a table: its library, and the pickled types of its columns.
    column_types: tuple[str, bytes] | None = None

    @abstractmethod
    def find(self, node: Any) -> int:
        """The id of `node`, or MISSING."""

    @abstractmethod
    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        """The id of each node, or MISSING."""

    @abstractmethod
    def take(self, ids: Array) -> list[Hashable]:
        """The nodes with these ids."""

    def all(self) -> list[Hashable]:
        return self.take(np.arange(self.n))

    def _find_one_by_one(self, nodes: Sequence[Any] | Array) -> Array:
        return np.fromiter(map(self.find, nodes), np.int32, len(nodes))


class RangeLabels(Labels):
    """The nodes of a matrix: each is its own id."""

    def __init__(self, n: int) -> None:
        self.n = n

    def find(self, node: Any) -> int:
        if type(node) is int:
            return node if 0 <= node < self.n else MISSING
        # As in a dict, whatever equals an integer stands for it; and it has that hash.
        try:
            index = hash(node)
            return index if 0 <= index < self.n and node == index else MISSING
        except (TypeError, ValueError):
            return MISSING

    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        values = _as_indices(nodes)
        if values is None:
            return self._find_one_by_one(nodes)
        ids = values.astype(np.int32)
        if len(values) and (
            values.item(values.argmax()) >= self.n
            or (values.dtype.kind == "i" and values.min() < 0)
        ):
            ids[(values < 0) | (values >= self.n)] = MISSING
        return ids

    def take(self, ids: Array) -> list[Hashable]:
        if len(ids) > 2 * self.n:  # repeats can share one object
            return np.arange(self.n).astype(object).take(ids).tolist()
        return ids.tolist()


class _IndexedLabels(Labels):
    """Nodes that a dict, `_index`, finds."""

    _index: Any

    def find(self, node: Any) -> int:
        try:
            return self._index.get(node, MISSING)
        except TypeError:
            return MISSING


class HashedLabels(_IndexedLabels):
    """Any hashable nodes."""

    def __init__(self, nodes: list[Hashable]) -> None:
        self.n = len(nodes)
        self._nodes = np.fromiter(nodes, object, self.n)
        self._is_new = True

    @kept_property
    def _index(self) -> dict[Hashable, int]:
        return dict(zip(self.all(), range(self.n), strict=True))

    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        try:
            # One pass costs a fraction of the index, which a job of one query never needs again.
            if self._is_new and len(nodes) < self.n and not HashedLabels._index.is_built(self):
                self._is_new, index = False, _ids_among(self.all(), set(nodes))
            else:
                index = self._index
            return np.fromiter(map(index.get, nodes, repeat(MISSING)), np.int32, len(nodes))
        except TypeError:
            return self._find_one_by_one(nodes)

    def find_known(self, nodes: Iterable[Any], count: int) -> Array:
        """The ids of `count` nodes that are all in the graph."""
        return np.fromiter(map(self._index.__getitem__, nodes), np.int32, count)

    def take(self, ids: Array) -> list[Hashable]:
        return self._nodes.take(ids).tolist()

    def all(self) -> list[Hashable]:
        return self._nodes.tolist()


class TabledLabels(HashedLabels):
    """Small non-negative integers, found in an array: several times faster than a dict."""

    def __init__(self, nodes: list[Hashable], values: Array) -> None:
        super().__init__(nodes)
        self._slots = RangeLabels(int(values.max()) + 1)
        # The spare last slot is where MISSING lands.
        self._table = np.full(self._slots.n + 1, MISSING, np.int32)
        self._table[values] = np.arange(self.n, dtype=np.int32)

    def find(self, node: Any) -> int:
        return self._table.item(self._slots.find(node))

    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        return self._table.take(self._slots.find_all(nodes))

    def find_known(self, nodes: Iterable[Any], count: int) -> Array:
        return self._table.take(np.fromiter(nodes, np.int64, count))


class PartialLabels(_IndexedLabels):
    """All of a graph's nodes, of which only the `mentioned` can be found: enough for an answer."""

    def __init__(self, nodes: list[Hashable], mentioned: set[Any]) -> None:
        self.n, self._nodes = len(nodes), nodes
        self._index = _ids_among(nodes, mentioned)

    def mentioned(self) -> Array:
        """The ids that can be found, in order."""
        return np.sort(np.fromiter(self._index.values(), np.int32, len(self._index)))

    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        return self._find_one_by_one(nodes)

    def take(self, ids: Array) -> list[Hashable]:
        return list(map(self._nodes.__getitem__, ids.tolist()))

    def all(self) -> list[Hashable]:
        return self._nodes.copy()


def label(nodes: list[Hashable]) -> HashedLabels:
    """The fastest map that suits these distinct nodes."""
    values = _as_integers(nodes) if nodes else None
    if values is None or values.min() < 0 or values.max() >= min(_TABLE_SLACK * len(nodes), 2**31):
        return HashedLabels(nodes)
    return TabledLabels(nodes, values)


def _ids_among(nodes: list[Hashable], wanted: set[Any]) -> dict[Hashable, int]:
    if all(type(v) is int and 0 <= v < len(nodes) and nodes[v] == v for v in wanted):
        return {v: v for v in wanted}
    return {nodes[i]: i for i in compress(count(), map(wanted.__contains__, nodes))}


def _as_indices(nodes: Sequence[Any] | Array) -> Array | None:
    if isinstance(nodes, np.ndarray):
        return nodes if nodes.dtype.kind in "iu" else None
    try:  # this checks and converts in a quarter of NumPy's time
        return np.frombuffer(array.array("I", nodes), np.uintc)
    except (TypeError, OverflowError):
        return None


def _as_integers(nodes: list[Any]) -> Array | None:
    if not _INTEGER_TYPES.issuperset(map(type, nodes)):
        return None
    try:
        return np.fromiter(nodes, np.int64, len(nodes))
    except OverflowError:
        return None
