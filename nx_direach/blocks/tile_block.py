"""A block as a tile: a bit, or a position, for each search and each group."""

import numpy as np

from nx_direach.blocks.block import TILE_BYTES_PER_PAIR, GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tiles import count_bits, list_bits, list_searches, unpack_searches
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Grouping

# So many rows tell most dense tiles. To count all would take half as long as the sweep.
_DENSITY_SAMPLE = 128


class TileBlock(GroupedBlock):
    """A tile, with a row for each group and a bit or a lane for each search."""

    def __init__(self, tile: Array, size: int, groups: Grouping) -> None:
        self.tile, self.size, self.groups, self.nbytes = tile, size, groups, tile.nbytes
        self.has_numbers = tile.dtype != np.uint64

    def counts(self) -> Array:
        sizes = self.groups.sizes
        if self.has_numbers:
            return np.einsum("g,gs->s", sizes, self.tile[:, : self.size] != 0).astype(np.int64)
        return count_bits(self.tile, sizes)[: self.size]

    def column_counts(self) -> Array:
        return _entries_in(self.tile).sum(axis=1, dtype=np.int64)[self.groups.group_of]

    def lookup(self, rows: Array, columns: Array) -> Array:
        groups = self.groups.group_of[columns]
        if self.has_numbers:
            return self.tile[groups, rows].astype(np.int32, copy=False)
        return (self.tile[groups, rows >> 6] >> (rows & 63).astype(np.uint64)) & 1 != 0

    def get(self, row: int, column: int) -> int:
        group = self.groups.group_of.item(column)
        if self.has_numbers:
            return self.tile.item(group, row)
        return self.tile.item(group, row >> 6) >> (row & 63) & 1

    def row(self, row: int) -> Array:
        lane = self.tile[:, row] if self.has_numbers else self.tile[:, row >> 6] & 1 << (row & 63)
        return np.flatnonzero((lane != 0).take(self.groups.group_of))

    def write_entries(self, starts: Array, columns: Array, numbers: Array | None) -> None:
        if numbers is None:
            list_searches(self.tile, self.groups.group_of, starts, columns)
            return
        for row in range(self.size):
            entries = self.tile[:, row].take(self.groups.group_of)
            found = np.flatnonzero(entries)
            part = slice(starts[row], starts[row + 1])
            columns[part], numbers[part] = found, entries[found]

    def write_dense(self, out: Array) -> None:
        if self.has_numbers:
            for row in range(self.size):
                out[row] = self.tile[:, row][self.groups.group_of]
        else:
            unpack_searches(self.tile, self.groups.group_of, out)

    def select(self, kept: Array, groups: Grouping) -> GroupedBlock:
        return TileBlock(self.tile.take(kept, axis=0), self.size, groups)

    def compacted(self) -> GroupedBlock:
        sample = self.tile[:: len(self.tile) // _DENSITY_SAMPLE | 1]
        if np.count_nonzero(sample) * TILE_BYTES_PER_PAIR >= sample.nbytes:
            return self
        if count_entries(self.tile) * TILE_BYTES_PER_PAIR >= self.nbytes:
            return self
        return sparse_rows(self.tile, None, self.size, self.groups)


def count_entries(tile: Array) -> int:
    return int(np.bitwise_count(tile).sum() if tile.dtype == np.uint64 else np.count_nonzero(tile))


def sparse_rows(tile: Array, owners: Array | None, size: int, groups: Grouping) -> RowBlock:
    """The entries of a tile, whose rows may be just those of the groups `owners`."""
    cells = np.flatnonzero(tile != 0)
    values, (found, lanes) = tile.reshape(-1)[cells], np.divmod(cells, tile.shape[1])
    if owners is not None:
        found = owners[found]
    if tile.dtype != np.uint64:
        return RowBlock.from_entries(lanes, found, values, size, groups)
    counts = np.bitwise_count(values)
    bits = np.empty(counts.sum(), np.int32)
    list_bits(values[:, None], bits)
    rows = (lanes * 64).repeat(counts) + bits
    return RowBlock.from_entries(rows, found.repeat(counts), None, size, groups)


def _entries_in(cells: Array) -> Array:
    return np.bitwise_count(cells) if cells.dtype == np.uint64 else cells != 0
