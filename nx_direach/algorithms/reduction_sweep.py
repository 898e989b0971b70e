"""Which chosen vertices of a DAG reach which, with no other chosen vertex between them.

These pairs are the transitive reduction of reachability among the chosen vertices. Each chosen
vertex starts a search, and a sweep moves up to 256 of them together, in topological order. A search
is *direct* at a vertex if it has arrived there, and by no path through another chosen vertex. Where
a search is direct at a chosen vertex, it gives an edge. From there on it is indirect.

The arrays:

place_of  each vertex's place among the chosen, or -1
rows      a tile. The first half of a row has a bit for each search that has arrived, and the second
          for each that has come through another chosen vertex.
pending   a bit for each vertex whose row is still to be pushed along its edges
edges     the places of the tails, over those of the heads

The *horizon* is the furthest vertex at which a search may still be direct. Beyond it, a sweep only
clears the rows that it has touched. So it costs little where the chosen vertices are close.

For 3,000 vertices of a deep graph, that is over ten times as fast as to reduce their closure.
For 20,000, a second thread halves the time.
"""

from itertools import chain
from typing import Annotated

import numpy as np

from nx_direach.blocks.sorting import mark
from nx_direach.blocks.tiles import ROW_BYTES, capacity, shape_of, zero_tile
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.kernels import compiled_helper, compiled_pass
from nx_direach.runtime.memory import require
from nx_direach.runtime.primitives import (
    ONE,
    join,
    load,
    lowest_bit,
    signed,
    store,
    unsigned,
    unsigned32,
    zeros,
)
from nx_direach.runtime.signatures import Int32Rows, Int32s, Int64s, WordRows, Words, widths
from nx_direach.runtime.threads import checkpoint, parallel_map


def reduce_by_sweeps(
    dag: Dag, chosen: Array, threads: int, max_memory: int, bytes_per_edge: int
) -> Array:
    """A row of tails over a row of heads, as places in `chosen`, which must be ascending."""
    row_sizes = ROW_BYTES[1:]
    require(dag.n * row_sizes[0], max_memory, "A sweep of this graph")
    row_bytes = max(size for size in row_sizes if dag.n * size <= max_memory)
    lanes = capacity(row_bytes // 2, has_numbers=False)
    firsts = range(0, len(chosen), lanes)
    threads = min(threads, len(firsts), max_memory // (dag.n * row_bytes))
    place_of = np.full(dag.n, -1, np.int32)
    place_of[chosen] = np.arange(len(chosen))
    graph = dag.successors.indptr, dag.successors.indices, place_of
    totals = [0] * threads

    def work(thread: int) -> list[Array]:
        rows = zero_tile(dag.n, 2 * lanes, has_numbers=False)
        scratch = rows, shape_of(rows), np.zeros(dag.n // 64 + 1, np.uint64)
        edges, parts = np.empty((2, len(chosen)), np.int32), []
        for first in firsts[thread::threads]:
            checkpoint()
            sources = chosen[first : first + lanes]
            count = _sweep_from_chosen(*graph, sources, *scratch, edges)
            totals[thread] += count
            require(sum(totals) * bytes_per_edge, max_memory, "The first part of this subgraph")
            if count > edges.shape[1]:  # they did not fit, so sweep again
                edges = np.empty((2, 2 * count), np.int32)
                _sweep_from_chosen(*graph, sources, *scratch, edges)
            parts.append(edges[:, :count].copy())
        return parts

    return np.hstack(list(chain.from_iterable(parallel_map(work, range(threads), threads))))


@compiled_pass
def _sweep_from_chosen(
    indptr: Int64s,
    indices: Int32s,
    place_of: Int32s,
    sources: Int32s,
    rows: WordRows,
    shape: Annotated[tuple[int, ...], widths(np.uint64, *ROW_BYTES[1:])],
    pending: Words,
    edges: Int32Rows,
) -> int:
    """Count the edges from `sources`, and write as many as fit. The scratch arrays end as zeros."""
    half, first, count = len(shape) // 2, place_of[sources[0]], 0
    for source in sources:
        mark(pending, source)
    horizon = last_pending = signed(sources[-1])
    word = sources[0] >> 6
    while word <= last_pending >> 6:
        while pending[word]:  # take the first pending vertex
            vertex = unsigned32(word * 64 + lowest_bit(pending[word]))
            pending[word] &= pending[word] - ONE
            if vertex <= horizon:
                place = place_of[vertex]
                if place < 0:
                    leaves_direct = _has_direct(rows, vertex, half)
                else:
                    count = _end_direct(rows, vertex, half, first, place, edges, count)
                    search = place - first
                    leaves_direct = 0 <= search < len(sources)
                    if leaves_direct:  # its own search starts here
                        rows[vertex, search >> 6] |= ONE << unsigned(search & 63)
                furthest = _push_row(indptr, indices, vertex, rows, shape, pending)
                last_pending = max(last_pending, furthest)
                if leaves_direct:
                    horizon = max(horizon, furthest)
            store(rows, vertex, zeros(rows, shape))
        word += 1
    return count


@compiled_helper
def _has_direct(rows: Array, vertex: int, half: int) -> bool:
    direct = unsigned(0)
    for word in range(half):
        direct |= rows[vertex, word] & ~rows[vertex, half + word]
    return direct != 0


@compiled_helper
def _end_direct(
    rows: Array, vertex: int, half: int, first: int, place: int, edges: Array, count: int
) -> int:
    """Each search that is direct at this chosen vertex gives an edge. Return the new `count`."""
    for word in range(half):
        direct = rows[vertex, word] & ~rows[vertex, half + word]
        rows[vertex, half + word] |= direct
        while direct:
            if count < edges.shape[1]:
                edges[0, count] = first + 64 * word + lowest_bit(direct)
                edges[1, count] = place
            count += 1
            direct &= direct - ONE
    return count


@compiled_helper
def _push_row(
    indptr: Array, indices: Array, vertex: int, rows: Array, shape: tuple[int, ...], pending: Array
) -> int:
    """Join the row of `vertex` into those of its successors. Return the furthest of them."""
    row, furthest = load(rows, vertex, shape), signed(0)
    for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + 1])):
        head = unsigned32(indices[edge])
        store(rows, head, join(row, load(rows, head, shape)))
        mark(pending, head)
        furthest = max(furthest, signed(head))
    return furthest
