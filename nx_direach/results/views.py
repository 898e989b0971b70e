"""Read-only views of an answer, in node labels."""

from collections.abc import Hashable, ItemsView, Iterable, Iterator, Mapping, Set, ValuesView
from itertools import count, islice
from typing import Any, NoReturn, cast

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Plan
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING, Labels
from nx_direach.results import exports, tables
from nx_direach.results.pair_list import PairList
from nx_direach.results.summary import html_summary

_SHOWN = 6


class Axis:
    """The nodes along one side of an answer: those with `ids`, or for None all."""

    def __init__(self, labels: Labels, ids: Array | None = None) -> None:
        self.labels, self.ids = labels, ids
        self._places: dict[int, int] | None = None

    def find(self, node: Any) -> int:
        """The place of `node`, or MISSING."""
        found = self.labels.find(node)
        if self.ids is None:
            return found
        if self._places is None:  # threads may each build it, which costs less than a lock
            self._places = dict(zip(self.ids.tolist(), count()))
        return self._places.get(found, MISSING)

    def take(self, places: Array) -> list[Hashable]:
        return self.labels.take(places if self.ids is None else self.ids[places])

    def all(self) -> list[Hashable]:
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

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._columns.take(self._block.row(self._place)))

    def _abridged(self, entries: Iterable[str]) -> str:
        rest = [f"... {len(self) - _SHOWN:,} more"] if len(self) > _SHOWN else []
        return "{" + ", ".join([*islice(entries, _SHOWN), *rest]) + "}"


class ReachedSet(_Row, Set[Hashable]):
    """The nodes that one source reaches. Operators and methods give plain sets."""

    def copy(self) -> set[Hashable]:
        return set(self)

    def union(self, *others: Iterable[Any]) -> set[Hashable]:
        return set(self).union(*others)

    def intersection(self, *others: Iterable[Any]) -> set[Hashable]:
        return set(self).intersection(*others)

    def difference(self, *others: Iterable[Any]) -> set[Hashable]:
        return set(self).difference(*others)

    def symmetric_difference(self, other: Iterable[Any]) -> set[Hashable]:
        return set(self).symmetric_difference(other)

    def issubset(self, other: Iterable[Any]) -> bool:
        return set(self).issubset(other)

    def issuperset(self, other: Iterable[Any]) -> bool:
        return all(node in self for node in other)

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


class LastReaching(_Row, Mapping[Hashable, Hashable]):
    """For each node that one path reaches, the last node of the path that reaches it."""

    def __init__(self, answer: Answer, row: int, columns: Axis, path: Array) -> None:
        super().__init__(answer, row, columns)
        self._path = path

    def __getitem__(self, node: Hashable) -> Hashable:
        position = self._entry(node)
        if position == 0:
            raise KeyError(node)
        return self._columns.take(self._path[position - 1 : position])[0]

    def items(self) -> ItemsView[Hashable, Hashable]:
        return self._as_dict().items()

    def values(self) -> ValuesView[Hashable]:
        return self._as_dict().values()

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._as_dict(),)

    def _as_dict(self) -> dict[Hashable, Hashable]:
        columns = self._block.row(self._place)
        positions = cast(GroupedBlock, self._block).lookup(
            np.full(len(columns), self._place), columns
        )
        nodes = self._columns.take
        return dict(zip(nodes(columns), nodes(self._path[positions - 1]), strict=True))

    def __repr__(self) -> str:
        return self._abridged(f"{node!r}: {self[node]!r}" for node in self)


class PathReachability(list[LastReaching]):
    """A list with a mapping for each path, and the `plan` that made them."""

    plan: Plan


