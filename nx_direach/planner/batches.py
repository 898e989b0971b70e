"""Cut the sources of a query into batches that fit, and share them among threads."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Plan
from nx_direach.blocks.tiles import ROW_BYTES, capacity, row_bytes_for
from nx_direach.graph.adjacency import Adjacency
from nx_direach.planner.sampling import scattered
from nx_direach.runtime.progress import Advance
from nx_direach.runtime.threads import parallel_map
from nx_direach.searches.runner import Blocks, Query, Runner

# Takes the first row of a batch and its blocks, which are made as they are read, on any thread.
Take = Callable[[int, Iterable[GroupedBlock]], None]

# The share of max_memory that tiles in progress may take. The rest is for the answer.
TILES_SHARE = 0.25
# A batch has several tiles, up to so many rows, while each thread still gets so many batches.
# A call for each tile would double the time of very many short searches.
_BATCH_ROWS, _FEWEST_BATCHES = 8192, 16


def run_batches(query: Query, runner: Runner, start: int, take: Take, advance: Advance) -> Plan:
    """Answer the rows from `start` on. Return the plan by which most of them were answered."""
    rows, plans = query.seeds.n - start, list[tuple[Plan, int]]()
    tile_rows, threads = _tile_rows_and_threads(query, runner)
    step = tile_rows * max(min(rows // (threads * _FEWEST_BATCHES), _BATCH_ROWS) // tile_rows, 1)
    if runner.is_divisible:
        step = min(step, -(-rows // threads))

    def blocks(first_row: int) -> Iterator[GroupedBlock]:
        for block, plan in _run(runner, query.seeds.rows(first_row, first_row + step), tile_rows):
            plans.append((plan, block.size))
            yield block
            advance(block.size)
            del block  # or it would be held while the next tile is made

    batches = -(-rows // step)
    first_rows = [start + batch * step for batch in scattered(batches, batches).tolist()]
    parallel_map(lambda first_row: take(first_row, blocks(first_row)), first_rows, threads)
    return _usual_plan(plans)


def _run(runner: Runner, seeds: Adjacency, tile_rows: int) -> Blocks:
    while seeds.n:
        done = 0
        for block, plan in runner.search(seeds, tile_rows) if runner.search else ():
            done += block.size
            yield block, plan
        if done < seeds.n:
            yield from runner.run(seeds.rows(done, done + tile_rows))
        if done + tile_rows >= seeds.n:
            return
        seeds = seeds.rows(done + tile_rows, seeds.n)


def _tile_rows_and_threads(query: Query, runner: Runner) -> tuple[int, int]:
    """The widest tiles, on the most threads, that leave room for the answer."""
    column, room = runner.vertices * runner.tiles, query.options.max_memory * TILES_SHARE
    row_bytes = row_bytes_for(query.seeds.n, query.has_numbers)
    while row_bytes > ROW_BYTES[0] and column * row_bytes > room:
        row_bytes //= 2
    threads = max(1, min(query.options.threads, int(room // (column * row_bytes or 1))))
    return capacity(row_bytes, query.has_numbers) * runner.lanes_per_word, threads


def _usual_plan(plans: list[tuple[Plan, int]]) -> Plan:
    if len(plans) == 1:
        return plans[0][0]
    rows = Counter[str]()
    for plan, size in plans:
        rows[plan.method] += size
        rows[plan.reason] += size
    usual = max(
        (plan for plan, _ in plans),
        key=lambda plan: (rows[plan.method], plan.method, rows[plan.reason], plan.reason),
    )
    return replace(usual, products=max(plan.products for plan, _ in plans))
