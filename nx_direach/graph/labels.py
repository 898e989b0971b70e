"""The two-way map between a graph's nodes and the ids 0..n-1."""

from __future__ import annotations

import array
from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Sequence
from itertools import compress, count, repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_direach.runtime.caching import Caching, cached_attribute, cached_function

if TYPE_CHECKING:  # a search of a live graph needs labels, but not the kernels that this loads
    from nx_direach.graph.adjacency import Array

MISSING = -1

# Integer nodes get a look-up table if it has at most this many slots for each.
_TABLE_SLACK = 8
_INTEGER_TYPES = frozenset({int, *(np.dtype(code).type for code in np.typecodes["AllInteger"])})


class Labels(Caching, ABC):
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

    @abstractmethod
    def node(self, place: int) -> Hashable:
        """The node with this id."""

    def all(self) -> list[Hashable]:
        return self.take(np.arange(self.n))

    def types(self) -> set[type]:
        return set(map(type, self.all()))

    def finds_as_a_dict(self) -> bool:
        """Whether a set or dict of the nodes would find just what `find` does."""
        return True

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
        return ids.tolist()

    def node(self, place: int) -> Hashable:
        return place

    def types(self) -> set[type]:
        return {int}


class HashedLabels(Labels):
    """Any hashable nodes."""

    def __init__(self, nodes: Collection[Hashable]) -> None:
        self.n = len(nodes)
        self._nodes = np.fromiter(nodes, object, self.n)

    @cached_attribute
    def _index(self) -> dict[Hashable, int]:
        return dict(zip(self.all(), range(self.n), strict=True))

    def find(self, node: Any) -> int:
        try:
            return self._index.get(node, MISSING)
        except TypeError:
            return MISSING

    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        # Integers that are their own ids spare a large graph the index: 40 ms at 700,000 nodes.
        if not HashedLabels._index.is_built(self) and self._are_own_ids(nodes):
            return np.array(nodes, np.int32)
        try:
            return np.fromiter(map(self._index.get, nodes, repeat(MISSING)), np.int32, len(nodes))
        except TypeError:
            return self._find_one_by_one(nodes)

    def _are_own_ids(self, nodes: Sequence[Any] | Array) -> bool:
        ids = _as_indices(nodes) if set(map(type, nodes)) == {int} else None
        if ids is None or ids.max() >= self.n:
            return False
        there = self.take(ids)
        return set(map(type, there)) == {int} and there == list(nodes)

    def find_known(self, nodes: Iterable[Any], count: int) -> Array:
        """The ids of `count` nodes that are all in the graph."""
        return np.fromiter(map(self._index.__getitem__, nodes), np.int32, count)

    def take(self, ids: Array) -> list[Hashable]:
        return self._nodes.take(ids).tolist()

    def node(self, place: int) -> Hashable:
        return self._nodes[place]

    def all(self) -> list[Hashable]:
        return self._nodes.tolist()


class ScannedLabels(HashedLabels):
    """Nodes listed for one result. On a large view, an index would make its call 3x as long."""

    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        ids = np.fromiter(compress(count(), map(set(nodes).__contains__, self.all())), np.int32)
        id_of = dict(zip(self.take(ids), ids.tolist(), strict=True))
        return np.fromiter(map(id_of.get, nodes, repeat(MISSING)), np.int32, len(nodes))


class IntegerLabels(HashedLabels):
    """Integers in an array of 64 bits. Python's objects for them are made when first needed.

    A graph that has such objects already passes them as `nodes`, since they may be NumPy's.
    """

    def __init__(self, values: Array, nodes: list[Hashable] | None = None) -> None:
        self.n, self.values = len(values), values
        self._given = None if nodes is None else np.fromiter(nodes, object, self.n)

    @cached_attribute
    def _nodes(self) -> Array:
        return self.values.astype(object) if self._given is None else self._given

    def types(self) -> set[type]:
        return {int} if self._given is None else super().types()


class TabledLabels(IntegerLabels):
    """Small non-negative integers, found in an array. A dict makes converting 1.6 times as long."""

    @cached_attribute
    def _slots(self) -> RangeLabels:
        return RangeLabels(int(self.values.max()) + 1)

    @cached_attribute
    def _table(self) -> Array:
        # The spare last slot is where MISSING lands.
        table = np.full(self._slots.n + 1, MISSING, np.int32)
        table[self.values] = np.arange(self.n, dtype=np.int32)
        return table

    def find(self, node: Any) -> int:
        return self._table.item(self._slots.find(node))

    def find_all(self, nodes: Sequence[Any] | Array) -> Array:
        return self._table.take(self._slots.find_all(nodes))

    def find_known(self, nodes: Iterable[Any], count: int) -> Array:
        return self._table.take(np.fromiter(nodes, np.int64, count))


@cached_function
def node_types(labels: Labels) -> set[type]:
    return labels.types()


def label(nodes: list[Hashable]) -> HashedLabels:
    """The fastest map that suits these distinct nodes."""
    values = _as_indices(nodes) if nodes and _INTEGER_TYPES.issuperset(map(type, nodes)) else None
    if values is None or not _fit_a_table(values):
        return HashedLabels(nodes)
    return TabledLabels(values.astype(np.int64), nodes)


def label_integers(values: Array) -> IntegerLabels:
    """The same for one or more integers in an array, which the labels may keep."""
    values = values.astype(np.int64 if int(values.max()) < 2**63 else np.uint64, copy=False)
    return TabledLabels(values) if _fit_a_table(values) else IntegerLabels(values)


def _fit_a_table(values: Array) -> bool:
    return values.min() >= 0 and values.max() < min(_TABLE_SLACK * len(values), 2**31)


def _as_indices(nodes: Sequence[Any] | Array) -> Array | None:
    if isinstance(nodes, np.ndarray):
        return nodes if nodes.dtype.kind in "iu" else None
    try:  # this checks and converts in a quarter of NumPy's time
        return np.frombuffer(array.array("I", nodes), np.uintc)
    except (TypeError, OverflowError):
        return None
