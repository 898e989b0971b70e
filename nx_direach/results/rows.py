"""Read-only views of one row of an answer, in node labels."""

from abc import abstractmethod
from collections.abc import (
    Callable,
    ItemsView,
    Iterable,
    Iterator,
    KeysView,
    Mapping,
    Set,
    ValuesView,
)
from functools import cached_property
from itertools import islice
from typing import Any, TypeVar, cast

from networkx.classes.reportviews import NodeView

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING
from nx_direach.results.axis import Axis
from nx_direach.results.copies import Copies

Value = TypeVar("Value")

_SHOWN = 6
# In entries of a plain copy: what a look-up in the block costs, and what any copy costs besides.
_LOOK_UP, _COPYING = 48, 480


class _Row:
    """One row of an answer. It reads the block until that has cost as much as a plain copy."""

    def __init__(self, answer: Answer, row: int, columns: Axis, copies: Copies) -> None:
        self._answer, self._row, self._columns, self._copies = answer, row, columns, copies
        self._block, self._place = answer.locate(row)
        self._copy: Any = None
        self._spent = 0
        # To list a row of a tile takes a pass over all its columns. So does counting its entries,
        # which therefore join the price only once this much has been spent.
        self._overhead = _COPYING + (0 if type(self._block) is RowBlock else answer.width // 8)
        self._price = self._overhead

    @abstractmethod
    def _new_copy(self) -> Any: ...

    def _earned_copy(self, cost: int) -> Any:
        """For a row without a copy: a new one that it keeps, if this `cost` pays for it."""
        self._spent += cost
        if self._spent <= self._price:
            return None
        self._price = self._overhead + len(self)
        if self._spent <= self._price:
            return None
        self._spent = 0
        if not (self._columns.labels.finds_as_a_dict() and self._copies.make_room(self, len(self))):
            return None
        copy = self._copy = self._new_copy()
        return copy

    def _whole(self) -> Any:
        """A copy that the caller must not change or pass on. From its second use it is kept."""
        if (copy := self._copy) is None:
            copy = self._earned_copy(self._overhead + len(self))
        return self._new_copy() if copy is None else copy

    def _entry(self, node: Any) -> int:
        self._earned_copy(_LOOK_UP)
        column = self._columns.find(node)
        return 0 if column == MISSING else self._block.get(self._place, column)

    def __contains__(self, node: object) -> bool:
        if (copy := self._copy) is None:
            return self._entry(node) != 0
        try:
            return node in copy
        except TypeError:  # what can't be hashed is no node
            return False

    def __len__(self) -> int:
        return self._answer.count(self._row) if (copy := self._copy) is None else len(copy)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._columns.take(self._filled_columns()))

    def _filled_columns(self) -> Array:
        return self._columns.in_order(self._block.row(self._place))

    def _abridged(self, entries: Iterable[str]) -> str:
        rest = [f"... {len(self) - _SHOWN:,} more"] if len(self) > _SHOWN else []
        return "{" + ", ".join([*islice(entries, _SHOWN), *rest]) + "}"


class ReachedSet(_Row, Set[Any]):
    """The nodes that one source reaches. Operators and methods give plain sets."""

    def _new_copy(self) -> set[Any]:
        return set(self._columns.take(self._block.row(self._place)))

    def copy(self) -> set[Any]:
        return self._new_copy() if (copy := self._copy) is None else copy.copy()

    def _among(self, nodes: Set[Any]) -> set[Any]:
        """A set that agrees with this row on `nodes`. For a few of them, it is no whole copy."""
        if (copy := self._copy) is not None:
            return copy
        if len(nodes) * _LOOK_UP < len(self) or not self._columns.labels.finds_as_a_dict():
            return {node for node in nodes if node in self}
        return self._whole()

    def _overlapping(self, other: Iterable[Any]) -> tuple[set[Any], Set[Any]]:
        """Plain sets for this row and `other`, right at least about the nodes that they share."""
        if type(other) is type(self) and (mine := self._copy) and (theirs := other._copy):
            return mine, theirs
        if isinstance(other, ReachedSet) and len(self) < len(other):
            return (mine := self._whole()), other._among(mine)
        return self._among(theirs := _plain(other)), theirs

    def __and__(self, other: Iterable[Any]) -> set[Any]:
        if not hasattr(other, "__iter__"):
            return NotImplemented
        mine, theirs = self._overlapping(other)
        return mine & theirs

    def __or__(self, other: Iterable[Any]) -> set[Any]:
        return self.union(other) if hasattr(other, "__iter__") else NotImplemented

    def __sub__(self, other: Iterable[Any]) -> set[Any]:
        return self.difference(other) if hasattr(other, "__iter__") else NotImplemented

    def __rsub__(self, other: Iterable[Any]) -> set[Any]:
        if not hasattr(other, "__iter__"):
            return NotImplemented
        return (theirs := set(other)) - self._among(theirs)

    def __xor__(self, other: Iterable[Any]) -> set[Any]:
        return self.symmetric_difference(other) if hasattr(other, "__iter__") else NotImplemented

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __le__(self, other: Set[Any]) -> bool:
        return self.issubset(other) if isinstance(other, Set) else NotImplemented

    def __ge__(self, other: Set[Any]) -> bool:
        return self.issuperset(other) if isinstance(other, Set) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Set):
            return NotImplemented
        return len(self) == len(other) and self._whole() == _plain(other)

    def __hash__(self) -> int:
        return self._hashed

    @cached_property
    def _hashed(self) -> int:
        return hash(frozenset(self._whole()))

    def union(self, *others: Iterable[Any]) -> set[Any]:
        return self._whole().union(*map(_plain, others))

    def intersection(self, *others: Iterable[Any]) -> set[Any]:
        if not others:
            return self.copy()
        shared = self & others[0]
        return shared.intersection(*[_plain(other, among=shared) for other in others[1:]])

    def difference(self, *others: Iterable[Any]) -> set[Any]:
        mine = self._whole()
        return mine.difference(*[_plain(other, among=mine) for other in others])

    def symmetric_difference(self, other: Iterable[Any]) -> set[Any]:
        return self._whole() ^ _plain(other)

    def isdisjoint(self, other: Iterable[Any]) -> bool:
        if not isinstance(other, set | frozenset | ReachedSet):  # it may be costly to finish
            return not any(map(self.__contains__, other))
        mine, theirs = self._overlapping(other)
        return mine.isdisjoint(theirs)

    def issubset(self, other: Iterable[Any]) -> bool:
        if isinstance(other, Set) and len(other) < len(self):
            return False
        return (mine := self._whole()) <= _plain(other, among=mine)

    def issuperset(self, other: Iterable[Any]) -> bool:
        if isinstance(other, ReachedSet):
            return other.issubset(self)
        if isinstance(other, set | frozenset):
            return self._among(other) >= other
        return all(map(self.__contains__, other))

    def __reduce__(self) -> tuple[Any, ...]:
        return frozenset, (list(self),)  # the view would take the whole answer along

    def __repr__(self) -> str:
        return self._abridged(map(repr, self)) if self else "set()"


