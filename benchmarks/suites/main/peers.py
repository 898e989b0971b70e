"""Other libraries' ways to list what each source reaches, on a graph in their own format."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

import networkx as nx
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


def time_networkx(A: graphs.Matrix, sources: Sequence[int], counts: Sequence[int]) -> Timing:
    return time_loop(partial(map, partial(nx.descendants, graphs.to_networkx(A))), sources, counts)


def time_loop(loop: Loop, sources: Sequence[int], counts: Sequence[int]) -> Timing:
    """The best of three runs or more that keep their results, and some of those, by index."""

    def run(count: int, budget: float = 0) -> Timing:
        return fastest(lambda: list(loop(sources[:count])), budget=budget)

    count = 1
    while (seconds := run(count).seconds) < LONGEST_LOOP / 3 and count < len(sources):
        count = min(3 * count, len(sources))
    if seconds < LONGEST_LOOP * 3:
        seconds = min(seconds, run(count, LONGEST_LOOP / 3).seconds)
    last = run(count)
    some = {index: last.answer[index] for index in {0, count // 2, count - 1}}
    # A search may cost by its answer or by the call, so the lower estimate is the safe one.
    scale = min(sum(counts) / sum(counts[:count]), len(sources) / count)
    return Timing(min(seconds, last.seconds) * scale, some, count if count < len(sources) else None)
