"""A chain cover by peeling.

One pass finds, for each vertex, the path into it with the most uncovered vertices. Those paths
form a forest, which falls into disjoint paths, heaviest first. Each that holds more than `slack`
uncovered vertices gives a chain. When none does, no path of the graph does.

Where all heavy paths share a trunk, a pass shows just one of them, so once passes gain little, the
vertices beside the chains are threaded into strands, of which the longest become chains too. On a
deep circuit, that builds a shortcut up to four times as fast.
"""

from collections.abc import Callable

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.paper.shortcuts.strands import strands_beside
from nx_direach.runtime.kernels import compiled_pass
from nx_direach.runtime.primitives import ONE, signed, unsigned, unsigned32
from nx_direach.runtime.signatures import Int32s, Int64s

# Threading costs as much as so many passes, and some steps more that take about a millisecond.
_THREADING_PASSES, _FEW_STEPS = 6, 1 << 19
# After threading once, the passes must grow so many times before it is tried again.
_THREADING_GAP = 32
# A strand with no more than one in so many of the slack is not worth a chain.
_SHORT_STRAND = 16


def greedy_cover(dag: Dag, slack: int, may_miss: Callable[[int], int] | None = None) -> Adjacency:
    """Disjoint chains, on average longer than `slack`, that miss at most `slack` of any path.

    They may miss more if `may_miss` allows it for their number.
    """
    incoming = dag.predecessors
    chain_of, rank = np.full(dag.n, -1, np.int32), np.empty(dag.n, np.int64)
    parent, below, heir = np.empty((3, dag.n + 1), np.int32)
    count, passes, next_threading, missed_before = 0, 0, 1, 0
    while True:
        missed = _heaviest_paths(incoming.indptr, incoming.indices, chain_of, rank, parent)
        allowed = max(slack, may_miss(count)) if may_miss else slack
        if (excess := missed - allowed) <= 0:
            return chains_from(chain_of, count)
        passes_left = dag.n / (slack + 1)  # at most, since each covers more than `slack` vertices
        if missed_before - missed > 1:  # a gain of one may be a hub, which goes only once
            passes_left = min(passes_left, excess / (missed_before - missed))
        steps_spared = (passes_left - _THREADING_PASSES) * (dag.n + dag.m)
        if passes >= next_threading and steps_spared > _FEW_STEPS:
            count = _add_strands(dag, slack, count, chain_of)
            next_threading = passes * _THREADING_GAP
        else:
            below[:], heir[:] = 0, -1
            count = _peel(parent, slack, count, chain_of, below, heir)
            passes += 1
        missed_before = missed


def _add_strands(dag: Dag, slack: int, count: int, chain_of: Array) -> int:
    """Take all but the shortest, longest first, while the average exceeds the slack."""
    uncovered = np.flatnonzero(chain_of < 0)
    strand_of = strands_beside(dag, chains_from(chain_of, count), uncovered)
    lengths = np.bincount(strand_of)
    longest = np.argsort(-lengths, kind="stable")
    surplus = dag.n - len(uncovered) - count * slack + np.cumsum(lengths[longest] - slack)
    taken = longest[(surplus > 0) & (lengths[longest] > -(-slack // _SHORT_STRAND))]
    chain_ids = np.full(len(lengths), -1, np.int32)
    chain_ids[taken] = np.arange(count, count + len(taken))
    chain_of[uncovered] = chain_ids[strand_of]
    return count + len(taken)


def chains_from(chain_of: Array, count: int) -> Adjacency:
    """A row for each chain, in topological order, from each vertex's chain or -1."""
    covered = np.flatnonzero(chain_of >= 0)
    return Adjacency.from_edges(count, chain_of[covered], covered)


@compiled_pass
def _heaviest_paths(
    indptr: Int64s, indices: Int32s, chain_of: Int32s, rank: Int64s, parent: Int32s
) -> int:
    """A vertex's `rank` has its weight in the high half, less its number of children.

    Ties so go to the parent with fewer children, and a pass shows many disjoint paths. The
    parent of a root is n.
    """
    n, heaviest, half = len(chain_of), 0, (1 << 32) - 1
    for vertex in range(unsigned(n)):  # unsigned indices spare numba's test for negative ones
        best, most = unsigned32(n), half
        for edge in range(unsigned(indptr[vertex]), unsigned(indptr[vertex + ONE])):
            tail = unsigned32(indices[edge])
            best, most = tail if rank[tail] > most else best, max(most, rank[tail])
        parent[vertex] = best
        if best != n:
            rank[best] = most - 1
        rank[vertex] = (most | half) + (signed(chain_of[vertex] < 0) << 32)
        heaviest = max(heaviest, rank[vertex])
    return heaviest >> 32


@compiled_pass
def _peel(
    parent: Int32s, slack: int, count: int, chain_of: Int32s, below: Int32s, heir: Int32s
) -> int:
    n = len(chain_of)
    for step in range(n):
        vertex = unsigned32(n - 1 - step)
        weight, above = below[vertex] + (chain_of[vertex] < 0), unsigned32(parent[vertex])
        below[vertex] = weight
        if weight > below[above]:
            below[above], heir[above] = weight, vertex
    heir[n] = -1
    for top in range(n):
        if below[top] > slack and heir[parent[top]] != top:
            member = top
            while member >= 0:
                if chain_of[member] < 0:
                    chain_of[member] = count
                member = heir[member]
            count += 1
    return count
