"""Dominators

Each graph is taken in the direction, and from the node, that reaches most. `dominator_tree` gives
a graph. igraph's `dominator` gives a list and rustworkx's `immediate_dominators` a dict, so the
column "as a dict" times `nx.immediate_dominators` on a prepared graph. Every run of ours is the
first query on its graph. The speed-up is that of the dict, over the faster of the two peers.
"""

from functools import partial
from math import inf
from typing import Any

import networkx as nx
import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import times
from benchmarks.processes import finishes
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.suites.main.peers import igraph_graph
from benchmarks.timing import Timing, fastest, side_by_side

LIMIT = 30
LARGE = [name for name in graphs.REAL if name != "grail_arxiv"]


def run(workload: graphs.Workload, page: Page) -> None:
    rooted = {name: widest_reach(name) for name in workload.pick(*LARGE)}
    if all(map(page.has, ("igraph", "rustworkx"))):
        against_peers(rooted, page)
    under_enable(rooted, page)


def widest_reach(name: str) -> tuple[graphs.Matrix, int]:
    choices = []
    for A in graphs.load(name), graphs.load(name + graphs.REVERSED):
        counts = list(nxd.descendant_counts(A).values())
        choices.append((max(counts), A, int(np.argmax(counts))))
    return max(choices, key=lambda choice: choice[0])[1:]


def against_peers(rooted: dict[str, Any], page: Page) -> None:
    import rustworkx

    rows, gains = [], {}
    for name, (A, root) in rooted.items():
        fresh = partial(nxd.prepare, A)
        tree, in_igraph, in_rustworkx = side_by_side(
            partial(nxd.dominator_tree, roots=root),
            partial(igraph_graph(A).dominator, root),
            partial(rustworkx.immediate_dominators, graphs.to_rustworkx(A), root),
            setup=fresh,
        )
        as_dict = fastest(partial(nx.immediate_dominators, start=root), fresh, budget=0.5)
        edges = set(tree.answer.edges)
        confirm(edges == {(u, v) for v, u in enumerate(in_igraph.answer) if u >= 0}, "dominators")
        for answer in in_rustworkx.answer, as_dict.answer:
            confirm(edges == {(u, v) for v, u in answer.items() if u != v}, "dominators")
        best = min(in_igraph.seconds, in_rustworkx.seconds)
        gains[name] = best / as_dict.seconds
        rows.append(
            {"graph": name, "nodes reached": len(edges) + 1}
            | {"igraph": Timing(in_igraph.seconds), "rustworkx": Timing(in_rustworkx.seconds)}
            | {"`dominator_tree`": Timing(tree.seconds)}
            | {"as a dict": Timing(as_dict.seconds), "speed-up": times(gains[name])}
        )
    page.section(__doc__, rows)
    page.speedups("Dominators as a dict, over the faster peer", gains, 3)


def under_enable(rooted: dict[str, Any], page: Page) -> None:
    rows, gains = [], {}
    for name, (A, root) in rooted.items():
        G = graphs.to_networkx(A)
        jobs = partial(enabled, start=root), partial(nx.immediate_dominators, G, root)
        fresh = partial(graphs.uncached, G)
        if finishes(jobs[1], seconds=LIMIT):
            ours, theirs = side_by_side(*jobs, setup=fresh)
            confirm(list(ours.answer.items()) == list(theirs.answer.items()), "dominators")
            gains[name] = theirs.seconds / ours.seconds
            speed_up = times(gains[name])
        else:
            ours, theirs = fastest(jobs[0], fresh), Timing(inf)
            speed_up = f"over {times(LIMIT / ours.seconds)}"
        row = {"graph": name, "ours": Timing(ours.seconds), "NetworkX": Timing(theirs.seconds)}
        rows.append(row | {"speed-up": speed_up})
    page.table(
        "Dominators in unchanged code",
        rows,
        "`nx.immediate_dominators` on a `DiGraph` with the same roots, with and without "
        f"`nxd.enable()`. Each run of ours converts. NetworkX is stopped after {LIMIT} s.",
    )
    page.speedups("nx.immediate_dominators under enable()", gains, 8)


def enabled(G: nx.DiGraph, start: int) -> dict[int, int]:
    with nxd.enable():
        return nx.immediate_dominators(G, start)
