"""Building a shortcut, by Algorithms 1 and 2

Each time is for 1,024 sources from a matrix, shortcut included. "Flow" is the paper's cover.
"""

import itertools
from collections import defaultdict
from functools import partial

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import Reference, check_sizes, sizes_of_some
from benchmarks.report import Page
from benchmarks.timing import fastest
from nx_direach.paper.shortcuts.diameter import hop_diameter

DEPTH_GOAL = 5
CURVES = "They are unverified. The query is for 1,024 sources, with the shortcut built."


def run(workload: graphs.Workload, page: Page) -> None:
    page.section(__doc__, [costs(name, page) for name in workload.pick(*graphs.DEEP)])
    A = graphs.random_dag(1_024 if workload.quick else 4_096, degree=3, span=24)
    report_curves(A, [16, 32, 64, 128, 256], page)


def costs(name: str, page: Page) -> dict[str, object]:
    A = graphs.load(name)
    sources = graphs.random_sources(A)
    query = partial(nxd.multi_source_reachability, A, sources, method="shortcut", seed=0)
    by_depth = [fastest(partial(query, depth=depth), budget=0.7) for depth in range(3)]
    by_flow = fastest(partial(query, cover="flow"))
    for timing in *by_depth, by_flow:
        check_sizes(timing.answer, sizes_of_some(Reference(A), sources))
    row = {"graph": name, "edges": by_depth[0].answer.plan.shortcut_edges, "depth 0": by_depth[0]}
    for depth in 1, 2:
        ratio = by_depth[depth].seconds / by_depth[0].seconds
        row[f"depth {depth}"] = f"{duration(by_depth[depth])}, {times(ratio)} as long"
        page.at_most(f"Depth {depth} over depth 0 ({name})", ratio, DEPTH_GOAL)
    return row | {"edges, by flow": by_flow.answer.plan.shortcut_edges, "by flow": by_flow}


def report_curves(A: graphs.Matrix, diameters: list[int], page: Page) -> None:
    n, sources, prepared = A.shape[0], graphs.random_sources(A), nxd.prepare(A)
    sizes = sizes_of_some(Reference(A), sources)
    rows, curves = [], {depth: defaultdict(list) for depth in (0, 1, 2)}
    for D, depth in itertools.product(diameters, curves):
        options = {"diameter": D, "depth": depth, "seed": 0}
        build = fastest(partial(nxd.matrix.shortcut, A, verify=False, **options), budget=0.1)
        augmented = nxd.prepare(A + build.answer).digraph.condensation.dag
        query = partial(nxd.multi_source_reachability, prepared, sources, **options)
        check_sizes(result := query(), sizes)
        counts = {
            "shortcut edges": int(build.answer.nnz),
            "measured diameter": hop_diameter(augmented, n),
            "products": result.plan.products,
        }
        seconds = {"build time": build.seconds, "query time": fastest(query, budget=0.1).seconds}
        for measure, value in (counts | seconds).items():
            curves[depth][measure].append(value)
        if depth == 0:
            rows.append({"D": D, "n²/D³ + n": n**2 // D**3 + n} | counts)
            rows[-1]["query"] = duration(seconds["query time"])
            rows[-1]["build"] = duration(build)
    title = f"Shortcuts of a deep DAG with {n:,} nodes and {A.nnz:,} edges"
    page.table(title, rows, CURVES)
    page.chart("shortcut_curves", title, title, n, diameters, curves, name="paper-shortcuts")
