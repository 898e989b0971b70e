"""The loop of the paper's Algorithm 1, B <- B * (A + I), as GraphBLAS products.

Only the entries that changed in the last round, the frontier, can change others, so only they
are multiplied; the identity's share of the product is the merge into B. Round k leaves exactly
what is reached within k hops, and an empty frontier is the fixed point.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import graphblas as gb
import numpy as np
from suitesparse_graphblas import ffi, lib
from suitesparse_graphblas.utils import claim_buffer, unclaim_buffer

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.kernels.semirings import semiring_for
from nx_direach.kernels.simd import differ, join, load, store
from nx_direach.kernels.tiles import plant, shape_of, zero_tile
from nx_direach.runtime.compiler import compiled, interruptible
from nx_direach.runtime.suitesparse import Matrix, check, one_thread
from nx_direach.runtime.threads import checkpoint

# A product with more edges than this may keep Ctrl-C waiting.
_LONG_PRODUCT = 1 << 22


def boolean_matrix(rows: Adjacency, ncols: int) -> Any:
    """A finished GraphBLAS matrix, which threads may share, from rows without repeats."""
    with one_thread():
        matrix = Matrix.ss.import_csr(
            nrows=rows.n,
            ncols=ncols,
            indptr=rows.indptr.astype(np.uint64),
            col_indices=rows.indices.astype(np.uint64),
            values=np.ones(1, bool),
            is_iso=True,
            take_ownership=True,
        )
        matrix.wait()
    return matrix


def adjacency_matrix(graph: Digraph, reverse: bool) -> Any:
    def build() -> Any:
        return interruptible(boolean_matrix, graph.edges(reverse), graph.n)

    return graph.keep(("GraphBLAS matrix", reverse), build)


def wide_products(
    graph: Digraph, seeds: Adjacency, *, ranked: bool, reverse: bool, cutoff: int | None
) -> tuple[Array, int]:
    """The tile of what each row of `seeds` reaches, and the number of products that it took."""
    if graph.m > _LONG_PRODUCT:
        return _wide_products(graph, seeds, ranked, reverse, cutoff, interruptible)
    return _wide_products(graph, seeds, ranked, reverse, cutoff, lambda run, *args: run(*args))


def _wide_products(
    graph: Digraph, seeds: Adjacency, ranked: bool, reverse: bool, cutoff: int | None, call: Any
) -> tuple[Array, int]:
    matrix = adjacency_matrix(graph, reverse)
    tile = zero_tile(graph.n, seeds.n, ranked)
    plant(tile, seeds)
    frontier = _Frontier(tile, np.unique(seeds.indices))
    products = 0
    while frontier.size and products != cutoff:
        checkpoint()
        call(frontier.advance, matrix)
        products += 1
    return tile, products


class _Frontier:
    """The rows of a tile that have just changed. Its buffers pass to GraphBLAS and back uncopied."""

    def __init__(self, tile: Array, vertices: Array) -> None:
        self.tile = tile
        self.wide = semiring_for(tile)
        self.vertices = vertices.astype(np.uint64)
        self.values = tile.reshape(-1)[
            (vertices[:, None].astype(np.int64) * tile.shape[1] + np.arange(tile.shape[1])).ravel()
        ]
        self.size = len(vertices)

    def advance(self, matrix: Any) -> None:
        """Multiply by `matrix`, merge the product into the tile, and keep what that changed."""
        with one_thread(), self._vector() as old, self._vector() as new:
            self._pack(old)
            check(
                lib.GrB_vxm(
                    new, ffi.NULL, ffi.NULL, self.wide.semiring, old, matrix._carg, ffi.NULL
                )
            )
            self._unpack(new)
        if self.size:
            self.size = _merge(
                self.vertices, self.values, self.size, self.tile, shape_of(self.tile)
            )

    @contextmanager
    def _vector(self) -> Iterator[Any]:
        handle = ffi.new("GrB_Vector*")
        check(lib.GrB_Vector_new(handle, self.wide.type, len(self.tile)))
        try:
            check(lib.GrB_Vector_set_INT32(handle[0], lib.GxB_SPARSE, lib.GxB_SPARSITY_CONTROL))
            yield handle[0]
        finally:
            lib.GrB_Vector_free(handle)

    def _pack(self, vector: Any) -> None:
        vertices = ffi.new("GrB_Index**", ffi.cast("GrB_Index*", ffi.from_buffer(self.vertices)))
        values = ffi.new("void**", ffi.from_buffer(self.values))
        unclaim_buffer(self.vertices)
        unclaim_buffer(self.values)
        sizes = self.vertices.nbytes, self.values.nbytes
        check(
            lib.GxB_Vector_pack_CSC(
                vector, vertices, values, *sizes, False, self.size, True, ffi.NULL
            )
        )

    def _unpack(self, vector: Any) -> None:
        vertices, values = ffi.new("GrB_Index**"), ffi.new("void**")
        sizes, jumbled = ffi.new("GrB_Index[3]"), ffi.new("bool*")
        # No iso flag is passed, so each entry gets a value of its own.
        check(
            lib.GxB_Vector_unpack_CSC(
                vector, vertices, values, sizes, sizes + 1, ffi.NULL, sizes + 2, jumbled, ffi.NULL
            )
        )
        self.vertices = claim_buffer(ffi, vertices[0], sizes[0] // 8, np.dtype(np.uint64))
        self.values = claim_buffer(ffi, values[0], sizes[1] // self.tile.itemsize, self.tile.dtype)
        self.size = sizes[2]


@compiled
def _merge(vertices: Array, values: Array, size: int, tile: Array, shape: tuple[int, ...]) -> int:
    changed = 0
    for entry in range(size):
        vertex = vertices[entry]
        old = load(tile, vertex, shape)
        new = join(old, load(values, entry, shape))
        if differ(old, new):
            store(tile, vertex, new)
            store(values, changed, new)
            vertices[changed] = vertex
            changed += 1
    return changed


def sparse_products(
    graph: Digraph,
    seeds: Adjacency,
    *,
    ranked: bool,
    reverse: bool,
    cutoff: int | None,
    max_pairs: int,
) -> tuple[tuple[Array, Array, Array], int] | None:
    """The same on built-in types: rows, vertices and values, or None beyond `max_pairs`."""
    matrix = adjacency_matrix(graph, reverse)
    rows = seeds.tails()
    # FIRST is MIN against +infinity, and unlike MAX.MIN it has a fast kernel.
    semiring = gb.semiring.max_first if ranked else gb.semiring.lor_land
    positions = (np.arange(seeds.m) - seeds.indptr[rows] + 1).astype(np.int32)
    with one_thread():
        values = positions if ranked else positions > 0
        reached = Matrix.from_coo(
            rows, seeds.indices, values, nrows=seeds.n, ncols=graph.n, dup_op=semiring.monoid
        )
        frontier, products = reached.dup(), 0
        while frontier.nvals and products != cutoff:
            checkpoint()
            if reached.nvals > max_pairs:
                return None
            if ranked:
                frontier << semiring(frontier @ matrix)
                stale = frontier.ewise_mult(reached, gb.binary.le).new()
                frontier(~stale.V, replace=True) << frontier
            else:
                frontier(~reached.S, replace=True) << semiring(frontier @ matrix)
            reached(semiring.monoid) << frontier
            products += 1
        return reached.to_coo(), products
