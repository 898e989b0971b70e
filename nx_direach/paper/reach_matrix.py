"""The paper's S, and its matrix B: sparse while that is cheap, and otherwise a tile."""

import sys
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.tiles import ROW_BYTES, capacity, row_bytes_for
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph, Grouping
from nx_direach.paper.matrices import Operand
from nx_direach.runtime import kernels
from nx_direach.runtime.break_even import MICROSECOND, BreakEven
from nx_direach.runtime.loading import kernels_work, load, load_graphblas, loading_cost
from nx_direach.runtime.memory import ANOTHER_METHOD, require

# The wide form needs the answer, the frontier, and their product with its workspace.
TILES = 4
_SPARSE_ENTRY_BYTES = 32

# A sparse product: its calls, each edge that it follows, and each entry of B that it rewrites.
_SPARSE_CALL, _SPARSE_EDGE, _SPARSE_ENTRY = 20 * MICROSECOND, 60.0, 3.0
# A tile, whatever it comes to hold: to set it up, and to clear each byte.
_TILE_CALL, _TILE_BYTE = 300 * MICROSECOND, 0.05
# A byte of a query's first tiles, whose memory is new. All its batches help to pay for that.
# Without it, a thousand sources that each reach twenty nodes take twice as long.
_NEW_TILE_BYTE = 1.25

_SPARSE, _WIDE = "nx_direach.paper.sparse", "nx_direach.paper.wide"
# What sparse products on small graphs have cost this process, while the wide ones are not loaded.
_not_compiling = BreakEven()


@dataclass
class History:
    """What the batches of a query pass on: costs, whether one needed a tile, and cleared arrays."""

    sparse_cost: BreakEven = field(default_factory=BreakEven)
    needs_tiles: bool = False
    spare: list[tuple[Array, ...]] = field(default_factory=list)


@dataclass(slots=True)
class Sources:
    """A batch of searches, one from each row of `seeds`, and no more than a tile holds.

    Plain ones multiply over LOR.LAND, and a batch that `has_positions` over MAX.MIN on the
    position of each seed in its row.
    """

    seeds: Adjacency
    has_positions: bool = False
    reverse: bool = False
    cutoff: int | None = None
    max_memory: int = sys.maxsize
    history: History = field(default_factory=History)

    def rows(self, A: Operand) -> "Rows":
        """B before any product: each row has just its seeds."""
        return Rows(self, A)


NO_SOURCES = Sources(Adjacency(np.zeros(1, np.int64), np.zeros(0, np.int32)))


class Rows:
    """B: what each row of sources has reached so far. Its `form` is `SparseRows` or `WideRows`.

    The sparse form costs what it reaches and needs no compiled code. Once it has cost as much as
    the wide form would, that starts afresh.
    """

    def __init__(self, S: Sources, A: Operand) -> None:
        self._sources, self._sparse_cost = S, BreakEven()
        self.form: Any = None
        self._is_wide = S.history.needs_tiles
        if S.seeds.n:
            load_graphblas()
            self.form = (
                load(_WIDE).WideRows(S, A) if self._is_wide else load(_SPARSE).SparseRows(S, A)
            )

    @property
    def is_changing(self) -> bool:
        """Whether another product is due."""
        return self.form is not None and self.form.is_changing

    @property
    def products(self) -> int:
        """The most products in which any band of A's rows has taken part."""
        return self.form.products

    def multiply(self, A: Operand) -> None:
        """B <- B * A: once if B is sparse, and for a few milliseconds if it is wide."""
        if not self._is_wide and self._is_time_for_a_tile(A.graph):
            self._is_wide = self._sources.history.needs_tiles = True
            self.form = load(_WIDE).WideRows(self._sources, A)
        self.form.multiply(A)

    def block(self, groups: Grouping) -> GroupedBlock:
        """The finished rows, with a column for each member of `groups`. Call it once."""
        return self.form.block(groups)

    def _is_time_for_a_tile(self, graph: Digraph) -> bool:
        """Judge before a product, since one can outgrow any memory."""
        S, entries, edges = self._sources, self.form.entries, self.form.edges_ahead()
        cost = _SPARSE_CALL + edges * _SPARSE_EDGE + entries * _SPARSE_ENTRY
        self._sparse_cost.add(cost)
        S.history.sparse_cost.add(cost)
        size = graph.n * row_bytes_for(S.seeds.n, S.has_positions)
        unpaid = S.history.sparse_cost.remaining(size * _NEW_TILE_BYTE)
        price = _TILE_CALL + size * _TILE_BYTE + unpaid
        if _WIDE not in sys.modules and graph.n + graph.m < kernels.SMALL_INPUT:
            _not_compiling.add(cost)
            is_due = _not_compiling.has_reached(loading_cost() + kernels.COMPILING_COST)
            price = price if is_due else inf
        sparse_bytes = min(entries + edges, S.seeds.n * graph.n) * _SPARSE_ENTRY_BYTES
        tile_bytes = TILES * graph.n * ROW_BYTES[0]
        is_better = self._sparse_cost.has_reached(price) or sparse_bytes > S.max_memory / 4
        if is_better and tile_bytes <= S.max_memory and kernels_work() and load(_WIDE).can_run():
            return True
        require(sparse_bytes, S.max_memory, "A matrix product on this graph", ANOTHER_METHOD)
        return False


def narrowing(paths: Adjacency, threads: int = 1) -> int:
    """How many lanes of a tile share 32 bits, if positions must fit and each thread get a tile.

    Narrow lanes make many paths three to six times faster.
    """
    tiles_each = -(-paths.n // (capacity(ROW_BYTES[-1], has_numbers=True) * threads))
    if tiles_each <= 1:
        return 1
    lane_bytes = np.min_scalar_type(paths.degrees().max()).itemsize
    return min(max(4 // lane_bytes, 1), 2 if tiles_each == 2 else 4)
