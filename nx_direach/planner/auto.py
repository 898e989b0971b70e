"""The method "auto": separate searches, and a tile wherever they turn out to cost more.

A search costs what it reaches, which is known only afterwards. A tile costs about the same whatever
it holds. So the searches count their work, and give way to one tile once they have overspent.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from nx_direach.blocks.options import Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tiles import ROW_BYTES
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph
from nx_direach.planner import prices
from nx_direach.planner.methods import named_runner
from nx_direach.planner.sampling import scattered
from nx_direach.runtime.kernels import expect_steps
from nx_direach.runtime.threads import checkpoint
from nx_direach.searches.breadth_first import MOST_STEPS, search_piece, search_within
from nx_direach.searches.runner import Blocks, Query, Runner

SEARCHED = Plan("bfs", "the searches were short")
TILED = "separate searches would cost more"

# The first searches end after so many steps: a second thread would have saved less than it costs.
_FIRST_STEPS = 1 << 16
# Searches need this much budget for each step, since their rows may be far larger than a tile's.
_BYTES_PER_STEP = 64
# Searches may waste this share of a tile's price on finding out that the tile is cheaper.
_TRIAL_SHARE = 1 / 32


def simplified(query: Query) -> Query:
    """`query`, less a hop limit that no path meets: a sweep can be a hundred times faster."""
    graph, cutoff = query.graph, query.options.cutoff
    if cutoff is None:
        return query
    is_dag = graph.is_condensed and not graph.has_long_cycles
    if cutoff < (graph.condensation.dag.depth if is_dag else graph.n - 1):
        return query
    return replace(query, options=replace(query.options, cutoff=None))


def first_searches(query: Query) -> RowBlock:
    """The first rows of the answer. For a small query, or a single search, they are all of it.

    Batches would double the time of such a query.
    """
    options = query.options
    if not query.counts_edges:
        _condense_if_due(query.graph)
    graph, groups = query.walked(condense=False)
    job = graph, groups.renamed(query.seeds), options.cutoff, options.reverse
    if query.seeds.n == 1:
        piece = search_piece(*job, query.measure)
    else:
        steps = min(_FIRST_STEPS, steps_that_fit(options.max_memory))
        piece = search_within(*job, steps, query.measure)
        # As Python, a tile of distances is no faster than these searches.
        if query.measure.is_distance and (left := query.seeds.n - piece.found.n):
            expect_steps(piece.work * left / max(piece.found.n, 1))
    if not query.counts_edges:
        graph.not_condensing.add(prices.searching(piece.work, piece.found.m))
    return RowBlock(piece.found, piece.entries, groups)


def steps_that_fit(memory: int) -> int:
    return min(memory // _BYTES_PER_STEP, MOST_STEPS)


def auto_runner(query: Query) -> Runner:
    """For the rows that `first_searches` has left."""
    graph, counts_hops = query.graph, query.options.cutoff is not None
    if graph.n * ROW_BYTES[0] * (4 if counts_hops else 1) > query.options.max_memory // 2:
        return named_runner(query, "bfs", "max_memory leaves room for nothing else")
    price = partial(prices.filling if counts_hops else prices.sweeping, query)
    return Runner(
        vertices=query.walked(condense=False)[0].n,
        tiles=1,
        run=partial(_search_or_multiply if counts_hops else _run_sweep, query),
        search=partial(search_while_cheap, query, price),
    )


def search_while_cheap(
    query: Query, tile_price: Callable[[int], float], seeds: Adjacency, tile_rows: int
) -> Blocks:
    """Each finished search earns its share of a tile's price, and each pays for its own work."""
    options, rows = query.options, min(tile_rows, seeds.n)
    graph, groups = query.walked(condense=False)
    price = tile_price(rows)
    credit, seeds = price * max(_TRIAL_SHARE, 1 / rows), groups.renamed(seeds)
    while seeds.n and credit > 0:
        checkpoint()
        steps = min(int(credit / prices.SEARCH_STEP), MOST_STEPS)
        piece = search_within(graph, seeds, options.cutoff, options.reverse, steps, query.measure)
        cost = prices.searching(piece.work, piece.found.m)
        if not query.counts_edges:
            graph.not_condensing.add(cost)
        credit = min(credit + piece.found.n * price / rows - cost, price)
        if credit <= 0 and piece.found.n < seeds.n <= tile_rows:
            return  # the tile has room for these rows too, which makes one block of two
        if piece.found.n:
            yield RowBlock(piece.found, piece.entries, groups), SEARCHED
            seeds = seeds.rows(piece.found.n, seeds.n)


def _run_sweep(query: Query, seeds: Adjacency) -> Blocks:
    return named_runner(query, "sweep", TILED).run(seeds)


def _search_or_multiply(query: Query, seeds: Adjacency) -> Blocks:
    """Under a hop limit, products can be ten times faster. A sample shows how many they need."""
    graph, options = query.graph, query.options
    # The first row is no fair sample: it is where the separate searches gave up.
    sample = seeds.take(scattered(seeds.n, int(seeds.n * _TRIAL_SHARE) + 1)[1:])
    limit = min(graph.n + graph.m, MOST_STEPS)
    piece = search_within(graph, sample, options.cutoff, options.reverse, limit)
    searches = max(piece.found.n + piece.was_cut, 1)
    steps, found = piece.work / searches, piece.found.m / searches
    products = prices.multiplying(query, seeds.n, steps, max(piece.levels, 1))
    if products < seeds.n * prices.searching(steps, found):
        return named_runner(query, "products", TILED).run(seeds)
    return named_runner(query, "bfs", "products would cost more").run(seeds)


def _condense_if_due(graph: Digraph) -> None:
    """Condense once the searches on `graph` itself have cost as much."""
    if not graph.is_condensed and graph.not_condensing.has_reached(prices.condensing(graph)):
        graph.condense()
