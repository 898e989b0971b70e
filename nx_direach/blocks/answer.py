"""A whole answer, made of blocks, and its export to arrays."""

from bisect import bisect_right
from itertools import pairwise
from typing import Any

import numpy as np

from nx_direach.blocks.block import Block
from nx_direach.blocks.options import Plan
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.runtime.memory import ASK_FOR_LESS, require
from nx_direach.runtime.threads import parallel_map

# For fewer bytes than this, waking a second thread makes an export half as long again.
_WORTH_THREADS = 1 << 20


class Answer:
    """Blocks, one below another. `remedy` is the advice for an export that is too large."""

    def __init__(
        self,
        blocks: list[Block],
        width: int,
        has_numbers: bool,
        plan: Plan,
        remedy: str = ASK_FOR_LESS,
    ) -> None:
        self.blocks, self.width, self.has_numbers, self.plan = blocks, width, has_numbers, plan
        self.remedy, self.starts, self.nbytes = remedy, [0], 0
        for block in blocks:
            self.starts.append(self.starts[-1] + block.size)
            self.nbytes += block.nbytes
        self.size = self.starts[-1]
        # Threads may each count a block, and get the same.
        self._row_starts: dict[int, Array] = {}

    @property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(np.int32 if self.has_numbers else bool)

    def locate(self, row: int) -> tuple[Block, int]:
        """The block that holds `row`, and its row there."""
        index = bisect_right(self.starts, row) - 1
        return self.blocks[index], row - self.starts[index]

    def count(self, row: int) -> int:
        index = bisect_right(self.starts, row) - 1
        starts, place = self._starts_in(index), row - self.starts[index]
        return starts.item(place + 1) - starts.item(place)

    def counts(self, threads: int = 1) -> Array:
        """The number of entries in each row."""
        starts = self.row_starts(threads)
        return starts[1:] - starts[:-1]

    def row_starts(self, threads: int = 1) -> Array:
        """Where each row starts among all entries, and their number. Not to be changed."""
        if len(self.blocks) == 1:
            return self._starts_in(0)
        if self.nbytes < _WORTH_THREADS or len(self._row_starts) == len(self.blocks):
            threads = 1
        starts = np.zeros(self.size + 1, np.int64)
        parts = parallel_map(self._starts_in, range(len(self.blocks)), threads)
        for first, part in zip(self.starts, parts, strict=False):
            np.add(part, starts.item(first), out=starts[first : first + len(part)])
        return starts

    def _starts_in(self, index: int) -> Array:
        if index not in self._row_starts:
            self._row_starts[index] = self.blocks[index].row_starts()
        return self._row_starts[index]

    def entries(
        self, max_memory: int, threads: int = 1, bytes_per_entry: int = 4
    ) -> tuple[Adjacency, Array | None]:
        """Sorted rows, and their numbers if any. `bytes_per_entry` is what the caller needs."""
        indptr = self.row_starts(threads)
        total = indptr.item(-1)
        self.require_pairs(total, bytes_per_entry, max_memory)
        columns = np.empty(total, np.int32)
        numbers = np.empty(total, np.int32) if self.has_numbers else None
        self.write_entries(indptr, columns, numbers, threads)
        return Adjacency(indptr, columns), numbers

    def require_pairs(self, pairs: int, bytes_per_pair: float, max_memory: int) -> None:
        if (size := pairs * bytes_per_pair) > max_memory:
            require(size, max_memory, f"An export of {pairs:,} pairs", self.remedy)

    def write_entries(
        self, indptr: Array, columns: Array, values: Array | None, threads: int
    ) -> None:
        """Fill `columns`, and any `values` with the numbers or True."""

        def write(index: int) -> None:
            part = slice(indptr.item(self.starts[index]), indptr.item(self.starts[index + 1]))
            numbers = values[part] if self.has_numbers and values is not None else None
            self.blocks[index].write_entries(self._starts_in(index), columns[part], numbers)
            if values is not None and not self.has_numbers:
                values[part] = True

        threads = threads if self.nbytes + columns.nbytes > _WORTH_THREADS else 1
        parallel_map(write, range(len(self.blocks)), threads)

    def dense(self, max_memory: int, threads: int = 1) -> Array:
        what = f"An array of {self.size:,} x {self.width:,} entries"
        require(self.size * self.width * self.dtype.itemsize, max_memory, what, self.remedy)
        out = np.zeros((self.size, self.width), self.dtype)
        self.write_dense(out, threads if out.nbytes > _WORTH_THREADS else 1)
        return out

    def write_dense(self, out: Array, threads: int) -> None:
        parts = list(zip(self.blocks, pairwise(self.starts), strict=True))
        parallel_map(lambda part: part[0].write_dense(out[slice(*part[1])]), parts, threads)
