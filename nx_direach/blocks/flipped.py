"""The transpose of an answer that was searched from the targets backwards."""

from typing import cast

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import TILE_BYTES_PER_PAIR, Block, GroupedBlock
from nx_direach.blocks.distance_block import DistanceTile
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Grouping
from nx_direach.runtime.memory import require


def flipped(answer: Answer, max_memory: int) -> Block:
    """A sparse answer is copied, which makes its rows and exports six times as fast."""
    pairs = int(answer.counts().sum())
    if answer.has_numbers:
        return _flipped_distances(answer, pairs, max_memory)
    if pairs * TILE_BYTES_PER_PAIR > min(answer.size * answer.width // 8, max_memory):
        return _FlippedBlock(answer)
    rows, _ = answer.entries(max_memory)
    by_source = Adjacency.from_edges(answer.width, rows.indices, rows.tails())
    return RowBlock(by_source, None, Grouping.singletons(answer.size))


def _flipped_distances(answer: Answer, pairs: int, max_memory: int) -> Block:
    """An array with a row for each target is a tile with a lane for each source."""
    sparse_bytes, dense_bytes = pairs * TILE_BYTES_PER_PAIR, 4 * answer.size * answer.width
    size, groups = answer.nbytes + min(sparse_bytes, dense_bytes), Grouping.singletons(answer.size)
    require(size, max_memory, f"The answer of {pairs:,} pairs", answer.remedy)
    if sparse_bytes < dense_bytes:
        rows, distances = answer.entries(max_memory)
        assert distances is not None
        return RowBlock.from_entries(
            rows.indices, rows.tails(), distances + 1, answer.width, groups
        )
    tile = np.zeros((answer.size, answer.width), np.int32)
    answer.write_dense(tile, threads=1)
    return DistanceTile(tile, answer.width, groups)


class _FlippedBlock(Block):
    """A view, since a dense answer may leave no room for a copy. A row costs its whole width."""

    def __init__(self, answer: Answer) -> None:
        self.answer, self.size, self.nbytes = answer, answer.width, answer.nbytes
        self.blocks = cast(list[GroupedBlock], answer.blocks)

    def counts(self) -> Array:
        counts = np.zeros(self.size, np.int64)
        for block in self.blocks:
            counts += block.column_counts()
        return counts

    def get(self, row: int, column: int) -> int:
        block, place = self.answer.locate(column)
        return block.get(place, row)

    def row(self, row: int) -> Array:
        parts = [b.lookup(np.arange(b.size), np.full(b.size, row)) for b in self.blocks]
        return np.flatnonzero(np.concatenate([np.zeros(0, bool), *parts]))

    def write_entries(self, starts: Array, columns: Array, numbers: Array | None) -> None:
        cursors = starts[:-1].copy()
        for target in range(self.answer.size):
            block, place = self.answer.locate(target)
            sources = block.row(place)
            columns[cursors[sources]] = target
            cursors[sources] += 1

    def write_dense(self, out: Array) -> None:
        self.answer.write_dense(out.T, threads=1)
