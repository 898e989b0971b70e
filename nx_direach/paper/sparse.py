"""The paper's B as a sparse matrix of a built-in type: for small graphs, and small answers.

It costs what it reaches, and needs no compiled code. Each product takes only the entries that
changed in the last, the frontier. For paths its semiring is MAX.FIRST, which equals MAX.MIN when
every edge holds +infinity.
"""

from typing import Any

import numpy as np
from suitesparse_graphblas import ffi, lib

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph, Grouping
from nx_direach.paper.matrices import Operand, adjacency_matrix
from nx_direach.paper.reach_matrix import Sources
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.suitesparse import check, count, new, one_thread, take_rows
from nx_direach.runtime.threads import checkpoint

_NONE = ffi.NULL


class SparseRows:
    """B as a ``GrB_Matrix``, for `Rows`. `entries` counts its stored values."""

    def __init__(self, S: Sources, A: Operand) -> None:
        self._sources, self._degrees, self.products = S, _degrees(A.graph, A.reverse), 0
        self._type = lib.GrB_INT32 if S.has_positions else lib.GrB_BOOL
        self._shape = S.seeds.n, A.graph.n
        self._reached = new("Matrix", self._type, *self._shape)
        self._frontier = new("Matrix", self._type, *self._shape)
        with one_thread():
            _plant(self._reached[0], S)
        self.entries = count(self._reached[0])
        self._tails = S.seeds.indices
        self.is_changing = self.entries > 0 and S.cutoff != 0

    def edges_ahead(self) -> int:
        """The number of edges that the next product follows."""
        return int(np.add.reduce(self._degrees.take(self._tails)))

    def multiply(self, A: Operand) -> None:
        checkpoint()
        matrix, B, F = adjacency_matrix(A.graph, A.reverse)[0], self._reached[0], self._frontier[0]
        changed = F if self.products else B
        with one_thread():
            if self._sources.has_positions:
                self._raise_positions(B, F, changed, matrix)
            else:  # F<not B> = changed LOR.LAND A, and B = B or F
                semiring = lib.GrB_LOR_LAND_SEMIRING_BOOL
                check(lib.GrB_mxm(F, B, _NONE, semiring, changed, matrix, lib.GrB_DESC_RSC))
            size = count(F)
            if size:
                add = lib.GrB_MAX_INT32 if self._sources.has_positions else lib.GrB_LOR
                check(lib.GrB_Matrix_eWiseAdd_BinaryOp(B, _NONE, _NONE, add, B, F, _NONE))
                self.entries, self._tails = count(B), np.empty(size, np.int64)
                columns, room = (
                    ffi.from_buffer("GrB_Index[]", self._tails),
                    ffi.new("GrB_Index*", size),
                )
                check(lib.GrB_Matrix_extractTuples_BOOL(_NONE, columns, _NONE, room, F))
        self.products += 1
        self.is_changing = size > 0 and self.products != self._sources.cutoff

    def _raise_positions(self, B: Any, F: Any, changed: Any, matrix: Any) -> None:
        """F = changed MAX.MIN A, where that exceeds B."""
        # FIRST is MIN against +infinity, and unlike MAX.MIN it has a fast kernel.
        semiring, stale = (
            lib.GrB_MAX_FIRST_SEMIRING_INT32,
            new("Matrix", lib.GrB_BOOL, *self._shape),
        )
        check(lib.GrB_mxm(F, _NONE, _NONE, semiring, changed, matrix, _NONE))
        check(
            lib.GrB_Matrix_eWiseMult_BinaryOp(stale[0], _NONE, _NONE, lib.GrB_LE_INT32, F, B, _NONE)
        )
        check(lib.GrB_Matrix_apply(F, stale[0], _NONE, lib.GrB_IDENTITY_INT32, F, lib.GrB_DESC_RC))

    def block(self, groups: Grouping) -> GroupedBlock:
        with one_thread():
            indptr, found, positions = take_rows(
                self._reached[0], self._shape[0], self._sources.has_positions
            )
        return RowBlock(Adjacency(indptr, found), positions, groups)


def _plant(B: Any, S: Sources) -> None:
    """Give each row its seeds: True, or the last position of each."""
    seeds, rows = S.seeds, S.seeds.tails()
    ends = [ffi.from_buffer("GrB_Index[]", ids.astype(np.uint64)) for ids in (rows, seeds.indices)]
    if seeds.m == 0:
        return
    if S.has_positions:
        positions = (np.arange(1, seeds.m + 1) - seeds.indptr[rows]).astype(np.int32)
        values = ffi.from_buffer("int32_t[]", positions)
        check(lib.GrB_Matrix_build_INT32(B, *ends, values, seeds.m, lib.GrB_MAX_INT32))
    else:
        check(lib.GxB_Matrix_build_Scalar(B, *ends, _TRUE[0], seeds.m))


@cached_function
def _degrees(graph: Digraph, reverse: bool) -> Any:
    return graph.edges(reverse).degrees()


_TRUE = new("Scalar", lib.GrB_BOOL)
check(lib.GrB_Scalar_setElement_BOOL(_TRUE[0], True))
check(lib.GrB_Scalar_wait(_TRUE[0], lib.GrB_MATERIALIZE))
