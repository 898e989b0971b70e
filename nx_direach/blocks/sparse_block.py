"""A block as compressed rows: four bytes for each group that a search has found."""

from typing import Annotated

import numpy as np

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sorting import Marks, mark, sort_marked
from nx_direach.blocks.tiles import (
    ROW_BYTES,
    capacity,
    list_searches,
    plant,
    zero_tile,
)
from nx_direach.graph.adjacency import Adjacency, Array, as_ids, offsets
from nx_direach.graph.digraph import Grouping
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.primitives import signed
from nx_direach.runtime.signatures import Int32s, Int64s, Words, arrays

_Dense = Annotated[Array, arrays(np.bool_, np.int32, np.float64, ndim=2, layout="A")]

_NO_NUMBERS = np.zeros(0, np.int32)
# A row is dense if it has one column in this many.
_DENSE_ROW = 64


class RowBlock(GroupedBlock):
    """`found` has the groups of each row in order, and `numbers` their entries, if not True."""

    def __init__(self, found: Adjacency, numbers: Array | None, groups: Grouping) -> None:
        self.found, self.numbers, self.groups, self.size = found, numbers, groups, found.n
        self.nbytes = 8 * found.n + (4 if numbers is None else 8) * found.m

    @classmethod
    def from_entries(
        cls, rows: Array, found: Array, numbers: Array | None, size: int, groups: Grouping
    ) -> "RowBlock":
        """From entries in any order, without repeats."""
        unsorted = Adjacency.from_edges(size, rows, found)
        if numbers is not None:
            numbers = Adjacency.from_edges(size, rows, numbers).indices
        ordered = np.empty_like(unsorted.indices)
        in_order = None if numbers is None else np.empty_like(numbers)
        _write_members(unsorted, numbers, None, groups.members.n, ordered, in_order)
        return cls(Adjacency(unsorted.indptr, ordered), in_order, groups)

    def counts(self) -> Array:
        starts = self.row_starts()
        return starts[1:] - starts[:-1]

    def row_starts(self) -> Array:
        if self.groups.are_single:
            return self.found.indptr
        return offsets(self.groups.sizes.take(self.found.indices))[self.found.indptr]

    def column_counts(self) -> Array:
        counts = np.bincount(self.found.indices, minlength=self.groups.members.n)
        return counts[self.groups.group_of]

    def lookup(self, rows: Array, columns: Array) -> Array:
        places = np.empty(len(rows), np.int64)
        wanted = as_ids(rows), self.groups.group_of[columns]
        _find(self.found.indptr, self.found.indices, *wanted, places)
        if self.numbers is None:
            return places >= 0
        entries = np.zeros(len(rows), np.int32)
        entries[places >= 0] = self.numbers[places[places >= 0]]
        return entries

    def entries_at(self, row: int, columns: Array) -> Array:
        """Without a kernel, which would take a small question's process as long as its search."""
        assert self.numbers is not None
        part = slice(*self.found.indptr[row : row + 2])
        places = self.found.indices[part].searchsorted(self.groups.group_of[columns])
        return self.numbers[part][places]

    def get(self, row: int, column: int) -> int:
        start, stop = self.found.indptr.item(row), self.found.indptr.item(row + 1)
        group = self.groups.group_of[column]
        place = start + int(self.found.indices[start:stop].searchsorted(group))
        if place == stop or self.found.indices[place] != group:
            return 0
        return 1 if self.numbers is None else self.numbers.item(place)

    def row(self, row: int) -> Array:
        return self.groups.members_in_order(self.found.row(row))

    def write_entries(self, starts: Array, columns: Array, numbers: Array | None) -> None:
        members = self.groups.members
        if self.groups.is_identity:
            columns[:] = self.found.indices
            if numbers is not None:
                numbers[:] = self.numbers
        elif numbers is None and len(columns) > members.m * (1 + self.size / _DENSE_ROW):
            self._write_through_tiles(starts, columns)
        else:
            _write_members(self.found, self.numbers, members, members.m, columns, numbers)

    def _write_through_tiles(self, starts: Array, columns: Array) -> None:
        """Where rows share a huge group, this takes under half as long as to sort each."""
        step = capacity(ROW_BYTES[-1], has_numbers=False)
        for start in range(0, self.size, step):
            rows = self.found.rows(start, start + step)
            tile = zero_tile(self.groups.members.n, rows.n, has_numbers=False)
            plant(tile, rows)
            list_searches(tile, self.groups.group_of, starts[start : start + step + 1], columns)

    def write_dense(self, out: Array) -> None:
        numbers = _NO_NUMBERS if self.numbers is None else self.numbers
        found, members = self.found, self.groups.members
        _scatter(found.indptr, found.indices, numbers, members.indptr, members.indices, out)

    def select(self, kept: Array, groups: Grouping) -> GroupedBlock:
        found = self.found.indices
        places = kept.searchsorted(found)
        is_kept = kept.take(places, mode="clip") == found if len(kept) else places < 0
        rows = Adjacency(offsets(is_kept)[self.found.indptr], as_ids(places[is_kept]))
        return RowBlock(rows, None if self.numbers is None else self.numbers[is_kept], groups)


def _write_members(
    found: Adjacency,
    numbers: Array | None,
    members: Adjacency | None,
    n: int,
    columns: Array,
    new_numbers: Array | None,
) -> None:
    """Write each row sorted, with each entry replaced by its `members` if there are any."""
    _sort_rows(
        found.indptr,
        found.indices,
        _NO_NUMBERS if numbers is None else numbers,
        found.indptr[:0] if members is None else members.indptr,
        _NO_NUMBERS if members is None else members.indices,
        n,
        *Marks.for_ids(n),
        _NO_NUMBERS if numbers is None else np.empty(n, np.int32),
        columns,
        _NO_NUMBERS if new_numbers is None else new_numbers,
    )


@compiled_pass
def _sort_rows(
    indptr: Int64s,
    found: Int32s,
    numbers: Int32s,
    starts: Int64s,
    members: Int32s,
    n: int,
    bits: Words,
    spare: Int32s,
    number_of: Int32s,
    columns: Int32s,
    new_numbers: Int32s,
) -> None:
    size = signed(0)
    for row in range(len(indptr) - 1):
        start = size
        for entry in range(indptr[row], indptr[row + 1]):
            group = found[entry]
            first, last = (starts[group], starts[group + 1]) if len(starts) else (0, 1)
            for place in range(first, last):
                column = columns[size] = members[place] if len(starts) else group
                mark(bits, column)
                size += 1
                if len(numbers):
                    number_of[column] = numbers[entry]
        sort_marked(columns, start, size, n, bits, spare)
        for entry in range(start, size if len(numbers) else start):
            new_numbers[entry] = number_of[columns[entry]]


@compiled_pass
def _scatter(
    indptr: Int64s, found: Int32s, numbers: Int32s, starts: Int64s, members: Int32s, out: _Dense
) -> None:
    for row in range(len(indptr) - 1):
        for entry in range(indptr[row], indptr[row + 1]):
            for place in range(starts[found[entry]], starts[found[entry] + 1]):
                out[row, members[place]] = numbers[entry] if len(numbers) else 1


@compiled_pass
def _find(indptr: Int64s, found: Int32s, rows: Int32s, groups: Int32s, places: Int64s) -> None:
    for i in range(len(rows)):
        low, high = indptr[rows[i]], indptr[rows[i] + 1]
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if found[middle] < groups[i] else (low, middle)
        places[i] = low if low < indptr[rows[i] + 1] and found[low] == groups[i] else -1
