"""What a query has found, and which nodes its rows and columns stand for.

An `Answer` knows only rows and columns. A `Layout` adds an `Axis` of nodes for each. To spare a
small question the cost of a large graph, a query ends in one of three forms:

Layout  the whole graph was converted, so nothing more is needed
OnPart  only what the sources reach was converted, so its layout has that part's own ids
InSets  the live graph was searched, so there are sets of nodes, and no ids

Say that a graph has the nodes a to z, and the source x reaches x and c. A part may call those 0 and
1, which is enough to count them or to look one up. But a matrix must have them in columns 23 and 2.
To find those takes an index of all nodes, so each form gives a `Layout` in two ways: cheaply
`with_any_ids`, and `with_whole_ids` when an export needs them.
"""

from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, Protocol, cast

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import GroupedBlock, Targets
from nx_direach.blocks.options import Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Array, as_ids
from nx_direach.graph.digraph import Grouping
from nx_direach.graph.labels import HashedLabels, Labels
from nx_direach.results import exports
from nx_direach.results.axis import Axis
from nx_direach.results.pair_list import PairList
from nx_direach.results.sets import to_sets
from nx_direach.runtime.memory import STREAM_IT


class Found(Protocol):
    """A `Layout`, an `OnPart` or an `InSets`."""

    @property
    def plan(self) -> Plan: ...

    def to_sets(self) -> dict[Any, set[Any]]:
        """A new set of the nodes that each source reaches."""

    def with_any_ids(self) -> "Layout":
        """Enough to count, and to look nodes up."""

    def with_whole_ids(self) -> "Layout":
        """Unless there are targets, its columns are in the whole graph's order."""


@dataclass(slots=True)
class Layout:
    """An answer with the nodes of its rows and columns.

    It `is_narrow` if all nodes were asked about, but only some that may be reached have a column.
    """

    answer: Answer
    sources: Axis
    columns: Axis
    is_narrow: bool = False

    @property
    def plan(self) -> Plan:
        return self.answer.plan

    @property
    def targets(self) -> Axis:
        """The nodes that were asked about."""
        return Axis(self.columns.labels) if self.is_narrow else self.columns

    def pairs(self, include_source: bool) -> PairList:
        assert self.sources.ids is not None
        return PairList(self.answer, self.sources.ids, self.columns.ids, include_source)

    def to_sets(self) -> dict[Any, set[Any]]:
        sets = to_sets(self.answer, self.sources, self.columns)
        return dict(zip(self.sources.all(), sets, strict=True))

    def with_any_ids(self) -> "Layout":
        return self

    def with_whole_ids(self) -> "Layout":
        return self


@dataclass(slots=True)
class OnPart:
    """A `layout` with the ids of a part of a graph, whose nodes are all in `whole`."""

    layout: Layout
    whole: Labels

    @property
    def plan(self) -> Plan:
        plan, size = self.layout.plan, self.layout.columns.labels.n
        return replace(plan, reason=f"{plan.reason}; only {size:,} of the nodes were converted")

    def to_sets(self) -> dict[Any, set[Any]]:
        return self.layout.to_sets()

    def with_any_ids(self) -> Layout:
        answer, sources, columns = self.layout.answer, self.layout.sources, self.layout.columns
        if columns.ids is None:  # no targets give an order, so a row follows the whole graph's
            columns = Axis(columns.labels, None, self.whole)
        return Layout(answer, sources, columns)

    def with_whole_ids(self) -> Layout:
        answer, sources, columns = self.layout.answer, self.layout.sources, self.layout.columns
        whole_id_of = self.whole.find_all(columns.labels.all())
        sources = Axis(self.whole, whole_id_of[sources.ids])
        if columns.ids is not None:  # the targets keep their order
            return Layout(answer, sources, Axis(self.whole, whole_id_of[columns.ids]))
        in_order = Targets(whole_id_of.argsort())
        blocks = [in_order.select(cast(GroupedBlock, block)) for block in answer.blocks]
        answer = type(answer)(
            [*blocks], answer.width, answer.has_numbers, answer.plan, answer.remedy
        )
        return Layout(answer, sources, Axis(self.whole, whole_id_of[in_order.ids]), is_narrow=True)


@dataclass(slots=True)
class InSets:
    """What each source reaches, as a search of the live graph has found it."""

    sets: dict[Any, set[Any]]
    whole: Labels
    plan: Plan
    _columns: Axis | None = None

    def columns(self) -> Axis:
        """The nodes that any source reaches."""
        if self._columns is None:
            self._columns = Axis(HashedLabels(set().union(*self.sets.values())), None, self.whole)
        return self._columns

    def to_sets(self) -> dict[Any, set[Any]]:
        exports.require_sets(sum(map(len, self.sets.values())), len(self.sets), STREAM_IT)
        return dict(zip(self.sets, map(set.copy, self.sets.values()), strict=True))

    def with_any_ids(self) -> Layout:
        answer, sources, _ = self._with_ids_of(self.columns().labels)
        return Layout(answer, sources, self.columns())

    def with_whole_ids(self) -> Layout:
        answer, sources, ids = self._with_ids_of(self.whole)
        return Layout(answer, sources, Axis(self.whole, ids), is_narrow=True)

    def _with_ids_of(self, labels: Labels) -> tuple[Answer, Axis, Array]:
        """The sets as an answer with a column for each reached node; its sources; those ids."""
        sets = self.sets.values()
        ids, columns = np.unique(labels.find_all([*chain.from_iterable(sets)]), return_inverse=True)
        rows = np.arange(len(sets)).repeat([*map(len, sets)])
        block = RowBlock.from_entries(rows, columns, None, len(sets), Grouping.singletons(len(ids)))
        answer = Answer([block], len(ids), False, self.plan, STREAM_IT)
        return answer, Axis(labels, labels.find_all([*self.sets])), as_ids(ids)
