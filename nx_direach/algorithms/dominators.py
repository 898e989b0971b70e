"""Immediate dominators, by Lengauer and Tarjan's algorithm (ACM TOPLAS 1(1), 1979).

A depth-first search numbers the vertices as it enters them. The *semidominator* of w is the least
number with a path to w on which all numbers between are above w. These are found from the highest
number down, and the dominators follow from them. With paths compressed, that takes O(m log n).
"""

from typing import NamedTuple

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.runtime.kernels import compiled_helper, compiled_pass, work_follows
from nx_direach.runtime.primitives import unsigned
from nx_direach.runtime.signatures import Int32s, Int64s
from nx_direach.searches.breadth_first import search_piece
from nx_direach.searches.reached import reached_graph

_NONE = -1


class Dominance(NamedTuple):
    """Of the ids `reached`, those that have a dominator, in reverse postorder, and the nearest."""

    ids: Array
    dominators: Array
    reached: Array


def dominance(graph: Digraph, roots: Array, reverse: bool) -> Dominance:
    """The `roots` are distinct. This costs what they reach."""
    piece = search_piece(graph, Adjacency.one_row(roots), None, reverse, sort=False)
    reached = piece.found.indices
    below = reached_graph(graph.edges(reverse), piece.found, piece.work)
    # The roots were found first. They hang under an imagined vertex, which comes last.
    indptr = np.append(below.indptr, below.m + len(roots))
    edges = Adjacency(indptr, np.append(below.indices, np.arange(len(roots), dtype=np.int32)))
    number_of, bucket = np.full((2, edges.n), _NONE, np.int32)
    vertex_at, parent, postorder, next_in_bucket, dominator = np.zeros((5, edges.n), np.int32)
    _number_depth_first(
        edges.indptr, edges.indices, edges.indptr.copy(), number_of, vertex_at, parent, postorder
    )
    incoming = edges.transposed()
    semi, best = np.arange(edges.n, dtype=np.int32), np.arange(edges.n, dtype=np.int32)
    forest = parent, best, semi, bucket, next_in_bucket
    _find_dominators(incoming.indptr, incoming.indices, number_of, vertex_at, *forest, dominator)
    dominated = postorder[dominator.take(postorder) != 0][::-1]
    ids, dominators = (reached[vertex_at[each]] for each in (dominated, dominator[dominated]))
    return Dominance(ids, dominators, reached)


@work_follows("indptr", "indices")
@compiled_pass
def _number_depth_first(
    indptr: Int64s,
    indices: Int32s,
    next_edge: Int64s,
    number_of: Int32s,
    vertex_at: Int32s,
    parent: Int32s,
    postorder: Int32s,
) -> None:
    """From the last vertex, which gets 0. `parent` and `postorder` are in numbers."""
    vertex_at[0], number_of[len(number_of) - 1] = len(number_of) - 1, 0
    current, entered, left = 0, 1, 0
    while left < len(postorder):
        vertex = unsigned(vertex_at[current])
        edge, end = next_edge[vertex], indptr[vertex_at[current] + 1]
        while edge < end and number_of[unsigned(indices[unsigned(edge)])] != _NONE:
            edge += 1
        if edge < end:
            next_edge[vertex], head = edge + 1, indices[edge]
            number_of[head], vertex_at[entered], parent[entered] = entered, head, current
            current, entered = entered, entered + 1
        else:
            postorder[left] = current
            current, left = parent[current], left + 1


@work_follows("indptr", "tails")
@compiled_pass
def _find_dominators(
    indptr: Int64s,
    tails: Int32s,
    number_of: Int32s,
    vertex_at: Int32s,
    ancestor: Int32s,
    best: Int32s,
    semi: Int32s,
    bucket: Int32s,
    next_in_bucket: Int32s,
    dominator: Int32s,
) -> None:
    """The arrays from `ancestor` on hold numbers, by number. `ancestor` starts as the parents.

    The `bucket` of w is the first in a list of those whose semidominator is w.
    """
    for w in range(len(semi) - 1, -1, -1):
        v = bucket[w]
        while v != _NONE:
            least = _least_above(v, w, ancestor, best, semi)
            # If w is not its dominator, v has that of `least`, which is not known yet.
            dominator[v] = w if semi[least] == w else least
            v = next_in_bucket[v]
        for edge in range(indptr[vertex_at[w]], indptr[vertex_at[w] + 1]):
            v = number_of[unsigned(tails[unsigned(edge)])]
            semi[w] = min(semi[w], semi[unsigned(_least_above(v, w, ancestor, best, semi))])
        next_in_bucket[w], bucket[semi[w]] = bucket[semi[w]], w
    for w in range(1, len(semi)):
        if dominator[w] != semi[w]:
            dominator[w] = dominator[dominator[w]]


@compiled_helper
def _least_above(v: int, w: int, ancestor: Array, best: Array, semi: Array) -> int:
    """Among v and its ancestors with numbers above w, one with the least semidominator.

    ``best[v]`` is such a one from v up to just below ``ancestor[v]``. The walk halves the path.
    """
    least = v
    while v > w:
        at, above = unsigned(v), unsigned(ancestor[unsigned(v)])
        if ancestor[at] > w:
            if semi[unsigned(best[above])] < semi[unsigned(best[at])]:
                best[at] = best[above]
            ancestor[at] = ancestor[above]
        if semi[unsigned(best[at])] < semi[unsigned(least)]:
            least = best[at]
        v = ancestor[at]
    return least
