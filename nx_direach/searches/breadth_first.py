"""Breadth-first search, at a cost in proportion to what it reaches.

The list of found vertices is also the queue, and the list of marks to clear afterwards, so no
step touches all n vertices. A graph keeps its work arrays between calls. Work is counted in
*steps*: a vertex taken from the queue, or an edge looked at.
"""

from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np

from nx_direach.blocks.sorting import Marks, mark, sort_marked
from nx_direach.graph.adjacency import MAX_NODES, Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.order import generations
from nx_direach.graph.propagation import MIN_PLUS, propagate
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.kernels import compiled, work_follows
from nx_direach.runtime.primitives import prefetch, row_of, signed, unsigned, unsigned32
from nx_direach.runtime.signatures import Int32Rows, Int32s, Int64s, Words
from nx_direach.runtime.threads import interruptible
from nx_direach.runtime.work_arrays import WorkArrays
from nx_direach.searches.reached import reached_graph

# A call of a kernel starts no new search once it has found this many vertices ...
PIECE_PAIRS = 1 << 16
# ... or has taken this many steps, which last a fraction of a second.
MOST_STEPS = 1 << 24
# Enough searches to make the cost of a call negligible.
PIECE_ROWS = 512

_NO_LIMIT = 1 << 62
# A *tag* holds a number of edges in its upper half, and the place of a seed in its lower.
_ONE_EDGE = 1 << 32
# To fetch edges so far ahead in the queue halves the time on a graph that has left the cache.
_AHEAD = 8


class Measure(IntEnum):
    """What a search says of each vertex that it finds. As an entry of a block, it counts from 1."""

    NOTHING = auto()
    # The position, in the row of seeds, of the last that reaches the vertex.
    LAST_SEED = auto()
    # The edges on a shortest or a longest path from any seed. A longest ignores self-loops.
    FEWEST_EDGES = auto()
    MOST_EDGES = auto()

    @property
    def is_distance(self) -> bool:
        return self in (Measure.FEWEST_EDGES, Measure.MOST_EDGES)


class CycleError(Exception):
    """A seed reaches a cycle, so its paths have no longest."""


class Piece(NamedTuple):
    """The first few searches of a batch, each row in order of ids, and why there are no more.

    `entries` has the measure of each vertex found. If that is a distance, `origins` has the place,
    in its row, of the first seed that gives it.

    The next search `was_cut` if it passed the limit on steps. `work` counts the steps of them all,
    and `levels` the frontiers of the deepest, its seeds included.
    """

    found: Adjacency
    entries: Array | None
    origins: Array | None
    work: int
    levels: int
    was_cut: bool


def search(graph: Digraph, seeds: Adjacency, cutoff: int | None, reverse: bool) -> Adjacency:
    """What the first rows of `seeds` reach: at least one row."""
    return search_piece(graph, seeds, cutoff, reverse).found


def search_paths(
    graph: Digraph, paths: Adjacency, cutoff: int | None, reverse: bool
) -> tuple[Adjacency, Array]:
    """What the first rows of `paths` reach, and from which last position, counted from 1."""
    piece = search_piece(graph, paths, cutoff, reverse, Measure.LAST_SEED)
    assert piece.entries is not None
    return piece.found, piece.entries


def search_piece(
    graph: Digraph,
    seeds: Adjacency,
    cutoff: int | None,
    reverse: bool,
    measure: Measure = Measure.NOTHING,
    work_limit: int = MOST_STEPS,
    sort: bool = True,
) -> Piece:
    """At least one search, however long it takes."""
    piece = search_within(graph, seeds, cutoff, reverse, work_limit, measure, sort)
    if piece.was_cut and piece.found.n == 0:
        job = graph, seeds.rows(0, 1), cutoff, reverse, _NO_LIMIT, measure, sort
        piece = interruptible(search_within, *job)
    return piece


def search_within(
    graph: Digraph,
    seeds: Adjacency,
    cutoff: int | None,
    reverse: bool,
    work_limit: int,
    measure: Measure = Measure.NOTHING,
    sort: bool = True,
) -> Piece:
    """Give up on a search that takes more than `work_limit` steps, and start none after them.

    Without `sort`, a row is in the order of discovery. A search for LAST_SEED always sorts.
    """
    edges, pool = graph.edges(reverse), _work_arrays(graph, measure)
    scratch = pool.take()
    ends = np.empty(min(seeds.n, PIECE_PAIRS) + 1, np.int64)
    hops = MAX_NODES if cutoff is None or cutoff > MAX_NODES else cutoff
    job: Any = edges.indptr, edges.indices, seeds.indptr, seeds.indices, hops, work_limit, ends
    if measure is Measure.LAST_SEED:
        rows, work, levels, was_cut = _search_paths(*job, *scratch)
    else:
        rows, work, levels, was_cut = _search_breadth_first(sort, *job, *scratch)
    ids, _, _, notes, _ = scratch
    size, entries, origins = ends.item(rows), None, None
    found = Adjacency(ends if rows == seeds.n else ends[: rows + 1].copy(), ids[:size].copy())
    if measure is Measure.LAST_SEED:
        entries = notes[:size].copy()
    elif measure is not Measure.NOTHING:
        tags = notes[:size]
        if measure is Measure.MOST_EDGES:
            tags = _longest(reached_graph(edges, found, work), tags)
        entries, origins = _entries_and_origins(tags)
    pool.put_back(scratch)
    return Piece(found, entries, origins, work, levels, was_cut)


