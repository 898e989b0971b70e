"""What some searches have reached, as a graph of its own."""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.kernels import compiled, work_follows
from nx_direach.runtime.primitives import ONE, unsigned
from nx_direach.runtime.signatures import Int32s, Int64s
from nx_direach.runtime.work_arrays import WorkArrays


def reached_graph(edges: Adjacency, found: Adjacency, steps: int) -> Adjacency:
    """A vertex for each entry of `found`, with its `edges` to its own row, less self-loops.

    Each row must hold all that its entries reach. The `steps` that found them bound the edges.
    """
    indptr, indices = np.zeros(found.m + 1, np.int64), np.empty(steps, np.int32)
    pool = _places(edges)
    place_of = pool.take()
    _copy_reached(
        edges.indptr, edges.indices, found.indptr, found.indices, place_of, indptr, indices
    )
    pool.put_back(place_of)
    return Adjacency(indptr, indices[: indptr[-1]])


@cached_function
def _places(edges: Adjacency) -> WorkArrays[Array]:
    n = edges.n
    return WorkArrays(lambda: np.empty(n, np.int32))


@work_follows("found", "new_indices")
@compiled
def _copy_reached(
    indptr: Int64s,
    indices: Int32s,
    row_starts: Int64s,
    found: Int32s,
    place_of: Int32s,
    new_indptr: Int64s,
    new_indices: Int32s,
) -> None:
    size = unsigned(0)
    for row in range(len(row_starts) - 1):
        start, stop = unsigned(row_starts[row]), unsigned(row_starts[row + 1])
        for place in range(start, stop):
            place_of[unsigned(found[place])] = place
        for place in range(start, stop):
            tail = unsigned(found[place])
            for edge in range(unsigned(indptr[tail]), unsigned(indptr[tail + ONE])):
                head = unsigned(indices[edge])
                new_indices[size] = place_of[head]
                size += unsigned(head != tail)
            new_indptr[place + ONE] = size
