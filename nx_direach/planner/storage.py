"""The blocks of a growing answer, refused as soon as it is plain that they will not fit."""

import math
import threading
from collections.abc import Iterable

from nx_direach.blocks.block import Block, GroupedBlock, Targets
from nx_direach.planner.sampling import scattered
from nx_direach.runtime.memory import require
from nx_direach.searches.breadth_first import search
from nx_direach.searches.runner import Query

_TRIAL_SEARCHES = 16
_FEWEST_TO_JUDGE = 4
_STANDARD_ERRORS = 3


class _Forecast:
    """The size of an answer, from a sample of its rows, so that a refusal need not fill memory."""

    def __init__(self, rows: int, max_memory: int, remedy: str) -> None:
        self._max_memory, self._remedy = max_memory, remedy
        self._rows = self._rows_left = rows
        self._count = 0
        self._bytes = self._sum = self._sum_of_squares = 0.0

    def add(self, rows: int, nbytes: float) -> None:
        self._count += 1
        self._rows_left -= rows
        self._bytes += nbytes
        self._sum += nbytes / rows
        self._sum_of_squares += (nbytes / rows) ** 2

    def check(self) -> None:
        mean = self._sum / self._count
        if self._bytes + self._rows_left * self._least(mean) > self._max_memory:
            needed = self._bytes + self._rows_left * mean
            require(
                needed, self._max_memory, f"The answer to {self._rows:,} searches", self._remedy
            )

    def _least(self, mean: float) -> float:
        """A cautious bound, so that a few heavy rows don't get a small answer refused."""
        if self._count < _FEWEST_TO_JUDGE:
            return 0
        variance = max(self._sum_of_squares / self._count - mean**2, 0)
        return max(mean - _STANDARD_ERRORS * math.sqrt(variance / (self._count - 1)), 0)


def refuse_if_hopeless(query: Query, remedy: str) -> None:
    """Judge by a few searches, since a slow method may take minutes over its first blocks."""
    seeds, options = query.seeds, query.options
    packed, sparse = (4, 8) if query.has_numbers else (1 / 8, 4)  # bytes for a vertex of one row
    if seeds.n <= _TRIAL_SEARCHES or seeds.n * query.graph.n * packed <= options.max_memory:
        return
    graph, groups = query.walked(condense=True)
    forecast = _Forecast(seeds.n, options.max_memory, remedy)
    for row in scattered(seeds.n, _TRIAL_SEARCHES).tolist():
        starts = seeds.rows(row, row + 1).renamed(groups.group_of)
        found = search(graph, starts, options.cutoff, options.reverse).m
        forecast.add(1, min(found * sparse, graph.n * packed))
    forecast.check()


class Storage:
    """Batches must arrive in scattered order, so that the first are a fair sample of the rest."""

    def __init__(self, rows: int, targets: Targets | None, max_memory: int, remedy: str) -> None:
        self._rows, self._targets, self._max_memory = rows, targets, max_memory
        self._blocks: dict[int, Block] = {}
        self._bytes = 0
        self._lock = threading.Lock()
        self._forecast = _Forecast(rows, max_memory, remedy)

    def take(self, first_row: int, blocks: Iterable[GroupedBlock]) -> None:
        rows = nbytes = 0
        for whole in blocks:
            block = (whole if self._targets is None else self._targets.select(whole)).compacted()
            del whole
            self._blocks[first_row + rows] = block
            rows, nbytes = rows + block.size, nbytes + block.nbytes
            self._bytes += block.nbytes
            if self._bytes > self._max_memory:
                self._judge(rows, nbytes)
                rows, nbytes, first_row = 0, 0, first_row + rows
        if 0 < rows < self._rows:
            self._judge(rows, nbytes)

    def _judge(self, rows: int, nbytes: int) -> None:
        with self._lock:
            self._forecast.add(rows, nbytes)
            self._forecast.check()

    def in_order(self) -> list[Block]:
        return [self._blocks[first_row] for first_row in sorted(self._blocks)]

    def clear(self) -> None:
        self._blocks.clear()
