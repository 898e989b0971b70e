"""Against `auto`, for 1,024 sources

From a DiGraph with nothing cached, through `nx.multi_source_reachability`, to a SciPy matrix.
"""

from functools import partial
from statistics import geometric_mean
from typing import Any

import networkx as nx

import nx_direach  # noqa: F401
from benchmarks import graphs
from benchmarks.formats import times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.timing import Timing, fastest

WORST_GOAL, MEAN_GOAL, DEEP_GOAL = 2, 1.3, 1.5
METHODS = "auto", None


def run(workload: graphs.Workload, page: Page) -> None:
    rows, ratios = [], {}
    for name in workload.names:
        A = graphs.load(name)
        G, sources = graphs.to_networkx(A), graphs.random_sources(A)
        seconds, sums = {method: [] for method in METHODS}, set()
        for method in METHODS * 4:
            timing = fastest(partial(job, sources, method), partial(graphs.uncached, G), 0.1)
            seconds[method].append(timing.seconds)
            sums.add((timing.answer.indptr.tobytes(), timing.answer.indices.sum()))
            del timing  # it may hold half a gigabyte
        confirm(len(sums) == 1, "matrix")
        auto, paper = (min(seconds[method]) for method in METHODS)
        row = {"graph": name, "`auto`": Timing(auto), "`shortcut`": Timing(paper)}
        rows.append(row | {"ratio": times(paper / auto)})
        ratios[name] = paper / auto
    worst, mean = max(ratios, key=ratios.__getitem__), geometric_mean(ratios.values())
    page.section(__doc__, [*rows, {"graph": "geometric mean", "ratio": times(mean)}])
    page.at_most(
        f"`shortcut` over `auto`, from a DiGraph (worst: {worst})", ratios[worst], WORST_GOAL
    )
    page.at_most("`shortcut` over `auto`, from a DiGraph (geometric mean)", mean, MEAN_GOAL)
    for name in ratios.keys() & {*graphs.DEEP, "gen_deep"}:
        page.at_most(
            f"`shortcut` over `auto`, from a deep DiGraph ({name})", ratios[name], DEEP_GOAL
        )


def job(sources: list[int], method: str | None, G: nx.DiGraph) -> Any:
    return nx.multi_source_reachability(G, sources, method=method).to_scipy()
