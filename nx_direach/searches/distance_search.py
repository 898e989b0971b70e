"""Breadth-first search that counts edges, at a cost in proportion to what it reaches.

A vertex's *origin* is the place, among the sources, of the first that gives it its distance.
"""

from typing import NamedTuple

import numpy as np

from nx_direach.blocks.sorting import Marks, mark, sort_marked
from nx_direach.graph.adjacency import MAX_NODES, Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.kernels import compiled_helper, compiled_pass
from nx_direach.runtime.primitives import ONE, prefetch, signed, unsigned
from nx_direach.runtime.signatures import Int32s, Int64s, Words
from nx_direach.runtime.work_arrays import WorkArrays
from nx_direach.searches.breadth_first import PIECE_PAIRS, piece_pairs

# To fetch edges so far ahead in the queue halves the time on a graph that has left the cache.
_AHEAD = 8


class CycleError(Exception):
    """A source reaches the cycle of ids ``args[0]``, so its paths have no longest."""


class Reached(NamedTuple):
    """A row of ids for each search, and for each of those ids its distance and origin."""

    rows: Adjacency
    distances: Array
    origins: Array


def search_each(
    graph: Digraph, sources: Array, cutoff: int | None, reverse: bool, longest: bool, pairs: int
) -> Reached:
    """A sorted row for each of the first sources: at least one, and no more after `pairs`."""
    return _run(graph, sources, 1, cutoff, reverse, longest, pairs, sort=True)


def search_together(
    graph: Digraph,
    sources: Array,
    cutoff: int | None,
    reverse: bool,
    *,
    longest: bool = False,
    sort: bool = True,
) -> Reached:
    """One row for all the distinct `sources`. Unless sorted, it is in the order of discovery."""
    return _run(graph, sources, len(sources), cutoff, reverse, longest, 0, sort)


def cycle_below(graph: Digraph, sources: Array, reverse: bool) -> Array:
    """The ids of a cycle that one of `sources` reaches, along its edges, the first again last."""
    components, edges = graph.condensation.components, graph.successors
    found = search_together(graph, sources, None, reverse, sort=False).rows.indices
    vertex = found[components.sizes[components.group_of[found]] > 1].item(0)
    place_of: dict[int, int] = {}
    while vertex not in place_of:
        place_of[vertex] = len(place_of)
        heads = edges.indices[edges.indptr[vertex] : edges.indptr[vertex + 1]]
        is_inside = components.group_of[heads] == components.group_of[vertex]
        vertex = heads[is_inside & (heads != vertex)].item(0)
    return np.array([*place_of, vertex][place_of[vertex] :])


