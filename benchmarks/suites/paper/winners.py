"""The paper's own comparison: `shortcut`, `bfs` or `square`?

Each DAG has about n^mu edges and n^sigma sources, and is newly converted. A shallow one has 8
layers, and a deep one a path through all nodes. A method is stopped once it has clearly lost.
"""

import itertools
from functools import partial

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.reference import Reference, check_sizes, sizes_of_some
from benchmarks.report import Page
from benchmarks.timing import race

SIGMAS = [0.25, 0.5, 0.75, 1.0]
MUS = [1.1, 1.4, 1.7, 1.9]
SHAPES = {"shallow": partial(graphs.layered_dag, layers=8), "deep": graphs.banded_dag}


def run(workload: graphs.Workload, page: Page) -> None:
    has_square = page.has("graphblas")
    n = 512 if workload.quick else 4_096
    grids: dict[str, dict[tuple[float, float], dict[str, float]]] = {shape: {} for shape in SHAPES}
    for shape, mu in itertools.product(SHAPES, MUS):
        A = SHAPES[shape](n, round(n**mu))
        reference, setup = Reference(A), partial(nxd.prepare, A)
        order = ["bfs", "shortcut", *["square"] * has_square]
        for sigma in SIGMAS:
            sources = graphs.random_sources(A, round(n**sigma))
            query = partial(nxd.multi_source_reachability, sources=sources, seed=0)
            check = partial(check_sizes, sizes=sizes_of_some(reference, sources))
            seconds = race(query, setup, order, check, limit=2)
            order.sort(key=seconds.__getitem__)  # the likely winner sets a tight limit for the rest
            grids[shape][mu, sigma] = seconds | race(
                query, setup, ["sweep"], check, hopeful=["sweep"]
            )
    title = f"Which method wins, on DAGs of n = {n:,} nodes"
    page.note(f"## {__doc__.strip()}")
    page.chart("winners", title, title, SIGMAS, MUS, grids, name="paper-winners")
