"""The paper's method against SciPy

`method="shortcut"` runs at its default D on a prepared graph, which keeps the shortcut from its
first query. SciPy loops over the same 1,024 sources. The dense DAGs have 4,000 nodes and a million
edges: between any two nodes, between 8 layers, or in a narrow band.
"""

from functools import partial
from typing import Any

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.reference import Reference, check_rows, check_sizes, sizes_of_some
from benchmarks.report import Page, times
from benchmarks.timing import fastest


def run(workload: graphs.Workload, page: Page) -> None:
    dense, deep = workload.pick(*graphs.DENSE_ANSWER), workload.pick(*graphs.DEEP)
    matrices = {n: graphs.load(n) for n in workload.names if not graphs.has_sparse_answers(n)}
    dags = {}
    if "gen_dense" in matrices:
        dags = {
            "gen_dense": matrices["gen_dense"],
            "gen_dense in layers": graphs.layered_dag(4_000, 1_000_000, layers=8),
            "gen_dense in a band": graphs.banded_dag(4_000, 1_000_000),
        }
    rows, gains, few_rows, few_gains = [], {}, [], {}
    for name, A in (matrices | dags).items():
        prepared = nxd.prepare(A)
        gains[name], row = against_scipy(A, prepared)
        rows.append({"graph": name} | row | {"speed-up": times(gains[name])})
        if name in deep:
            few_gains[name], row = against_products(A, prepared)
            few_rows.append({"graph": name} | row | {"speed-up": times(few_gains[name])})
    page.table("1,024 sources", rows, "The first query includes condensation and shortcut.")
    page.table("16 sources on the deep graphs", few_rows)
    for kind, names, each, mean in (
        ("dense answers", dense, 1, 5),
        ("citations", workload.pick("cit_hepph"), 5, None),
        ("dense DAGs", dags, 5, None),
    ):
        page.speedups(f"`shortcut` over SciPy, {kind}", {n: gains[n] for n in names}, each, mean)
    page.speedups("`shortcut` over `products`, 16 sources", few_gains, 3)


def against_scipy(A: graphs.Matrix, prepared: nxd.ReachGraph) -> tuple[float, dict[str, Any]]:
    sources = graphs.random_sources(A)
    query = partial(nxd.multi_source_reachability, prepared, sources, method="shortcut", seed=0)
    first, ours = fastest(query, budget=0), fastest(query)
    scipy = Reference(A).time_loop(sources, list(ours.answer.counts().values()))
    check_rows(ours.answer, sources, scipy.answer)
    plan = ours.answer.plan
    row = {"D": plan.diameter, "shortcut edges": plan.shortcut_edges, "products": plan.products}
    return scipy.seconds / ours.seconds, row | {"first query": first, "query": ours, "SciPy": scipy}


def against_products(A: graphs.Matrix, prepared: nxd.ReachGraph) -> tuple[float, dict[str, Any]]:
    sources = graphs.random_sources(A, 16)
    query = partial(nxd.multi_source_reachability, prepared, sources, seed=0)
    row, sizes = {}, sizes_of_some(Reference(A), sources)
    for method in "products", "shortcut":
        row[f"`{method}`"] = timing = fastest(partial(query, method=method), budget=0.6)
        row[f"rounds of `{method}`"] = timing.answer.plan.products
        check_sizes(timing.answer, sizes)
    return row["`products`"].seconds / row["`shortcut`"].seconds, row