class Reachability(Mapping[Hashable, ReachedSet]):
    """A read-only mapping from each source to a read-only set of the nodes that it reaches.

    It equals the matching dict of sets, but ``in`` and ``len`` on a row build no Python set.
    Every export is in the order of `sources`, and within a source in the order of `targets`.
    A source reaches itself; ``include_source=False`` leaves that pair out, even on a cycle, as
    ``nx.descendants`` does.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> R = nxd.multi_source_reachability(nx.DiGraph(["ab", "bc"]), ["b", "a"])
    >>> R["b"], "a" in R["b"], R.counts()
    ({'b', 'c'}, False, {'b': 2, 'a': 3})
    >>> R.to_numpy().astype(int)
    array([[0, 1, 1],
           [1, 1, 1]])
    """

    def __init__(
        self, answer: Answer, sources: Axis, columns: Axis, is_block: bool = False
    ) -> None:
        self._answer, self._sources, self._columns = answer, sources, columns
        self._is_block = is_block

    @property
    def sources(self) -> list[Hashable]:
        """Which node does each row of an export stand for?"""
        return self._sources.all()

    @property
    def targets(self) -> list[Hashable]:
        """Which node does each column of a matrix export stand for?"""
        return self._columns.all()

    @property
    def plan(self) -> Plan:
        """Which method ran, and why."""
        return self._answer.plan

    @property
    def adj(self) -> NoReturn:
        # NetworkX's constructors ask for this first. They would take sources for edges.
        raise TypeError("a Reachability is not a graph; nx.DiGraph(R.to_dict()) makes one of it")

    def __getitem__(self, source: Hashable) -> ReachedSet:
        row = self._sources.find(source)
        if row == MISSING:
            raise KeyError(source)
        return ReachedSet(self._answer, row, self._columns)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._sources.all())

    def __len__(self) -> int:
        return self._answer.size

    def __repr__(self) -> str:
        shape = f"{len(self):,} sources over {self._answer.width:,} nodes"
        return f"<Reachability of {shape}, by {self.plan.method}>"

    def _repr_html_(self) -> str:
        pairs = int(self._pairs(True).counts().sum())
        shape = f"{len(self):,} sources and {self._answer.width:,} targets"
        first = self._sources.take(np.arange(min(len(self), _SHOWN)))
        rows = [(s, ReachedSet(self._answer, row, self._columns)) for row, s in enumerate(first)]
        return html_summary(f"Reachability: {pairs:,} pairs among {shape}", rows, len(self))

    def _pairs(self, include_source: bool) -> PairList:
        assert self._sources.ids is not None
        return PairList(self._answer, self._sources.ids, self._columns.ids, include_source)

    def counts(self, *, include_source: bool = True) -> dict[Hashable, int]:
        """How many nodes does each source reach?"""
        return dict(zip(self, self._pairs(include_source).counts().tolist(), strict=True))

    def to_dict(self, *, include_source: bool = True) -> dict[Hashable, set[Hashable]]:
        """A plain dict of plain sets."""
        sets = dict(zip(self, exports.to_sets(self._answer, self._columns.take), strict=True))
        if not include_source:
            for source, reached in sets.items():
                reached.discard(source)
        return sets

    def to_pandas(self, *, include_source: bool = True, categorical: bool = True) -> Any:
        """A ``pandas.DataFrame`` with a row for each pair, in the columns source and target.

        Strings come out as sorted categories, integers as int64, and other nodes as they are.
        With ``categorical=False`` strings are plain, which suits a join or a map.
        """
        pairs, labels = self._pairs(include_source), self._columns.labels
        return tables.to_pandas(pairs, labels, self._is_block, categorical)

    def to_polars(self, *, include_source: bool = True, categorical: bool = True) -> Any:
        """The same table as a ``polars.DataFrame``. Mixed types and tuples raise TypeError."""
        return tables.to_polars(self._pairs(include_source), self._columns.labels, categorical)

    def to_arrow(self, *, include_source: bool = True, categorical: bool = True) -> Any:
        """The same table as a ``pyarrow.Table``. Mixed types and tuples raise TypeError."""
        return tables.to_arrow(self._pairs(include_source), self._columns.labels, categorical)

    def to_numpy(self) -> Array:
        """A Boolean array."""
        return exports.to_numpy(self._answer)

    def to_scipy(self) -> Any:
        """A Boolean ``scipy.sparse.csr_array`` with sorted indices."""
        return exports.to_scipy(self._answer)

    def to_graphblas(self) -> Any:
        """A Boolean ``graphblas.Matrix``."""
        return exports.to_graphblas(self._answer)
