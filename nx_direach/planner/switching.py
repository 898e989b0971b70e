"""Separate searches, and a tile wherever their own count of steps shows it to be cheaper."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency
from nx_direach.planner import prices
from nx_direach.planner.choice import count_towards_condensing
from nx_direach.runtime.threads import checkpoint
from nx_direach.searches.meter import Meter
from nx_direach.searches.runner import Blocks, Query, Runner
from nx_direach.searches.search import search_piece


@dataclass
class Switcher:
    """Tries searches before each tile, going on from the `meter` of the query's first searches.

    `sure_tiles` need no trial. Each failed trial in a row adds one more of them than the last, so
    of t tiles about the square root of 2t are tried, and at most so many are made in vain.
    Threads may miscount, which changes no answer.
    """

    query: Query
    tile_runner: Callable[[], Runner]
    tile_price: Callable[[int], float]
    tile_rows: int
    meter: Meter | None
    sure_tiles: int = 0
    failed_trials: int = 0
    tiled_rows: list[int] = field(default_factory=list)

    def run(self, seeds: Adjacency) -> Blocks:
        """The seeds are the query's own, since the graph that is walked may change midway."""
        graph, meter = self.query.graph, self.meter
        while seeds.n:
            if self.sure_tiles > 0:
                self.sure_tiles -= 1
            else:
                may_shrink = self.query.options.cutoff is None and not graph.is_condensed
                left, meter = (yield from self._search(seeds, meter, may_shrink)), None
                if left.n == 0 or seeds.n - left.n >= self.tile_rows:
                    self.failed_trials = 0
                if (seeds := left).n == 0:
                    return
                if may_shrink:
                    graph.condense()
                    continue
                self.sure_tiles += self.failed_trials
                self.failed_trials += 1
            runner, rows = self.tile_runner(), min(self.tile_rows, seeds.n)
            self.tiled_rows.append(rows)
            yield from runner.run(runner.groups.renamed(seeds.rows(0, rows)))
            seeds = seeds.rows(rows, seeds.n)

    def _search(
        self, seeds: Adjacency, earlier: Meter | None, may_shrink: bool
    ) -> Generator[tuple[GroupedBlock, int], None, Adjacency]:
        """Search until that is too dear, and return the seeds that are left."""
        query, rows = self.query, min(self.tile_rows, seeds.n)
        graph, groups = query.walked(condense=False)
        meter = prices.meter(self.tile_price(rows), rows)
        if earlier:
            meter.go_on_from(earlier)
        while seeds.n:
            checkpoint()
            job = graph, groups.renamed(seeds), query.options.cutoff, query.options.reverse
            piece = search_piece(*job, query.ranked, meter)
            if may_shrink:
                count_towards_condensing(graph, piece)
            # A tile with room for the rows just searched makes one block of two.
            if piece.found.n and not (piece.is_too_dear and seeds.n <= self.tile_rows):
                yield RowBlock(piece.found, piece.positions, groups), 0
                seeds = seeds.rows(piece.found.n, seeds.n)
            if piece.is_too_dear:
                break
        return seeds
