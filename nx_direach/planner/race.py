"""Separate searches, and a tile of a rival method wherever their own count shows them dearer."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency
from nx_direach.planner import prices
from nx_direach.planner.choice import charge
from nx_direach.runtime.threads import checkpoint
from nx_direach.searches.runner import Blocks, Query, Runner
from nx_direach.searches.search import Rival, search_piece


@dataclass
class Race:
    """`score` is that of the opening.

    `sure_tiles` need no trial. Each lost trial in a row earns one more of them than the last, so
    of t tiles about the square root of 2t are tried, and at most so many are made in vain.
    Threads may miscount, which changes no answer.
    """

    query: Query
    rival: Callable[[], Runner]
    tile_price: Callable[[int], float]
    tile_rows: int
    score: Rival | None
    sure_tiles: int = 0
    lost_trials: int = 0
    tiled_rows: list[int] = field(default_factory=list)

    def run(self, seeds: Adjacency) -> Blocks:
        """The seeds are the query's own, since the graph that is walked may change midway."""
        graph, score = self.query.graph, self.score
        while seeds.n:
            if self.sure_tiles > 0:
                self.sure_tiles -= 1
            else:
                may_shrink = self.query.options.cutoff is None and not graph.is_condensed
                left, score = (yield from self._search(seeds, score, may_shrink)), None
                if left.n == 0 or seeds.n - left.n >= self.tile_rows:
                    self.lost_trials = 0
                if (seeds := left).n == 0:
                    return
                if may_shrink:
                    graph.condense()
                    continue
                self.sure_tiles += self.lost_trials
                self.lost_trials += 1
            runner, rows = self.rival(), min(self.tile_rows, seeds.n)
            self.tiled_rows.append(rows)
            yield from runner.run(runner.groups.renamed(seeds.rows(0, rows)))
            seeds = seeds.rows(rows, seeds.n)

    def _search(
        self, seeds: Adjacency, score: Rival | None, is_charged: bool
    ) -> Generator[tuple[GroupedBlock, int], None, Adjacency]:
        """Search until that is too dear, and return the seeds that are left."""
        query, rows = self.query, min(self.tile_rows, seeds.n)
        graph, groups = query.walked(condense=False)
        rival = Rival(self.tile_price(rows) / prices.SEARCH_STEP, rows)
        if score:
            rival.count_in(score)
        while seeds.n:
            checkpoint()
            job = graph, groups.renamed(seeds), query.options.cutoff, query.options.reverse
            piece = search_piece(*job, query.ranked, rival)
            if is_charged:
                charge(graph, piece)
            # A tile with room for the rows just searched makes one block of two.
            if piece.found.n and not (piece.is_too_dear and seeds.n <= self.tile_rows):
                yield RowBlock(piece.found, piece.positions, groups), 0
                seeds = seeds.rows(piece.found.n, seeds.n)
            if piece.is_too_dear:
                break
        return seeds
