"""Read-only views of an answer, in node labels.

Nodes are annotated as `Any`, so that a caller's code may treat them as what they are.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NoReturn, TypeVar

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.options import Plan
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING
from nx_direach.results import exports, tables
from nx_direach.results.axis import Axis
from nx_direach.results.copies import Copies
from nx_direach.results.layout import Found, InSets, Layout
from nx_direach.results.notebook import html_summary
from nx_direach.results.pair_list import PairList
from nx_direach.results.rows import DistanceRow, LastReaching, ReachedSet, SearchedSet
from nx_direach.runtime.loading import load

Row = TypeVar("Row", ReachedSet, DistanceRow)

_SHOWN = 6


class PathReachability(list[LastReaching]):
    """A list with a mapping for each path, and the `plan` that made them."""

    plan: Plan


class _BySource(Mapping[Any, Row]):
    """A mapping from each source to its row, with the exports that all such answers have."""

    _row: type[Row]
    _as_a_graph: str

    def __init__(self, found: Found, max_memory: int, is_block: bool = False) -> None:
        self._found, self._max_memory, self._is_block = found, max_memory, is_block
        # The rows that were asked for, since each knows how much it has been used.
        self._views: dict[Any, Row] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._found, self._max_memory, self._is_block)

    @cached_property
    def _copies(self) -> Copies:
        return Copies(self._max_memory, self._rows.answer.nbytes)

    @cached_property
    def _rows(self) -> Layout:
        """For reading row by row. Exports need `_layout`."""
        return self._found.with_any_ids()

    @cached_property
    def _layout(self) -> Layout:
        return self._found.with_whole_ids()

    @property
    def _answer(self) -> Answer:
        return self._layout.answer

    @property
    def _places(self) -> Axis | None:
        return self._layout.columns if self._layout.is_narrow else None

    @property
    def sources(self) -> list[Any]:
        """Which node does each row of an export stand for?"""
        return self._rows.sources.all()

    @property
    def targets(self) -> list[Any]:
        """Which node does each column of a matrix export stand for?"""
        return self._layout.targets.all()

    @property
    def plan(self) -> Plan:
        """Which ``method`` ran, and the ``reason`` for it.

        It also has the ``diameter`` of any shortcut, the number of ``shortcut_edges``, and the
        rounds of ``products``.
        """
        return self._found.plan

    @property
    def adj(self) -> NoReturn:
        # NetworkX's constructors ask for this first. They would take sources for edges.
        kind = type(self).__name__
        raise TypeError(f"a {kind} is not a graph; {self._as_a_graph} makes one of it")

    def __getitem__(self, source: Any) -> Row:
        try:
            return self._views[source]
        except (KeyError, TypeError):
            pass
        return self._new_view(source)

    def _new_view(self, source: Any) -> Row:
        if (row := self._rows.sources.find(source)) == MISSING:
            raise KeyError(source)
        if len(self._views) >= self._copies.most_views:
            self._views.clear()
        view = self._view(self._rows, row)
        if self._rows.sources.labels.finds_as_a_dict():
            self._views[source] = view
        return view

    def _view(self, layout: Layout, row: int) -> Row:
        return self._row(layout.answer, row, layout.columns, self._copies)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.sources)

    def __len__(self) -> int:
        return self._rows.answer.size

    def __repr__(self) -> str:
        shape = f"{len(self):,} sources over {len(self._layout.targets):,} nodes"
        return f"<{type(self).__name__} of {shape}, by {self.plan.method}>"

    def _repr_html_(self) -> str:
        pairs = int(self._pairs(True).counts().sum())
        shape = f"{len(self):,} sources and {len(self._layout.targets):,} targets"
        first = self._layout.sources.take(np.arange(min(len(self), _SHOWN)))
        rows = [(source, self._view(self._layout, row)) for row, source in enumerate(first)]
        title = f"{type(self).__name__}: {pairs:,} pairs among {shape}"
        return html_summary(title, rows, len(self))

    def _pairs(self, include_source: bool) -> PairList:
        return self._layout.pairs(include_source)

    def counts(self, *, include_source: bool = True) -> dict[Any, int]:
        """How many nodes does each source reach?"""
        return dict(zip(self, self._rows.pairs(include_source).counts().tolist(), strict=True))

    def to_pandas(self, *, include_source: bool = True, categorical: bool = True) -> Any:
        """A ``pandas.DataFrame`` with a row for each pair: source, target, and any distance.

        Strings come out as sorted categories, integers as int64, and times as times. With
        ``categorical=False`` the columns are plain, and have the type of any table that the graph
        came from, which suits a join or a map.
        """
        pairs, labels = self._pairs(include_source), self._layout.columns.labels
        table = tables.to_pandas(pairs, labels, self._is_block, categorical)
        if pairs.has_distances:
            table["distance"] = load("pandas").Series(pairs.distances(), copy=False)
        return table

    def to_polars(self, *, include_source: bool = True, categorical: bool = True) -> Any:
        """Like `to_pandas`, but a ``polars.DataFrame``. Mixed types and tuples raise TypeError."""
        pairs = self._pairs(include_source)
        table = tables.to_polars(pairs, self._layout.columns.labels, categorical)
        return table.with_columns(distance=pairs.distances()) if pairs.has_distances else table

    def to_arrow(self, *, include_source: bool = True, categorical: bool = True) -> Any:
        """Like `to_pandas`, but a ``pyarrow.Table``. Mixed types and tuples raise TypeError."""
        pairs = self._pairs(include_source)
        table = tables.to_arrow(pairs, self._layout.columns.labels, categorical)
        return (
            table.append_column("distance", [pairs.distances()]) if pairs.has_distances else table
        )

    def to_numpy(self) -> Array:
        """An array: Boolean, or of float distances with ``inf`` where there is no path."""
        return exports.to_numpy(self._answer, self._places)

    def to_scipy(self) -> Any:
        """A ``scipy.sparse.csr_array`` with sorted indices: Boolean, or of int32 distances."""
        return exports.to_scipy(self._answer, self._places)

    def to_graphblas(self) -> Any:
        """A ``graphblas.Matrix``: Boolean, or of int32 distances."""
        return exports.to_graphblas(self._answer, self._places)


class Reachability(_BySource[ReachedSet]):
    """A read-only mapping from each source to a read-only set of the nodes that it reaches.

    It equals the matching dict of sets, but a row builds a Python set only if it is used often.
    Every export is in the order of `sources`, and within a source in the order of `targets`.
    A source reaches itself; ``include_source=False`` leaves that pair out, even on a cycle, as
    ``nx.descendants`` does.

    Notes
    -----
    `sources` and `targets` are in the order that you gave, or else in the graph's order. Each set
    has the operators and methods of a ``frozenset``, and its hash. The sets that rows keep take at
    most a quarter of what the answer leaves of ``max_memory``. A notebook shows the number of pairs
    and the first few sources.

    Unless you pass ``categorical=False``, nodes come out in a table as follows:

    - Text becomes categories, at most 8 bytes per pair. Both columns share their categories, which
      pandas sorts as text. Some may be in no pair. Those show in ``value_counts()``, and before
      pandas 3 in a ``groupby`` without ``observed=True``.
    - Integers and floats get 64 bits, unsigned if need be. Wider integers become decimals, or
      objects in pandas.
    - Times keep their nanoseconds and zone. A bare offset becomes UTC.
    - Dates, durations, decimals, bytes and Booleans get the library's type for them.
    - UUIDs stay UUIDs, but become bytes in Polars and before PyArrow 18.
    - Tuples, other objects and mixed types become objects in pandas. Polars and PyArrow can't hold
      them, so those exports raise TypeError.

    PyArrow, Polars and DuckDB can read all these back from Parquet, except for objects and for
    decimals of over 38 digits. pandas can't write integers beyond 64 bits. With an early PyArrow it
    can't write UUIDs either.

    An export that exceeds the setting ``max_memory`` raises MemoryError.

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

    _row, _as_a_graph = ReachedSet, "nx.DiGraph(R.to_dict())"

    def _new_view(self, source: Any) -> ReachedSet:
        if not isinstance(found := self._found, InSets):
            return super()._new_view(source)
        try:
            view = self._views[source] = SearchedSet(found.sets[source], found.columns)
        except TypeError:
            raise KeyError(source) from None
        return view

    def to_dict(self, *, include_source: bool = True) -> dict[Any, set[Any]]:
        """A plain dict of plain sets."""
        sets = self._found.to_sets()
        if not include_source:
            for source, reached in sets.items():
                reached.discard(source)
        return sets


class Distances(_BySource[DistanceRow]):
    """A read-only mapping from each source to a read-only mapping from target to ``int``.

    It equals the matching dict of dicts, and has the exports of a `Reachability`, in the same
    order. Tables gain the column ``distance``. A source is at 0, and sparse matrices store that 0.
    `to_numpy` has ``inf`` where there is no path.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> D = nxd.multi_source_distances(nx.DiGraph(["ab", "bc"]), ["b", "a"])
    >>> D["b"], D["a"]["c"], "a" in D["b"]
    ({'b': 0, 'c': 1}, 2, False)
    >>> D.to_numpy()
    array([[inf,  0.,  1.],
           [ 0.,  1.,  2.]])
    """

    _row = DistanceRow
    _as_a_graph = "nx.from_pandas_edgelist(D.to_pandas(), edge_attr=True, create_using=nx.DiGraph)"

    def to_dict(self, *, include_source: bool = True) -> dict[Any, dict[Any, int]]:
        """A plain dict of plain dicts."""
        rows = exports.to_dicts(self._answer, self._layout.columns.take)
        dicts = dict(zip(self._layout.sources.all(), rows, strict=True))
        if not include_source:
            for source, distances in dicts.items():
                distances.pop(source, None)
        return dicts