def longest_from_roots(graph: Digraph, roots: Array, reverse: bool) -> tuple[Array, Array]:
    """A `Piece`'s entries and origins for each id of a graph with no cycle but self-loops.

    Its roots reach all of it. To search and copy it first would take twice as long.
    """
    tags = np.full(graph.n, _ONE_EDGE, np.int64)
    tags[roots] = np.arange(len(roots))
    tags = propagate(graph.successors, graph.order, MIN_PLUS, tags, -_ONE_EDGE, backwards=reverse)
    return _entries_and_origins(tags)


def _entries_and_origins(tags: Array) -> tuple[Array, Array]:
    return abs((tags >> 32).astype(np.int32)) + 1, tags.astype(np.int32)


def _longest(reached: Adjacency, tags: Array) -> Array:
    """With edges counted downwards, the least tag is the longest path's, from the first seed."""
    order = generations(reached).indices
    if len(order) < reached.n:
        raise CycleError
    return propagate(reached, order, MIN_PLUS, tags, -_ONE_EDGE)


@cached_function
def _work_arrays(graph: Digraph, measure: Measure) -> WorkArrays[tuple[Array, ...]]:
    n, room = graph.n, graph.n + min(PIECE_PAIRS, 8 * graph.n) + 1

    def make() -> tuple[Array, ...]:
        notes: tuple[Array, Array]
        if measure is Measure.LAST_SEED:
            notes = np.empty(room, np.int32), np.zeros((3, n + 1), np.int32)
        elif measure.is_distance:
            notes = np.empty(room, np.int64), np.empty(n, np.int64)
        else:
            notes = np.empty(0, np.int64), np.empty(0, np.int64)
        return np.empty(room, np.int32), *Marks.for_ids(n), *notes

    return WorkArrays(make)


@work_follows("indptr", "indices", "seeds")
@compiled
def _search_breadth_first(
    sort: bool,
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
    tags: Int64s,
    tag_of: Int64s,
) -> tuple[int, int, int, bool]:
    """If there is room for `tags`, each entry of `found` gets its finder's, plus one edge.

    A frontier is in the order of its seeds, so the finder is from the first of the nearest.
    """
    has_tags = len(tags) > 0
    size = work = levels = row = ends[0] = signed(0)
    while row < len(ends) - 1 and size + len(indptr) <= len(found) and work <= work_limit:
        start = size
        for entry in range(unsigned(seed_indptr[row]), unsigned(seed_indptr[row + 1])):
            found[unsigned(size)] = seeds[entry]
            if has_tags:
                tags[unsigned(size)] = signed(entry) - seed_indptr[row]
            size += mark(bits, seeds[entry])
        done = level_end = start
        level = steps = signed(0)
        while done < size:
            if done == level_end:
                if level == cutoff:
                    break
                level, level_end = level + 1, size
            vertex = unsigned32(found[unsigned(done)])
            tag = tags[unsigned(done)] + _ONE_EDGE if has_tags else 0
            first, last = indptr[vertex], indptr[vertex + unsigned32(1)]
            done, steps = done + 1, steps + 1 + last - first
            if steps > work_limit:
                break
            for edge in range(unsigned(first), unsigned(last)):
                # Writing each head and counting only the new ones spares an unpredictable branch.
                head = found[unsigned(size)] = indices[edge]
                if has_tags:
                    tags[unsigned(size)] = tag
                size += mark(bits, head)
                prefetch(indptr, head)
            ahead = done + _AHEAD if done + _AHEAD < size else min(done + 1, size - 1)
            prefetch(indices, indptr[unsigned32(found[unsigned(ahead)])])
        work, levels = work + steps, max(levels, level)
        if steps > work_limit or not sort:
            for entry in range(start, size):
                bits[found[entry] >> 6] = 0
        else:
            tagged = range(unsigned(start), unsigned(size if has_tags else start))
            for entry in tagged:
                tag_of[unsigned(found[entry])] = tags[entry]
            sort_marked(found, start, size, len(indptr) - 1, bits, spare)
            for entry in tagged:
                tags[entry] = tag_of[unsigned(found[entry])]
        if steps > work_limit:
            return row, work, levels, True
        row += 1
        ends[row] = size
    return row, work, levels, False


@work_follows("indptr", "indices", "paths")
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
