"""The paper's B as a sparse matrix of a built-in type, for many searches that each reach little.

Each product takes only the entries that changed in the last, the frontier.
"""

from typing import Any

import graphblas as gb
import numpy as np

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.digraph import Digraph, Grouping
from nx_direach.paper.matrices import Operand, sorted_rows
from nx_direach.paper.sources import Sources, TooManyPairsError
from nx_direach.runtime.compiler import interruptible
from nx_direach.runtime.keeper import kept_function
from nx_direach.runtime.python_graphblas import Matrix, freed_promptly, import_rows
from nx_direach.runtime.suitesparse import one_thread
from nx_direach.runtime.threads import checkpoint

# A product may follow this many edges for each pair that the answer may hold.
_EDGES_PER_PAIR = 8
# Each product rewrites all of B, so tiles are better for more than this many.
_MAX_PRODUCTS = 64


class SparseRows:
    """See `sources.Rows`."""

    def __init__(self, S: Sources, A: Operand) -> None:
        self._sources, self.products = S, 0
        # FIRST is MIN against +infinity, and unlike MAX.MIN it has a fast kernel.
        self._semiring = gb.semiring.max_first if S.ranked else gb.semiring.lor_land
        rows, shape = S.seeds.tails(), {"nrows": S.seeds.n, "ncols": A.graph.n}
        positions = (np.arange(S.seeds.m) - S.seeds.indptr[rows] + 1).astype(np.int32)
        entries = rows, S.seeds.indices, positions if S.ranked else positions > 0
        with one_thread():
            B = Matrix.from_coo(*entries, **shape, dup_op=self._semiring.monoid)
            self._reached, self._frontier = freed_promptly(B), freed_promptly(B.dup())
            self.is_changing = B.nvals > 0 and S.cutoff != 0

    def multiply(self, A: Operand) -> None:
        checkpoint()
        matrix, semiring = _matrix(A.graph, A.reverse), self._semiring
        reached, frontier = self._reached, self._frontier
        with one_thread():
            self._check_room(A)
            if self._sources.ranked:
                frontier << semiring(frontier @ matrix)
                stale = freed_promptly(frontier.ewise_mult(reached, gb.binary.le).new())
                frontier(~stale.V, replace=True) << frontier
            else:
                frontier(~reached.S, replace=True) << semiring(frontier @ matrix)
            reached(semiring.monoid) << frontier
            self.products += 1
            self.is_changing = frontier.nvals > 0 and self.products != self._sources.cutoff

    def _check_room(self, A: Operand) -> None:
        """One product can outgrow any memory, so give up before one that looks too large."""
        indptr, max_pairs = A.graph.edges(A.reverse).indptr, self._sources.max_pairs or 0
        vertices = self._frontier.to_coo(rows=False, values=False, sort=False)[1].view(np.int64)
        edges = (indptr[vertices + 1] - indptr[vertices]).sum()
        if (
            self._reached.nvals > max_pairs
            or edges > _EDGES_PER_PAIR * max_pairs
            or self.products > _MAX_PRODUCTS
        ):
            raise TooManyPairsError

    def block(self, groups: Grouping) -> GroupedBlock:
        with one_thread():
            rows, found, values = self._reached.to_coo(sort=False)
        positions = values if self._sources.ranked else None
        return RowBlock.from_entries(rows, found, positions, self._sources.seeds.n, groups)


@kept_function
def _matrix(graph: Digraph, reverse: bool) -> Any:
    rows = sorted_rows(graph, reverse)
    return interruptible(
        lambda: freed_promptly(import_rows(rows.indptr, rows.indices, graph.n, is_sorted=True))
    )
