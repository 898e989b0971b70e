"""Labels that settle most pair queries on a DAG at once, and a search that they prune.

A vertex's label is one cache line: four numbers, then a bit for each landmark that it reaches and
a bit for each landmark that reaches it. There is a path from u to v if v lies in the run of ids
that u is known to reach, or a landmark lies between them. There is none unless u comes first by
id, level and height, reaches whatever v is known to reach, and is reached by no more than v is.

Landmarks are spread evenly along the topological order, so that on a deep graph only pairs of
near neighbours stay open.
"""

from itertools import pairwise
from typing import Annotated

import numpy as np

from nx_direach.blocks.tiles import capacity, shape_of, zero_tile
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.compiler import compiled, compiled_helper, compiled_pass, prefetch
from nx_direach.runtime.signatures import Bools, Bytes, Int32Rows, Int32s, Int64s, WordRows, widths

NO, YES, OPEN = 0, 1, 2
# These sizes hold 192, 64 and no landmarks.
LABEL_BYTES = (64, 32, 16)
_Shape = Annotated[tuple[int, ...], widths(np.uint64, *LABEL_BYTES)]
# A search of this many edges ends well within a second.
MOST_STEPS = 1 << 22

# The longest path in, the longest path out, the last id reached, and the end of the run.
_LEVEL, _HEIGHT, _LAST, _RUN_END = range(4)
_KEY_WORDS = 2
# Labels are fetched this many pairs before their turn.
_AHEAD = 24


class PairIndex:
    """The labels of a DAG. `weights` says how many nodes each of its vertices stands for."""

    def __init__(self, dag: Dag, weights: Array, label_bytes: int) -> None:
        self.dag = dag
        words = (label_bytes // 8 - _KEY_WORDS) // 2
        landmarks = _landmarks(dag, weights, 64 * words)
        labels = zero_tile(dag.n, capacity(label_bytes, ranked=False), ranked=False)
        for bit, landmark in enumerate(landmarks):
            labels[landmark, _KEY_WORDS + bit // 64 :: words] = 1 << bit % 64
        self._labels = labels.view(np.int32), labels, shape_of(labels)
        self._edges = dag.successors
        self._spare: list[tuple[Array, Array, Array]] = []
        _fill_labels(self._edges.indptr, self._edges.indices, *self._labels)

    def judge(self, tails: Array, heads: Array) -> Array:
        """NO, YES or OPEN for each pair, from the labels alone."""
        verdicts = np.empty(len(tails), np.uint8)
        _judge_all(*self._labels, tails, heads, verdicts)
        return verdicts

    def search(self, tail: int, head: int, steps: int) -> int:
        """NO or YES for one pair, or OPEN if that takes more than about `steps` edges."""
        try:
            scratch = self._spare.pop()
        except IndexError:
            n = self.dag.n
            scratch = np.zeros(n, bool), np.empty(n, np.int32), np.empty(n, np.int32)
        verdict = _search(
            self._edges.indptr, self._edges.indices, *self._labels, tail, head, steps, *scratch
        )
        self._spare.append(scratch)
        return verdict


def _landmarks(dag: Dag, weights: Array, count: int) -> list[int]:
    """The best connected vertex in each of up to `count` equal ranges of ids."""
    edges = dag.successors
    scores = (edges.degrees() + 1.0) * (np.bincount(edges.indices, minlength=dag.n) + 1) * weights
    bounds = np.linspace(0, dag.n, min(count, dag.n) + 1).astype(int).tolist()
    return [start + int(scores[start:stop].argmax()) for start, stop in pairwise(bounds)]


@compiled_pass
def _fill_labels(
    indptr: Int64s, indices: Int32s, keys: Int32Rows, bits: WordRows, shape: _Shape
) -> None:
    middle = (_KEY_WORDS + len(shape)) // 2
    for vertex in range(len(keys)):
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            child = np.uint32(indices[edge])
            keys[child, _LEVEL] = max(keys[child, _LEVEL], keys[vertex, _LEVEL] + 1)
            for word in range(middle, len(shape)):
                bits[child, word] |= bits[vertex, word]
    for vertex in range(len(keys) - 1, -1, -1):
        height, last, run_end = 0, vertex, vertex + 1
        # Taken backwards, the children in the depth-first tree of a condensation ascend.
        for edge in range(indptr[vertex + 1] - 1, indptr[vertex] - 1, -1):
            child = np.uint32(indices[edge])
            height = max(height, keys[child, _HEIGHT] + 1)
            last = max(last, keys[child, _LAST])
            if child <= run_end:
                run_end = max(run_end, keys[child, _RUN_END])
            for word in range(_KEY_WORDS, middle):
                bits[vertex, word] |= bits[child, word]
        keys[vertex, _HEIGHT], keys[vertex, _LAST], keys[vertex, _RUN_END] = height, last, run_end


@compiled_helper
def _judge(keys: Array, bits: Array, shape: _Shape, tail: int, head: int) -> int:
    u, v = np.uint32(tail), np.uint32(head)
    words = (len(shape) - _KEY_WORDS) // 2
    between = missed = np.uint64(0)
    for below in range(_KEY_WORDS, _KEY_WORDS + words):
        above = below + words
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
    return YES * certain + OPEN * (possible & ~certain)


@compiled_pass
def _judge_all(
    keys: Int32Rows, bits: WordRows, shape: _Shape, tails: Int32s, heads: Int32s, verdicts: Bytes
) -> None:
    for pair in range(len(tails)):
        later = min(pair + _AHEAD, len(tails) - 1)
        is_ordered = tails[later] <= heads[later]
        prefetch(bits.ctypes.data + tails[later] * is_ordered * 8 * len(shape))
        prefetch(bits.ctypes.data + heads[later] * is_ordered * 8 * len(shape))
        tail, head = tails[pair], heads[pair]
        verdicts[pair] = _judge(keys, bits, shape, tail, head) if tail <= head else NO


@compiled
def _search(
    indptr: Int64s,
    indices: Int32s,
    keys: Int32Rows,
    bits: WordRows,
    shape: _Shape,
    tail: int,
    head: int,
    steps: int,
    seen: Bools,
    stack: Int32s,
    visited: Int32s,
) -> int:
    """Go depth first, through the vertices that the labels leave open."""
    verdict = _judge(keys, bits, shape, tail, head)
    if verdict != OPEN:
        return verdict
    stack[0] = tail
    top, size = 1, 0
    while top and verdict != YES and steps > 0:
        top -= 1
        vertex = stack[top]
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            child = indices[edge]
            steps -= 1
            if child <= head and not seen[child]:
                verdict = _judge(keys, bits, shape, child, head)
                if verdict == YES:
                    break
                if verdict == OPEN:
                    seen[child], visited[size], stack[top] = True, child, child
                    size += 1
                    top += 1
    for entry in range(size):
        seen[visited[entry]] = False
    return YES if verdict == YES else OPEN if top else NO
