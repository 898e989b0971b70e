"""The paper's B as a tile, which GraphBLAS multiplies as a vector of a wide type."""

import numpy as np
from suitesparse_graphblas import ffi, lib

from nx_direach.blocks.block import TILE_BYTES_PER_PAIR, GroupedBlock
from nx_direach.blocks.tile_block import TileBlock, count_entries, sparse_rows
from nx_direach.blocks.tiles import plant, row_bytes_for, shape_of, zero_tile
from nx_direach.graph.adjacency import MAX_NODES, Array
from nx_direach.graph.digraph import Grouping
from nx_direach.paper import frontier
from nx_direach.paper.matrices import LONG_EDGES, Operand, adjacency_matrix
from nx_direach.paper.semirings import semiring_for
from nx_direach.paper.sources import Sources, narrowing
from nx_direach.runtime import suitesparse
from nx_direach.runtime.compiler import interruptible
from nx_direach.runtime.suitesparse import address, check, one_thread
from nx_direach.runtime.threads import checkpoint

# `multiply` returns once its products have had this many entries, a matter of milliseconds.
_ENTRIES_AT_ONCE = 1 << 18
# A search that has reached this share of the vertices has paid for a whole tile.
_FEW_REACHED = 1 / 4
# A product of fewer vertices and edges than this costs hardly less.
_LEAST_PRODUCT = 256

_LANES = {1: np.int32, 2: np.uint16, 4: np.uint8}
_FUNCTIONS = (
    address(suitesparse.malloc),
    address(suitesparse.free),
    address(ffi.addressof(lib, "GxB_Vector_pack_CSC")),
    address(ffi.addressof(lib, "GrB_vxm")),
    address(ffi.addressof(lib, "GxB_Vector_unpack_CSC")),
)


class WideRows:
    """See `sources.Rows`. Apart from a new tile, it costs in proportion to what it reaches."""

    def __init__(self, S: Sources, A: Operand) -> None:
        n, self._sources, self._bands = A.graph.n, S, A.bands(S.seeds.m)
        self.tile, self._links = _zeros(n, S)
        self._lists, self._progress = frontier.empty_lists(self._bands.count), np.zeros(2, np.int64)
        self._reached = np.empty(n, np.int32)
        plant(self.tile, S.seeds)
        bands = self._bands.places, self._bands.shift, self._lists, self._links
        self._progress[frontier.REACHED] = frontier.start(S.seeds.indices, *bands, self._reached)

    @property
    def is_changing(self) -> bool:
        return self._progress.item(frontier.FIRST_BAND) < self._bands.count

    @property
    def products(self) -> int:
        return int(self._lists[:, frontier.PRODUCTS].max())

    def multiply(self, A: Operand) -> None:
        checkpoint()
        if A.graph.m > LONG_EDGES:
            interruptible(self._multiply, A)
        else:
            self._multiply(A)

    def _multiply(self, A: Operand) -> None:
        matrix, wide = adjacency_matrix(A.graph, A.reverse), semiring_for(self.tile)
        vector, product = (suitesparse.new("Vector", wide.type, A.graph.n) for _ in range(2))
        cutoff = self._sources.cutoff
        # Left to choose, GraphBLAS would convert each large product to a bitmap and back. To pack
        # a vector resets this, so the product has one of its own.
        check(lib.GrB_Vector_set_INT32(product[0], lib.GxB_SPARSE, lib.GxB_SPARSITY_CONTROL))
        with one_thread():
            status = frontier.multiply(
                (*_FUNCTIONS, *map(address, (vector[0], product[0], wide.semiring, matrix[0]))),
                np.zeros(frontier.CELLS, np.int64),
                self._bands.places,
                self._bands.shift,
                self._lists,
                self._links,
                self.tile,
                shape_of(self.tile),
                self._reached,
                self._progress,
                _LEAST_PRODUCT * A.graph.n // max(A.graph.n + A.graph.m, 1),
                MAX_NODES if cutoff is None else min(cutoff, MAX_NODES),
                _ENTRIES_AT_ONCE,
            )
        check(lib.GrB_OUT_OF_MEMORY if status == frontier.NO_MEMORY else status)

    def block(self, groups: Grouping) -> GroupedBlock:
        size, reached = self._sources.seeds.n, self._reached[: self._progress[frontier.REACHED]]
        if len(reached) < len(self.tile) * _FEW_REACHED:
            rows = self.tile.take(reached, axis=0)
            if count_entries(rows) * TILE_BYTES_PER_PAIR < self.tile.nbytes:
                self.tile[reached] = 0
                self._sources.spare.append((self.tile, self._links))
                return sparse_rows(rows, reached, size, groups)
        return TileBlock(self.tile, size, groups)


def _zeros(n: int, S: Sources) -> tuple[Array, Array]:
    """A tile and its links. Positions take narrower lanes where 32 bits each would not fit."""
    shares = narrowing(S.seeds) if S.ranked else 1
    words, lane = -(-S.seeds.n // shares), _LANES[shares] if S.ranked else np.uint64
    try:
        tile, links = S.spare.pop()
        if tile.nbytes == n * row_bytes_for(words, S.ranked):
            return tile.view(lane), links
    except IndexError:
        pass
    return zero_tile(n, words, S.ranked).view(lane), np.zeros(n, np.int32)
