"""SciPy's searches: the yardstick for speed, and the judge of every answer."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.sparse import csgraph

from benchmarks.graphs import Matrix
from benchmarks.timing import Timing, loop


class WrongAnswerError(Exception):
    """A timed call gave an answer that its reference does not."""


def confirm(holds: Any, what: str) -> None:
    if not holds:
        raise WrongAnswerError(f"wrong {what}")


class Reference:
    """Searches on float64 values with int32 indices, the form that SciPy need not convert."""

    def __init__(self, A: Matrix) -> None:
        self.matrix = A.astype(np.float64)

    def search(self, source: int) -> np.ndarray:
        return csgraph.breadth_first_order(self.matrix, source, return_predecessors=False)

    def within(self, source: int, cutoff: int | None) -> np.ndarray:
        if cutoff is None:
            return self.search(source)
        hops = csgraph.dijkstra(self.matrix, indices=source, limit=cutoff)
        return np.flatnonzero(np.isfinite(hops))

    def time_loop(
        self, sources: Sequence[int], weights: Sequence[int] | None = None, budget: float = 0.4
    ) -> Timing:
        return loop(lambda chunk: map(self.search, chunk), sources, budget, weights)


def check_rows(result: Any, sources: Sequence[int], found: Mapping[int, Iterable[int]]) -> None:
    """Compare a `Reachability` with a peer's searches from some of its sources, by index.

    All are compared by size, and the first and last node by node. A peer may omit the source.
    """
    for index, nodes in found.items():
        source = sources[index]
        expected = nodes if isinstance(nodes, np.ndarray) else np.fromiter(nodes, np.int64)
        size = len(expected) + (source not in expected)
        confirm(len(result[source]) == size, f"count of nodes that {source} reaches")
        if index in (min(found), max(found)):
            confirm(set(result[source]) == {source, *expected.tolist()}, f"row for {source}")


def check_sizes(result: Any, sizes: Mapping[int, int]) -> None:
    for source, size in sizes.items():
        confirm(len(result[source]) == size, f"count of nodes that {source} reaches")


def sizes_of_some(
    reference: Reference, sources: Sequence[int], cutoff: int | None = None
) -> dict[int, int]:
    """The number of nodes reached from each of about four sources, spread over the list."""
    some = [*sources[:: len(sources) // 3 + 1], sources[-1]]
    return {source: len(reference.within(source, cutoff)) for source in some}
