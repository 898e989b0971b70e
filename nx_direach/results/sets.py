"""An answer as Python sets.

A source that reaches another reaches all that the other does. So a large set starts as a copy of
the largest such set, since Python copies a set faster than it fills one. Where sources reach
each other, that halves the time.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.results.axis import Axis
from nx_direach.results.exports import require_sets
from nx_direach.runtime import settings
from nx_direach.runtime.memory import collector_paused

NodesAt = Callable[[Array], list[Any]]

# For a smaller set, to look for one that it contains costs more than the copy spares.
LARGE_SET = 256
# To look takes a pass over all columns, so a few sets in a huge graph are just filled.
_COLUMNS_PER_PAIR = 16


def to_sets(answer: Answer, sources: Axis, columns: Axis) -> list[set[Any]]:
    """A new set for each row, of the nodes at its columns."""
    threads = settings.threads()
    pairs = answer.row_starts(threads).item(-1)
    rows, _ = answer.entries(require_sets(pairs, answer.size, answer.remedy), threads)
    nodes_at = _sharing(columns.all()) if pairs > 2 * answer.width else columns.take
    with collector_paused():
        is_large = rows.degrees() >= LARGE_SET
        if pairs * _COLUMNS_PER_PAIR < answer.width or np.count_nonzero(is_large) < 2:
            return _filled(rows, nodes_at)
        small = iter(_filled(rows.take(np.flatnonzero(~is_large)), nodes_at))
        sets = [set() if large else next(small) for large in is_large.tolist()]
        for row, inner, rest in _nested(rows, np.flatnonzero(is_large), sources, columns):
            if inner is not None:
                sets[row].update(sets[inner])
            sets[row].update(nodes_at(rest))
        return sets


def _filled(rows: Adjacency, nodes_at: NodesAt) -> list[set[Any]]:
    nodes = iter(nodes_at(rows.indices))
    return [set(islice(nodes, count)) for count in rows.degrees().tolist()]


def _nested(
    rows: Adjacency, chosen: Array, sources: Axis, columns: Axis
) -> Iterator[tuple[int, int | None, Array]]:
    """The `chosen` rows, smallest first, with any earlier one that each contains, and the rest."""
    order = chosen[rows.degrees()[chosen].argsort(kind="stable")].tolist()
    own_columns = columns.places_of(sources)
    # Rows take turns, from 1. A column notes the turn of its own row, and that of a row which has
    # it. The spare last place is for MISSING, a source that is no column.
    own_turn, seen_in = np.zeros((2, len(columns) + 1), np.int32)
    for turn, row in enumerate(order, 1):
        inner, rest = None, rows.row(row)
        if best := own_turn.take(rest).max():
            contained = rows.row(order[best - 1])
            seen_in[contained] = best
            others = rest[seen_in.take(rest) != best]
            if len(contained) + len(others) == len(rest):  # under a cutoff it may not be
                inner, rest = order[best - 1], others
        own_turn[own_columns[row]] = turn
        yield row, inner, rest


def _sharing(nodes: list[Any]) -> NodesAt:
    """A matrix has no objects for its nodes, and a new one for each pair takes twice as long."""
    shared = np.fromiter(nodes, object, len(nodes))
    return lambda columns: shared.take(columns).tolist()
