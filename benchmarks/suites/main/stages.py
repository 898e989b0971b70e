"""Each stage of a job, beside the least that such a stage costs elsewhere."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy.sparse import csgraph

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, rounded, size, times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.main import peers
from benchmarks.timing import fastest, side_by_side

STAGES = """\
Our time, and its ratio to a yardstick: SciPy's `connected_components` for preparing a matrix,
filling new arrays for `to_scipy()`, and building sets from ready lists for `to_dict()`, which takes
only the sources that give three million pairs. The query is `nxd.multi_source_reachability` on a
prepared graph. Its result stays *packed* until you export it."""
ONE_SOURCE = """\
The mean of 1,024 calls on a prepared graph, each read into a set."""
LARGE_EXPORT = 10_000_000
PAIRS_IN_SETS = 3_000_000


def run(workload: graphs.Workload, page: Page) -> None:
    rows, ratios = [], {}
    for name in workload.pick(*graphs.REAL):
        A = graphs.load(name)
        query = partial(nxd.multi_source_reachability, nxd.prepare(A))
        sources = graphs.random_sources(A)
        counts = np.array(list(query(sources).counts().values()))
        few = sources[: max(counts.cumsum().searchsorted(PAIRS_IN_SETS), 1)]
        stages = {
            "preparing": time_preparing(A),
            "`to_scipy()`": time_export(partial(query, sources), counts.sum()),
            "`to_dict()`": time_sets(query(few)),
        }
        cells = {k: f"{duration(a)}, {times(a / b)}" for k, (a, b) in stages.items()}
        held = query(sources)._answer.nbytes
        rows.append(
            {"graph": name, "pairs": int(counts.sum()), "query": fastest(partial(query, sources))}
            | {"packed": size(held)}
            | cells
        )
        if counts.sum() < LARGE_EXPORT:
            del stages["`to_scipy()`"]
        for stage, (ours, yardstick) in stages.items():
            ratios.setdefault(stage, {})[name] = ours / yardstick
    page.table("Where the time goes", rows, STAGES)
    for stage, goal in ("preparing", 1.3), ("`to_scipy()`", 2), ("`to_dict()`", 1.5):
        if by_graph := ratios.get(stage):
            worst = max(by_graph, key=by_graph.__getitem__)
            page.at_most(f"{stage} over its yardstick (highest: {worst})", by_graph[worst], goal)
    if page.has("igraph"):
        report_one_source([*workload.pick(*graphs.SPARSE_ANSWER), "gen_even_3"], page)


def time_preparing(A: graphs.Matrix) -> list[float]:
    ours, scipy = side_by_side(
        lambda: nxd.prepare(A).digraph.condensation,
        partial(csgraph.connected_components, A.astype(np.float64), connection="strong"),
    )
    confirm(ours.answer.dag.n == scipy.answer[0], "number of components")
    return [ours.seconds, scipy.seconds]


def time_export(query: partial[nxd.Reachability], pairs: int) -> list[float]:
    def export() -> float:
        return fastest(nxd.Reachability.to_scipy, query, budget=0.2).seconds

    def fill() -> float:
        return fastest(lambda: (np.ones(pairs, np.int32), np.ones(pairs, bool))).seconds

    return np.min([(export(), fill()) for _ in range(3)], axis=0).tolist()


def time_sets(result: nxd.Reachability) -> list[float]:
    lists = {source: list(row) for source, row in result.items()}
    ours, plain = side_by_side(result.to_dict, lambda: {s: set(row) for s, row in lists.items()})
    confirm(ours.answer == plain.answer, "sets")
    return [ours.seconds, plain.seconds]


def report_one_source(names: list[str], page: Page) -> None:
    rows = []
    for name in names:
        ours, igraph, reached = time_one_source(graphs.load(name))
        rows.append({"graph": name, "nodes reached": rounded(reached)})
        rows[-1] |= {"ours": duration(ours), "igraph": duration(igraph)}
        page.at_most(f"One source ({name})", ours, max(40e-6, 4 * igraph), duration)
    page.table("One source at a time", rows, ONE_SOURCE)


def time_one_source(A: graphs.Matrix) -> tuple[float, float, float]:
    prepared, graph, sources = nxd.prepare(A), peers.igraph_graph(A), graphs.random_sources(A)
    ours, igraph = side_by_side(
        lambda: [set(nxd.multi_source_reachability(prepared, [s])[s]) for s in sources],
        lambda: [set(graph.subcomponent(s, mode="out")) for s in sources],
    )
    confirm(ours.answer == igraph.answer, "row of one source")
    totals = ours.seconds, igraph.seconds, sum(map(len, ours.answer))
    return tuple(total / len(sources) for total in totals)
