"""Three ways to find levels. A vertex's *level* is one more than its distance, or 0 for no path.

A search costs what it reaches. The other two fill a tile that has a lane for each source.
"""

from typing import Annotated

import numpy as np

from nx_direach.blocks.simd import decrement, join, load, lowest_bit, negate, store, zeros
from nx_direach.blocks.sorting import Marks, mark, sort_marked
from nx_direach.blocks.tiles import ROW_BYTES, capacity, shape_of, zero_tile
from nx_direach.graph.adjacency import MAX_NODES, Adjacency, Array
from nx_direach.graph.digraph import Dag, Digraph
from nx_direach.runtime.compiler import compiled_pass, prefetch, signed, unsigned
from nx_direach.runtime.keeper import kept_function
from nx_direach.runtime.signatures import Int32Rows, Int32s, Int64s, Tile, Words, widths
from nx_direach.searches.search import PIECE_PAIRS

SWEEP_LANES = capacity(ROW_BYTES[-1], ranked=True)
WAVE_LANES = 64
# What a wave needs for each vertex, beside its tile.
WAVE_BYTES = 32

_ONE = np.uint64(1)


def search_levels(
    graph: Digraph, sources: Array, cutoff: int | None, reverse: bool, longest: bool, pairs: int
) -> tuple[Adjacency, Array]:
    """What the first sources reach, in order, and the levels. Start no search after `pairs`.

    There is at least one row, unless the `longest` paths from the first source meet a cycle.
    """
    edges, idle = graph.edges(reverse), _idle_arrays(graph)
    try:
        scratch = idle.pop()
    except IndexError:
        listed = np.empty((2, graph.n + PIECE_PAIRS + 1), np.int32)
        scratch = *listed, *np.zeros((2, graph.n), np.int32), *Marks.for_ids(graph.n)
    ends = np.zeros(min(len(sources), PIECE_PAIRS) + 1, np.int64)
    limits = _deepest(cutoff), min(pairs, PIECE_PAIRS)
    rows = _search(edges.indptr, edges.indices, sources, *limits, longest, ends, *scratch)
    found, levels = (array[: ends[rows]].copy() for array in scratch[:2])
    idle.append(scratch)
    return Adjacency(ends[: rows + 1].copy(), found), levels


def sweep_levels(
    dag: Dag, sources: Array, cutoff: int | None, reverse: bool, longest: bool
) -> Array:
    """One product over MIN.PLUS or MAX.PLUS, which in topological order is the fixed point."""
    tile, incoming = zero_tile(dag.n, SWEEP_LANES, ranked=True), dag.edges(not reverse)
    tile[sources, np.arange(len(sources))] = 1
    order = (int(sources.max()), -1, -1) if reverse else (int(sources.min()), dag.n, 1)
    _sweep(incoming.indptr, incoming.indices, longest, tile, shape_of(tile), *order)
    if cutoff is not None:
        tile *= tile <= _deepest(cutoff)
    return tile


