"""Distances from many sources: by separate searches, or by tiles where the searches reach much.

Each block shows how much its sources reach, and that decides how the next one is made. So a wrong
guess costs one tile, or searches that find about as many pairs as the graph has vertices.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from nx_direach.blocks.block import TILE_BYTES_PER_PAIR, Block, GroupedBlock, Targets
from nx_direach.blocks.distance_block import DistanceAnswer, DistanceTile
from nx_direach.blocks.options import Options, Plan
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph, Grouping
from nx_direach.planner import prices
from nx_direach.planner.auto import SMALL
from nx_direach.planner.sampling import scattered
from nx_direach.planner.storage import Storage
from nx_direach.runtime.memory import ASK_FOR_LESS, require
from nx_direach.runtime.progress import Advance, silent
from nx_direach.runtime.threads import checkpoint, parallel_map
from nx_direach.searches.breadth_first import PIECE_PAIRS
from nx_direach.searches.distance_search import CycleError, cycle_below, search_each
from nx_direach.searches.distance_tiles import (
    SHARED_BYTES,
    SHARED_LANES,
    SWEEP_LANES,
    shared_search_tile,
    sweep_tile,
)

# In nanoseconds, as in `prices`: a call that makes a tile, each of its cells, and each edge in it.
_TILE_CALL, _TILE_CELL, _TILE_EDGE = 30_000.0, 1.0, 2.0
# The share of max_memory for blocks in progress, and what a pair takes while targets are picked.
_WORK_SHARE, _PAIR_BYTES = 0.25, 40
# With fewer batches, the first would not show in time that an answer is too large.
_FEWEST_BATCHES = 16
_SAMPLE = 16

_SEARCHED = Plan("bfs", SMALL)
_SWEPT = Plan("sweep", "separate searches would cost more")
_SHARED = Plan("bfs", "separate searches would cost more, so many sources shared each")


def solve_distances(
    graph: Digraph,
    sources: Array,
    options: Options,
    *,
    longest: bool = False,
    targets: Targets | None = None,
    advance: Advance = silent,
    remedy: str = ASK_FOR_LESS,
) -> DistanceAnswer:
    """The distances from each of the distinct `sources`, to `targets` if given.

    With `longest`, raise CycleError if a source reaches a cycle.
    """
    if starts_from_targets(graph, len(sources), targets, longest):
        assert targets is not None
        backwards, ends = replace(options, reverse=not options.reverse), Targets(sources)
        solve = partial(solve_distances, graph, targets.ids, backwards)
        answer = solve(longest=longest, targets=ends, advance=advance, remedy=remedy)
        plan = replace(answer.plan, reason=f"{answer.plan.reason}; searched from the targets")
        block = _flipped(answer, options.max_memory)
        return DistanceAnswer([block], len(targets), True, plan, remedy)
    storage = Storage(len(sources), targets, options.max_memory, remedy)
    job = _Job(graph, sources, options, longest, advance)
    job.run(storage)
    width = graph.n if targets is None else len(targets)
    return DistanceAnswer(storage.in_order(), width, True, job.plan, remedy)


def starts_from_targets(
    graph: Digraph, sources: int, targets: Targets | None, longest: bool
) -> bool:
    """They must be fewer. For longest paths, only a search forwards tells which cycles matter."""
    return targets is not None and len(targets) < sources and not (longest and _has_cycles(graph))


@dataclass
class _Job:
    """Threads share `reach`, the pairs for each source in the latest block: it is only a guess.

    The budget lets a tile have so many `lanes`.
    """

    graph: Digraph
    sources: Array
    options: Options
    longest: bool
    advance: Advance
    reach: float = 0
    plan: Plan = _SEARCHED
    lanes: int = 0

    def run(self, storage: Storage) -> None:
        if len(self.sources) == 0:
            return
        first_block = self._searched(self.sources)
        storage.take(0, [self._noted(first_block)])
        start, rest = first_block.size, len(self.sources) - first_block.size
        if rest == 0:
            return
        room, n = int(self.options.max_memory * _WORK_SHARE), self.graph.n
        threads = max(1, min(self.options.threads, room // (n * (SHARED_BYTES + 4 * SWEEP_LANES))))
        if self.options.method != "bfs":
            self.lanes = min((room // (threads * n) - SHARED_BYTES) // 4, SHARED_LANES)
        step = self._batch_size(self.sources[start:], threads)

        def answer(first_row: int) -> None:
            storage.take(first_row, self._blocks(self.sources[first_row : first_row + step]))

        batches = -(-rest // step)
        parallel_map(answer, (start + scattered(batches, batches) * step).tolist(), threads)

    def _batch_size(self, sources: Array, threads: int) -> int:
        """Whole tiles, and many if a sample shows short searches; but work for each thread.

        Large batches make short searches 5 times as fast. For long ones they would put off the
        refusal of too large an answer.
        """
        tiles = len(sources) // (_FEWEST_BATCHES * SHARED_LANES)
        if tiles > 1:
            sample = self._searched(sources[scattered(len(sources), _SAMPLE + 1)[1:]])
            tiles = min(tiles, PIECE_PAIRS * sample.size // (sample.found.m * SHARED_LANES))
        share = -(-len(sources) // (threads * SWEEP_LANES)) * SWEEP_LANES
        return min(max(tiles, 1) * SHARED_LANES, share)

    def _blocks(self, sources: Array) -> Iterator[GroupedBlock]:
        while len(sources):
            checkpoint()
            make = self._tiled if self._is_worth_a_tile(len(sources)) else self._searched
            block = self._noted(make(sources))
            sources = sources[block.size :]
            yield block
            del block

    def _noted(self, block: GroupedBlock) -> GroupedBlock:
        self.reach = block.row_starts().item(-1) / block.size
        self.advance(block.size)
        return block

    def _is_worth_a_tile(self, rows: int) -> bool:
        n, m = self.graph.n, self.graph.m
        pairs = self.reach * min(rows, SWEEP_LANES)
        price = _TILE_CALL + n * SWEEP_LANES * _TILE_CELL + m * _TILE_EDGE
        return self.lanes >= SWEEP_LANES and (prices.searching(pairs * (1 + m / n), pairs) > price)

    def _searched(self, sources: Array) -> RowBlock:
        graph, cutoff, reverse = self.graph, self.options.cutoff, self.options.reverse
        room = int(self.options.max_memory * _WORK_SHARE) // (self.options.threads * _PAIR_BYTES)
        pairs = min(max(graph.n // 2, PIECE_PAIRS // 32), room)
        found = search_each(graph, sources, cutoff, reverse, self.longest, pairs)
        return RowBlock(found.rows, found.distances + 1, graph.ungrouped)

    def _tiled(self, sources: Array) -> GroupedBlock:
        graph, cutoff, reverse = self.graph, self.options.cutoff, self.options.reverse
        dag, components = graph.condensation.dag, graph.condensation.components
        if _has_cycles(graph) and not self.longest:
            self.plan, sources = _SHARED, sources[: self.lanes]
            tile = shared_search_tile(graph, sources, cutoff, reverse)
            return DistanceTile(tile, len(sources), graph.ungrouped)
        self.plan, sources = _SWEPT, sources[:SWEEP_LANES]
        tile = sweep_tile(dag, components.group_of[sources], cutoff, reverse, self.longest)
        if _has_cycles(graph) and tile[components.sizes > 1].any():
            raise CycleError(cycle_below(graph, sources, reverse))
        return DistanceTile(tile, len(sources), components)


def _has_cycles(graph: Digraph) -> bool:
    """Other than self-loops."""
    return graph.condensation.dag.n < graph.n


def _flipped(answer: DistanceAnswer, max_memory: int) -> Block:
    """The transpose. An array with a row for each target is a tile with a lane for each source."""
    pairs, cells = answer.row_starts().item(-1), answer.size * answer.width
    sparse_bytes, groups = pairs * TILE_BYTES_PER_PAIR, Grouping.singletons(answer.size)
    size = answer.nbytes + min(sparse_bytes, 4 * cells)
    require(size, max_memory, f"The answer of {pairs:,} pairs", answer.remedy)
    if sparse_bytes < 4 * cells:
        rows, distances = answer.entries(max_memory)
        assert distances is not None
        return RowBlock.from_entries(
            rows.indices, rows.tails(), distances + 1, answer.width, groups
        )
    tile = np.zeros((answer.size, answer.width), np.int32)
    answer.write_dense(tile, threads=1)
    return DistanceTile(tile, answer.width, groups)
