"""Distances, held as the entries of ranked blocks. An entry is a *level*: the distance plus one."""

from itertools import pairwise
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tile_block import TileBlock
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Grouping
from nx_direach.runtime.compiler import compiled_pass, unsigned
from nx_direach.runtime.memory import require
from nx_direach.runtime.threads import parallel_map

# A tile is turned round in strips of so many rows, which stay in the processor's cache.
_STRIP = 64
# Fewer entries are written before a second thread has woken.
_WORTH_THREADS = 1 << 17


class LevelTile(TileBlock):
    """A tile of int32 with any number of lanes, in which each group has one column."""

    def counts(self) -> Array:
        counts = np.zeros(self.tile.shape[1], np.int64)
        _count(self.tile, counts)
        return counts[: self.size]

    def write_entries(self, starts: Array, columns: Array, positions: Array | None) -> None:
        assert positions is not None
        _list(self.tile, self.groups.group_of, starts, starts[:-1].copy(), columns, positions)

    def write_distances(self, out: Array) -> None:
        _unpack(self.tile, self.groups.group_of, out)

    def select(self, kept: Array, groups: Grouping) -> GroupedBlock:
        return LevelTile(np.ascontiguousarray(self.tile[kept, : self.size]), self.size, groups)


class DistanceAnswer(Answer):
    """An answer whose blocks hold levels, and whose exports hold distances."""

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

        def write(part: tuple[Any, tuple[int, int]]) -> None:
            block, rows = part[0], out[slice(*part[1])]
            if isinstance(block, LevelTile):
                block.write_distances(rows)
            else:
                _write_sparse_distances(block, rows)

        parts = list(zip(self.blocks, pairwise(self.starts), strict=True))
        parallel_map(write, parts, threads if out.size > _WORTH_THREADS else 1)
        return out


def _write_sparse_distances(block: RowBlock, out: Array) -> None:
    assert block.positions is not None
    out.fill(np.inf)
    out[block.found.tails(), block.groups.members_of(block.found.indices)] = block.positions - 1


@compiled_pass
def _count(tile: Array, counts: Array) -> None:
    for row in range(len(tile)):
        for lane in range(tile.shape[1]):
            counts[lane] += tile[row, lane] != 0


@compiled_pass
def _list(
    tile: Array, rows: Array, starts: Array, cursors: Array, columns: Array, levels: Array
) -> None:
    for first in range(0, len(rows), _STRIP):
        for lane in range(len(cursors)):
            place, end = unsigned(cursors[lane]), unsigned(starts[lane + 1])
            for column in range(unsigned(first), unsigned(min(first + _STRIP, len(rows)))):
                # Writing every cell and counting only the entries spares an unpredictable branch.
                if place < end:
                    level = tile[unsigned(rows[column]), lane]
                    columns[place], levels[place] = column, level
                    place += unsigned(level != 0)
            cursors[lane] = place


@compiled_pass
def _unpack(tile: Array, rows: Array, out: Array) -> None:
    for first in range(0, len(rows), _STRIP):
        for lane in range(len(out)):
            for column in range(unsigned(first), unsigned(min(first + _STRIP, len(rows)))):
                level = tile[unsigned(rows[column]), lane]
                out[lane, column] = level - 1.0 if level else np.inf
