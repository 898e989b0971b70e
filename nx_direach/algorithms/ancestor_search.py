"""The lowest common ancestors of two sets of vertices in a DAG, as git finds merge bases.

Ids are in topological order, so of two vertices the greater is the *lower*. Both sides climb
through their parents together, always from the lowest vertex that is waiting. By then every path
down from that vertex has been followed, so its marks are final. If both sides have marked it, it is
a common ancestor, and all above it is marked as covered. The common ancestors that are not covered
are the lowest.

The search ends when all that waits on one side is covered, so on a tree it stops where they meet.

The arrays:

marks   the bits _FIRST, _SECOND and _COVERED of each waiting vertex, and 0 for all others
heap    the waiting vertices, as a binary max-heap from place 1. Under `reverse` the smaller id is
        the lower, so the heap holds the complement of each.
lowest  the ancestors found, the greatest key first

Where many pairs have paid for a table of all ancestors, `highest_shared` reads the answers from
that. It is named for the highest id, which is the lowest vertex.
"""

import numpy as np

from nx_direach.graph.adjacency import Array, as_ids
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.kernels import compiled, compiled_helper, compiled_pass, work_follows
from nx_direach.runtime.primitives import signed, unsigned
from nx_direach.runtime.signatures import Bytes, Int32s, Int64s, WordRows
from nx_direach.runtime.work_arrays import WorkArrays

NO_ANCESTOR, TIE = -1, -2

_FIRST, _SECOND, _BOTH, _COVERED = 1, 2, 3, 4
# A call for many pairs ends after this many vertices and edges, a fraction of a second.
_STEPS_PER_CALL = 1 << 21


def lowest_above_both(dag: Dag, firsts: Array, seconds: Array, reverse: bool) -> Array:
    """The lowest of the vertices that reach one of `firsts` and one of `seconds`."""
    parents, pool = dag.edges(not reverse), _work_arrays(dag)
    marks, heap, lowest = arrays = pool.take()
    count = _search_sets(
        parents.indptr, parents.indices, reverse, firsts, seconds, marks, heap, lowest
    )
    found = lowest[:count].copy()
    pool.put_back(arrays)
    return found


def search_pairs(dag: Dag, firsts: Array, seconds: Array, tell_ties: bool) -> tuple[Array, int]:
    """`lowest.common_ancestors` of the first pairs, and the steps that they took."""
    parents, pool = dag.predecessors, _work_arrays(dag)
    arrays, found = pool.take(), np.empty(len(firsts), np.int32)
    pairs = as_ids(firsts), as_ids(seconds)
    done, steps = _search_pairs(parents.indptr, parents.indices, *pairs, tell_ties, *arrays, found)
    pool.put_back(arrays)
    return found[:done], steps


def highest_shared(ancestors: Array, firsts: Array, seconds: Array, tell_ties: bool) -> Array:
    """The same for all the pairs, from a packed row of ancestors for each id.

    For all pairs of a DAG that is no tree, this is five to sixty times as fast.
    """
    found = np.full(len(firsts), NO_ANCESTOR, np.int32)
    _highest_shared(ancestors, as_ids(firsts), as_ids(seconds), tell_ties, found)
    return found


@compiled_pass
def _highest_shared(
    ancestors: WordRows, firsts: Int32s, seconds: Int32s, tell_ties: bool, found: Int32s
) -> None:
    """The highest shared id is a lowest ancestor. It is the only one if all the others reach it."""
    for pair in range(len(found)):
        first, second = firsts[pair], seconds[pair]
        for word in range(min(first, second) >> 6, -1, -1):
            shared = ancestors[first, word] & ancestors[second, word]
            if shared and found[pair] == NO_ANCESTOR:
                bit = 63
                while not shared >> unsigned(bit):
                    bit -= 1
                found[pair] = word * 64 + bit
                if not tell_ties:
                    break
            if shared and shared != ancestors[found[pair], word]:
                found[pair] = TIE
                break


@cached_function
def _work_arrays(dag: Dag) -> WorkArrays[tuple[Array, Array, Array]]:
    n = dag.n
    return WorkArrays(
        lambda: (np.zeros(n, np.uint8), np.empty(n + 1, np.int32), np.empty(n, np.int32))
    )


