"""Breadth-first search, at a cost in proportion to what it reaches.

The list of found vertices is also the queue, and the list of marks to clear afterwards, so no
step touches all n vertices. A graph keeps its work arrays between calls. Work is counted in
*steps*: a vertex taken from the queue, or an edge looked at.
"""

from typing import NamedTuple

import numpy as np

from nx_direach.blocks.sorting import Marks, mark, sort_marked
from nx_direach.graph.adjacency import MAX_NODES, Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.kernels import compiled
from nx_direach.runtime.primitives import prefetch, row_of, signed, unsigned, unsigned32
from nx_direach.runtime.signatures import Int32Rows, Int32s, Int64s, Words
from nx_direach.runtime.threads import interruptible
from nx_direach.runtime.work_arrays import WorkArrays

# A call of a kernel starts no new search once it has found this many vertices ...
PIECE_PAIRS = 1 << 16
# ... or has taken this many steps, which last a fraction of a second.
MOST_STEPS = 1 << 24
# Enough searches to make the cost of a call negligible.
PIECE_ROWS = 512

_NO_LIMIT = 1 << 62


class Piece(NamedTuple):
    """The first few searches of a batch, each row in order of ids, and why there are no more.

    The next search `was_cut` if it passed the limit on steps. `work` counts the steps of them all,
    and `levels` the frontiers of the deepest, its seeds included.
    """

    found: Adjacency
    positions: Array | None
    work: int
    levels: int
    was_cut: bool


def piece_pairs(n: int) -> int:
    """A small graph gets small work arrays, so that its kernels can run as Python."""
    return min(PIECE_PAIRS, 8 * n)


def search(graph: Digraph, seeds: Adjacency, cutoff: int | None, reverse: bool) -> Adjacency:
    """What the first rows of `seeds` reach: at least one row."""
    return search_piece(graph, seeds, cutoff, reverse).found


def search_paths(
    graph: Digraph, paths: Adjacency, cutoff: int | None, reverse: bool
) -> tuple[Adjacency, Array]:
    """What the first rows of `paths` reach, and from which last position, counted from 1."""
    piece = search_piece(graph, paths, cutoff, reverse, ranked=True)
    assert piece.positions is not None
    return piece.found, piece.positions


def search_piece(
    graph: Digraph,
    seeds: Adjacency,
    cutoff: int | None,
    reverse: bool,
    ranked: bool = False,
) -> Piece:
    """At least one search, however long it takes."""
    piece = search_within(graph, seeds, cutoff, reverse, MOST_STEPS, ranked)
    if piece.was_cut and piece.found.n == 0:
        job = graph, seeds.rows(0, 1), cutoff, reverse, _NO_LIMIT, ranked
        piece = interruptible(search_within, *job)
    return piece


def search_within(
    graph: Digraph,
    seeds: Adjacency,
    cutoff: int | None,
    reverse: bool,
    work_limit: int,
    ranked: bool = False,
) -> Piece:
    """Give up on a search that takes more than `work_limit` steps, and start none after them."""
    edges, pool = graph.edges(reverse), _work_arrays(graph, ranked)
    scratch = pool.take()
    ends = np.empty(min(seeds.n, PIECE_PAIRS) + 1, np.int64)
    rows, work, levels, was_cut = (_search_paths if ranked else _search)(
        edges.indptr,
        edges.indices,
        seeds.indptr,
        seeds.indices,
        MAX_NODES if cutoff is None or cutoff > MAX_NODES else cutoff,
        work_limit,
        ends,
        *scratch,
    )
    size = ends.item(rows)
    found = Adjacency(
        ends if rows == seeds.n else ends[: rows + 1].copy(), scratch[0][:size].copy()
    )
    positions = scratch[3][:size].copy() if ranked else None
    pool.put_back(scratch)
    return Piece(found, positions, work, levels, was_cut)


@cached_function
def _work_arrays(graph: Digraph, ranked: bool) -> WorkArrays[tuple[Array, ...]]:
    n = graph.n

    def make() -> tuple[Array, ...]:
        found = np.empty(n + piece_pairs(n) + 1, np.int32)
        for_paths = (np.empty_like(found), np.zeros((3, n + 1), np.int32)) if ranked else ()
        return found, *Marks.for_ids(n), *for_paths

    return WorkArrays(make)


