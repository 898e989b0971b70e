"""One source, and sixteen

From a DiGraph with nothing cached to plain sets; "again" is on a graph that has had the call
several times. The sources are those of middling reach. NetworkX loops over `descendants`.
"""

from functools import partial

import networkx as nx

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration
from benchmarks.reference import check_rows, confirm
from benchmarks.report import Page
from benchmarks.timing import fastest, loop

COUNTS = 1, 16
# Enough calls for a graph to be converted, if it ever will be.
EARLIER_CALLS = 30


def run(workload: graphs.Workload, page: Page) -> None:
    rows = []
    for name in workload.pick(*graphs.REAL):
        A = graphs.load(name)
        G, reach = graphs.to_networkx(A), nxd.multi_source_reachability(A, graphs.random_sources(A))
        by_reach = sorted(reach, key=reach.counts().get)
        for count in COUNTS:
            sources = by_reach[len(by_reach) // 2 :][:count]
            rows.append({"graph": name, "sources": count} | measure(G, sources))
    page.section(__doc__, rows)


def measure(G: nx.DiGraph, sources: list[int]) -> dict[str, object]:
    theirs = loop(partial(map, partial(nx.descendants.orig_func, G)), sources, budget=0.2)
    row, uncached = {"NetworkX": theirs}, partial(graphs.uncached, G)
    for method in "auto", None:
        job = partial(to_sets, sources, method)
        row[f"`{method or 'shortcut'}`"] = first = fastest(job, uncached, 0.1)
        for _ in range(EARLIER_CALLS):
            nx.multi_source_reachability(G, sources, method=method)
        row[f"`{method or 'shortcut'}` again"] = again = fastest(partial(job, G), budget=0.05)
        check_rows(first.answer, sources, theirs.answer)
        confirm(again.answer == first.answer, "second answer")
    return {column: duration(timing) for column, timing in row.items()}


def to_sets(sources: list[int], method: str | None, G: nx.DiGraph) -> dict[int, set[int]]:
    return nx.multi_source_reachability(G, sources, method=method).to_dict()
