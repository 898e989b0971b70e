"""Edges that cross a chain in a few hops.

Every `stride`-th vertex of a chain is a hub. The hubs before the middle one are joined to it, it
is joined to those after, and so on in both halves: any hub is then two hops from any later one.
Other vertices walk to the next hub, so a crossing takes at most 2 x stride hops, and a chain of
L vertices gets about (L / stride) log L edges.
"""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, offsets
from nx_direach.paper.shortcuts.edges import Edges

_MAX_STRIDE = 16


def crossing_for(hops: int) -> int:
    """The hops that a crossing is given, if it may take up to so many. It needs at least 2."""
    return max(2, min(hops // 2 * 2, 2 * _MAX_STRIDE))


def chain_hops(chains: Adjacency, crossing: int) -> list[Edges]:
    """Edges with which each vertex of a chain is within `crossing` hops of each later one."""
    chain, vertices = chains.tails(), chains.indices
    inner = np.flatnonzero(chain[:-1] == chain[1:])
    steps, stride = (vertices[inner], vertices[inner + 1]), crossing // 2
    place = np.arange(chains.m) - chains.indptr[chain]
    hubs = Adjacency(offsets(-(-chains.degrees() // stride)), vertices[place % stride == 0])
    return [steps, *midpoint_hops(hubs, inward=True), *midpoint_hops(hubs, inward=False)]


def midpoint_hops(hubs: Adjacency, *, inward: bool) -> list[Edges]:
    """The edges from hubs to the midpoints after them, or from midpoints to the hubs after them."""
    chain, vertices, own = hubs.tails(), hubs.indices, np.arange(hubs.m)
    # Counted from 1, the midpoints of a level are the odd multiples of a power of two.
    rank, end = own - hubs.indptr[chain] + 1, hubs.indptr[chain + 1]
    edges = []
    for level in range(1, int(rank.max(initial=0)).bit_length()):
        midpoint = own + (((rank >> level) | 1) << level) - rank
        if inward:
            joined = (midpoint > own) & (midpoint < end) & (rank % (2 << level) != 0)
            edges.append((vertices[joined], vertices[midpoint[joined]]))
        else:
            joined = midpoint < own
            edges.append((vertices[midpoint[joined]], vertices[joined]))
    return edges
