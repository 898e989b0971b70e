"""The latest common ancestor of pairs in a DAG whose ids are in topological order.

Both ids climb through their predecessors together, always from the highest id that is waiting. By
then every path from that id down to the pair has been climbed, so the first id that both sides
have marked is the highest common ancestor. No other lies below it, so it is a lowest one.

To tell whether it is the only lowest one, the climb goes on, and marks all above it as covered.
Any other id that both sides mark, and that is not covered, is a lowest one too.
"""

import numpy as np

from nx_direach.graph.adjacency import Array, as_ids
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.compiler import compiled_pass, signed
from nx_direach.runtime.signatures import Bytes, Int32s, Int64s, WordRows

NO_ANCESTOR, TIE = -1, -2

_FIRST, _SECOND, _BOTH, _COVERED = 1, 2, 3, 4
# A call of the kernel ends after this many vertices and edges, a fraction of a second.
_PIECE_WORK = 1 << 21


def climb(dag: Dag, firsts: Array, seconds: Array, tell_ties: bool) -> tuple[Array, int]:
    """`common_ancestors` of the first pairs, and the work done."""
    edges = dag.predecessors
    found = np.empty(len(firsts), np.int32)
    scratch = np.zeros(dag.n, np.uint8), np.empty(dag.n + 1, np.int32)
    pairs = as_ids(firsts), as_ids(seconds)
    done, work = _climb(edges.indptr, edges.indices, *pairs, tell_ties, *scratch, found)
    return found[:done], work


def highest_shared(ancestors: Array, firsts: Array, seconds: Array, tell_ties: bool) -> Array:
    """The same for all the pairs, from a packed row of ancestors for each id."""
    found = np.full(len(firsts), NO_ANCESTOR, np.int32)
    _highest_shared(ancestors, as_ids(firsts), as_ids(seconds), tell_ties, found)
    return found


@compiled_pass
def _highest_shared(
    ancestors: WordRows, firsts: Int32s, seconds: Int32s, tell_ties: bool, found: Int32s
) -> None:
    for pair in range(len(found)):
        first, second = firsts[pair], seconds[pair]
        for word in range(min(first, second) >> 6, -1, -1):
            shared = ancestors[first, word] & ancestors[second, word]
            if shared and found[pair] == NO_ANCESTOR:
                bit = 63
                while not shared >> np.uint64(bit):
                    bit -= 1
                found[pair] = word * 64 + bit
                if not tell_ties:
                    break
            if shared and shared != ancestors[found[pair], word]:
                found[pair] = TIE
                break


@compiled_pass
def _climb(
    indptr: Int64s,
    indices: Int32s,
    firsts: Int32s,
    seconds: Int32s,
    tell_ties: bool,
    marks: Bytes,
    heap: Int32s,
    found: Int32s,
) -> tuple[int, int]:
    """`heap` is a binary max-heap from place 1, and only the ids in it have marks."""
    work = pair = 0
    while pair < len(firsts) and work < _PIECE_WORK:
        first, second = firsts[pair], seconds[pair]
        marks[first] = _FIRST
        marks[second] |= _SECOND
        size = 1 if first == second else 2
        heap[size], heap[1] = min(first, second), max(first, second)
        found[pair] = NO_ANCESTOR
        first_waiting = second_waiting = 1  # the ids in the heap with that mark, and not covered
        while first_waiting and second_waiting:
            vertex, moved = heap[1], heap[size]
            side = signed(marks[vertex])
            if side < _COVERED:
                first_waiting -= side & _FIRST
                second_waiting -= side >> 1
            if side == _BOTH:
                found[pair] = vertex if found[pair] == NO_ANCESTOR else TIE
                if found[pair] == TIE or not tell_ties:
                    break
                side |= _COVERED
            size -= 1
            place = 2
            while place <= size:
                if place < size and heap[place + 1] > heap[place]:
                    place += 1
                if heap[place] < moved:
                    break
                heap[place >> 1] = heap[place]
                place *= 2
            heap[place >> 1] = moved

            marks[vertex] = 0
            for edge in range(indptr[vertex], indptr[vertex + 1]):
                parent = indices[edge]
                if marks[parent] == 0:
                    size += 1
                    place = size
                    while place > 1 and heap[place >> 1] < parent:
                        heap[place] = heap[place >> 1]
                        place >>= 1
                    heap[place] = parent
                old = signed(marks[parent])
                marks[parent] = new = old | side
                old, new = old * (old < _COVERED), new * (new < _COVERED)
                first_waiting += (new & _FIRST) - (old & _FIRST)
                second_waiting += (new >> 1) - (old >> 1)
            work += 1 + indptr[vertex + 1] - indptr[vertex]
        for place in range(1, size + 1):
            marks[heap[place]] = 0
        pair += 1
    return pair, work
