"""The choice behind ``method="auto"``.

Separate searches cost what they reach, which is known only afterwards. A tile costs about the
same whatever it holds. So a query starts with searches, which count their work, and they give way
to a tile wherever that count shows it to be cheaper.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from nx_direach.blocks.options import NAMED
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tiles import ROW_BYTES, capacity
from nx_direach.graph.digraph import Digraph
from nx_direach.planner import prices
from nx_direach.searches.floor import dearest_paths, least_steps
from nx_direach.searches.meter import NO_METER, Meter
from nx_direach.searches.probe import probe
from nx_direach.searches.runner import Query
from nx_direach.searches.search import Piece, search_piece, search_within

# The first searches end after so many steps: a second thread would have saved less than it costs.
_FIRST_STEPS = 1 << 16

SMALL = "the searches were short"
_LARGE = "separate searches would cost more"


@dataclass(slots=True)
class Choice:
    """How to answer the rows of `query` that follow its `first_block`, and the likely cost.

    With a `tile_price`, for a given number of rows, `method` runs only where searches cost more.
    It `expects_tiles` if they already have; or else they go on from the `meter`.
    """

    query: Query
    method: str
    reason: str
    cost: float
    first_block: RowBlock | None = None
    tile_price: Callable[[int], float] | None = None
    expects_tiles: bool = False
    meter: Meter | None = None


def choose(query: Query) -> Choice:
    graph, options, rows = query.graph, query.options, query.seeds.n
    if options.method != "auto":
        return Choice(query, options.method, NAMED, _ceiling(query))
    if options.cutoff is not None and _outlasts_every_path(options.cutoff, graph):
        query = replace(query, options=replace(options, cutoff=None))
    counts_hops = query.options.cutoff is not None
    if graph.n * ROW_BYTES[0] * (4 if counts_hops else 1) > options.max_memory // 2:
        return Choice(query, "bfs", "max_memory leaves room for nothing else", _ceiling(query))
    tile_rows = min(rows, capacity(ROW_BYTES[-1], query.ranked))
    return (_search_or_multiply if counts_hops else _search_or_sweep)(query, tile_rows)


def condense_if_paid(graph: Digraph) -> None:
    """Condense once the searches on `graph` itself have cost as much."""
    if not graph.is_condensed and graph.uncondensed_searches.covers(prices.condensing(graph)):
        graph.condense()


def count_towards_condensing(graph: Digraph, piece: Piece) -> None:
    """Note searches without a hop limit, which the condensation might have shortened."""
    graph.uncondensed_searches.pay(prices.searching(piece.work, piece.found.m))


def first_searches(query: Query, meter: Meter = NO_METER) -> tuple[Piece, RowBlock]:
    """The searches that a query starts with. With one row, that is all of it."""
    graph, groups = query.walked(condense=False)
    seeds, options = groups.renamed(query.seeds), query.options
    job = graph, seeds, options.cutoff, options.reverse
    if seeds.n == 1:  # there is no work to share, with a thread or in a tile
        piece = search_piece(*job, query.ranked)
    else:
        piece = search_within(*job, _FIRST_STEPS, query.ranked, meter)
    if options.cutoff is None:
        count_towards_condensing(graph, piece)
    return piece, RowBlock(piece.found, piece.positions, groups)


def _search_or_sweep(query: Query, tile_rows: int) -> Choice:
    graph, rows, price = query.graph, query.seeds.n, partial(prices.sweeping, query)
    condense_if_paid(graph)
    if rows == 1:
        return Choice(query, "bfs", SMALL, 0, first_searches(query)[1])
    tile = price(tile_rows)
    if _least_searching(query) > (tiles := tile * rows / tile_rows):
        return Choice(query, "sweep", _LARGE, tiles, None, price, expects_tiles=True)
    meter = prices.meter(tile, tile_rows)
    piece, block = first_searches(query, meter)
    if block.size == rows:
        return Choice(query, "bfs", SMALL, 0, block)
    each = prices.searching(piece.work, piece.found.m) / max(block.size, 1)
    if graph.is_condensed and (piece.is_too_dear or each * tile_rows > tile):
        dearest_paths(graph.condensation.dag, query.options.reverse)  # for the queries to come
    if not piece.is_too_dear:
        cost = (rows - block.size) * each
        return Choice(query, "sweep", _LARGE, cost, block, price, meter=meter)
    cost = (rows - block.size) * max(each, tile / tile_rows)
    # Rows that spare no tile cost next to nothing in one.
    kept = block if block.size > (rows - 1) % tile_rows else None
    return Choice(query, "sweep", _LARGE, cost, kept, price, expects_tiles=True)


def _least_searching(query: Query) -> float:
    """What the searches are sure to cost, if earlier queries have made that cheap to know."""
    if query.graph.is_condensed:
        condensation, reverse = query.graph.condensation, query.options.reverse
        if dearest_paths.is_built(condensation.dag, reverse):
            seeds = condensation.components.renamed(query.seeds)
            return prices.searching(least_steps(condensation.dag, seeds, reverse), 0)
    return 0


def _search_or_multiply(query: Query, tile_rows: int) -> Choice:
    """The price of products depends on their rounds and frontiers, which a sample must show."""
    graph, rows = query.graph, query.seeds.n
    _, block = first_searches(query)
    if block.size == rows:
        return Choice(query, "bfs", SMALL, 0, block)
    if tile_rows * prices.SEARCH_STEP <= prices.PRODUCT_STEP:
        reason = "so few searches are cheapest, whatever they reach"
        return Choice(query, "bfs", reason, _ceiling(query), block)
    sample = probe(query, graph, graph.ungrouped, rows / tile_rows * (graph.n + graph.m) / 2)
    each, tile = prices.searching(sample.work, sample.found), prices.multiplying(query, sample)
    seen = f"an estimated {sample.found:,.0f} vertices a source, {sample.levels:,} or more levels"
    if each * tile_rows <= tile:
        choice = Choice(query, "bfs", f"{seen}: too few to pay for products", each * rows, block)
        # Short searches run in long batches, and a tile at a time only if they would fill one.
        filling = partial(prices.filling, query)
        return (
            replace(choice, tile_price=filling) if each * tile_rows < filling(tile_rows) else choice
        )
    reason = f"{seen}: separate searches would cost {each * tile_rows / tile:,.1f} times as much"
    cost = tile * rows / tile_rows
    return Choice(query, "products", reason, cost, None, lambda _: tile, expects_tiles=True)


def _outlasts_every_path(cutoff: int, graph: Digraph) -> bool:
    if graph.is_condensed and graph.condensation.dag.n == graph.n:
        return cutoff >= graph.condensation.dag.depth
    return cutoff >= graph.n - 1


def _ceiling(query: Query) -> float:
    return query.seeds.n * prices.searching(query.graph.n + query.graph.m, query.graph.n)
