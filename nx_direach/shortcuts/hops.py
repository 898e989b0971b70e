"""Edges that cross a chain in a few hops.

Every `stride`-th vertex of a chain is a hub. The hubs before the middle one are joined to it, it
is joined to those after, and so on in both halves: any hub is then two hops from any later one.
Other vertices walk to the next hub, so a crossing takes at most 2 x stride hops, and a chain of
L vertices gets about (L / stride) log L edges.
"""

import numpy as np

from nx_direach.graph.adjacency import Adjacency
from nx_direach.shortcuts.edges import Edges


def chain_hops(chains: Adjacency, stride: int) -> list[Edges]:
    chain, vertices = chains.tails(), chains.indices
    inner = np.flatnonzero(chain[:-1] == chain[1:])
    return [
        (vertices[inner], vertices[inner + 1]),
        *midpoint_hops(chains, stride, inward=True),
        *midpoint_hops(chains, stride, inward=False),
    ]


def midpoint_hops(chains: Adjacency, stride: int, *, inward: bool) -> list[Edges]:
    """The edges from hubs to the midpoints after them, or from midpoints to the hubs after them."""
    chain, vertices = chains.tails(), chains.indices
    place = np.arange(chains.m) - chains.indptr[chain]
    hubs = np.flatnonzero(place % stride == 0)
    # Counted from 1, the midpoints of a level are the odd multiples of a power of two.
    rank, end = place[hubs] // stride + 1, chains.indptr[chain[hubs] + 1]
    edges = []
    for level in range(1, int(rank.max(initial=0)).bit_length()):
        midpoint_rank = ((rank >> level) | 1) << level
        midpoint = hubs + (midpoint_rank - rank) * stride
        if inward:
            joined = (midpoint > hubs) & (midpoint < end) & (rank % (2 << level) != 0)
            edges.append((vertices[hubs[joined]], vertices[midpoint[joined]]))
        else:
            joined = midpoint < hubs
            edges.append((vertices[midpoint[joined]], vertices[hubs[joined]]))
    return edges
