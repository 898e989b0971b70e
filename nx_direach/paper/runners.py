"""The methods "shortcut" and "products": how a query's batches reach the products."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from nx_direach.blocks.options import Plan
from nx_direach.blocks.tiles import ROW_BYTES
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Grouping
from nx_direach.paper.direach import recur_direach, with_shortcut
from nx_direach.paper.matrices import Operand
from nx_direach.paper.reach_matrix import TILES, History, Rows, Sources, narrowing
from nx_direach.paper.shortcuts.builder import Builder
from nx_direach.paper.thinning import thinned
from nx_direach.searches.runner import Blocks, Query, Runner


def shortcut_runner(query: Query, plan: Plan) -> Runner:
    """The paper's Algorithm 1, DiReach; with a depth above 0, its Algorithm 2."""
    options, condensation = query.options, query.graph.condensation
    G, k = condensation.dag, options.depth
    if options.diameter is None:  # whoever chooses D means the graph as it is
        G = thinned(G, options.max_memory)
    builder = Builder.cached_by(G, options)
    D = options.diameter or builder.diameter_for(G, query.seeds.n)
    shortened = with_shortcut(G, D, k, builder)  # built here once; each batch finds it cached
    plan = Plan(plan.method, plan.reason, D, shortened.m - G.m)
    reach = partial(recur_direach, G, D=D, k=k, builder=builder)
    return _runner(query, condensation.components, reach, plan)


def products_runner(query: Query, plan: Plan) -> Runner:
    """Algorithm 1 without a shortcut. Its products count hops, unless they are for paths.

    A hop at a time, each later position would overtake the one before, so paths go in bands.
    """
    graph, groups = query.walked(condense=True)
    is_banded = query.has_numbers and query.options.cutoff is None
    levels_of = query.graph.condensation.dag if is_banded else None
    A = Operand(graph, query.options.reverse, levels_of)

    def reach(S: Sources) -> Rows:
        B = S.rows(A)
        while B.is_changing:
            B.multiply(A)
        return B

    return _runner(query, groups, reach, plan)


def _runner(query: Query, groups: Grouping, reach: Callable[[Sources], Rows], plan: Plan) -> Runner:
    options, vertices, history = query.options, groups.members.n, History()
    common = query.has_numbers, options.reverse, options.cutoff, options.max_memory, history

    def run(seeds: Adjacency) -> Blocks:
        B = reach(Sources(groups.renamed(seeds), *common))
        yield B.block(groups), replace(plan, products=B.products)

    # A tile with fewer paths has full lanes, so narrow ones need room for the widest tile.
    is_roomy = TILES * vertices * ROW_BYTES[-1] <= options.max_memory / 4
    lanes = narrowing(query.seeds, options.threads) if query.has_numbers and is_roomy else 1
    return Runner(vertices, TILES, run, lanes_per_word=lanes)
