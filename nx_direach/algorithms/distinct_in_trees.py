"""Weights for a forest, whose sum over what a vertex reaches is its number of distinct values.

Number the vertices in preorder, so that each subtree is a range, and list a value's holders in
that order. If a vertex reaches its subtree, each holder weighs 1, and takes 1 off where it meets
the holder before it (Hui, Combinatorial Pattern Matching, 1992). If a vertex reaches the way to its
root, a holder weighs 1 unless it is in another's subtree.

A search for each value would be quadratic on a deep tree.
"""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, as_ids, offsets
from nx_direach.graph.digraph import Dag
from nx_direach.graph.propagation import MAX_PLUS, PLUS_TIMES, propagate
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.primitives import signed
from nx_direach.runtime.signatures import Int32s, Int64s


def tree_weights(
    dag: Dag, values: Array, holders: Array, reverse: bool
) -> tuple[Array, Array] | None:
    """Each vertex's weight, and whether ``holders[i]`` reaches another holder of ``values[i]``.

    None unless every vertex has at most one edge in, or every vertex at most one out.
    """
    if dag.m >= dag.n:
        return None
    is_upwards = np.bincount(dag.successors.indices).max(initial=0) > 1
    if is_upwards and dag.successors.degrees().max() > 1:
        return None
    place, size, depth = _preorder(dag, bool(is_upwards))
    # With its value in the upper half, a holder's range overlaps that of no other value.
    keys = values << 32 | place[holders]
    order = keys.argsort()
    starts, holders = keys[order], holders[order]
    stops, is_also_below = starts + size[holders], np.zeros(len(holders), bool)
    if is_upwards != reverse:
        is_also_below[order[1:]] = starts[1:] < np.maximum.accumulate(stops)[:-1]
        weights = np.bincount(holders[~is_also_below[order]], minlength=dag.n)
        return weights.astype(np.int64, copy=False), is_also_below
    is_also_below[order[:-1]] = starts[1:] < stops[:-1]
    repeats = np.flatnonzero(starts[1:] >> 32 == starts[:-1] >> 32)
    earlier = Adjacency.from_edges(dag.n, place[holders[repeats + 1]], place[holders[repeats]])
    depth_at, meetings = np.empty(dag.n, np.int32), np.zeros(dag.n, np.int64)
    depth_at[place] = depth
    _count_meetings(earlier.indptr, earlier.indices, depth_at, np.empty_like(depth_at), meetings)
    return np.bincount(holders, minlength=dag.n) - meetings[place], is_also_below


def _preorder(dag: Dag, is_upwards: bool) -> tuple[Array, Array, Array]:
    """Each vertex's place, the size of its subtree, and its depth."""
    children, ones = dag.edges(is_upwards), np.ones(dag.n, np.int64)
    downwards = as_ids(np.arange(dag.n)[:: -1 if is_upwards else 1])
    size = propagate(children, downwards, PLUS_TIMES, ones, 1, backwards=True)
    depth = propagate(children, downwards, MAX_PLUS, ones - 1, 1)
    first_places, is_root = np.zeros(dag.n, np.int64), depth == 0
    first_places[is_root] = offsets(size[is_root])[:-1]
    # A child comes after its parent, and after the subtrees of the children before it.
    before = offsets(size[children.indices])
    gaps = 1 + before[:-1] - before[children.indptr[children.tails()]]
    return as_ids(propagate(children, downwards, MAX_PLUS, first_places, gaps)), size, depth


@compiled_pass
def _count_meetings(
    indptr: Int64s, earlier: Int32s, depth_at: Int32s, path: Int32s, meetings: Int64s
) -> None:
    """Count the lowest common ancestor of each place with each `earlier` one in its row.

    `path` has the places from the root down. The ancestor is the last of them up to the earlier.
    """
    for place in range(len(depth_at)):
        path[depth_at[place]] = place
        for entry in range(indptr[place], indptr[place + 1]):
            low, high = 0, signed(depth_at[place])
            while low < high:
                middle = (low + high) // 2
                if path[middle] <= earlier[entry]:
                    low = middle + 1
                else:
                    high = middle
            if low > 0:  # or else the two are in different trees
                meetings[path[low - 1]] += 1
