"""The prices, in nanoseconds, by which `auto` chooses between separate searches and a tile."""

import math

from nx_direach.blocks.block import TILE_BYTES_PER_PAIR
from nx_direach.blocks.tiles import row_bytes_for
from nx_direach.graph.digraph import Digraph
from nx_direach.runtime.break_even import MICROSECOND
from nx_direach.searches.distance_tiles import SWEEP_LANES
from nx_direach.searches.runner import Query

# A search takes a step for each vertex and edge, and then sorts and copies what it has found.
SEARCH_STEP, _FOUND_VERTEX = 2.5, 7.5
_CONDENSED_VERTEX, _CONDENSED_EDGE = 45.0, 15.0
# A tile: a call that fills it, each byte, and each vertex and byte when its rows are listed.
_CALL, _TILE_BYTE, _LISTED_VERTEX, _LISTED_BYTE = 30 * MICROSECOND, 0.04, 3.0, 0.3
_SWEEP_STEP, _PRODUCT_STEP = 1.2, 60.0
# About this share of a graph is in the frontier of a typical product.
_FRONTIER_SHARE = 0.35
# Tiles of distances: each cell, and each edge for each source.
_DISTANCE_CELL, _DISTANCE_EDGE = 1.0, 0.125


def searching(steps: float, found: float) -> float:
    return steps * SEARCH_STEP + found * _FOUND_VERTEX


def filling(query: Query, rows: int) -> float:
    """So many searches, if they find enough to be worth keeping in a tile."""
    tile_bytes = query.graph.n * row_bytes_for(rows, query.has_numbers)
    return searching(0, tile_bytes / TILE_BYTES_PER_PAIR)


def condensing(graph: Digraph) -> float:
    return graph.n * _CONDENSED_VERTEX + graph.m * _CONDENSED_EDGE


def sweeping(query: Query, rows: int) -> float:
    """One tile of `rows` searches, with its share of the condensation if that is yet to build."""
    graph = query.graph
    walked = graph.condensation.dag if graph.is_condensed else graph
    cost = _tile(query, walked, rows) + (walked.n + walked.m) * _SWEEP_STEP
    return cost if graph.is_condensed else cost + condensing(graph) * rows / query.seeds.n


def multiplying(query: Query, rows: int, steps: float, rounds: int) -> float:
    """One tile of `rows` searches under a hop limit, each of so many `steps` and `rounds`."""
    graph = query.graph
    # Searches share a step of a product only if they take it in the same round.
    room = rounds * (graph.n + graph.m) * _FRONTIER_SHARE
    shared_steps = -room * math.expm1(-steps * rows / room)
    return _tile(query, graph, rows) + shared_steps * _PRODUCT_STEP + rounds * _CALL


def measuring(query: Query, rows: int) -> float:
    """Tiles with the distances from so many sources. A sweep costs the same however few."""
    graph, lanes = query.graph, max(rows, SWEEP_LANES)
    return _CALL + lanes * (graph.n * _DISTANCE_CELL + graph.m * _DISTANCE_EDGE)


def _tile(query: Query, walked: Digraph, rows: int) -> float:
    row_bytes = row_bytes_for(rows, query.has_numbers)
    listing = query.is_listed * query.graph.n * (_LISTED_VERTEX + row_bytes * _LISTED_BYTE)
    return _CALL + walked.n * row_bytes * _TILE_BYTE + listing
