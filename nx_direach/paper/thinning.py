"""A dense DAG without most of the edges that bring nothing new.

An edge is needless if its tail reaches a landmark that reaches its head. With a bit for each of
512 landmarks, a pass in each direction finds all such edges. Reachability stays as it is, and so
does every longest path. With a hundred edges a vertex, a query takes a third as long or less.
"""

from typing import Annotated

import numpy as np

from nx_direach.blocks.tiles import ROW_BYTES, capacity, shape_of, zero_tile
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.primitives import join, load, overlap, store, unsigned, zeros
from nx_direach.runtime.signatures import Int32s, Int64s, WordRows, widths

_LANDMARKS = capacity(ROW_BYTES[-1], has_numbers=False)
# With fewer edges than this for each vertex, or in all, the passes cost more than they spare.
_DENSE_DEGREE, _FEWEST_EDGES = 6, 10_000


def thinned(dag: Dag, max_memory: int) -> Dag:
    is_dense = dag.m >= max(_DENSE_DEGREE * dag.n, _FEWEST_EDGES)
    fits = 2 * ROW_BYTES[-1] * dag.n + 4 * dag.m <= max_memory
    return _thinned(dag) if is_dense and fits else dag


@cached_function
def _thinned(dag: Dag) -> Dag:
    indptr, indices = dag.successors.indptr, dag.successors.indices
    # The landmarks are the tails of evenly spaced edges.
    bits = np.arange(_LANDMARKS)
    landmarks = indptr.searchsorted(bits * dag.m // _LANDMARKS, "right") - 1
    before, after = (zero_tile(dag.n, _LANDMARKS, has_numbers=False) for _ in range(2))
    np.bitwise_or.at(after, (landmarks, bits >> 6), np.uint64(1) << (bits & 63).astype(np.uint64))
    starts, kept = indptr.copy(), np.empty(dag.m, np.int32)
    _thin(indptr, indices, before, after, shape_of(after), starts, kept)
    return Dag(Adjacency(starts - starts[0], kept[starts[0] :].copy()))


@compiled_pass
def _thin(
    indptr: Int64s,
    indices: Int32s,
    before: WordRows,
    after: WordRows,
    shape: Annotated[tuple[int, ...], widths(np.uint64, ROW_BYTES[-1])],
    starts: Int64s,
    kept: Int32s,
) -> None:
    """Fill `kept` from its end. At first `after` has each landmark's own bit."""
    for tail in range(len(before)):
        above = join(load(before, tail, shape), load(after, tail, shape))
        for head in indices[indptr[tail] : indptr[tail + 1]]:
            store(before, head, join(load(before, head, shape), above))
    start = len(kept)
    for tail in range(len(after) - 1, -1, -1):
        heads, below = indices[indptr[tail] : indptr[tail + 1]], zeros(after, shape)
        for head in heads:
            below = join(below, load(after, head, shape))
        for head in heads:
            kept[unsigned(start - 1)] = head
            start -= not overlap(below, load(before, head, shape))
        store(after, tail, join(load(after, tail, shape), below))
        starts[tail] = start
