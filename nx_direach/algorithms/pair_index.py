"""Labels that settle most pair queries on a DAG at once, and a search that they prune.

A vertex's label is one cache line: four numbers, then a bit for each landmark that it reaches and
a bit for each landmark that reaches it. There is a path from u to v if v lies in the run of ids
that u is known to reach, or a landmark lies between them. There is none unless u comes first by
id, level and height, reaches whatever v is known to reach, and is reached by no more than v is.

Landmarks are spread evenly along the topological order, so that on a deep graph only pairs of
near neighbours stay open. The search spares a single open pair a whole one: `nx.has_path` in a loop
over a deep graph is six times as fast for it.
"""

from itertools import pairwise

import numpy as np

from nx_direach.blocks.tiles import capacity, zero_tile
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.kernels import compiled, compiled_helper, compiled_pass
from nx_direach.runtime.primitives import prefetch, unsigned, unsigned32
from nx_direach.runtime.signatures import Bools, Bytes, Int32Rows, Int32s, Int64s, WordRows
from nx_direach.runtime.work_arrays import WorkArrays

NO, YES, OPEN = 0, 1, 2
LABEL_BYTES = 64
# A search of this many edges ends well within a second.
MOST_STEPS = 1 << 22

# A label's numbers: the longest path in, the longest path out, the last id reached, the run's end.
_LEVEL, _HEIGHT, _LAST, _RUN_END = range(4)
# Its words after those: three for the landmarks below the vertex, and three for those above.
_BELOW, _ABOVE, _WORDS = 2, 5, 3
# To fetch labels this many pairs before their turn halves the time on a large graph.
_AHEAD = 24


class PairIndex:
    """The labels of a DAG. `weights` says how many nodes each of its vertices stands for."""

    def __init__(self, dag: Dag, weights: Array) -> None:
        n, edges = dag.n, dag.successors
        labels = zero_tile(n, capacity(LABEL_BYTES, has_numbers=False), has_numbers=False)
        for bit, landmark in enumerate(_landmarks(dag, weights, 64 * _WORDS)):
            labels[landmark, _BELOW + bit // 64 :: _WORDS] = 1 << bit % 64
        self._graph = edges.indptr, edges.indices, labels.view(np.int32), labels
        self._pool = WorkArrays(lambda: (np.zeros(n, bool), *np.empty((2, n), np.int32)))
        _fill_labels(*self._graph)

    def verdicts(self, tails: Array, heads: Array, steps: int) -> Array:
        """NO or YES for each pair, or OPEN if to tell takes more than `steps` edges."""
        verdicts, arrays = np.empty(len(tails), np.uint8), self._pool.take()
        done = 0
        while done < len(tails):
            done = _decide_pairs(*self._graph, tails, heads, done, steps, verdicts, *arrays)
        self._pool.put_back(arrays)
        return verdicts


def _landmarks(dag: Dag, weights: Array, count: int) -> list[int]:
    """The best connected vertex in each of up to `count` equal ranges of ids.

    Where paths share a hub, to find it makes a batch three times as fast.
    """
    edges = dag.successors
    scores = (edges.degrees() + 1.0) * (np.bincount(edges.indices, minlength=dag.n) + 1) * weights
    bounds = np.linspace(0, dag.n, min(count, dag.n) + 1).astype(int).tolist()
    return [start + int(scores[start:stop].argmax()) for start, stop in pairwise(bounds)]


@compiled_pass
def _fill_labels(indptr: Int64s, indices: Int32s, keys: Int32Rows, bits: WordRows) -> None:
    for vertex in range(len(keys)):
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            child = unsigned32(indices[edge])
            keys[child, _LEVEL] = max(keys[child, _LEVEL], keys[vertex, _LEVEL] + 1)
            for word in range(_ABOVE, _ABOVE + _WORDS):
                bits[child, word] |= bits[vertex, word]
    for vertex in range(len(keys) - 1, -1, -1):
        height, last, run_end = 0, vertex, vertex + 1
        # Taken backwards, the children in the depth-first tree of a condensation ascend.
        for edge in range(indptr[vertex + 1] - 1, indptr[vertex] - 1, -1):
            child = unsigned32(indices[edge])
            height = max(height, keys[child, _HEIGHT] + 1)
            last = max(last, keys[child, _LAST])
            if child <= run_end:
                run_end = max(run_end, keys[child, _RUN_END])
            for word in range(_BELOW, _BELOW + _WORDS):
                bits[vertex, word] |= bits[child, word]
        keys[vertex, _HEIGHT], keys[vertex, _LAST], keys[vertex, _RUN_END] = height, last, run_end


@compiled_helper
def _judge(keys: Array, bits: Array, tail: int, head: int) -> int:
    u, v = unsigned32(tail), unsigned32(head)
    between = missed = unsigned(0)
    for below in range(_BELOW, _BELOW + _WORDS):
        above = below + _WORDS
        between |= bits[u, below] & bits[v, above]
        missed |= (bits[v, below] & ~bits[u, below]) | (bits[u, above] & ~bits[v, above])
    certain = (between != 0) | ((u <= v) & (v < keys[u, _RUN_END]))
    possible = (
        (u < v)
        & (missed == 0)
        & (keys[u, _LEVEL] < keys[v, _LEVEL])
        & (keys[u, _HEIGHT] > keys[v, _HEIGHT])
        & (keys[u, _LAST] >= keys[v, _LAST])
    )
    return YES * certain + OPEN * (possible & (not certain))


@compiled
def _decide_pairs(
    indptr: Int64s,
    indices: Int32s,
    keys: Int32Rows,
    bits: WordRows,
    tails: Int32s,
    heads: Int32s,
    first: int,
    steps: int,
    verdicts: Bytes,
    seen: Bools,
    stack: Int32s,
    visited: Int32s,
) -> int:
    """Decide the pairs from `first` on, for a while. Return the next one to do."""
    taken = 0
    for pair in range(first, len(tails)):
        later = min(pair + _AHEAD, len(tails) - 1)
        is_ordered = tails[later] <= heads[later]
        prefetch(bits, tails[later] * is_ordered)
        prefetch(bits, heads[later] * is_ordered)
        tail, head = tails[pair], heads[pair]
        verdicts[pair] = _judge(keys, bits, tail, head) if tail <= head else NO
        if steps and verdicts[pair] == OPEN:
            verdicts[pair], edges = _search_pruned(
                indptr, indices, keys, bits, tail, head, steps, seen, stack, visited
            )
            taken += edges
            if taken > MOST_STEPS:
                return pair + 1
    return len(tails)


@compiled_helper
def _search_pruned(
    indptr: Array,
    indices: Array,
    keys: Array,
    bits: Array,
    tail: int,
    head: int,
    steps: int,
    seen: Array,
    stack: Array,
    visited: Array,
) -> tuple[int, int]:
    """Go depth first, through the vertices that the labels leave open. Also count the edges."""
    stack[0] = tail
    verdict, top, size, taken = OPEN, 1, 0, 0
    while top and verdict != YES:
        vertex = stack[top - 1]
        if taken + indptr[vertex + 1] - indptr[vertex] > steps:
            break
        top -= 1
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            child = indices[edge]
            taken += 1
            if child <= head and not seen[child]:
                verdict = _judge(keys, bits, child, head)
                if verdict == YES:
                    break
                if verdict == OPEN:
                    seen[child], visited[size], stack[top] = True, child, child
                    size += 1
                    top += 1
    for entry in range(size):
        seen[visited[entry]] = False
    return YES if verdict == YES else OPEN if top else NO, taken
