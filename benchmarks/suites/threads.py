"""Threads, and the sweep's distance from the machine's limit

`method="sweep"` runs for 8,192 sources on a prepared graph. They are the first in topological
order, so that the sweep can skip almost nothing. It reads a bit per source for each edge of the
condensation, and writes one for each vertex into new memory. Beside it, NumPy ORs two arrays of
the answer's size on one thread, which reads two bytes and writes one for each byte of that size.
Both rates count bytes read plus bytes written; the sweep's reads may hit the cache.
"""

from functools import partial

import networkx as nx
import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.reference import Reference, check_sizes, sizes_of_some
from benchmarks.report import Page, duration, size, times
from benchmarks.timing import fastest

SOURCES = 8_192


def run(workload: graphs.Workload, page: Page) -> None:
    matrices = {name: graphs.load(name) for name in workload.pick(*graphs.DEEP)}
    if not workload.quick:
        matrices["gen_wide"] = graphs.random_dag(500_000, degree=5, span=5_000)
    rows, rate_rows, gains = [], [], {}
    for name, A in matrices.items():
        prepared = nxd.prepare(A)
        condensation = prepared.digraph.condensation
        sources = condensation.components.leaders()[:SOURCES].tolist()
        one, two = (time_sweep(A, prepared, sources, threads) for threads in (1, 2))
        gains[name], held = one / two, condensation.dag.n * SOURCES // 8
        rows.append(
            {"graph": name, "edges": A.nnz, "answer": size(held), "one thread": duration(one)}
            | {"two threads": duration(two), "speed-up": times(gains[name])}
        )
        moved = held + condensation.dag.m * SOURCES // 8
        rates = {"sweep, one thread": moved / one, "sweep, two threads": moved / two}
        rates |= or_rates(held)
        rate_rows.append({"graph": name} | {what: size(rate) for what, rate in rates.items()})
    page.table("Time", rows)
    page.table("Bytes per second", rate_rows)
    page.speedups("Two threads over one", gains, 1.6)


def time_sweep(
    A: graphs.Matrix, prepared: nxd.ReachGraph, sources: list[int], threads: int
) -> float:
    query = partial(nxd.multi_source_reachability, prepared, sources, method="sweep")
    with nx.config.backends.direach(threads=threads):
        timing = fastest(query, budget=0.8)
    check_sizes(timing.answer, sizes_of_some(Reference(A), sources))
    return timing.seconds


def or_rates(nbytes: int) -> dict[str, float]:
    left, right = np.ones((2, nbytes // 8), np.uint64)
    return {
        "OR into new memory": 3 * nbytes / fastest(lambda: left | right).seconds,
        "OR in place": 3 * nbytes / fastest(lambda: np.bitwise_or(left, right, out=left)).seconds,
    }
