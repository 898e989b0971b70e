"""The paper's S, and the forms of its matrix B."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tiles import ROW_BYTES, capacity
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Grouping
from nx_direach.paper.matrices import Operand
from nx_direach.runtime.loading import load


class Rows(Protocol):
    """B: what each row of sources has reached so far."""

    @property
    def is_changing(self) -> bool:
        """Whether another product is due."""

    @property
    def products(self) -> int:
        """The most products in which any band of A's rows has taken part."""

    def multiply(self, A: Operand) -> None:
        """B <- B * A, once or for a few milliseconds."""

    def block(self, groups: Grouping) -> GroupedBlock:
        """The finished rows, with a column for each member of `groups`. Call it once."""


@dataclass(frozen=True)
class Sources:
    """A batch of searches, one from each row of `seeds`.

    Plain ones multiply over LOR.LAND, and `ranked` ones over MAX.MIN on their seeds' positions.
    B is of a wide type, unless `max_pairs` limits a sparse matrix of a built-in one. The batches
    of a query may share `spare`, where wide rows leave their cleared arrays.
    """

    seeds: Adjacency
    ranked: bool = False
    reverse: bool = False
    cutoff: int | None = None
    max_pairs: int | None = None
    spare: list[tuple[Array, ...]] = field(default_factory=list)

    def rows(self, A: Operand) -> Rows:
        """B before any product: each row has just its seeds."""
        if self.seeds.n == 0:
            return _NoRows()
        if self.max_pairs is None:
            return load("nx_direach.paper.wide").WideRows(self, A)
        return load("nx_direach.paper.sparse").SparseRows(self, A)


class TooManyPairsError(Exception):
    """Sparse rows would pass their `max_pairs`."""


class _NoRows:
    is_changing, products = False, 0

    def multiply(self, A: Operand) -> None:
        pass

    def block(self, groups: Grouping) -> GroupedBlock:
        return RowBlock(NO_SOURCES.seeds, None, groups)


NO_SOURCES = Sources(Adjacency(np.zeros(1, np.int64), np.zeros(0, np.int32)))


def narrowing(paths: Adjacency, threads: int = 1) -> int:
    """How many lanes of a tile share 32 bits, if positions must fit and each thread get a tile."""
    tiles_each = -(-paths.n // (capacity(ROW_BYTES[-1], ranked=True) * threads))
    if tiles_each <= 1:
        return 1
    lane_bytes = np.min_scalar_type(paths.degrees().max()).itemsize
    return min(max(4 // lane_bytes, 1), 2 if tiles_each == 2 else 4)
