"""The ways to run a query: keep its answer, visit its blocks, or take one search's vertices."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import GroupedBlock, Targets
from nx_direach.blocks.flipped import flipped
from nx_direach.blocks.options import Options, Plan
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.planner.auto import SEARCHED, auto_runner, first_searches, simplified
from nx_direach.planner.batches import Take, run_batches
from nx_direach.planner.methods import named_runner
from nx_direach.planner.storage import Storage, refuse_if_hopeless
from nx_direach.runtime.memory import ASK_FOR_LESS
from nx_direach.runtime.progress import Advance, silent
from nx_direach.searches.runner import Query


def solve(
    graph: Digraph,
    seeds: Adjacency,
    options: Options,
    *,
    ranked: bool = False,
    targets: Targets | None = None,
    advance: Advance = silent,
    remedy: str = ASK_FOR_LESS,
) -> Answer:
    """What each row of `seeds` reaches, among `targets` if given.

    Plain searches with one seed each are run from the targets if those are fewer. `remedy` is the
    advice for an answer that does not fit.
    """
    query = Query(graph, seeds, ranked, options, is_listed=targets is None and not ranked)
    if targets is None:
        refuse_if_hopeless(query, remedy)
    elif len(targets) < seeds.n and not ranked and (seeds.degrees() == 1).all():
        backwards = replace(options, reverse=not options.reverse)
        starts, ends = Adjacency.singletons(targets.ids), Targets(seeds.indices)
        answer = solve(graph, starts, backwards, targets=ends, advance=advance, remedy=remedy)
        plan = replace(answer.plan, reason=f"{answer.plan.reason}; searched from the targets")
        return Answer([flipped(answer, options.max_memory)], len(targets), ranked, plan, remedy)
    storage = Storage(seeds.n, targets, options.max_memory, remedy)
    plan = _run(query, storage.take, advance)
    width = graph.n if targets is None else len(targets)
    return Answer(storage.in_order(), width, ranked, plan, remedy)


def count_searches(sources: int, targets: Targets | None) -> int:
    """`solve` starts from the smaller side."""
    return sources if targets is None else min(sources, len(targets))


def visit_blocks(
    graph: Digraph,
    seeds: Adjacency,
    options: Options,
    visit: Callable[[int, GroupedBlock], None],
    *,
    ranked: bool = False,
    advance: Advance = silent,
) -> Plan:
    """Call ``visit(first_row, block)`` for each block of the answer, on any thread."""

    def take(first_row: int, blocks: Iterable[GroupedBlock]) -> None:
        for block in blocks:
            visit(first_row, block)
            first_row += block.size
            del block  # or it would be held while the next tile is made

    return _run(Query(graph, seeds, ranked, options), take, advance)


def reach_from(graph: Digraph, ids: Array, options: Options) -> Array:
    """The ids that one search from all of `ids` reaches, ascending, and `ids` among them."""
    seeds = Adjacency(np.array([0, len(ids)], np.int64), ids)
    if options.method not in ("auto", "bfs"):
        return solve(graph, seeds, options).blocks[0].row(0)
    return first_searches(Query(graph, seeds, False, options, is_listed=True)).row(0)


def _run(query: Query, take: Take, advance: Advance) -> Plan:
    method = query.options.method
    if query.seeds.n == 0:
        return Plan("bfs" if method == "auto" else method, "nothing to search")
    if method != "auto":
        return run_batches(query, named_runner(query, method), 0, take, advance)
    query = simplified(query)
    first = first_searches(query)
    if first.size:
        take(0, [first])
        advance(first.size)
    if first.size == query.seeds.n:
        return SEARCHED
    return run_batches(query, auto_runner(query), first.size, take, advance)