def wave_levels(graph: Digraph, sources: Array, cutoff: int | None, reverse: bool) -> Array:
    """One breadth-first search with a bit for each source. Those that arrive together share it."""
    edges, tile = graph.edges(reverse), np.zeros((graph.n, len(sources)), np.int32)
    arrived, noted, carried = np.zeros((3, graph.n + 1), np.uint64)
    arrived[sources] = _ONE << np.arange(len(sources), dtype=np.uint64)
    front, heads = np.empty(graph.n + 1, np.int32), np.empty(graph.n // 8 + WAVE_LANES, np.int32)
    heads[: len(sources)] = sources
    work = arrived, noted, carried, front, heads
    _spread(edges.indptr, edges.indices, _deepest(cutoff), *work, tile)
    return tile


def _deepest(cutoff: int | None) -> int:
    return MAX_NODES if cutoff is None else min(cutoff + 1, MAX_NODES)


@kept_function
def _idle_arrays(graph: Digraph) -> list[tuple[Array, ...]]:
    """The work arrays of finished searches. New ones would cost O(n)."""
    return []


@compiled_pass
def _search(
    indptr: Int64s,
    indices: Int32s,
    sources: Int32s,
    deepest: int,
    pairs: int,
    longest: bool,
    ends: Int64s,
    found: Int32s,
    levels: Int32s,
    level_of: Int32s,
    waiting: Int32s,
    bits: Words,
    spare: Int32s,
) -> int:
    """Return the number of rows. `waiting` counts the edges into a vertex yet to be followed."""
    size = signed(0)
    for row in range(len(ends) - 1):
        start = done = level_end = size
        found[size], level = sources[row], 0
        size += mark(bits, sources[row])
        while done < size:
            if done == level_end:
                level, level_end = level + 1, size
            vertex = unsigned(found[unsigned(done)])
            level_of[vertex], done = level, done + 1
            if level < deepest:
                for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + _ONE])):
                    head = found[unsigned(size)] = indices[edge]
                    size += mark(bits, head)
                    prefetch(indptr.ctypes.data + 8 * signed(head))
                    if longest:
                        waiting[unsigned(head)] += unsigned(head) != vertex
        if longest:  # Kahn's topological order, with `levels` as the queue
            levels[start], done = sources[row], start
            queued = start + (waiting[sources[row]] == 0)
            while done < queued:
                vertex, done = unsigned(levels[unsigned(done)]), done + 1
                for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + _ONE])):
                    child = unsigned(indices[edge])
                    if child != vertex:
                        level_of[child] = max(level_of[child], level_of[vertex] + 1)
                        waiting[child] -= 1
                        levels[unsigned(queued)] = child
                        queued += waiting[child] == 0
        sort_marked(found, start, size, len(indptr) - 1, bits, spare)
        for entry in range(unsigned(start), unsigned(size)):
            levels[entry] = level_of[unsigned(found[entry])]
        if longest and done < size:
            for entry in range(start, size):
                waiting[found[entry]] = 0
            return row
        ends[row + 1] = size
        if size > pairs:
            return row + 1
    return len(ends) - 1


@compiled_pass
def _sweep(
    indptr: Int64s,
    indices: Int32s,
    longest: bool,
    tile: Tile,
    shape: Annotated[tuple[int, ...], widths(np.int32, ROW_BYTES[-1])],
    start: int,
    stop: int,
    step: int,
) -> None:
    """`join` takes the unsigned maximum, which of negated levels is the least that is not 0."""
    for vertex in range(start, stop, step):
        at, best = unsigned(vertex), zeros(tile, shape)
        for edge in range(unsigned(indptr[at]), unsigned(indptr[at + _ONE])):
            levels = load(tile, indices[edge], shape)
            best = join(best, levels if longest else negate(levels))
        one_deeper = negate(decrement(negate(best) if longest else best))
        store(tile, at, join(one_deeper, load(tile, at, shape)))


@compiled_pass
def _spread(
    indptr: Int64s,
    indices: Int32s,
    deepest: int,
    arrived: Words,
    noted: Words,
    carried: Words,
    front: Int32s,
    heads: Int32s,
    tile: Int32Rows,
) -> None:
    """A vertex has a bit for each source that has `arrived`, and for each that `tile` has `noted`.

    New bits are sought at the `heads` of the edges just followed; or, if those are too many to
    list, at all vertices, which also puts the `front` in the order of memory.
    """
    followed, last = unsigned(tile.shape[1]), unsigned(len(heads) - 1)
    for level in range(1, deepest + 1):
        size = signed(0)
        for place in range(unsigned(len(tile)) if followed > last else followed):
            vertex = unsigned(place) if followed > last else unsigned(heads[place])
            new = arrived[vertex] ^ noted[vertex]
            front[size], carried[size], noted[vertex] = vertex, new, arrived[vertex]
            size += new != 0
        if size == 0:
            return
        followed = unsigned(0)
        for place in range(size):
            vertex, bits = unsigned(front[place]), carried[place]
            soon, later = front[min(place + 4, size - 1)], front[min(place + 8, size - 1)]
            prefetch(indptr.ctypes.data + 8 * signed(later))
            prefetch(indices.ctypes.data + 4 * indptr[soon])
            for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + _ONE])):
                head = heads[min(followed, last)] = indices[edge]
                arrived[unsigned(head)] |= bits
                followed += _ONE
            while bits:
                tile[vertex, unsigned(lowest_bit(bits))] = level
                bits &= bits - _ONE
