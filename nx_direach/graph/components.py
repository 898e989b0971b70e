"""Strongly connected components, and the edges between them, in one pass.

This is Tarjan's algorithm in Pearce's one-array form, without recursion. Roots and edges are taken
in stored order, so components complete in the order in which NetworkX yields them. Numbering them
backwards gives a topological order: every edge goes to a higher id. A component's edges are
collected as it completes, while they are still in the processor's cache.
"""

from typing import Annotated, NamedTuple

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.runtime.kernels import compiled_pass, work_follows
from nx_direach.runtime.primitives import ONE, signed, unsigned, unsigned32
from nx_direach.runtime.signatures import Int64s, UInt32s, Words, arrays

_FINISHED = 2**32 - 1


class Components(NamedTuple):
    component_of: Array
    members: Adjacency
    edges: Adjacency


def strong_components(edges: Adjacency) -> Components:
    n = edges.n
    rank, members = np.zeros(n, np.uint32), np.empty(n, np.int32)
    starts, ends = np.empty(n + 1, np.int64), np.empty(n + 1, np.int64)
    heads, last_row = np.empty(edges.m + 1, np.uint32), np.empty(n, np.uint32)
    stack = np.empty((n, 3), np.uint32)
    rows = edges.indptr.view(np.uint64), edges.indices.view(np.uint32)
    count = _tarjan(*rows, rank, members.view(np.uint32), starts, ends, heads, last_row, stack)
    del stack, last_row
    rank -= _FINISHED - max(count - 1, 0)
    starts = starts if count == n else starts[n - count :].copy()
    # Read backwards, the rows are in topological order.
    size = ends[n - count]
    indptr, indices = size - ends[n - count :], (count - 1) - heads.view(np.int32)[:size][::-1]
    return Components(rank.view(np.int32), Adjacency(starts, members), Adjacency(indptr, indices))


@work_follows("indptr", "indices")
@compiled_pass
def _tarjan(
    indptr: Words,
    indices: UInt32s,
    rank: UInt32s,
    members: UInt32s,
    starts: Int64s,
    ends: Int64s,
    heads: UInt32s,
    last_row: UInt32s,
    stack: Annotated[Array, arrays(np.uint32, ndim=2)],
) -> int:
    """Fill `members`, their `starts` and the `ends` of rows in `heads` from the back.

    `rank` is 0 for a new node, the lowlink of an open one, and _FINISHED - k in the k-th
    completed component, which `heads` calls k. The front of `members` holds the waiting nodes.
    Return the number of components. All indices are unsigned, which makes each a plain load.
    """
    n = unsigned(len(rank))
    waiting = count = size = top = unsigned(0)
    placed, visited = n, unsigned32(0)
    starts[n], ends[n] = n, 0
    for root in range(n):
        if rank[root] != 0:
            continue
        node, edge = root, indptr[root]
        entry = low = rank[node] = visited = unsigned32(visited + 1)
        while True:
            end = indptr[node + ONE]
            while edge < end:
                reached = rank[indices[edge]]
                if reached == 0:
                    break
                low = reached if reached < low else low
                edge += ONE
            rank[node] = low
            if edge < end:
                stack[top, 0], stack[top, 1], stack[top, 2] = node, end - edge, entry
                top += ONE
                node = unsigned(indices[edge])
                edge = indptr[node]
                entry = low = rank[node] = visited = unsigned32(visited + 1)
                continue
            if low != entry:
                members[waiting] = node
                waiting += ONE
            else:
                last, finished = placed, unsigned32(_FINISHED - count)
                placed -= ONE
                members[placed], rank[node] = node, finished
                while waiting > 0 and rank[members[waiting - ONE]] >= low:
                    waiting, placed = waiting - ONE, placed - ONE
                    member = members[placed] = members[waiting]
                    rank[member] = finished
                last_row[count] = count
                for place in range(placed, last):
                    member = members[place]
                    for edge in range(indptr[member], indptr[member + ONE]):
                        head = heads[size] = unsigned32(_FINISHED - rank[indices[edge]])
                        size += unsigned(last_row[head] != count)
                        last_row[head] = count
                count += ONE
                starts[n - count], ends[n - count] = placed, size
            if top == 0:
                break
            top -= ONE
            reached, node, entry = rank[node], unsigned(stack[top, 0]), stack[top, 2]
            edge = indptr[node + ONE] - stack[top, 1] + ONE
            low = reached if reached < rank[node] else rank[node]
    return signed(count)
