"""For each row of a block, the total weight of its entries."""

import numpy as np

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tile_block import TileBlock
from nx_direach.graph.adjacency import Array, offsets
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.primitives import ONE, unsigned
from nx_direach.runtime.signatures import Int32s, Int64Rows, Int64s, WordRows


def row_sums(block: GroupedBlock, weights: Array) -> list[Array]:
    """Each row of `weights` has an int64 for each of the block's groups. No sum may overflow."""
    if isinstance(block, RowBlock):
        # The running total may wrap round; the differences are exact all the same.
        found = block.found
        return [np.diff(offsets(row.take(found.indices))[found.indptr]) for row in weights]
    assert isinstance(block, TileBlock)
    # In topological order, long runs of rows are equal. To weigh each once is up to 4x as fast.
    ends = np.empty(len(block.tile), np.int32)
    ends = ends[: _find_runs(block.tile, ends)]
    return [_tile_sums(block.tile, ends, row)[: block.size] for row in weights]


def _tile_sums(tile: Array, ends: Array, weights: Array) -> Array:
    words = tile.shape[1]
    by_word, by_byte = np.zeros(words, np.int64), np.zeros((8 * words, 256), np.int64)
    _weigh_bytes(tile, ends, weights, by_word, by_byte)
    sums = by_word.repeat(64)
    _weigh_bits(by_byte, sums)
    return sums


@compiled_pass
def _find_runs(tile: WordRows, ends: Int32s) -> int:
    """Write where each run of equal rows ends, and return their number."""
    runs = 0
    for group in range(ONE, unsigned(len(tile))):
        change = unsigned(0)
        for word in range(unsigned(tile.shape[1])):
            change |= tile[group, word] ^ tile[group - ONE, word]
        ends[unsigned(runs)] = group
        runs += change != 0
    ends[runs] = len(tile)
    return runs + 1


@compiled_pass
def _weigh_bytes(
    tile: WordRows, ends: Int32s, weights: Int64s, by_word: Int64s, by_byte: Int64Rows
) -> None:
    """Add a run's weight once for each byte, under the byte's value, or once for a full word.

    A deep graph's words are mostly full, so that halves its time.
    """
    start = unsigned(0)
    for end in ends:
        weight = 0
        for group in range(start, unsigned(end)):
            weight += weights[group]
        for word in range(unsigned(tile.shape[1])):
            bits = tile[start, word]
            if bits == unsigned(-1):
                by_word[word] += weight
            elif bits:
                for byte in range(8):
                    value = bits >> unsigned(8 * byte) & unsigned(255)
                    by_byte[unsigned(8) * word + unsigned(byte), value] += weight
        start = unsigned(end)


@compiled_pass
def _weigh_bits(by_byte: Int64Rows, sums: Int64s) -> None:
    """The upper half of a byte's values have its top bit. Fold them onto the lower, and repeat."""
    for byte in range(len(by_byte)):
        for bit in range(7, -1, -1):
            half, total = unsigned(1 << bit), 0
            for value in range(half):
                total += by_byte[byte, half + value]
                by_byte[byte, value] += by_byte[byte, half + value]
            sums[8 * byte + bit] += total
