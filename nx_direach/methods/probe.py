"""A glance at the answer: searches from a sample of the sources, under a limit on their work."""

import functools
from dataclasses import dataclass

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph, Grouping
from nx_direach.kernels.search import PIECE_ROWS, search_within
from nx_direach.methods.runner import Query

_SAMPLE_ALL = 64
_SAMPLE_SHARE = 16
_MAX_WORK = 1 << 24


@dataclass(frozen=True)
class Sample:
    """The vertices that a typical search finds, its steps, and the most levels that one took.

    `is_whole` says that no search was cut short. `answer` is there if they were the whole query.
    """

    found: float
    work: float
    levels: int
    is_whole: bool
    answer: tuple[Adjacency, Grouping] | None


def probe(query: Query, graph: Digraph, groups: Grouping, work_limit: float) -> Sample:
    seeds, options = query.seeds, query.options
    if seeds.n > _SAMPLE_ALL:
        rows = scattered(seeds.n, min(max(seeds.n // _SAMPLE_SHARE, 16), PIECE_ROWS))
        seeds = seeds.take(rows)
    limit = int(min(work_limit, _MAX_WORK))
    seeds = seeds.renamed(groups.group_of)
    piece = search_within(graph, seeds, options.cutoff, options.reverse, limit)
    searches, found, work = piece.found.n, float(piece.found.m), float(piece.work)
    is_whole = piece.work <= limit or searches == seeds.n
    if piece.was_cut:
        # A search that is still going has often reached the bulk of the graph, and will cover it.
        searches, found, work = searches + 1, found + graph.n / 2, work + (graph.n + graph.m) / 2
    answer = (piece.found, groups) if piece.found.n == query.seeds.n and not query.ranked else None
    searches = max(searches, 1)
    return Sample(found / searches, work / searches, piece.levels, is_whole, answer)


@functools.lru_cache(maxsize=32)
def scattered(n: int, count: int) -> Array:
    """`count` distinct numbers below `n`, of which any first few are spread evenly."""
    step = round(n * 0.6180339887)
    while np.gcd(step, n) != 1:
        step += 1
    return np.arange(count) * step % n
