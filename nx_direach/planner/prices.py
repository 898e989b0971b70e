"""What the methods cost, in nanoseconds of waiting. Only the ratios matter."""

import math

from nx_direach.blocks.block import TILE_BYTES_PER_PAIR
from nx_direach.blocks.tiles import capacity, row_bytes_for
from nx_direach.graph.digraph import Digraph
from nx_direach.paper.matrices import adjacency_matrix
from nx_direach.searches.meter import STEPS_TO_FIND, Meter
from nx_direach.searches.probe import Sample
from nx_direach.searches.runner import Query

SEARCH_STEP = 2.5
PRODUCT_STEP = 60.0

_CONDENSE_VERTEX = 45.0
_CONDENSE_EDGE = 15.0
_SWEEP_CALL = 30_000.0
_SWEEP_STEP = 1.2
_TILE_BYTE = 0.04
# To list a tile's rows, whatever they hold.
_LISTING_VERTEX = 3.0
_LISTING_BYTE = 0.3
_PRODUCT_CALL = 30_000.0
_MATRIX_EDGE = 10.0
# At most about this much of the searches' range is in the frontier of a typical round.
_ACTIVE_SHARE = 0.35


def searching(steps: float, found: float) -> float:
    return (steps + found * STEPS_TO_FIND) * SEARCH_STEP


def meter(tile_price: float, rows: int) -> Meter:
    """For searches that compete with a tile of `rows`."""
    return Meter(int(tile_price / SEARCH_STEP), rows)


def filling(query: Query, rows: int) -> float:
    """So many searches, if they find enough to be worth keeping in a tile."""
    return searching(0, query.graph.n * row_bytes_for(rows, query.ranked) / TILE_BYTES_PER_PAIR)


def condensing(graph: Digraph) -> float:
    return graph.n * _CONDENSE_VERTEX + graph.m * _CONDENSE_EDGE


def sweeping(query: Query, rows: int) -> float:
    """One tile of `rows` searches, with its share of the condensation if that is yet to build."""
    graph, row_bytes = query.graph, row_bytes_for(rows, query.ranked)
    cost = _SWEEP_CALL + _listing(query, row_bytes)
    if graph.is_condensed:
        graph = graph.condensation.dag
    else:
        cost += condensing(graph) * rows / max(query.seeds.n, rows)
    return cost + (graph.n + graph.m) * _SWEEP_STEP + graph.n * row_bytes * _TILE_BYTE


def multiplying(query: Query, sample: Sample) -> float:
    """One tile of searches like `sample`'s under a hop limit, with its share of the matrix."""
    graph, row_bytes = query.graph, row_bytes_for(query.seeds.n, query.ranked)
    rows, steps = min(query.seeds.n, capacity(row_bytes, query.ranked)), graph.n + graph.m
    cost = graph.n * row_bytes * _TILE_BYTE + _listing(query, row_bytes)
    if not adjacency_matrix.is_built(graph, query.options.reverse):
        cost += steps * _MATRIX_EDGE * rows / query.seeds.n
    # Searches share a step of a product only if they take it in the same round.
    rounds = max(min(sample.levels, query.options.cutoff or 0), 1)
    room = rounds * steps * sample.spread(graph.n) * _ACTIVE_SHARE
    shared = -room * math.expm1(-sample.work * rows / room)
    return cost + shared * PRODUCT_STEP + rounds * _PRODUCT_CALL


def _listing(query: Query, row_bytes: int) -> float:
    return query.is_listed * query.graph.n * (_LISTING_VERTEX + row_bytes * _LISTING_BYTE)
