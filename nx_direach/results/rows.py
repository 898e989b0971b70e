"""Read-only views of one row of an answer, in node labels."""

from abc import abstractmethod
from collections.abc import ItemsView, Iterable, Iterator, Mapping, Set, ValuesView
from itertools import count, islice
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import GroupedBlock
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING, Labels

Value = TypeVar("Value")

_SHOWN = 6


class Axis:
    """The nodes along one side of an answer: those with `ids`, or for None all.

    If `labels` has only a part of a graph's nodes, `whole` has them all, and gives their order.
    """

    def __init__(
        self, labels: Labels, ids: Array | None = None, whole: Labels | None = None
    ) -> None:
        self.labels, self.ids, self._whole = labels, ids, whole
        self._whole_ids: Array | None = None
        self._places: dict[int, int] | None = None

    def find(self, node: Any) -> int:
        """The place of `node`, or MISSING."""
        found = self.labels.find(node)
        if self.ids is None:
            return found
        if self._places is None:  # threads may each build it, which costs less than a lock
            self._places = dict(zip(self.ids.tolist(), count()))
        return self._places.get(found, MISSING)

    def in_order(self, places: Array) -> Array:
        """Ascending `places`, in the order in which a row lists their nodes."""
        if self._whole is None:
            return places
        if self._whole_ids is None:
            self._whole_ids = self._whole.find_all(self.all())
        return places[self._whole_ids[places].argsort()]

    def __len__(self) -> int:
        return self.labels.n if self.ids is None else len(self.ids)

    def take(self, places: Array) -> list[Any]:
        return self.labels.take(places if self.ids is None else self.ids[places])

    def all(self) -> list[Any]:
        return self.labels.all() if self.ids is None else self.labels.take(self.ids)


class _Row:
    """One row of an answer. Only iteration builds Python objects."""

    def __init__(self, answer: Answer, row: int, columns: Axis) -> None:
        self._answer, self._row, self._columns = answer, row, columns
        self._block, self._place = answer.locate(row)

    def _entry(self, node: Any) -> int:
        column = self._columns.find(node)
        return 0 if column == MISSING else self._block.get(self._place, column)

    def __contains__(self, node: object) -> bool:
        return self._entry(node) != 0

    def __len__(self) -> int:
        return self._answer.count(self._row)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._columns.take(self._filled_columns()))

    def _filled_columns(self) -> Array:
        return self._columns.in_order(self._block.row(self._place))

    def _abridged(self, entries: Iterable[str]) -> str:
        rest = [f"... {len(self) - _SHOWN:,} more"] if len(self) > _SHOWN else []
        return "{" + ", ".join([*islice(entries, _SHOWN), *rest]) + "}"


class ReachedSet(_Row, Set[Any]):
    """The nodes that one source reaches. Operators and methods give plain sets."""

    def copy(self) -> set[Any]:
        return set(self)

    def union(self, *others: Iterable[Any]) -> set[Any]:
        return set(self).union(*others)

    def intersection(self, *others: Iterable[Any]) -> set[Any]:
        return set(self).intersection(*others)

    def difference(self, *others: Iterable[Any]) -> set[Any]:
        return set(self).difference(*others)

    def symmetric_difference(self, other: Iterable[Any]) -> set[Any]:
        return set(self).symmetric_difference(other)

    def issubset(self, other: Iterable[Any]) -> bool:
        return set(self).issubset(other)

    def issuperset(self, other: Iterable[Any]) -> bool:
        return all(node in self for node in other)

    if TYPE_CHECKING:  # `Set` has these, but promises only another `Set`

        def __and__(self, other: Set[Any]) -> set[Any]: ...
        def __or__(self, other: Set[Any]) -> set[Any]: ...
        def __sub__(self, other: Set[Any]) -> set[Any]: ...
        def __xor__(self, other: Set[Any]) -> set[Any]: ...

    def __reduce__(self) -> tuple[Any, ...]:
        return frozenset, (list(self),)  # the view would take the whole answer along

    @classmethod
    def _from_iterable(cls, nodes: Iterable[Any]) -> set[Any]:
        return set(nodes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Set):
            return NotImplemented
        return len(self) == len(other) and set(self).issuperset(other)

    def __repr__(self) -> str:
        return self._abridged(map(repr, self)) if self else "set()"


class _RowMapping(_Row, Mapping[Any, Value]):
    """A row that maps each of its nodes to the meaning of its entry."""

    @abstractmethod
    def _meanings(self, entries: Array) -> list[Value]: ...

    def __getitem__(self, node: Any) -> Value:
        entry = self._entry(node)
        if entry == 0:
            raise KeyError(node)
        return self._meanings(np.array([entry]))[0]

    def copy(self) -> dict[Any, Value]:
        columns = self._filled_columns()
        rows = np.full(len(columns), self._place)
        entries = cast(GroupedBlock, self._block).lookup(rows, columns)
        return dict(zip(self._columns.take(columns), self._meanings(entries), strict=True))

    def items(self) -> ItemsView[Any, Value]:
        return self.copy().items()

    def values(self) -> ValuesView[Value]:
        return self.copy().values()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)

    def __repr__(self) -> str:
        return self._abridged(f"{node!r}: {self[node]!r}" for node in self)


class DistanceRow(_RowMapping[int]):
    """The distance to each node that one source reaches."""

    def _meanings(self, entries: Array) -> list[int]:
        return (entries - 1).tolist()


class LastReaching(_RowMapping[Any]):
    """For each node that one path reaches, the last node of the path that reaches it."""

    def __init__(self, answer: Answer, row: int, columns: Axis, path: Array) -> None:
        super().__init__(answer, row, columns)
        self._path = path

    def _meanings(self, entries: Array) -> list[Any]:
        return self._columns.labels.take(self._path[entries - 1])
