"""Against SciPy, for 1,024 sources

Each side counts what each source reaches. Ours is `nx.multi_source_reachability(G, S).counts()`,
and SciPy takes the length of each `breadth_first_order`. From a matrix, our time includes the
shortcut. Each `gen_n_k` has n nodes, of which a source reaches about k, and each `gen_dense` has
4,000 nodes and a million edges.
"""

from functools import partial
from typing import Any

import networkx as nx

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import Reference, check_rows, check_sizes, confirm, sizes_of_some
from benchmarks.report import Page
from benchmarks.timing import fastest, side_by_side

# The speed-ups wanted of a prepared graph, and from a matrix.
GOALS = {"commits_git": (25, 4), "epfl_hyp": (20, 4), "grail_arxiv": (12, 2)}
GOALS |= dict.fromkeys(("cit_hepph", "soc_slashdot0902", "web_cnr2000"), (85, 32))
SMALL_ANSWER_GOALS, DENSE_GOAL = (2, 1.5), 15
SMALL_ANSWERS = {
    "gen_5000_10": (5_000, 1, 5_000),
    "gen_20000_200": (20_000, 2, 20_000),
    "gen_70000_80": (70_000, 1, 1_000),
}


def run(workload: graphs.Workload, page: Page) -> None:
    matrices = {name: graphs.load(name) for name in workload.pick(*graphs.REAL)}
    matrices |= {name: graphs.random_dag(*shape) for name, shape in SMALL_ANSWERS.items()}
    if "gen_dense" in workload.names:
        matrices["gen_dense"] = graphs.load("gen_dense")
        matrices["gen_dense, in 8 layers"] = graphs.layered_dag(4_000, 1_000_000, layers=8)
        matrices["gen_dense, in a band"] = graphs.banded_dag(4_000, 1_000_000)
    goals = GOALS | dict.fromkeys(("gene_ontology", *SMALL_ANSWERS), SMALL_ANSWER_GOALS)
    rows, dense_gains = [], {}
    for name, A in matrices.items():
        row, gains = against_scipy(A)
        rows.append({"graph": name} | row)
        for start, goal in zip(gains, goals.get(name, ()), strict=False):
            page.at_least(f"`shortcut` over SciPy, {start} ({name})", gains[start], goal)
        if name.startswith("gen_dense"):
            dense_gains[name] = gains["prepared"]
    page.section(__doc__, rows)
    page.speedups("`shortcut` over SciPy, prepared dense DAGs", dense_gains, DENSE_GOAL)

    rows, gains = [], {}
    for name in workload.pick(*graphs.DEEP):
        row, gains[name] = against_products(matrices[name])
        rows.append({"graph": name} | row | {"speed-up": times(gains[name])})
    note = "`products` moves a hop at a time. The graph is prepared, and both answers stay packed."
    page.table("What the shortcut spares, for 16 sources", rows, note)
    page.speedups("`shortcut` over `products`, 16 sources", gains, 3)


def against_scipy(A: graphs.Matrix) -> tuple[dict[str, Any], dict[str, float]]:
    sources, prepared = graphs.random_sources(A), nxd.prepare(A)
    query = partial(nx.multi_source_reachability, sources=sources)
    result = query(prepared)
    counts, loop = result.counts(), partial(Reference(A).time_loop, sources, budget=0.3)
    before = loop(list(counts.values()))
    timings = side_by_side(lambda: query(prepared).counts(), lambda: query(A).counts())
    scipy = min(before, loop(list(counts.values())), key=lambda timing: timing.seconds)
    check_rows(result, sources, scipy.answer)
    row = {"shortcut edges": result.plan.shortcut_edges, "SciPy": scipy}
    gains = {}
    for start, timing in zip(("prepared", "from a matrix"), timings, strict=True):
        confirm(timing.answer == counts, f"counts {start}")
        gains[start] = scipy.seconds / timing.seconds
        row[start] = f"{duration(timing)}, {times(gains[start])}"
    return row, gains


def against_products(A: graphs.Matrix) -> tuple[dict[str, Any], float]:
    sources = graphs.random_sources(A, 16)
    query = partial(nxd.multi_source_reachability, nxd.prepare(A), sources, seed=0)
    row, sizes = {}, sizes_of_some(Reference(A), sources)
    for method in "products", "shortcut":
        query(method=method)
        row[f"`{method}`"] = timing = fastest(partial(query, method=method), budget=0.3)
        row[f"rounds of `{method}`"] = timing.answer.plan.products
        check_sizes(timing.answer, sizes)
    return row, row["`products`"].seconds / row["`shortcut`"].seconds
