"""Many chains at once, from the uncovered vertices beside the chains that are already known.

If x reaches a place on a known chain, and that place or a later one reaches y, then x reaches y.
So each uncovered vertex spans an interval of places, and the vertices are threaded into strands
as one schedules intervals: in order of their starts, each joins a strand that has ended.
Old strands are preferred, so that a few grow long.
"""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, as_ids
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.signatures import Bools, Int32s, Int64s
from nx_direach.searches.sweep import sweep

# To prefer old strands saves up to 40% of a build. A heap would give no fewer chains.
_MOST_OVERTAKEN = 8


def strands_beside(dag: Dag, chains: Adjacency, uncovered: Array) -> Array:
    """The strand of each of the `uncovered` vertices, which are in order. Strands are chains."""
    # Places count from 1 along all the chains. The longest comes last, so both sweeps prefer it.
    chains = chains.take(np.argsort(chains.degrees(), kind="stable"))
    chain, whole = chains.tails(), np.array([0, chains.m], np.int64)
    mirror = chains.indptr[chain] + chains.indptr[chain + 1] - 1 - np.arange(chains.m)
    onward, back = Adjacency(whole, chains.indices), Adjacency(whole, chains.indices[mirror])
    starts = sweep(dag, onward, has_positions=True, reverse=False)[uncovered, 0]
    mirrored = sweep(dag, back, has_positions=True, reverse=True)
    ends = as_ids(np.append(0, mirror + 1))[mirrored[uncovered, 0]]
    # At each place the ends come first. Starts never fall along an edge, so they stay topological.
    ending, uncovered = np.flatnonzero(ends), as_ids(uncovered)
    places, events = np.append(ends[ending], starts), np.append(~uncovered[ending], uncovered)
    at = Adjacency.from_edges(chains.m + 1, places, events)
    strand_of, ended = np.empty((2, dag.n), np.int32)
    incoming, is_last = dag.predecessors, np.zeros(dag.n, bool)
    pieces = np.append(0, at.indptr[chains.indptr + 1])
    _thread(incoming.indptr, incoming.indices, pieces, at.indices, strand_of, ended, is_last)
    return strand_of[uncovered]


@compiled_pass
def _thread(
    indptr: Int64s,
    tails: Int32s,
    pieces: Int64s,
    events: Int32s,
    strand_of: Int32s,
    ended: Int32s,
    is_last: Bools,
) -> None:
    """An event is a vertex that starts, or the complement of one that ends.

    `pieces` divides the events into those before any chain, and those along each.
    """
    count = 0
    for piece in range(len(pieces) - 1):
        top = 0  # of a stack of the vertices that have ended on this chain
        for event in range(pieces[piece], pieces[piece + 1]):
            vertex, before = events[event], -1
            if vertex < 0:
                vertex, slot = ~vertex, top
                if is_last[vertex]:  # it goes on the stack, beneath a few of older strands
                    while slot > 0 and slot > top - _MOST_OVERTAKEN:
                        if strand_of[ended[slot - 1]] > strand_of[vertex]:
                            break
                        ended[slot], slot = ended[slot - 1], slot - 1
                    ended[slot], top = vertex, top + 1
                continue
            for edge in range(indptr[vertex], indptr[vertex + 1]):
                tail = tails[edge]
                if is_last[tail] and (before < 0 or strand_of[tail] < strand_of[before]):
                    before = tail
            while before < 0 and top > 0:
                top -= 1
                before = ended[top] if is_last[ended[top]] else -1
            if before < 0:
                strand_of[vertex], count = count, count + 1
            else:
                strand_of[vertex], is_last[before] = strand_of[before], False
            is_last[vertex] = True
