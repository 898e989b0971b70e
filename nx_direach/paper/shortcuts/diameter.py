"""The hop diameter of a DAG: the longest of its shortest paths.

A sweep carries a fuel gauge for each of 64 sources. Every hop burns one unit and a vertex keeps
the fullest gauge that arrives, so the emptiest gauge left anywhere shows the greatest distance.
"""

from typing import Annotated

import numpy as np

from nx_direach.blocks.tiles import shape_of, zero_tile
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.primitives import decrement, join, load, negate, store, unsigned, zeros
from nx_direach.runtime.signatures import Int32s, Int64s, Tile, widths
from nx_direach.runtime.threads import checkpoint

_Shape = Annotated[
    tuple[int, ...], widths(np.uint8, 64) + widths(np.uint16, 64) + widths(np.uint32, 64)
]


def hop_diameter(dag: Dag, limit: int) -> int:
    """The diameter if it is at most `limit`, or else some number above `limit`."""
    for lane in np.uint8, np.uint16, np.uint32:
        farthest = _farthest(dag, np.dtype(lane), limit)
        if farthest > limit or farthest < np.iinfo(lane).max - 1:
            break
    return farthest


def _farthest(dag: Dag, lane: np.dtype[np.unsignedinteger], limit: int) -> int:
    full, lanes = int(np.iinfo(lane).max), 64 // lane.itemsize
    incoming, farthest = dag.predecessors, 0
    tile, burnt = zero_tile(dag.n, 512, has_numbers=False).view(lane), np.zeros((1, lanes), lane)
    for first in range(0, dag.n, lanes):
        checkpoint()
        tile[max(first - lanes, 0) : first] = 0
        _burn(incoming.indptr, incoming.indices, first, full, tile, shape_of(tile), burnt)
        farthest = int(burnt.max()) - 1
        if farthest > min(limit, full - 2):
            break
    return farthest


@compiled_pass
def _burn(
    indptr: Int64s,
    indices: Int32s,
    first: int,
    full: int,
    tile: Tile,
    shape: _Shape,
    burnt: Tile,
) -> None:
    # Negated, a gauge reads distance + 1, and a vertex that was never reached still reads 0.
    most = load(burnt, 0, shape)
    for vertex in range(first, len(tile)):
        row = zeros(tile, shape)
        for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + 1])):
            row = join(row, load(tile, indices[edge], shape))
        store(tile, vertex, decrement(row))
        if vertex < first + len(shape):
            tile[vertex, vertex - first] = full
        most = join(most, negate(load(tile, vertex, shape)))
    store(burnt, 0, most)
