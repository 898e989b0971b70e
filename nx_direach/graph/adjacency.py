"""Compressed sparse rows of integer ids, the only form of a graph that kernels see."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from nx_direach.runtime.caching import Caching
from nx_direach.runtime.kernels import compiled_pass, work_follows
from nx_direach.runtime.signatures import Int32s, Int64s

Array = NDArray[Any]

# Ids are int32, with a little room for sentinels. Edge offsets are int64.
MAX_NODES = 2**31 - 16


def check_node_count(count: int) -> None:
    if count > MAX_NODES:
        raise ValueError(f"{count:,} nodes are more than the {MAX_NODES:,} that 32-bit ids hold")


def offsets(lengths: Array) -> Array:
    """Row starts, and the end of the last row, for rows of the given lengths."""
    indptr = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=indptr[1:])
    return indptr


def ranges(starts: Array, lengths: Array) -> Array:
    """The concatenation of ``range(start, start + length)`` for each start and length."""
    indptr = offsets(lengths)
    return np.repeat(starts - indptr[:-1], lengths) + np.arange(indptr[-1])


class Adjacency(Caching):
    """Row `u` lists the ids ``indices[indptr[u]:indptr[u + 1]]``, in any order.

    The arrays are trusted: whoever builds one has checked every id.
    """

    def __init__(self, indptr: Array, indices: Array) -> None:
        self.indptr = indptr
        self.indices = indices
        self.n = len(indptr) - 1
        self.m = len(indices)

    @classmethod
    def from_edges(cls, n: int, tails: Array, heads: Array) -> Self:
        """Group `heads` by tail, keeping their order and any repeats."""
        indptr, indices = np.zeros(n + 2, np.int64), np.empty(len(heads), np.int32)
        _group(np.array([0, len(tails)], np.int64), as_ids(tails), as_ids(heads), indptr, indices)
        return cls(indptr[:-1], indices)

    @classmethod
    def singletons(cls, ids: Array) -> Self:
        """One row for each id."""
        return cls(np.arange(len(ids) + 1, dtype=np.int64), as_ids(ids))

    @classmethod
    def one_row(cls, ids: Array) -> Self:
        return cls(np.array([0, len(ids)], np.int64), as_ids(ids))

    def degrees(self) -> Array:
        return self.indptr[1:] - self.indptr[:-1]

    def tails(self) -> Array:
        """The row of each entry of `indices`."""
        return np.repeat(np.arange(self.n, dtype=np.int32), self.degrees())

    def row(self, row: int) -> Array:
        return self.indices[self.indptr.item(row) : self.indptr.item(row + 1)]

    def rows(self, start: int, stop: int) -> "Adjacency":
        if start == 0 and stop >= self.n:
            return self
        indptr = self.indptr[start : stop + 1]
        return Adjacency(indptr - indptr[0], self.indices[indptr[0] : indptr[-1]])

    def take(self, rows: Array) -> "Adjacency":
        """The given rows, in the given order."""
        starts = self.indptr[rows]
        lengths = self.indptr[rows + 1] - starts
        return Adjacency(offsets(lengths), self.indices[ranges(starts, lengths)])

    def renamed(self, new_ids: Array) -> "Adjacency":
        """The same rows, with each entry `v` replaced by ``new_ids[v]``."""
        return Adjacency(self.indptr, new_ids[self.indices])

    def transposed(self) -> "Adjacency":
        """Every edge turned round. The new rows are sorted."""
        indptr, indices = np.zeros(self.n + 2, np.int64), np.empty(self.m, np.int32)
        _group(self.indptr, self.indices, self.indices[:0], indptr, indices)
        return Adjacency(indptr[:-1], indices)

    def without_repeats(self) -> "Adjacency":
        """A copy of `indices`, with each id once in a row."""
        if self._rows_ascend():  # as SciPy's usually do: a small answer comes three times sooner
            return Adjacency(self.indptr, self.indices.copy())
        indptr, indices = np.zeros_like(self.indptr), np.empty_like(self.indices)
        _drop_repeats(self.indptr, self.indices, np.full(self.n, -1, np.int32), indptr, indices)
        return Adjacency(indptr, indices[: indptr[-1]])

    def _rows_ascend(self) -> bool:
        falls = np.empty(self.m + 1, bool)
        np.less_equal(self.indices[1:], self.indices[:-1], out=falls[1:-1])
        falls[self.indptr] = False
        return not falls.any()


def as_ids(ids: Array) -> Array:
    """Checked ids in the one array type for which kernels are compiled."""
    return np.ascontiguousarray(ids, np.int32)


@work_follows("keys", "indptr")
@compiled_pass
def _group(runs: Int64s, keys: Int32s, values: Int32s, indptr: Int64s, indices: Int32s) -> None:
    """Put each value in the row of its key. Without `values`, put the number of its run."""
    # Counting two places ahead lets the filling pass leave the row starts behind it.
    for key in keys:
        indptr[key + 2] += 1
    for row in range(2, len(indptr)):
        indptr[row] += indptr[row - 1]
    for run in range(len(runs) - 1):
        for entry in range(runs[run], runs[run + 1]):
            cursor = keys[entry] + 1
            indices[indptr[cursor]] = values[entry] if len(values) else run
            indptr[cursor] += 1


@work_follows("indptr", "indices")
@compiled_pass
def _drop_repeats(
    indptr: Int64s, indices: Int32s, last_row: Int32s, new_indptr: Int64s, new_indices: Int32s
) -> None:
    size = 0
    for row in range(len(indptr) - 1):
        for edge in range(indptr[row], indptr[row + 1]):
            head = indices[edge]
            if last_row[head] != row:
                last_row[head] = row
                new_indices[size] = head
                size += 1
        new_indptr[row + 1] = size
