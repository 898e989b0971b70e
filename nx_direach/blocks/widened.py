"""The answer on a part of a graph, with the columns of the whole."""

from typing import cast

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import Block, GroupedBlock
from nx_direach.graph.adjacency import Array

# NumPy widens the indices that it is given, so it gets a few at a time.
_PIECE = 1 << 16


def widened(answer: Answer, ids: Array, width: int) -> Answer:
    """Column j becomes ``ids[j]``, of `width`. The ids ascend, so rows stay in order."""
    blocks: list[Block] = [_WidenedBlock(cast(GroupedBlock, b), ids) for b in answer.blocks]
    return Answer(blocks, width, answer.ranked, answer.plan, answer.remedy)


class _WidenedBlock(Block):
    def __init__(self, block: GroupedBlock, ids: Array) -> None:
        self.block, self.ids, self.size, self.nbytes = block, ids, block.size, block.nbytes

    def counts(self) -> Array:
        return self.block.counts()

    def get(self, row: int, column: int) -> int:
        place = int(self.ids.searchsorted(np.int32(column)))
        is_inside = place < len(self.ids) and self.ids.item(place) == column
        return self.block.get(row, place) if is_inside else 0

    def lookup(self, rows: Array, columns: Array) -> Array:
        """The entry at each place, all of which are in the part."""
        return self.block.lookup(rows, self.ids.searchsorted(columns))

    def row(self, row: int) -> Array:
        return self.ids.take(self.block.row(row))

    def write_entries(self, starts: Array, columns: Array, positions: Array | None) -> None:
        self.block.write_entries(starts, columns, positions)
        for start in range(0, len(columns), _PIECE):
            columns[start : start + _PIECE] = self.ids.take(columns[start : start + _PIECE])

    def write_dense(self, out: Array) -> None:
        narrow = np.zeros((self.size, len(self.ids)), out.dtype)
        self.block.write_dense(narrow)
        out[:, self.ids] = narrow
