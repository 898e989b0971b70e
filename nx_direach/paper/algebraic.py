"""The methods "shortcut" and "products": how a query's batches reach the products."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from nx_direach.blocks.block import TILE_BYTES_PER_PAIR, GroupedBlock
from nx_direach.blocks.tiles import ROW_BYTES, capacity, row_bytes_for
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph, Grouping
from nx_direach.paper.direach import recur_direach, with_shortcut
from nx_direach.paper.matrices import Operand
from nx_direach.paper.shortcuts.builder import Builder
from nx_direach.paper.sources import Rows, Sources, TooManyPairsError, narrowing
from nx_direach.paper.thinning import thinned
from nx_direach.runtime.suitesparse import HAS_PYTHON_GRAPHBLAS
from nx_direach.searches.probe import probe
from nx_direach.searches.runner import Blocks, Query, Runner

# The answer, the frontier, and their product with its workspace.
_TILES = 4
# A sparse product has a high fixed cost, so it takes the sources of this many tiles at once.
_SPARSE_STRETCH = 16
_SPARSE_PAIR_BYTES = 128
# Clearing so many bytes of a tile takes as long as a sparse product's call, or as one of its pairs.
_SPARSE_CALL, _SPARSE_PAIR = 2_000_000, 500


def shortcut_runner(query: Query) -> Runner:
    """The paper's Algorithm 1, DiReach; with a depth above 0, its Algorithm 2."""
    options, condensation = query.options, query.graph.condensation
    G, k = condensation.dag, options.depth
    if options.diameter is None:  # whoever chooses D means the graph as it is
        G = thinned(G, options.max_memory)
    builder = Builder.kept_by(G, options)
    D = options.diameter or builder.diameter_for(G, query.seeds.n)
    shortened = with_shortcut(G, D, k, builder)
    reach = partial(recur_direach, G, D=D, k=k, builder=builder)
    runner = _runner(query, shortened, condensation.components, reach, shortened is not G)
    return replace(runner, diameter=D, shortcut_edges=shortened.m - G.m)


def products_runner(query: Query) -> Runner:
    """Algorithm 1 without a shortcut. Its products count hops, unless they are for paths.

    A hop at a time, each later position would overtake the one before, so paths go in bands.
    """
    graph, groups = query.walked(condense=True)
    is_banded = query.ranked and query.options.cutoff is None
    levels_of = query.graph.condensation.dag if is_banded else None
    A = Operand(graph, query.options.reverse, levels_of)

    def reach(S: Sources) -> Rows:
        B = S.rows(A)
        while B.is_changing:
            B.multiply(A)
        return B

    return _runner(query, graph, groups, reach, has_shortcut=False)


def _runner(
    query: Query,
    graph: Digraph,
    groups: Grouping,
    reach: Callable[[Sources], Rows],
    has_shortcut: bool,
) -> Runner:
    options, ranked = query.options, query.ranked
    all_sources = Sources(query.seeds, ranked, options.reverse, options.cutoff)
    tile_rows = capacity(ROW_BYTES[-1], ranked)
    # With more pairs in each row, a tile is the smaller form.
    sparse_row = graph.n * ROW_BYTES[-1] / TILE_BYTES_PER_PAIR / tile_rows

    def answer(seeds: Adjacency, max_pairs: int | None) -> tuple[GroupedBlock, int]:
        B = reach(replace(all_sources, seeds=seeds, max_pairs=max_pairs))
        return B.block(groups), B.products

    def wide(seeds: Adjacency) -> Blocks:
        yield answer(seeds, None)

    def sparse(seeds: Adjacency) -> Blocks:
        room = min(sparse_row * seeds.n, options.max_memory / _SPARSE_PAIR_BYTES)
        try:
            yield answer(seeds, int(room) + seeds.m)
        except TooManyPairsError:  # the sample misled us
            step = capacity(ROW_BYTES[0], ranked)
            for start in range(0, seeds.n, step):
                yield answer(seeds.rows(start, start + step), None)

    if _suits_sparse_rows(query, graph, groups, sparse_row, has_shortcut):
        return Runner(groups, sparse, tiles=0, stretch=_SPARSE_STRETCH)
    # A tile with fewer paths has full lanes, so narrow ones need room for the widest tile.
    is_roomy = _TILES * graph.n * ROW_BYTES[-1] <= options.max_memory / 4
    stretch = narrowing(query.seeds, options.threads) if ranked and is_roomy else 1
    return Runner(groups, wide, tiles=_TILES, stretch=stretch)


def _suits_sparse_rows(
    query: Query, graph: Digraph, groups: Grouping, sparse_row: float, has_shortcut: bool
) -> bool:
    """Whether the answer is so small that a tile would cost more, or would not fit at all."""
    # `auto` picks products only for large answers, and so never starts python-graphblas.
    if not HAS_PYTHON_GRAPHBLAS or query.options.method == "auto":
        return False
    rows, tile_bytes = query.seeds.n, graph.n * row_bytes_for(query.seeds.n, query.ranked)
    fits = _TILES * graph.n * ROW_BYTES[0] <= query.options.max_memory
    # Beside a shortcut, a tile costs little.
    if fits and (has_shortcut or tile_bytes < _SPARSE_CALL + rows * _SPARSE_PAIR):
        return False
    sample = probe(query, graph, groups, work_limit=sparse_row * max(rows / 8, 64))
    cost = sample.levels * _SPARSE_CALL + sample.found * rows * _SPARSE_PAIR
    return sample.is_whole and sample.found < sparse_row and (cost < tile_bytes or not fits)
