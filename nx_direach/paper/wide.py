"""The paper's B as a tile, which GraphBLAS multiplies as a vector of a wide type."""

from typing import cast

import numpy as np
from suitesparse_graphblas import ffi, lib

from nx_direach.blocks.block import TILE_BYTES_PER_PAIR, GroupedBlock
from nx_direach.blocks.tile_block import TileBlock, count_entries, sparse_rows
from nx_direach.blocks.tiles import plant, row_bytes_for, zero_tile
from nx_direach.graph.adjacency import MAX_NODES, Array
from nx_direach.graph.digraph import Grouping
from nx_direach.paper import frontier
from nx_direach.paper.matrices import LONG_EDGES, Operand, adjacency_matrix
from nx_direach.paper.reach_matrix import NO_SOURCES, Sources, narrowing
from nx_direach.paper.semirings import semiring_for
from nx_direach.runtime import suitesparse
from nx_direach.runtime.compiler import compile_now
from nx_direach.runtime.kernels import Kernel
from nx_direach.runtime.suitesparse import address, check, one_thread
from nx_direach.runtime.threads import checkpoint, interruptible

# `multiply` returns once its products have had this many entries, a matter of milliseconds.
_ENTRIES_AT_ONCE = 1 << 18
# A batch that reaches under this share of the vertices leaves its tile, cleared, to the next.
# That nearly halves the time of many sources with small answers.
_FEW_REACHED = 1 / 4
# A product of fewer vertices and edges than this costs hardly less. Filling it up from the next
# bands halves the time for paths on a deep graph.
_LEAST_PRODUCT = 320

_LANES = {1: np.int32, 2: np.uint16, 4: np.uint8}
_FUNCTIONS = {
    "malloc": address(suitesparse.malloc),
    "free": address(suitesparse.free),
    "pack": address(ffi.addressof(lib, "GxB_Vector_pack_CSC")),
    "vxm": address(ffi.addressof(lib, "GrB_vxm")),
    "unpack": address(ffi.addressof(lib, "GxB_Vector_unpack_CSC")),
}


def can_run() -> bool:
    return compile_now(cast(Kernel, frontier.multiply))


class WideRows:
    """B as a tile, for `Rows`. Apart from a new tile, its cost follows what it reaches."""

    def __init__(self, S: Sources, A: Operand) -> None:
        # A spare tile shows that an earlier batch reached little, and then it is cheaper to push.
        self._sources, self._bands = S, A.bands(S.seeds.m, may_pull=not S.history.spare)
        self.tile, links, is_reached = _zeros(A.graph.n, S)
        plant(self.tile, S.seeds)
        self._new_seeds = S.seeds.indices.astype(np.int64)
        self._cells, bands = np.zeros(frontier.CELLS, np.int64), self._bands
        onward = A.graph.edges(A.reverse) if bands.are_pulled else NO_SOURCES.seeds
        lists = frontier.empty_lists(bands.count)
        self._waiting = frontier.Waiting(
            lists, links, is_reached, bands.places, bands.shift, onward.indptr, onward.indices
        )

    @property
    def is_changing(self) -> bool:
        return self._cells.item(frontier.FIRST_BAND) < self._bands.count

    @property
    def products(self) -> int:
        return int(self._waiting.lists[frontier.PRODUCTS].max())

    def multiply(self, A: Operand) -> None:
        checkpoint()
        if A.graph.m > LONG_EDGES:
            interruptible(self._multiply, A)
        else:
            self._multiply(A)

    def _multiply(self, A: Operand) -> None:
        pulls, wide = self._bands.are_pulled, semiring_for(self.tile)
        # A product that pulls reads A by columns, which are the rows of its transpose.
        matrix = adjacency_matrix(A.graph, A.reverse != pulls)
        taken, result = (suitesparse.new("Vector", wide.type, A.graph.n) for _ in range(2))
        vector = suitesparse.vector_over(wide.type, self.tile) if pulls else taken
        # Left to choose, GraphBLAS would convert each large product to a bitmap and back. To pack
        # a vector resets this, so the product has one of its own.
        check(lib.GrB_Vector_set_INT32(result[0], lib.GxB_SPARSE, lib.GxB_SPARSITY_CONTROL))
        product = frontier.Product(
            **_FUNCTIONS,
            copy=wide.operators.first,
            add=wide.operators.add,
            result=address(result[0]),
            mask=address(taken[0]) if pulls else 0,
            semiring=address(wide.semiring),
            vector=address(vector[0]),
            matrix=address(matrix[0]),
            descriptor=address(lib.GrB_DESC_RST1) if pulls else 0,
            taken=address(taken[0]),
            tile=self.tile.ctypes.data,
            row_bytes=self.tile.shape[1] * self.tile.itemsize,
        )
        seeds, self._new_seeds, cutoff = self._new_seeds, self._new_seeds[:0], self._sources.cutoff
        least = _LEAST_PRODUCT * A.graph.n // max(A.graph.n + A.graph.m, 1)
        limits = least, MAX_NODES if cutoff is None else min(cutoff, MAX_NODES), _ENTRIES_AT_ONCE
        with one_thread():
            status = frontier.multiply(
                product, self._waiting, self._cells, seeds.ctypes.data, len(seeds), *limits
            )
        check(lib.GrB_OUT_OF_MEMORY if status == frontier.NO_MEMORY else status)

    def block(self, groups: Grouping) -> GroupedBlock:
        size = self._sources.seeds.n
        links, is_reached = self._waiting.links, self._waiting.is_reached
        if np.count_nonzero(is_reached) < len(self.tile) * _FEW_REACHED:
            reached = is_reached.nonzero()[0]
            rows = self.tile.take(reached, axis=0)
            if count_entries(rows) * TILE_BYTES_PER_PAIR < self.tile.nbytes:
                self.tile[reached] = links[reached] = is_reached[reached] = 0
                self._sources.history.spare.append((self.tile, links, is_reached))
                return sparse_rows(rows, reached, size, groups)
        return TileBlock(self.tile, size, groups)


def _zeros(n: int, S: Sources) -> tuple[Array, ...]:
    """A tile, its links and its marks. Lanes are narrower where 32 bits each would not fit."""
    shares = narrowing(S.seeds) if S.has_positions else 1
    words, lane = -(-S.seeds.n // shares), _LANES[shares] if S.has_positions else np.uint64
    try:
        tile, *rest = S.history.spare.pop()
        if tile.nbytes == n * row_bytes_for(words, S.has_positions):
            return tile.view(lane), *rest
    except IndexError:
        pass
    return zero_tile(n, words, S.has_positions).view(lane), np.zeros(n, np.int32), np.zeros(n, bool)
