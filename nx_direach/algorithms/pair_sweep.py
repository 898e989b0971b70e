"""Pair queries answered together, by sweeps that visit only what their tails reach.

Tails that are neighbours in topological order share a tile, a bit each. A sweep pushes rows along
edges, and a bitmap says which vertices hold one. It ends at the last head that was asked for. The
cost is one cache line for each edge that any of the tails reaches before that head.
"""

import numpy as np

from nx_direach.blocks.simd import join, load, lowest_bit, store, zeros
from nx_direach.blocks.tiles import ROW_BYTES, BitShape, capacity, shape_of, zero_tile
from nx_direach.graph.adjacency import Adjacency, Array, offsets
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.compiler import compiled_pass
from nx_direach.runtime.memory import require
from nx_direach.runtime.signatures import Bools, Int32s, Int64s, WordRows, Words
from nx_direach.runtime.threads import checkpoint, parallel_map

# A call of the kernel starts no new tile after this many steps.
_CALL_WORK = 1 << 24
_ONE = np.uint64(1)


def sweep_pairs(dag: Dag, tails: Array, heads: Array, threads: int, max_memory: int) -> Array:
    """Whether each tail reaches its head, which must not come before it."""
    require(dag.n * ROW_BYTES[0], max_memory, "A sweep of this graph")
    lanes = capacity(max(size for size in ROW_BYTES if dag.n * size <= max_memory), ranked=False)
    by_tail = Adjacency.from_edges(dag.n, tails, np.arange(len(tails), dtype=np.int32))
    sizes = by_tail.degrees()
    searches = offsets(sizes[sizes > 0])
    tiles = -(-(len(searches) - 1) // lanes)
    threads = min(threads, tiles, max_memory // (dag.n * lanes // 8))
    edges = dag.successors
    found = np.empty(len(tails), bool)

    def work(tile: int) -> None:
        rows = zero_tile(dag.n, lanes, ranked=False)
        scratch = rows, shape_of(rows), np.zeros(dag.n // 64 + 1, np.uint64)
        pairs = searches, by_tail.indices, tails, heads
        visited = np.empty(dag.n, np.int32)
        while tile < tiles:
            checkpoint()
            tile = _sweep_tiles(
                edges.indptr, edges.indices, *pairs, tile, threads, *scratch, visited, found
            )

    parallel_map(work, range(threads), threads)
    return found


@compiled_pass
def _sweep_tiles(
    indptr: Int64s,
    indices: Int32s,
    searches: Int64s,
    pairs: Int32s,
    tails: Int32s,
    heads: Int32s,
    tile: int,
    step: int,
    rows: WordRows,
    shape: BitShape,
    pending: Words,
    visited: Int32s,
    found: Bools,
) -> int:
    """Do every `step`-th tile from `tile` on, for a while; return the next one to do.

    Search i answers ``pairs[searches[i]:searches[i + 1]]``, which share a tail.
    """
    lanes, work = 64 * len(shape), 0
    while tile * lanes < len(searches) - 1 and work < _CALL_WORK:
        first = tile * lanes
        count = min(lanes, len(searches) - 1 - first)
        for lane in range(count):
            tail = tails[pairs[searches[first + lane]]]
            rows[tail, lane >> 6] = _ONE << np.uint64(lane & 63)
            pending[tail >> 6] |= _ONE << np.uint64(tail & 63)
        start = stop = tails[pairs[searches[first]]]
        for entry in range(searches[first], searches[first + count]):
            stop = max(stop, heads[pairs[entry]])

        size = 0
        for word in range(start >> 6, (stop >> 6) + 1):
            while pending[word]:
                vertex = np.uint32(word * 64 + lowest_bit(pending[word]))
                pending[word] &= pending[word] - _ONE
                visited[size] = vertex
                size += 1
                row = load(rows, vertex, shape)
                for edge in range(np.uint64(indptr[vertex]), np.uint64(indptr[vertex + 1])):
                    head = np.uint32(indices[edge])
                    if head <= stop:
                        store(rows, head, join(row, load(rows, head, shape)))
                        pending[head >> 6] |= _ONE << np.uint64(head & 63)
                    work += 1

        for lane in range(count):
            for entry in range(searches[first + lane], searches[first + lane + 1]):
                bits = rows[heads[pairs[entry]], lane >> 6]
                found[pairs[entry]] = (bits >> np.uint64(lane & 63)) & _ONE
        for entry in range(size):
            store(rows, visited[entry], zeros(rows, shape))
        work += size + ((stop - start) >> 6)
        tile += step
    return tile
