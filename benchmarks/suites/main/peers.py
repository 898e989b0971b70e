"""Other libraries' ways to list what each source reaches, on a graph in their own format."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from benchmarks import graphs
from benchmarks.reference import Reference
from benchmarks.timing import Timing, fastest

Loop = Callable[[Sequence[int]], Iterable[Any]]

# A loop that would take longer runs on the first few sources only.
LONGEST_LOOP = 0.3


def scipy_loops(A: graphs.Matrix) -> Iterator[Loop]:
    search = Reference(A).search
    yield partial(map, search)
    # A result is a view of an array for all nodes, which a copy lets go.
    yield partial(map, lambda source: search(source).copy())


def igraph_graph(A: graphs.Matrix) -> Any:
    import igraph

    return igraph.Graph(A.shape[0], np.transpose(A.nonzero()), directed=True)


def igraph_loops(A: graphs.Matrix) -> Iterator[Loop]:
    graph = igraph_graph(A)
    yield partial(map, partial(graph.subcomponent, mode="out"))
    yield partial(graph.neighborhood, order=A.shape[0], mode="out")


def rustworkx_loops(A: graphs.Matrix) -> Iterator[Loop]:
    import rustworkx

    yield partial(map, partial(rustworkx.descendants, graphs.to_rustworkx(A)))


LOOPS = {"SciPy": scipy_loops, "igraph": igraph_loops, "rustworkx": rustworkx_loops}


def as_matrix(rows: Iterable[Any], n: int) -> graphs.Matrix:
    """A row for each search, left unsorted."""
    rows = list(rows)
    indptr = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    if isinstance(rows[0], np.ndarray):
        indices = np.concatenate(rows)
    else:
        indices = np.fromiter(chain.from_iterable(rows), np.int32, indptr[-1])
    return graphs.Matrix((np.ones(len(indices), bool), indices, indptr), (len(rows), n))


def as_sets(rows: Iterable[Any], n: int) -> list[set[int]]:
    """A set for each search. rustworkx has made one already."""
    return [
        row if type(row) is set else set(row if type(row) is list else row.tolist()) for row in rows
    ]


def time_loop(job: Loop, sources: Sequence[int], counts: Sequence[int]) -> Timing:
    """The best of three runs or more."""

    def run(count: int, budget: float = 0) -> float:
        return fastest(partial(job, sources[:count]), budget=budget).seconds

    count = 1
    while (seconds := run(count)) < LONGEST_LOOP / 3 and count < len(sources):
        count = min(3 * count, len(sources))
    if seconds < LONGEST_LOOP * 3:
        seconds = min(seconds, run(count, LONGEST_LOOP / 3))
    # A search may cost by its answer or by the call, so the lower estimate is the safe one.
    scale = min(sum(counts) / sum(counts[:count]), len(sources) / count)
    return Timing(min(seconds, run(count)) * scale, None, count if count < len(sources) else None)