def _run(
    graph: Digraph,
    sources: Array,
    per_search: int,
    cutoff: int | None,
    reverse: bool,
    longest: bool,
    pairs: int,
    sort: bool,
) -> Reached:
    edges, n, pool = graph.edges(reverse), graph.n, _work_arrays(graph)
    work = pool.take()
    searches = min(len(sources) // per_search, PIECE_PAIRS) if per_search else 1
    ends = np.zeros(searches + 1, np.int64)
    limits = MAX_NODES if cutoff is None else min(cutoff, MAX_NODES), min(pairs, piece_pairs(n))
    count = _search(
        edges.indptr, edges.indices, sources, per_search, *limits, longest, sort, ends, *work
    )
    found, distances = (array[: ends[count]].copy() for array in work[:2])
    origins = work[2][: len(found)].copy() if per_search > 1 else np.zeros(len(found), np.int32)
    pool.put_back(work)
    if count == 0:
        raise CycleError(cycle_below(graph, sources[:per_search], reverse))
    return Reached(Adjacency(ends[: count + 1].copy(), found), distances, origins)


@cached_function
def _work_arrays(graph: Digraph) -> WorkArrays[tuple[Array, ...]]:
    n = graph.n

    def make() -> tuple[Array, ...]:
        listed = np.empty((3, n + piece_pairs(n) + 1), np.int32)
        return *listed, *np.zeros((3, n), np.int32), *Marks.for_ids(n)

    return WorkArrays(make)


@compiled_pass
def _search(
    indptr: Int64s,
    indices: Int32s,
    sources: Int32s,
    per_search: int,
    cutoff: int,
    pairs: int,
    longest: bool,
    sort: bool,
    ends: Int64s,
    found: Int32s,
    distances: Int32s,
    origins: Int32s,
    distance_of: Int32s,
    origin_of: Int32s,
    waiting: Int32s,
    bits: Words,
    spare: Int32s,
) -> int:
    """Return the number of rows, which end before any whose `longest` paths meet a cycle.

    Each search starts from the next `per_search` sources. `found` is also the queue. It lists each
    frontier in the order of its origins, so the first edge to a vertex comes from the first of its
    nearest sources. A search from one source notes no origins, which saves a fifth of its time.
    """
    size, has_origins = signed(0), per_search > 1
    for row in range(len(ends) - 1):
        start = done = size
        for place in range(per_search):
            source = sources[row * per_search + place]
            found[size], origins[size] = source, place
            size += mark(bits, source)
        distance, frontier_end = 0, size
        while done < size:
            if done == frontier_end:
                distance, frontier_end = distance + 1, size
            vertex, first_new = unsigned(found[unsigned(done)]), size
            distance_of[vertex] = distance
            if done + 2 * _AHEAD < size:
                prefetch(indptr, found[done + 2 * _AHEAD])
                prefetch(indices, indptr[found[done + _AHEAD]])
            if distance < cutoff:
                for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + ONE])):
                    # Writing each head and counting only the new spares an unpredictable branch.
                    head = found[unsigned(size)] = indices[edge]
                    size += mark(bits, head)
                    if longest:
                        waiting[unsigned(head)] += unsigned(head) != vertex
            if has_origins:
                origin = origin_of[vertex] = origins[done]
                for entry in range(first_new, size):
                    origins[entry] = origin
            done += 1
        meets_cycle = longest and not _lengthen(
            indptr,
            indices,
            found[start:size],
            distances[start:],
            distance_of,
            origin_of,
            waiting,
            has_origins,
        )
        if sort:
            sort_marked(found, start, size, len(indptr) - 1, bits, spare)
        for entry in range(unsigned(start), unsigned(size)):
            vertex = unsigned(found[entry])
            distances[entry] = distance_of[vertex]
            if has_origins:
                origins[entry] = origin_of[vertex]
            if not sort:
                bits[vertex >> unsigned(6)] = 0
        if meets_cycle:
            return row
        ends[row + 1] = size
        if size > pairs:
            return row + 1
    return len(ends) - 1


@compiled_helper
def _lengthen(
    indptr: Array,
    indices: Array,
    found: Array,
    queue: Array,
    distance_of: Array,
    origin_of: Array,
    waiting: Array,
    has_origins: bool,
) -> bool:
    """Raise the distances to the longest, in Kahn's order; say whether `found` has no cycle.

    `waiting` counts the edges into each vertex that are yet to be followed. It ends as zeros.
    """
    done = queued = signed(0)
    for source in found:
        if distance_of[source] > 0:
            break
        queue[queued] = source
        queued += waiting[source] == 0
    while done < queued:
        vertex, done = unsigned(queue[unsigned(done)]), done + 1
        distance = distance_of[vertex] + 1
        for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + ONE])):
            head = unsigned(indices[edge])
            if head != vertex:
                # Of two paths that are as long, the one from the earlier origin wins.
                if (
                    has_origins
                    and distance + (origin_of[vertex] < origin_of[head]) > distance_of[head]
                ):
                    origin_of[head] = origin_of[vertex]
                distance_of[head] = max(distance_of[head], distance)
                waiting[head] -= 1
                queue[unsigned(queued)] = head
                queued += waiting[head] == 0
    if done < len(found):
        for left in found:
            waiting[left] = 0
    return done == len(found)
