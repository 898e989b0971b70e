"""A critical path

Each call gives the path as a list. Unless it says "again", a run of ours is the first query on its
graph, and so converts a `DiGraph`. With weights, `lag` names an integer on each edge. With
durations, ours reads a dict, and the weight function of `dag_weighted_longest_path` in rustworkx
reads the same dict. NetworkX runs `dag_longest_path`.
"""

from collections import defaultdict
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.timing import Timing, side_by_side

# What we are given, the peer, and their two timings.
Comparison = tuple[str, str, Timing, Timing]


def run(workload: graphs.Workload, page: Page) -> None:
    rows, gains = [], defaultdict(dict)
    jobs = [by_weights, by_durations] if page.has("rustworkx") else []
    for name in workload.pick(*graphs.DEEP, *graphs.SPARSE_ANSWER):
        A = weighted(graphs.load(name))
        for given, peer, ours, theirs in [*(job(A) for job in jobs), *from_a_digraph(A)]:
            gain = gains[given, peer][name] = theirs.seconds / ours.seconds
            row = {"graph": name, "given": given, "ours": ours, "peer": peer}
            rows.append(row | {"its time": theirs, "speed-up": times(gain)})
    page.section(__doc__, rows)
    for (given, peer), ratios in gains.items():
        page.speedups(f"A critical path, {given}", ratios, 10 if peer == "NetworkX" else 3)


def weighted(A: graphs.Matrix) -> graphs.Matrix:
    weights = np.random.default_rng(7).integers(1, 100, A.nnz)
    return graphs.Matrix((weights, A.indices, A.indptr), A.shape)


def weighted_edges(A: graphs.Matrix) -> list[tuple[int, int, int]]:
    entries = A.tocoo()
    return list(zip(entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True))


def path_by_weight(G: Any) -> list[int]:
    return nxd.critical_path(G, lag="weight").path


def weight_of(A: graphs.Matrix, path: list[int]) -> int:
    return A[path[:-1], path[1:]].sum()


def by_weights(A: graphs.Matrix) -> Comparison:
    import rustworkx

    graph = rustworkx.PyDiGraph()
    graph.extend_from_weighted_edge_list(weighted_edges(A))
    ours, theirs = side_by_side(
        path_by_weight,
        lambda: list(rustworkx.dag_weighted_longest_path(graph, lambda u, v, weight: weight)),
        setup=partial(nxd.prepare, A, edge_attr="weight"),
    )
    confirm(weight_of(A, ours.answer) == weight_of(A, theirs.answer), "longest path")
    return "weights, prepared", "rustworkx", ours, theirs


def by_durations(A: graphs.Matrix) -> Comparison:
    """rustworkx weighs only edges, so its graph has one more node, above all the roots."""
    import rustworkx

    n, graph = A.shape[0], graphs.to_rustworkx(A)
    days = dict(enumerate(np.random.default_rng(8).integers(1, 100, n).tolist()))
    graph.extend_from_edge_list([(n, root) for root in np.flatnonzero(A.sum(axis=0) == 0).tolist()])
    ours, theirs = side_by_side(
        lambda G: nxd.critical_path(G, days).path,
        lambda: rustworkx.dag_weighted_longest_path(graph, lambda u, v, _: days[v])[1:],
        setup=partial(nxd.prepare, A),
    )
    confirm(sum(map(days.get, ours.answer)) == sum(map(days.get, theirs.answer)), "critical path")
    return "durations, prepared", "rustworkx", ours, theirs


def from_a_digraph(A: graphs.Matrix) -> list[Comparison]:
    G = graphs.to_networkx(A)
    G.add_weighted_edges_from(weighted_edges(A))
    first, again, theirs = side_by_side(
        path_by_weight,
        partial(path_by_weight, G),
        partial(nx.dag_longest_path, G),
        setup=partial(graphs.uncached, G),
    )
    confirm(len({weight_of(A, each.answer) for each in (first, again, theirs)}) == 1, "path")
    return [
        ("weights, `DiGraph`", "NetworkX", first, theirs),
        ("weights, `DiGraph`, again", "NetworkX", again, theirs),
    ]
