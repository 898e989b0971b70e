"""Distances under "auto": separate searches, and tiles wherever those turn out to cost more."""

from functools import partial

from nx_direach.blocks.distance_block import DistanceTile
from nx_direach.blocks.options import Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency
from nx_direach.planner import prices
from nx_direach.planner.auto import SEARCHED, TILED, search_while_cheap, steps_that_fit
from nx_direach.planner.batches import TILES_SHARE
from nx_direach.searches.bfs_runner import in_pieces
from nx_direach.searches.breadth_first import CycleError, Measure
from nx_direach.searches.distance_tiles import (
    SHARED_BYTES,
    SHARED_LANES,
    SWEEP_LANES,
    shared_search_tile,
    sweep_tile,
)
from nx_direach.searches.runner import Blocks, Query, Runner

_SWEPT = Plan("sweep", TILED)
_SHARED = Plan("bfs", f"{TILED}, so many sources shared each")
# What a vertex takes in the narrowest tile that is worth making, with its work arrays.
_LEAST_BYTES = SHARED_BYTES + 4 * SWEEP_LANES
# A shared search has the lanes of this many tiles of `batches`, and needs the memory of that many.
_WIDENING, _TILES = SHARED_LANES // SWEEP_LANES, 6


def distance_runner(query: Query) -> Runner:
    """For the rows that `first_searches` has left."""
    n, options = query.graph.n, query.options
    if options.method == "bfs" or n * _LEAST_BYTES > options.max_memory * TILES_SHARE:
        searches = partial(_searches, query)
        return Runner(n, 1, searches, lambda seeds, _: searches(seeds), is_divisible=True)
    search = partial(search_while_cheap, query, partial(prices.measuring, query))
    tiles = partial(_tiles, query)
    return Runner(n, _TILES, tiles, search, is_divisible=True, lanes_per_word=_WIDENING)


def _searches(query: Query, seeds: Adjacency) -> Blocks:
    graph, options = query.graph, query.options
    steps = steps_that_fit(options.max_memory // options.threads)
    for piece in in_pieces(query, graph, seeds, options.cutoff, steps):
        yield RowBlock(piece.found, piece.entries, graph.ungrouped), SEARCHED


def _tiles(query: Query, seeds: Adjacency) -> Blocks:
    graph, cutoff, reverse = query.graph, query.options.cutoff, query.options.reverse
    longest = query.measure is Measure.MOST_EDGES
    if graph.has_long_cycles and not longest:
        tile = shared_search_tile(graph, seeds.indices, cutoff, reverse)
        yield DistanceTile(tile, seeds.n, graph.ungrouped), _SHARED
        return
    dag, components = graph.condensation.dag, graph.condensation.components
    for first in range(0, seeds.n, SWEEP_LANES):
        sources = components.group_of[seeds.indices[first : first + SWEEP_LANES]]
        tile = sweep_tile(dag, sources, cutoff, reverse, longest)
        if graph.has_long_cycles and tile[components.sizes > 1].any():
            raise CycleError
        yield DistanceTile(tile, len(sources), components), _SWEPT
        del tile  # or it would be held while the next is made