@compiled
def _search(
    indptr: Int64s,
    indices: Int32s,
    seed_indptr: Int64s,
    seeds: Int32s,
    cutoff: int,
    work_limit: int,
    ends: Int64s,
    found: Int32s,
    bits: Words,
    spare: Int32s,
) -> tuple[int, int, int, bool]:
    size = work = levels = row = ends[0] = signed(0)
    while row < len(ends) - 1 and size + len(indptr) <= len(found) and work <= work_limit:
        start = size
        for entry in range(unsigned(seed_indptr[row]), unsigned(seed_indptr[row + 1])):
            found[unsigned(size)] = seeds[entry]
            size += mark(bits, seeds[entry])
        done = level_end = start
        level = steps = signed(0)
        while done < size:
            if done == level_end:
                if level == cutoff:
                    break
                level, level_end = level + 1, size
            vertex = unsigned32(found[unsigned(done)])
            first, last = indptr[vertex], indptr[vertex + unsigned32(1)]
            done, steps = done + 1, steps + 1 + last - first
            if steps > work_limit:
                for entry in range(start, size):
                    bits[found[entry] >> 6] = 0
                return row, work + steps, max(levels, level), True
            for edge in range(unsigned(first), unsigned(last)):
                # Writing each head and counting only the new ones spares an unpredictable branch.
                head = found[unsigned(size)] = indices[edge]
                size += mark(bits, head)
                prefetch(indptr, head)
            if done + 1 < size:
                prefetch(indices, indptr[unsigned32(found[unsigned(done + 1)])])
        sort_marked(found, start, size, len(indptr) - 1, bits, spare)
        work, levels, row = work + steps, max(levels, level), row + 1
        ends[row] = size
    return row, work, levels, False


@compiled
def _search_paths(
    indptr: Int64s,
    indices: Int32s,
    path_indptr: Int64s,
    paths: Int32s,
    cutoff: int,
    work_limit: int,
    ends: Int64s,
    found: Int32s,
    bits: Words,
    spare: Int32s,
    positions: Int32s,
    by_vertex: Int32Rows,
) -> tuple[int, int, int, bool]:
    """Search from each path's last vertex first, so that the first to arrive is the answer.

    `fuel` is one more than the hops left at a vertex. An earlier vertex of the path passes
    through it again only with more.
    """
    fuel, queue, position_of = row_of(by_vertex, 0), row_of(by_vertex, 1), row_of(by_vertex, 2)
    full, cost = (2, 0) if cutoff == MAX_NODES else (cutoff + 1, 1)
    size = work = row = ends[0] = signed(0)
    while row < len(ends) - 1 and size + len(indptr) <= len(found) and work <= work_limit:
        start, steps = size, signed(0)
        for position in range(path_indptr[row + 1] - path_indptr[row], 0, -1):
            seed = paths[path_indptr[row] + position - 1]
            if fuel[seed] == full:
                continue
            if fuel[seed] == 0:
                found[size], position_of[seed] = seed, position
                size += 1
            fuel[seed], queue[0] = full, seed
            done, queued = 0, 1
            while done < queued and fuel[queue[done]] > 1 and steps <= work_limit:
                vertex = queue[done]
                left = fuel[vertex] - cost
                for edge in range(indptr[vertex], indptr[vertex + 1]):
                    head = unsigned32(indices[edge])
                    if fuel[head] < left:
                        if fuel[head] == 0:
                            found[size], position_of[head] = head, position
                            size += 1
                        fuel[head], queue[queued] = left, head
                        queued += 1
                done, steps = done + 1, steps + 1 + indptr[vertex + 1] - indptr[vertex]
        for entry in range(start, size):
            fuel[found[entry]] = 0
        if steps > work_limit:
            return row, work + steps, 0, True
        for entry in range(start, size):
            mark(bits, found[entry])
        sort_marked(found, start, size, len(indptr) - 1, bits, spare)
        for entry in range(start, size):
            positions[entry] = position_of[found[entry]]
        work, row = work + steps, row + 1
        ends[row] = size
    return row, work, 0, False
