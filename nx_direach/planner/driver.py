"""The ways to run a query: keep its answer, visit its blocks, or take one search's vertices."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import GroupedBlock, Targets
from nx_direach.blocks.distance_block import DistanceAnswer
from nx_direach.blocks.flipped import flipped
from nx_direach.blocks.options import Options, Plan
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.planner.auto import SEARCHED, auto_runner, first_searches, simplified
from nx_direach.planner.batches import Take, run_batches
from nx_direach.planner.distances import distance_runner
from nx_direach.planner.methods import named_runner
from nx_direach.planner.storage import Storage, refuse_if_hopeless
from nx_direach.runtime.memory import ASK_FOR_LESS
from nx_direach.runtime.progress import Advance, silent
from nx_direach.searches.breadth_first import Measure
from nx_direach.searches.runner import Query


def solve(
    graph: Digraph,
    seeds: Adjacency,
    options: Options,
    measure: Measure = Measure.NOTHING,
    *,
    targets: Targets | None = None,
    advance: Advance = silent,
    remedy: str = ASK_FOR_LESS,
) -> Answer:
    """What each row of `seeds` reaches, among `targets` if given.

    `remedy` is the advice for an answer that does not fit. For MOST_EDGES, raise CycleError if a
    seed reaches a cycle.
    """
    query = Query(graph, seeds, measure, options)
    query.is_listed = targets is None and not query.has_numbers
    if targets is None:
        refuse_if_hopeless(query, remedy)
    if count_searches(graph, seeds, measure, targets) == seeds.n:
        storage = Storage(seeds.n, targets, options.max_memory, remedy)
        try:
            plan, blocks = _run(query, storage.take, advance), storage.in_order()
        finally:
            storage.clear()  # an `except` block or a notebook keeps the frames of a failed call
    else:
        assert targets is not None
        starts, ends = Adjacency.singletons(targets.ids), Targets(seeds.indices)
        backwards = replace(options, reverse=not options.reverse)
        turned = solve(
            graph, starts, backwards, measure, targets=ends, advance=advance, remedy=remedy
        )
        plan = replace(turned.plan, reason=f"{turned.plan.reason}; searched from the targets")
        blocks = [flipped(turned, options.max_memory)]
    kind = DistanceAnswer if measure.is_distance else Answer
    width = graph.n if targets is None else len(targets)
    return kind(blocks, width, query.has_numbers, plan, remedy)


def count_searches(
    graph: Digraph, seeds: Adjacency, measure: Measure, targets: Targets | None
) -> int:
    """`solve` starts from the targets if they are fewer, and each search has one seed."""
    if targets is None or len(targets) >= seeds.n or (seeds.degrees() != 1).any():
        return seeds.n
    # Only a search forwards tells which cycles rule out a longest path.
    if measure is Measure.LAST_SEED or (measure is Measure.MOST_EDGES and graph.has_long_cycles):
        return seeds.n
    return len(targets)


def visit_blocks(
    graph: Digraph,
    seeds: Adjacency,
    options: Options,
    visit: Callable[[int, GroupedBlock], None],
    *,
    advance: Advance = silent,
) -> Plan:
    """Call ``visit(first_row, block)`` for each block of the answer, on any thread."""

    def take(first_row: int, blocks: Iterable[GroupedBlock]) -> None:
        for block in blocks:
            visit(first_row, block)
            first_row += block.size
            del block  # or it would be held while the next tile is made

    return _run(Query(graph, seeds, Measure.NOTHING, options), take, advance)


def reach_from(graph: Digraph, ids: Array, options: Options) -> Array:
    """The ids that one search from all of `ids` reaches, ascending, and `ids` among them."""
    seeds = Adjacency.one_row(ids)
    if options.method not in ("auto", "bfs"):
        return solve(graph, seeds, options).blocks[0].row(0)
    return first_searches(Query(graph, seeds, Measure.NOTHING, options, is_listed=True)).row(0)


def _run(query: Query, take: Take, advance: Advance) -> Plan:
    is_distance = query.measure.is_distance
    method = "auto" if is_distance else query.options.method  # the others don't count edges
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
    runner = distance_runner(query) if is_distance else auto_runner(query)
    return run_batches(query, runner, first.size, take, advance)