class SearchedSet(ReachedSet):
    """A row that a search of the live graph has left as a set, which serves as its copy.

    Only to list it in order does it need the `columns`, which take far longer than that search.
    """

    def __init__(self, nodes: set[Any], columns: Callable[[], Axis]) -> None:
        self._copy, self._get_columns = nodes, columns

    def __iter__(self) -> Iterator[Any]:
        columns = self._get_columns()
        return iter(columns.take(columns.in_order(columns.labels.find_all([*self._copy]))))


def _plain(nodes: Iterable[Any], among: Set[Any] | None = None) -> Set[Any]:
    """A built-in set of `nodes`, not to be changed. With `among`, it is right only about those."""
    if isinstance(nodes, set | frozenset):
        return nodes
    if isinstance(nodes, ReachedSet):
        return nodes._whole() if among is None else nodes._among(among)
    if among is not None and isinstance(nodes, KeysView | NodeView):  # which may be long
        return {node for node in among if node in nodes}
    return set(nodes)


class _RowMapping(_Row, Mapping[Any, Value]):
    """A row that maps each of its nodes to the meaning of its entry."""

    @abstractmethod
    def _meaning(self, entry: int) -> Value: ...

    @abstractmethod
    def _meanings(self, entries: Array) -> list[Value]: ...

    def __getitem__(self, node: Any) -> Value:
        if (copy := self._copy) is not None:
            try:
                return copy[node]
            except TypeError:
                raise KeyError(node) from None
        if (entry := self._entry(node)) == 0:
            raise KeyError(node)
        return self._meaning(entry)

    def __iter__(self) -> Iterator[Any]:
        return super().__iter__() if (copy := self._copy) is None else iter(copy)

    def get(self, node: Any, default: Any = None) -> Any:
        return self[node] if node in self else default  # noqa: SIM401

    def copy(self) -> dict[Any, Value]:
        return self._new_copy() if (copy := self._copy) is None else copy.copy()

    def _new_copy(self) -> dict[Any, Value]:
        columns = self._filled_columns()
        entries = cast(GroupedBlock, self._block).entries_at(self._place, columns)
        return dict(zip(self._columns.take(columns), self._meanings(entries), strict=True))

    def items(self) -> ItemsView[Any, Value]:
        return self._whole().items()

    def values(self) -> ValuesView[Value]:
        return self._whole().values()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)

    def __repr__(self) -> str:
        return self._abridged(f"{node!r}: {self[node]!r}" for node in self)


class DistanceRow(_RowMapping[int]):
    """The distance to each node that one source reaches."""

    def _meaning(self, entry: int) -> int:
        return entry - 1

    def _meanings(self, entries: Array) -> list[int]:
        return (entries - 1).tolist()


class LastReaching(_RowMapping[Any]):
    """For each node that one path reaches, the last node of the path that reaches it."""

    def __init__(
        self, answer: Answer, row: int, columns: Axis, copies: Copies, path: Array
    ) -> None:
        super().__init__(answer, row, columns, copies)
        self._path = path

    def _meaning(self, entry: int) -> Any:
        return self._columns.labels.node(self._path.item(entry - 1))

    def _meanings(self, entries: Array) -> list[Any]:
        return self._columns.labels.take(self._path[entries - 1])
