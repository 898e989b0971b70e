"""Pair queries answered together, by sweeps that visit only what their tails reach.

Tails that are neighbours in topological order share a tile, a bit each. A sweep pushes rows along
edges, and a bitmap says which vertices hold one. It ends at the last head that was asked for. The
cost is one cache line for each edge that any of the tails reaches before that head.

Where the labels leave many near pairs open, that is up to seven times as fast as whole sweeps.
"""

from typing import Annotated

import numpy as np

from nx_direach.blocks.sorting import mark
from nx_direach.blocks.tiles import ROW_BYTES, capacity, shape_of, zero_tile
from nx_direach.graph.adjacency import Adjacency, Array, offsets
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.primitives import (
    ONE,
    join,
    load,
    lowest_bit,
    store,
    unsigned,
    unsigned32,
    zeros,
)
from nx_direach.runtime.signatures import Bools, Int32s, Int64s, WordRows, Words, widths
from nx_direach.runtime.threads import checkpoint

# A call of the kernel starts no new tile after this many steps.
_CALL_WORK = 1 << 24


def sweep_pairs(dag: Dag, tails: Array, heads: Array) -> Array:
    """Whether each tail reaches its head, which must not come before it. It takes one tile."""
    by_tail = Adjacency.from_edges(dag.n, tails, np.arange(len(tails), dtype=np.int32))
    sizes = by_tail.degrees()
    searches = offsets(sizes[sizes > 0])
    edges, pairs = dag.successors, (searches, by_tail.indices, tails, heads)
    rows = zero_tile(dag.n, capacity(ROW_BYTES[-1], has_numbers=False), has_numbers=False)
    pending, visited = np.zeros(dag.n // 64 + 1, np.uint64), np.empty(dag.n, np.int32)
    found, done = np.empty(len(tails), bool), 0
    while done < len(searches) - 1:
        checkpoint()
        done = _sweep_tiles(
            edges.indptr, edges.indices, *pairs, done, rows, shape_of(rows), pending, visited, found
        )
    return found


@compiled_pass
def _sweep_tiles(
    indptr: Int64s,
    indices: Int32s,
    searches: Int64s,
    pairs: Int32s,
    tails: Int32s,
    heads: Int32s,
    first: int,
    rows: WordRows,
    shape: Annotated[tuple[int, ...], widths(np.uint64, ROW_BYTES[-1])],
    pending: Words,
    visited: Int32s,
    found: Bools,
) -> int:
    """Do the searches from `first` on, a tile at a time, for a while; return the next to do.

    Search i answers ``pairs[searches[i]:searches[i + 1]]``, which share a tail.
    """
    lanes, work = 64 * len(shape), 0
    while first < len(searches) - 1 and work < _CALL_WORK:
        count = min(lanes, len(searches) - 1 - first)
        for lane in range(count):
            tail = tails[pairs[searches[first + lane]]]
            rows[tail, lane >> 6] = ONE << unsigned(lane & 63)
            mark(pending, tail)
        start = stop = tails[pairs[searches[first]]]
        for entry in range(searches[first], searches[first + count]):
            stop = max(stop, heads[pairs[entry]])

        size = 0
        for word in range(start >> 6, (stop >> 6) + 1):
            while pending[word]:
                vertex = unsigned32(word * 64 + lowest_bit(pending[word]))
                pending[word] &= pending[word] - ONE
                visited[size] = vertex
                size += 1
                row = load(rows, vertex, shape)
                for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + 1])):
                    head = unsigned32(indices[edge])
                    if head <= stop:
                        store(rows, head, join(row, load(rows, head, shape)))
                        mark(pending, head)
                    work += 1

        for lane in range(count):
            for entry in range(searches[first + lane], searches[first + lane + 1]):
                bits = rows[heads[pairs[entry]], lane >> 6]
                found[pairs[entry]] = (bits >> unsigned(lane & 63)) & ONE
        for entry in range(size):
            store(rows, visited[entry], zeros(rows, shape))
        work += size + ((stop - start) >> 6)
        first += count
    return first
