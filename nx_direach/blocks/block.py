"""Blocks: consecutive rows of an answer, packed or sparse.

A row belongs to a search and a column to a vertex. An entry is True, or in a block that
*has numbers* a positive integer. For a path, that is the position of the last seed that reaches the
vertex, from 1. For a distance, it is the distance plus one (see `distance_block`).

Columns that are bound to agree, such as those of one component, form a group and are stored once.
"""

from abc import ABC, abstractmethod

import numpy as np

from nx_direach.graph.adjacency import Array, offsets
from nx_direach.graph.digraph import Grouping
from nx_direach.runtime.caching import Caching, cached_function

# A tile is faster to fill and to read, so it is kept until it takes this many bytes for a pair.
TILE_BYTES_PER_PAIR = 32


class Block(ABC):
    """What the reader of an answer needs."""

    size: int
    nbytes: int

    @abstractmethod
    def counts(self) -> Array:
        """The number of entries in each row."""

    def row_starts(self) -> Array:
        """Where each row starts among all entries, and their number. Not to be changed."""
        return offsets(self.counts())

    @abstractmethod
    def get(self, row: int, column: int) -> int:
        """The entry at one place, or zero."""

    @abstractmethod
    def row(self, row: int) -> Array:
        """The columns of a row's entries, in order. The caller must not change them."""

    @abstractmethod
    def write_entries(self, starts: Array, columns: Array, numbers: Array | None) -> None:
        """Write each `row` from its start, and its numbers if it has any."""

    @abstractmethod
    def write_dense(self, out: Array) -> None:
        """Write the entries into an array of zeros."""


class GroupedBlock(Block):
    """A block as a method makes it."""

    groups: Grouping

    @abstractmethod
    def column_counts(self) -> Array:
        """The number of entries in each column."""

    @abstractmethod
    def lookup(self, rows: Array, columns: Array) -> Array:
        """The entry at each place, or zero."""

    def entries_at(self, row: int, columns: Array) -> Array:
        """The numbers of a row, at `columns` that all have one."""
        return self.lookup(np.full(len(columns), row), columns)

    @abstractmethod
    def select(self, kept: Array, groups: Grouping) -> "GroupedBlock":
        """Only the groups `kept`, as `Grouping.restricted` gives them."""

    def compacted(self) -> "GroupedBlock":
        """The same entries, in the form that suits long storage."""
        return self


class Targets(Caching):
    """The ids of the columns that a caller wants, ready for any number of blocks."""

    def __init__(self, ids: Array) -> None:
        self.ids = ids

    def __len__(self) -> int:
        return len(self.ids)

    def select(self, block: GroupedBlock) -> GroupedBlock:
        return block.select(*_restricted(self, block.groups))


@cached_function
def _restricted(targets: Targets, groups: Grouping) -> tuple[Array, Grouping]:
    return groups.restricted(targets.ids)
