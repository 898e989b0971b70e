"""Ten times the size

From a matrix of 20,000 and then 200,000 nodes: a path, a star, a binary tree, four layers, and
chains of four, each both ways round. The table has the shape on which a query's time grew most,
among those on which its answer grows linearly. Cache misses take linear work beyond 10x.
"""

from collections.abc import Callable, Iterator
from functools import partial
from math import isqrt
from typing import Any

import networkx as nx
import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import Reference, confirm
from benchmarks.report import Page
from benchmarks.timing import fastest

GOAL = 25


def shapes(n: int) -> Iterator[tuple[str, graphs.Matrix]]:
    later = np.arange(1, n)
    upper = np.arange(n - n // 4).repeat(3)
    below = (upper // (n // 4) + 1) * (n // 4) + np.random.default_rng(1).integers(
        n // 4, size=len(upper)
    )
    for name, tails, heads in (
        ("path", later - 1, later),
        ("star", later * 0, later),
        ("tree", (later - 1) // 2, later),
        ("layers", upper, below),
        ("chains", later[later % 4 > 0] - 1, later[later % 4 > 0]),
    ):
        yield name, graphs.shuffled(n, tails, heads)
        yield f"{name}, reversed", graphs.shuffled(n, heads, tails)


def queries(shape: str, A: graphs.Matrix) -> dict[str, Callable[[], Any]]:
    n, some = A.shape[0], graphs.random_sources(A)
    reach, pairs = partial(nxd.multi_source_reachability, A), graphs.random_pairs(A, n).T
    walks = graphs.random_walks(A, 64, 8)
    values = dict(enumerate(np.random.default_rng(5).random(n).tolist()))
    calls = {
        "`descendant_counts`": partial(nxd.descendant_counts, A),
        "`roll_up`, sum": partial(nxd.roll_up, A, values),
        "`roll_up`, maximum": partial(nxd.roll_up, A, values, "max"),
        "`lowest_common_ancestors`": partial(nxd.lowest_common_ancestors, A, some),
        "all sources": lambda: reach().to_scipy(),
        "all sources, `cutoff=3`": lambda: reach(cutoff=3).to_scipy(),
        "all sources, 100 targets": lambda: reach(None, some[:100]).counts(),
        "1,024 sources": lambda: reach(some).counts(),
        "1,024 sources, by `shortcut`": lambda: reach(some, method="shortcut", seed=0).counts(),
        "`reachable_from`": partial(nxd.reachable_from, A, some),
        "`has_paths`, a pair for each node": partial(nxd.has_paths, A, *pairs),
        "`find_paths`, 64 pairs": partial(nxd.find_paths, A, *pairs[:, :64]),
        "`path_reachability`": partial(nxd.path_reachability, A, walks),
        "`reachability_subgraph`": partial(nxd.reachability_subgraph, A, some),
        "`chain_cover`": partial(nxd.chain_cover, A, isqrt(n)),
        "`chain_cover`, greedy": partial(nxd.chain_cover, A, isqrt(n), cover="greedy"),
        "`shortcut`": partial(nxd.matrix.shortcut, A, isqrt(n), seed=0),
        "`nx.transitive_reduction`": lambda: nx.transitive_reduction(nxd.prepare(A)),
    }
    if shape.startswith("path"):
        del calls["all sources"]
    return calls


def run(workload: graphs.Workload, page: Page) -> None:
    n = 2_000 if workload.quick else 20_000
    seconds: dict[str, dict[str, list[float]]] = {}
    for (shape, small), (_, large) in zip(shapes(n), shapes(10 * n), strict=True):
        check(large)
        for A in small, large:
            for query, call in queries(shape, A).items():
                best = min(fastest(call, budget=0.01).seconds for _ in range(2))
                seconds.setdefault(query, {}).setdefault(shape, []).append(best)
    rows = []
    for query, by_shape in seconds.items():
        shape = max(by_shape, key=lambda shape: by_shape[shape][1] / by_shape[shape][0])
        before, after = by_shape[shape]
        row = {"query": query, "shape": shape, "200,000 nodes": duration(after)}
        rows.append(row | {"growth": times(after / before)})
        page.at_most(f"Growth of {query} ({shape})", after / before, GOAL)
    page.section(__doc__, rows)


def check(A: graphs.Matrix) -> None:
    counts, reference = nxd.descendant_counts(A), Reference(A)
    for source in graphs.random_sources(A, 8):
        confirm(counts[source] == len(reference.search(source)) - 1, f"count for {source}")
