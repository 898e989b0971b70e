"""Cut the sources of a query into batches that fit, and share them among threads."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, partial

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Plan
from nx_direach.blocks.tiles import ROW_BYTES, capacity, row_bytes_for
from nx_direach.planner.choice import SMALL, Choice
from nx_direach.planner.switching import Switcher
from nx_direach.runtime.loading import load
from nx_direach.runtime.memory import require
from nx_direach.runtime.progress import Advance
from nx_direach.runtime.threads import parallel_map
from nx_direach.searches.bfs import bfs_runner
from nx_direach.searches.probe import scattered
from nx_direach.searches.runner import Runner
from nx_direach.searches.sweep import sweep_runner

# Takes the first row of a batch and its blocks, which are made as they are read, on any thread.
Take = Callable[[int, Iterable[GroupedBlock]], None]

# Below this many nanoseconds of work, waking a thread costs more than it saves.
_WORTH_THREADS = 400_000
# The share of max_memory that tiles in progress should leave to the answer.
_ANSWER_SHARE = 0.75
# Enough short searches to make the cost of a batch negligible.
_SEARCHES_IN_A_BATCH = 8192


def run_batches(choice: Choice, take: Take, advance: Advance) -> Plan:
    """Answer the rows that follow the choice's first block."""
    query, start = choice.query, choice.first_block.size if choice.first_block else 0
    seeds, switcher = query.seeds, None
    if choice.tile_price is None:
        runner = _runner(choice)
        step, threads = _batch_size_and_threads(choice, runner)
        seeds, run, has_tiles = runner.groups.renamed(seeds), runner.run, runner.tiles > 0
    else:
        was_final = query.graph.is_condensed or query.options.cutoff is not None
        # A sweep needs the condensation, which may never be worth building.
        tile_runner = cache(partial(_runner, choice))
        has_tiles = choice.expects_tiles
        runner = tile_runner() if has_tiles else replace(bfs_runner(query), tiles=1)
        step, threads = _batch_size_and_threads(choice, runner)
        switcher = Switcher(query, tile_runner, choice.tile_price, step, choice.meter)
        # The choice stands for the trial of each thread's first batch.
        switcher.sure_tiles = threads if has_tiles and was_final else 0
        run, step = switcher.run, step if has_tiles else max(step, _SEARCHES_IN_A_BATCH)
    if not has_tiles:  # searches lose nothing by being split
        step = min(step, -(-(seeds.n - start) // threads))
    products = [0]

    def blocks(first_row: int) -> Iterator[GroupedBlock]:
        for block, count in run(seeds.rows(first_row, first_row + step)):
            products.append(count)
            yield block
            advance(block.size)

    batches = -(-(seeds.n - start) // step)
    first_rows = (start + scattered(batches, batches) * step).tolist()
    parallel_map(lambda first_row: take(first_row, blocks(first_row)), first_rows, threads)
    if switcher and 2 * sum(switcher.tiled_rows) < seeds.n:
        return Plan("bfs", SMALL, products=max(products))
    return Plan(choice.method, choice.reason, runner.diameter, runner.shortcut_edges, max(products))


def _runner(choice: Choice) -> Runner:
    if choice.method in ("sweep", "bfs"):
        return (sweep_runner if choice.method == "sweep" else bfs_runner)(choice.query)
    # GraphBLAS takes a while to load, and only these methods need it.
    module = "square" if choice.method == "square" else "algebraic"
    return getattr(load(f"nx_direach.paper.{module}"), f"{choice.method}_runner")(choice.query)


def _batch_size_and_threads(choice: Choice, runner: Runner) -> tuple[int, int]:
    """The widest tiles, on the most threads, that leave room for the answer."""
    options, rows, ranked = choice.query.options, choice.query.seeds.n, choice.query.ranked
    column = runner.groups.members.n * max(runner.tiles, 1)
    if runner.tiles:
        require(
            column * ROW_BYTES[0], options.max_memory, f"Method {choice.method!r} on this graph"
        )
    room = options.max_memory * (1 - _ANSWER_SHARE)
    row_bytes = row_bytes_for(rows, ranked)
    while row_bytes > ROW_BYTES[0] and column * row_bytes > room:
        row_bytes //= 2
    threads = options.threads if choice.cost > _WORTH_THREADS else 1
    threads = max(1, min(threads, int(room // (column * row_bytes or 1))))
    return capacity(row_bytes, ranked) * runner.stretch, threads