@work_follows("indptr", "parents", "firsts", "seconds")
@compiled
def _search_sets(
    indptr: Int64s,
    parents: Int32s,
    reverse: bool,
    firsts: Int32s,
    seconds: Int32s,
    marks: Bytes,
    heap: Int32s,
    lowest: Int32s,
) -> int:
    return _climb(indptr, parents, reverse, firsts, seconds, marks, heap, lowest)[0]


@compiled
def _search_pairs(
    indptr: Int64s,
    parents: Int32s,
    firsts: Int32s,
    seconds: Int32s,
    tell_ties: bool,
    marks: Bytes,
    heap: Int32s,
    lowest: Int32s,
    found: Int32s,
) -> tuple[int, int]:
    """Answer the first pairs, for a while. Return how many, and the steps."""
    steps = pair = 0
    wanted = lowest[: 2 if tell_ties else 1]  # a second ancestor is enough to show a tie
    while pair < len(firsts) and steps < _STEPS_PER_CALL:
        first, second = firsts[pair : pair + 1], seconds[pair : pair + 1]
        count, taken = _climb(indptr, parents, False, first, second, marks, heap, wanted)
        found[pair] = NO_ANCESTOR if count == 0 else lowest[0] if count == 1 else TIE
        pair, steps = pair + 1, steps + taken
    return pair, steps


@compiled_helper
def _climb(
    indptr: Array,
    parents: Array,
    reverse: bool,
    firsts: Array,
    seconds: Array,
    marks: Array,
    heap: Array,
    lowest: Array,
) -> tuple[int, int]:
    """List the lowest common ancestors until `lowest` is full; return their number and the steps.

    `size` counts the vertices in the heap. `first_open` and `second_open` count those among them
    that have that side's mark, and are not covered.
    """
    flip = -1 if reverse else 0
    count, steps = signed(0), signed(1)
    waiting = signed(0), signed(0), signed(0)
    waiting = _pass_on(signed(_FIRST), firsts, flip, marks, heap, waiting)
    size, first_open, second_open = _pass_on(signed(_SECOND), seconds, flip, marks, heap, waiting)
    while first_open and second_open and count < len(lowest):
        vertex = _pop(heap, size) ^ flip
        mark, marks[vertex] = signed(marks[vertex]), 0
        first_open -= _is_open(mark, _FIRST)
        second_open -= _is_open(mark, _SECOND)
        if mark == _BOTH:
            lowest[count], count = vertex, count + 1
            mark |= _COVERED
        above = parents[indptr[vertex] : indptr[vertex + 1]]
        waiting = size - 1, first_open, second_open
        size, first_open, second_open = _pass_on(mark, above, flip, marks, heap, waiting)
        steps += 1 + len(above)
    for place in range(1, size + 1):
        marks[heap[place] ^ flip] = 0
    return count, steps


@compiled_helper
def _pass_on(
    mark: int, vertices: Array, flip: int, marks: Array, heap: Array, waiting: tuple[int, int, int]
) -> tuple[int, int, int]:
    """Add `mark` to each of `vertices`, which then wait. Return the new counts of `waiting`."""
    size, first_open, second_open = waiting
    for vertex in vertices:
        old = signed(marks[vertex])
        if old == 0:
            size += 1
            _push(heap, size, vertex ^ flip)
        marks[vertex] = new = old | mark
        first_open += _is_open(new, _FIRST) - _is_open(old, _FIRST)
        second_open += _is_open(new, _SECOND) - _is_open(old, _SECOND)
    return size, first_open, second_open


@compiled_helper
def _is_open(mark: int, side: int) -> int:
    return signed(mark & (side | _COVERED) == side)


@compiled_helper
def _push(heap: Array, size: int, key: int) -> None:
    """Add `key` to a binary max-heap, which then fills the places from 1 to `size`."""
    place = size
    while place > 1 and heap[place >> 1] < key:
        heap[place] = heap[place >> 1]
        place >>= 1
    heap[place] = key


@compiled_helper
def _pop(heap: Array, size: int) -> int:
    """Remove the greatest of the heap's `size` keys, and return it."""
    greatest, moved, place = heap[1], heap[size], 2
    while place < size:
        if place + 1 < size and heap[place + 1] > heap[place]:
            place += 1
        if heap[place] < moved:
            break
        heap[place >> 1] = heap[place]
        place *= 2
    heap[place >> 1] = moved
    return greatest
