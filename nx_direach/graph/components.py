"""Strongly connected components, and the edges between them, in one depth-first search.

This is Tarjan's algorithm (SIAM Journal on Computing 1(2), 1972) without recursion. It keeps one
number for each node, as in Pearce's report of 2005, which SciPy follows too.

A node is *open* from its visit until its component is complete. Its *lowlink* is the earliest
visit to an open node that it is known to reach. If the search leaves a node whose lowlink is still
its own visit, that node and the open ones visited after it are a component.

So a component completes after all that it reaches, and we can list its edges there and then, while
they are still in the processor's cache. Counted from the last to complete, the components are in
topological order. That is why two arrays fill from the back. Roots and edges are taken in stored
order, so components complete in the order in which NetworkX yields them.

The arrays, where component k is the k-th to complete:

state      0 for a new node, the lowlink of an open one, and _COMPLETE - k for one in component k.
           The last is above every lowlink, so an edge to a complete node lowers none.
stack      the search's path: each node, how many of its edges are left, and its visit
members    from the front, the open nodes that the search has left; from the back, the nodes of
           each component. A node is never in both parts, so they can't meet.
starts     from the back, where each component starts in `members`
heads      the components that each component has an edge to, one row after another
row_ends   from the back, where each row ends in `heads`
last_tail  for each component, the last one that has listed an edge to it
"""

from typing import Annotated, NamedTuple

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.runtime.kernels import compiled_helper, compiled_pass, work_follows
from nx_direach.runtime.primitives import ONE, signed, unsigned, unsigned32
from nx_direach.runtime.signatures import Int64s, UInt32s, Words, arrays

_COMPLETE = 2**32 - 1


class Components(NamedTuple):
    component_of: Array
    members: Adjacency
    edges: Adjacency


def strong_components(edges: Adjacency) -> Components:
    n = edges.n
    state, stack = np.zeros(n, np.uint32), np.empty((n, 3), np.uint32)
    members, starts = np.empty(n, np.int32), np.empty(n + 1, np.int64)
    heads, row_ends = np.empty(edges.m + 1, np.uint32), np.empty(n + 1, np.int64)
    last_tail = np.empty(n, np.uint32)
    graph = edges.indptr.view(np.uint64), edges.indices.view(np.uint32)
    count = _tarjan(
        *graph, state, stack, members.view(np.uint32), starts, heads, row_ends, last_tail
    )
    del stack, last_tail

    # Component k gets the id count - 1 - k, and `heads` is turned round to match.
    state -= _COMPLETE - max(count - 1, 0)
    starts = starts if count == n else starts[n - count :].copy()
    size = row_ends[n - count]
    indptr = size - row_ends[n - count :]
    indices = (count - 1) - heads.view(np.int32)[:size][::-1]
    return Components(state.view(np.int32), Adjacency(starts, members), Adjacency(indptr, indices))


@work_follows("indptr", "indices")
@compiled_pass
def _tarjan(
    indptr: Words,
    indices: UInt32s,
    state: UInt32s,
    stack: Annotated[Array, arrays(np.uint32, ndim=2)],
    members: UInt32s,
    starts: Int64s,
    heads: UInt32s,
    row_ends: Int64s,
    last_tail: UInt32s,
) -> int:
    """Return the number of components. All indices are unsigned, which makes each a plain load."""
    n = unsigned(len(state))
    count = depth = listed = front = unsigned(0)
    back, visits = n, unsigned32(0)
    starts[n], row_ends[n] = n, 0
    for root in range(n):
        if state[root] != 0:
            continue
        visits = unsigned32(visits + 1)
        node, edge, visit, low = root, indptr[root], visits, visits
        state[node] = visit
        while True:
            # Look for an edge to a new node. The edges before it may lower the lowlink.
            end = indptr[node + ONE]
            while edge < end:
                reached = state[indices[edge]]
                if reached == 0:
                    break
                low = reached if reached < low else low
                edge += ONE
            state[node] = low

            if edge < end:  # go down that edge
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = node, end - edge, visit
                depth += ONE
                node, visits = unsigned(indices[edge]), unsigned32(visits + 1)
                edge, visit, low = indptr[node], visits, visits
                state[node] = visit
                continue

            if low != visit:  # the node stays open
                members[front] = node
                front += ONE
            else:
                stop = back
                front, back = _close_component(node, count, state, members, front, back)
                listed = _list_edges(
                    indptr, indices, count, state, members, back, stop, heads, listed, last_tail
                )
                count += ONE
                starts[n - count], row_ends[n - count] = back, listed

            if depth == 0:
                break
            # Go back up. The parent reaches whatever its child does.
            depth -= ONE
            reached, node, visit = state[node], unsigned(stack[depth, 0]), stack[depth, 2]
            edge = indptr[node + ONE] - stack[depth, 1] + ONE
            low = reached if reached < state[node] else state[node]
    return signed(count)


@compiled_helper
def _close_component(
    node: int, component: int, state: Array, members: Array, front: int, back: int
) -> tuple[int, int]:
    """Move `node`, and the open nodes after it, to the back of `members`. Return the new ends."""
    visit, complete = state[node], unsigned32(_COMPLETE - component)
    back -= ONE
    members[back], state[node] = node, complete
    while front > 0 and state[members[front - ONE]] >= visit:
        front, back = front - ONE, back - ONE
        member = members[back] = members[front]
        state[member] = complete
    return front, back


@compiled_helper
def _list_edges(
    indptr: Array,
    indices: Array,
    component: int,
    state: Array,
    members: Array,
    start: int,
    stop: int,
    heads: Array,
    listed: int,
    last_tail: Array,
) -> int:
    """Add the row of ``members[start:stop]`` to `heads`. Return how many are `listed` then."""
    last_tail[component] = component  # so that an edge inside it counts as a repeat
    for place in range(start, stop):
        member = members[place]
        for edge in range(indptr[member], indptr[member + ONE]):
            # Writing each head and counting only the new ones spares an unpredictable branch.
            head = heads[listed] = unsigned32(_COMPLETE - state[indices[edge]])
            listed += unsigned(last_tail[head] != component)
            last_tail[head] = component
    return listed
