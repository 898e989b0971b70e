"""The check that a shortcut keeps its bound, without looking at all pairs if that can be helped.

Take the longest chain as a trunk. If the first place that u reaches on it is no later than the
last that reaches v, then u is near v by way of the trunk. Any other v lies beside u, and no farther
than their levels differ. That clears most sources in two passes. The rest get a search each, unless
those cost more than to measure the whole diameter. Without either step, a deep graph or one of many
small parts would take over twenty times as long.
"""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.paper.shortcuts.diameter import hop_diameter
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.signatures import Int32s, Int64s
from nx_direach.searches.breadth_first import search_piece

# The diameter costs about one step of a search for each source and so many vertices and edges.
_MEASURING_GAIN = 256
_TRIAL_SEARCHES = 16


def is_within(dag: Dag, trunk: Array, crossing: int, diameter: int) -> bool:
    """Whether no shortest path is longer than `diameter`. `trunk` is crossed in `crossing` hops."""
    seeds = Adjacency.singletons(np.flatnonzero(hop_bounds(dag, trunk, crossing) > diameter))
    steps_left = (dag.n + dag.m) * dag.n // _MEASURING_GAIN
    rows = _TRIAL_SEARCHES
    while seeds.n:
        piece = search_piece(dag, seeds.rows(0, rows), cutoff=None, reverse=False)
        if piece.levels - 1 > diameter:  # the first level is the source itself
            return False
        seeds, steps_left = seeds.rows(piece.found.n, seeds.n), steps_left - piece.work
        if seeds.n and seeds.n * piece.work > steps_left * piece.found.n:
            return hop_diameter(dag, diameter) <= diameter
        rows = min(2 * rows, seeds.n)
    return True


def hop_bounds(dag: Dag, trunk: Array, crossing: int) -> Array:
    """For each vertex, a number of hops within which it has reached all that it can."""
    place, last, hops, first, beside, height = np.zeros((6, dag.n), np.int32)
    place[trunk] = np.arange(1, len(trunk) + 1)
    rows = dag.successors.indptr, dag.successors.indices
    _follow_from_trunk(*rows, place, last, hops)
    farthest_out = int(hops[last > 0].max(initial=0))
    # Entry p is the highest level among the vertices that no place from p on reaches.
    levels_before = np.zeros(len(trunk) + 2, np.int32)
    np.maximum.at(levels_before, last + 1, dag.levels)
    np.maximum.accumulate(levels_before, out=levels_before)
    _follow_to_trunk(*rows, place, last, dag.levels, levels_before, first, hops, beside, height)
    by_trunk = np.where(first <= len(trunk), hops + np.int64(crossing + farthest_out), 0)
    return np.minimum(height, np.maximum(beside, by_trunk))


@compiled_pass
def _follow_from_trunk(
    indptr: Int64s, indices: Int32s, place: Int32s, last: Int32s, hops: Int32s
) -> None:
    """The last place that reaches each vertex, or 0, and in how many hops."""
    for vertex in range(len(place)):
        if place[vertex]:
            last[vertex], hops[vertex] = place[vertex], 0
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[edge]
            if last[vertex] > last[head] or (
                last[vertex] == last[head] and hops[vertex] < hops[head]
            ):
                last[head], hops[head] = last[vertex], hops[vertex] + 1


@compiled_pass
def _follow_to_trunk(
    indptr: Int64s,
    indices: Int32s,
    place: Int32s,
    last: Int32s,
    levels: Int32s,
    levels_before: Int32s,
    first: Int32s,
    hops: Int32s,
    beside: Int32s,
    height: Int32s,
) -> None:
    """The first place that each vertex reaches, the hops to it, and bounds on its other paths."""
    for vertex in range(len(place) - 1, -1, -1):
        first[vertex], hops[vertex] = place[vertex] or len(levels_before) - 1, 0
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            head = indices[edge]
            height[vertex] = max(height[vertex], height[head] + 1)
            if first[head] < first[vertex] or (
                first[head] == first[vertex] and hops[head] < hops[vertex]
            ):
                first[vertex], hops[vertex] = first[head], hops[head] + 1
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            if last[indices[edge]] < first[vertex]:
                beside[vertex] = max(beside[vertex], beside[indices[edge]] + 1)
        beside[vertex] = min(beside[vertex], max(levels_before[first[vertex]] - levels[vertex], 0))
