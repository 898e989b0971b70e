"""A topological order by Kahn's queue (Communications of the ACM 5(11), 1962)."""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.runtime.kernels import compiled_pass, work_follows
from nx_direach.runtime.primitives import ONE, prefetch, unsigned
from nx_direach.runtime.signatures import Int32s, Int64s


def generations(edges: Adjacency, ignored_loops: Array | None = None) -> Adjacency:
    """A row for each generation: the ids whose predecessors are all in earlier rows.

    The first is in the order of the ids, and the others as the edges free them. Ids on a cycle,
    or after one, are in no row. The self-loops of the ids `ignored_loops` are no cycles.
    """
    waiting_for = np.zeros(edges.n, np.int32)
    if ignored_loops is not None:
        waiting_for[ignored_loops] = -1
    queue, starts = np.empty(edges.n + 1, np.int32), np.zeros(edges.n + 1, np.int64)
    count = _kahn(edges.indptr, edges.indices, waiting_for, queue, starts)
    return Adjacency(starts[: count + 1], queue[: starts[count]])


@work_follows("indptr", "indices")
@compiled_pass
def _kahn(
    indptr: Int64s, indices: Int32s, waiting_for: Int32s, queue: Int32s, starts: Int64s
) -> int:
    """Fill `queue`, and the `starts` of its generations. Return how many there are."""
    for head in indices:
        waiting_for[unsigned(head)] += 1
    size = count = 0
    # Writing each id and counting only those that are free spares an unpredictable branch.
    for node in range(len(waiting_for)):
        queue[unsigned(size)] = node
        size += waiting_for[node] == 0
    while size > starts[count]:
        count += 1
        starts[count] = size
        for place in range(starts[count - 1], size):
            tail = unsigned(queue[unsigned(place)])
            for edge in range(unsigned(indptr[tail]), unsigned(indptr[tail + ONE])):
                head = queue[unsigned(size)] = indices[edge]
                prefetch(indptr, head)
                waiting_for[unsigned(head)] -= 1
                size += waiting_for[unsigned(head)] == 0
    return count
