"""Lowest common ancestors

The mean for five random pairs, on a prepared graph and against the edges, as for a merge base.
NetworkX gets the reversed `DiGraph`, and finds one of the ancestors that we all find.
"""

import networkx as nx

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.timing import fastest


def run(workload: graphs.Workload, page: Page) -> None:
    page.section(__doc__, [compare(name, page) for name in workload.pick("commits_git")])


def compare(name: str, page: Page) -> dict[str, str]:
    A = graphs.load(name)
    G, prepared = graphs.to_networkx(graphs.load(name + graphs.REVERSED)), nxd.prepare(A)
    pairs = graphs.random_pairs(A, 5).tolist()
    ours = fastest(lambda: [nxd.lowest_common_ancestors(prepared, p, reverse=True) for p in pairs])
    theirs = fastest(lambda: [nx.lowest_common_ancestor(G, *pair) for pair in pairs])
    for found, one in zip(ours.answer, theirs.answer, strict=True):
        confirm(one in (found or {None}), "lowest common ancestors")
    gain = theirs.seconds / ours.seconds
    page.at_least(f"Lowest common ancestors, over NetworkX ({name})", gain, 20)
    each = [duration(timing.seconds / len(pairs)) for timing in (ours, theirs)]
    return {"graph": name, "ours": each[0], "NetworkX": each[1], "speed-up": times(gain)}
