"""The choice behind ``method="auto"``.

Separate searches cost what they reach, which is known only afterwards. A tile costs about the
same whatever it holds. So every query opens with searches, which count their work, and they give
way to a tile wherever that count shows it to be cheaper.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tiles import ROW_BYTES, capacity
from nx_direach.graph.digraph import Digraph
from nx_direach.planner import prices
from nx_direach.searches.probe import probe
from nx_direach.searches.runner import Query
from nx_direach.searches.search import Piece, Rival, search_piece, search_within

# The opening ends after so many steps: a second thread would have saved less than it costs.
_OPENING_STEPS = 1 << 16

SMALL = "the searches were short"


@dataclass(slots=True)
class Choice:
    """How to answer the rows of `query` that its `opening` has left, and the likely cost.

    With a `tile_price`, for a given number of rows, `method` runs only where searches cost more.
    It `expects_tiles` if they already have; or else they go on from the opening's `score`.
    """

    query: Query
    method: str
    reason: str
    cost: float
    opening: RowBlock | None = None
    tile_price: Callable[[int], float] | None = None
    expects_tiles: bool = False
    score: Rival | None = None


def choose(query: Query) -> Choice:
    graph, options, rows = query.graph, query.options, query.seeds.n
    if options.method != "auto":
        return Choice(query, options.method, "named by an argument or a setting", _ceiling(query))
    if options.cutoff is not None and _outlasts_every_path(options.cutoff, graph):
        query = replace(query, options=replace(options, cutoff=None))
    counts_hops = query.options.cutoff is not None
    if graph.n * ROW_BYTES[0] * (4 if counts_hops else 1) > options.max_memory // 2:
        return Choice(query, "bfs", "max_memory leaves room for nothing else", _ceiling(query))
    if not counts_hops:
        condense_if_paid(graph)

    tile_rows = min(rows, capacity(ROW_BYTES[-1], query.ranked))
    rival = None
    if rows > 1 and not counts_hops:
        rival = Rival(prices.sweeping(query, tile_rows) / prices.SEARCH_STEP, tile_rows)
    piece, block = first_searches(query, rival)
    if piece.found.n == rows:
        return Choice(query, "bfs", SMALL, 0, block)
    # Rows that spare no tile cost next to nothing in one.
    spares_a_tile = block.size > (rows - 1) % tile_rows
    opening = block if block.size and (spares_a_tile or not piece.is_too_dear) else None
    if counts_hops:
        return _search_or_multiply(query, opening, tile_rows)
    price = partial(prices.sweeping, query)
    each = prices.searching(piece.work, piece.found.m) / max(piece.found.n, 1)
    cost = (rows - block.size) * max(each, piece.is_too_dear * price(tile_rows) / tile_rows)
    reason = "separate searches would cost more"
    score = None if piece.is_too_dear else rival
    return Choice(query, "sweep", reason, cost, opening, price, piece.is_too_dear, score)


def condense_if_paid(graph: Digraph) -> None:
    """Condense once the searches on `graph` itself have cost as much."""
    if not graph.is_condensed and graph.uncondensed_searches.covers(prices.condensing(graph)):
        graph.condense()


def charge(graph: Digraph, piece: Piece) -> None:
    """Note searches without a hop limit, which the condensation might have shortened."""
    graph.uncondensed_searches.pay(prices.searching(piece.work, piece.found.m))


def first_searches(query: Query, rival: Rival | None = None) -> tuple[Piece, RowBlock]:
    """The opening of a query. With one row, that is all of it."""
    graph, groups = query.walked(condense=False)
    seeds, options = groups.renamed(query.seeds), query.options
    job = graph, seeds, options.cutoff, options.reverse
    if seeds.n == 1:  # there is no work to share, with a thread or in a tile
        piece = search_piece(*job, query.ranked)
    else:
        piece = search_within(*job, _OPENING_STEPS, query.ranked, rival)
    if options.cutoff is None:
        charge(graph, piece)
    return piece, RowBlock(piece.found, piece.positions, groups)


def _search_or_multiply(query: Query, opening: RowBlock | None, tile_rows: int) -> Choice:
    """The price of products depends on their rounds and frontiers, which a sample must show."""
    graph, rows = query.graph, query.seeds.n
    if tile_rows * prices.SEARCH_STEP <= prices.PRODUCT_STEP:
        reason = "so few searches are cheapest, whatever they reach"
        return Choice(query, "bfs", reason, _ceiling(query), opening)
    sample = probe(query, graph, graph.ungrouped, rows / tile_rows * (graph.n + graph.m) / 2)
    each, tile = prices.searching(sample.work, sample.found), prices.multiplying(query, sample)
    seen = f"an estimated {sample.found:,.0f} vertices a source, {sample.levels:,} or more levels"
    if each * tile_rows <= tile:
        choice = Choice(query, "bfs", f"{seen}: too few to pay for products", each * rows, opening)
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
