"""Whole-graph questions at ten times the size

Each job is the first query on a prepared graph. Memory is the most that the job allocates at once.
A deep graph has two edges for each node, to the next twelve. In a fan, the root and the end of a
long chain both lead to every other node, which takes some algorithms quadratic time.

Ids are shuffled, so each step is slower on the graph that has left the processor's caches. The
first row shows by how much, for SciPy's `breadth_first_order`.
"""

import tracemalloc
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, size, times
from benchmarks.reference import Reference
from benchmarks.report import Page
from benchmarks.timing import fastest


def run(workload: graphs.Workload, page: Page) -> None:
    if not page.has("pandas"):
        return
    sizes = (20_000, 200_000) if workload.quick else (300_000, 3_000_000)
    deep = cache(partial(graphs.random_dag, degree=2, span=12))
    searches = [one_search(deep(n)) for n in sizes]
    row = {f"{n:,} nodes": duration(seconds) for n, seconds in zip(sizes, searches, strict=True)}
    rows = [{"job": "SciPy's search, deep", **row, "time grows": times(searches[1] / searches[0])}]
    for title, shape, job in [
        ("a schedule as a table, deep", deep, schedule),
        ("quantities as a dict, deep", deep, quantities),
        ("distinct values as a dict, path", path, distinct),
        ("a dominator tree, deep", deep, dominators),
        ("a dominator tree, fan", fan, dominators),
    ]:
        row, measured = {"job": title}, [measure(job, shape(n)) for n in sizes]
        for n, (seconds, peak) in zip(sizes, measured, strict=True):
            row[f"{n:,} nodes"] = f"{duration(seconds)}, {size(peak)}"
        time, memory = np.divide(*measured[::-1])
        rows.append(row | {"time grows": times(time), "memory grows": times(memory)})
        page.at_most(f"Time at ten times the size ({title})", time, 20)
        page.at_most(f"Memory at ten times the size ({title})", memory, 11)
    page.section(__doc__, rows)


def fan(n: int) -> graphs.Matrix:
    chain, leaves = np.arange(n // 2), np.arange(n // 2 + 1, n)
    tails = np.concatenate([chain, np.zeros_like(leaves), np.full_like(leaves, n // 2)])
    return graphs.shuffled(n, tails, np.concatenate([chain + 1, leaves, leaves]))


def path(n: int) -> graphs.Matrix:
    return graphs.shuffled(n, np.arange(n - 1), np.arange(1, n))


def one_search(A: graphs.Matrix) -> float:
    """From the start of a longest path."""
    root = nxd.critical_path(A, lag="edges").path[0]
    return fastest(partial(Reference(A).search, root), budget=2).seconds


def schedule(graph: nxd.ReachGraph, values: dict[int, float]) -> Any:
    return nxd.critical_path(graph, values).to_pandas()


def quantities(graph: nxd.ReachGraph, values: dict[int, float]) -> Any:
    return nxd.roll_up(graph, values, quantity=0.5)


def distinct(graph: nxd.ReachGraph, values: dict[int, float]) -> Any:
    """Each value is at four nodes."""
    return nxd.roll_up(graph, np.arange(len(graph)) // 4, "distinct")


def dominators(graph: nxd.ReachGraph, values: dict[int, float]) -> Any:
    return nxd.dominator_tree(graph)


def measure(job: Callable[..., Any], A: graphs.Matrix) -> tuple[float, int]:
    values = dict(enumerate(np.random.default_rng(6).random(A.shape[0]).tolist()))
    seconds = fastest(partial(job, values=values), partial(nxd.prepare, A), budget=2).seconds
    graph = nxd.prepare(A)
    tracemalloc.start()
    job(graph, values)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak
