"""Distances from many sources at once, in a tile that has a lane for each.

An entry is the distance plus one, so that 0 can mean no path.
"""

from typing import Annotated

import numpy as np

from nx_direach.blocks.tiles import ROW_BYTES, capacity, shape_of, zero_tile
from nx_direach.graph.adjacency import MAX_NODES, Array
from nx_direach.graph.digraph import Dag, Digraph
from nx_direach.runtime.kernels import compiled_helper, compiled_pass
from nx_direach.runtime.primitives import (
    ONE,
    decrement,
    join,
    load,
    lowest_bit,
    negate,
    signed,
    store,
    unsigned,
    zeros,
)
from nx_direach.runtime.signatures import Int32Rows, Int32s, Int64s, Tile, Words, widths

SWEEP_LANES = capacity(ROW_BYTES[-1], has_numbers=True)
SHARED_LANES = 64
# What a shared search needs for each vertex, beside its tile.
SHARED_BYTES = 32


# On a deep DAG this is 4 times as fast as separate searches, and 10 times as fast as a shared one.
def sweep_tile(dag: Dag, sources: Array, cutoff: int | None, reverse: bool, longest: bool) -> Array:
    """One product over MIN.PLUS or MAX.PLUS, which in topological order is the fixed point."""
    tile, incoming = zero_tile(dag.n, SWEEP_LANES, has_numbers=True), dag.edges(not reverse)
    tile[sources, np.arange(len(sources))] = 1
    order = (int(sources.max()), -1, -1) if reverse else (int(sources.min()), dag.n, 1)
    _sweep_distances(incoming.indptr, incoming.indices, longest, tile, shape_of(tile), *order)
    if cutoff is not None:
        tile *= tile <= _largest_entry(cutoff)
    return tile


# With cycles, this is 2 to 10 times as fast as separate searches.
def shared_search_tile(graph: Digraph, sources: Array, cutoff: int | None, reverse: bool) -> Array:
    """One breadth-first search with a bit for each source. Those that arrive together share it."""
    edges, tile = graph.edges(reverse), np.zeros((graph.n, len(sources)), np.int32)
    arrived, noted, carried = np.zeros((3, graph.n + 1), np.uint64)
    arrived[sources] = np.uint64(1) << np.arange(len(sources), dtype=np.uint64)
    frontier = np.empty(graph.n + 1, np.int32)
    heads = np.empty(graph.n // 8 + SHARED_LANES, np.int32)
    heads[: len(sources)] = sources
    work = arrived, noted, carried, frontier, heads
    _search_shared(edges.indptr, edges.indices, _largest_entry(cutoff), *work, tile)
    return tile


def _largest_entry(cutoff: int | None) -> int:
    return MAX_NODES if cutoff is None else min(cutoff + 1, MAX_NODES)


@compiled_pass
def _sweep_distances(
    indptr: Int64s,
    indices: Int32s,
    longest: bool,
    tile: Tile,
    shape: Annotated[tuple[int, ...], widths(np.int32, ROW_BYTES[-1])],
    start: int,
    stop: int,
    step: int,
) -> None:
    """`join` takes the unsigned maximum, which of negated entries is the least that is not 0."""
    for vertex in range(start, stop, step):
        at, best = unsigned(vertex), zeros(tile, shape)
        for edge in range(unsigned(indptr[at]), unsigned(indptr[at + ONE])):
            entries = load(tile, indices[edge], shape)
            best = join(best, entries if longest else negate(entries))
        nearest_or_furthest = best if longest else negate(best)
        store(tile, at, join(_one_further(nearest_or_furthest), load(tile, at, shape)))


@compiled_helper
def _one_further(entries: Array) -> Array:
    """Add one to each entry that is not 0."""
    return negate(decrement(negate(entries)))


@compiled_pass
def _search_shared(
    indptr: Int64s,
    indices: Int32s,
    largest_entry: int,
    arrived: Words,
    noted: Words,
    carried: Words,
    frontier: Int32s,
    heads: Int32s,
    tile: Int32Rows,
) -> None:
    """A vertex has a bit for each source that has `arrived`, and for each that `tile` has `noted`.

    New bits are sought at the `heads` of the edges just followed, which spares a deep graph a pass
    over all vertices in each round. If the heads are too many to list, that pass is made.
    """
    followed, last = unsigned(tile.shape[1]), unsigned(len(heads) - 1)
    for entry in range(1, largest_entry + 1):
        size = signed(0)
        for place in range(unsigned(len(tile)) if followed > last else followed):
            vertex = unsigned(place) if followed > last else unsigned(heads[place])
            new = arrived[vertex] ^ noted[vertex]
            frontier[size], carried[size], noted[vertex] = vertex, new, arrived[vertex]
            size += new != 0
        if size == 0:
            return
        followed = unsigned(0)
        for place in range(size):
            vertex, bits = unsigned(frontier[place]), carried[place]
            for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + ONE])):
                head = heads[min(followed, last)] = indices[edge]
                arrived[unsigned(head)] |= bits
                followed += ONE
            while bits:
                tile[vertex, unsigned(lowest_bit(bits))] = entry
                bits &= bits - ONE
