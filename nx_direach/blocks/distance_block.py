"""Distances, held as the numbers of blocks. Each is the distance plus one, so 0 is no path."""

from itertools import pairwise
from typing import Annotated

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import Block, GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tile_block import TileBlock
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Grouping
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.kernels import compiled_helper, compiled_pass
from nx_direach.runtime.memory import require
from nx_direach.runtime.primitives import prefetch, row_of, unsigned
from nx_direach.runtime.signatures import Int32Rows, Int32s, Int64s, arrays
from nx_direach.runtime.threads import parallel_map

_FloatRows = Annotated[Array, arrays(np.float64, ndim=2)]

# A tile is kept unless it has more than this many cells for each entry.
CELLS_PER_PAIR = 16

# A tile is transposed in strips that stay in the processor's cache: exports are 4 times as fast.
_STRIP_CELLS = 3000
# To fetch rows so far ahead makes them 3 times as fast where the rows are in another order.
_AHEAD = 32


class DistanceTile(TileBlock):
    """A tile of int32 with any number of lanes. No group with an entry has several columns."""

    def __init__(self, tile: Array, size: int, groups: Grouping) -> None:
        super().__init__(tile, size, groups)
        self._counts = np.zeros(tile.shape[1], np.int32)
        _count(tile, self._counts)  # with NumPy's count, a sweep would take twice as long

    def counts(self) -> Array:
        return self._counts[: self.size].astype(np.int64)

    def write_entries(self, starts: Array, columns: Array, numbers: Array | None) -> None:
        assert numbers is not None
        _list(self.tile, self.groups.group_of, self.strip(), starts[:-1].copy(), columns, numbers)

    def strip(self) -> Array:
        """Room for the transpose of a few rows."""
        return np.empty((self.size, -(-_STRIP_CELLS // self.size)), np.int32)

    def select(self, kept: Array, groups: Grouping) -> GroupedBlock:
        return DistanceTile(np.ascontiguousarray(self.tile[kept, : self.size]), self.size, groups)

    def compacted(self) -> GroupedBlock:
        starts = self.row_starts()
        if starts[-1] * CELLS_PER_PAIR >= self.tile.size:
            return self
        columns, entries = np.empty((2, starts[-1]), np.int32)
        self.write_entries(starts, columns, entries)
        return RowBlock(Adjacency(starts, columns), entries, _ungrouped(self.groups))


@cached_function
def _ungrouped(groups: Grouping) -> Grouping:
    return groups if groups.is_identity else Grouping.singletons(len(groups.group_of))


class DistanceAnswer(Answer):
    """An answer whose blocks hold entries, and whose exports hold distances."""

    def write_entries(
        self, indptr: Array, columns: Array, values: Array | None, threads: int
    ) -> None:
        super().write_entries(indptr, columns, values, threads)
        assert values is not None
        values -= 1

    def dense(self, max_memory: int, threads: int = 1) -> Array:
        """Floats, which are infinite where there is no path."""
        what = f"An array of {self.size:,} x {self.width:,} distances"
        require(self.size * self.width * 8, max_memory, what, self.remedy)
        out = np.empty((self.size, self.width))
        parts = zip(self.blocks, pairwise(self.starts), strict=True)
        jobs = [(block, out[start:stop]) for block, (start, stop) in parts]
        parallel_map(lambda job: _write_distances(*job), jobs, threads)
        return out


def _write_distances(block: Block, out: Array) -> None:
    if isinstance(block, DistanceTile):
        _unpack(block.tile, block.groups.group_of, block.strip(), out)
        return
    assert isinstance(block, RowBlock) and block.numbers is not None
    out.fill(np.inf)
    RowBlock(block.found, block.numbers - 1, block.groups).write_dense(out)


@compiled_pass
def _count(tile: Int32Rows, counts: Int32s) -> None:
    for row in range(len(tile)):
        for lane in range(tile.shape[1]):
            counts[lane] += tile[row, lane] != 0


@compiled_helper
def _transpose(tile: Array, rows: Array, first: int, strip: Array) -> int:
    """Copy the strip of `rows` at `first`, with a row for each lane; return its width."""
    width = min(strip.shape[1], len(rows) - first)
    for place in range(width):
        later = rows[min(first + place + _AHEAD, len(rows) - 1)]
        prefetch(tile, later)
        entries = row_of(tile, unsigned(rows[first + place]))
        for lane in range(len(strip)):
            strip[lane, place] = entries[lane]
    return width


@compiled_pass
def _list(
    tile: Int32Rows,
    rows: Int32s,
    strip: Int32Rows,
    cursors: Int64s,
    columns: Int32s,
    entries: Int32s,
) -> None:
    for first in range(0, len(rows), strip.shape[1]):
        width = _transpose(tile, rows, first, strip)
        for lane in range(len(strip)):
            cursor, end = unsigned(cursors[lane]), width
            while end and strip[lane, end - 1] == 0:
                end -= 1
            # Writing every cell up to the last entry spares an unpredictable branch.
            for place in range(end):
                entry = strip[lane, place]
                columns[cursor], entries[cursor] = first + place, entry
                cursor += unsigned(entry != 0)
            cursors[lane] = cursor


@compiled_pass
def _unpack(tile: Int32Rows, rows: Int32s, strip: Int32Rows, out: _FloatRows) -> None:
    """To list the entries and scatter them would take twice as long."""
    for first in range(0, len(rows), strip.shape[1]):
        width = _transpose(tile, rows, first, strip)
        for lane in range(len(strip)):
            # LLVM vectorises a loop over flat arrays.
            entries, distances = row_of(strip, lane), row_of(out, lane)[first:]
            for place in range(width):
                distances[place] = entries[place] - 1.0 if entries[place] else np.inf
