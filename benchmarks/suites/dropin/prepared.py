"""NetworkX's methods and functions on a prepared graph, with no setting."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import Any

import networkx as nx
import numpy as np

import nx_direach as nxd
from benchmarks import graphs
from benchmarks.formats import duration, times
from benchmarks.reference import confirm
from benchmarks.report import Page
from benchmarks.timing import fastest, side_by_side

_SMALL = """Small questions about a prepared graph

The graph is a binary tree from a table. Each call is about another of 20 nodes, whose rows have not
been read before. One earlier question has built any arrays that the call needs.
"""
_WHOLE = """Functions that read all of a prepared graph

The prepared graph's time over that of its `nx.DiGraph` copy: less is better. The first such call
also fills NetworkX's dicts. "Fill" is the time for that, over the time of `nx.DiGraph(prepared)`.
The last two columns read a kept attribute; "beside a dropped one" has to watch each look-up.
"""
_SORT = """`topological_sort` of a prepared graph

Each library has its own graph built, and gives a list of integers. Nothing is kept between calls.
"""

QUESTIONS: dict[str, Callable[[Any, int], Any]] = {
    "`successors`": lambda G, v: list(G.successors(v)),
    "`degree`": lambda G, v: G.degree(v),
    "`shortest_path`, two edges": lambda G, v: nx.shortest_path(G, v, 4 * v + 3),
    "the edges of a `subgraph` of three nodes": lambda G, v: list(
        G.subgraph([v, 2 * v + 1, 2 * v + 2]).edges
    ),
}
FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "weak components": nx.number_weakly_connected_components,
    "`dfs_edges`": lambda G: list(nx.dfs_edges(G)),
    "`degree_centrality`": nx.degree_centrality,
    "`pagerank`": nx.pagerank,
}


def run(workload: graphs.Workload, page: Page) -> None:
    small_questions(workload, page)
    whole_graph(workload, page)
    if page.has("igraph") and page.has("rustworkx"):
        sorting(workload, page)


def small_questions(workload: graphs.Workload, page: Page) -> None:
    sizes, asked, rows = (1_000, 100_000 if workload.quick else 1_000_000), range(100, 240, 7), []
    edges = {n: np.stack([np.arange(n - 1) // 2, np.arange(1, n)], axis=1) for n in sizes}
    for label, question in QUESTIONS.items():
        best = dict.fromkeys(sizes, inf)
        for n in sizes * 7:
            question(graph := nxd.from_edges(edges[n]), 0)
            timing = fastest(lambda: [question(graph, v) for v in asked], budget=0)  # noqa: B023
            best[n] = min(best[n], timing.seconds / len(asked))
        rows.append({"call": label} | {f"{n:,} nodes": duration(best[n]) for n in sizes})
        page.at_most(f"{label}, large graph over small", best[sizes[1]] / best[sizes[0]], 1.5)
    page.section(_SMALL, rows)


def whole_graph(workload: graphs.Workload, page: Page) -> None:
    rows = []
    for name in workload.pick("gene_ontology", "cit_hepph", "commits_git"):
        A = graphs.load(name)
        fresh = partial(nxd.prepare, A)
        fill, copy = fastest(lambda G: G.adjacency(), fresh, 1), fastest(nx.DiGraph, fresh, 1)
        ratios = {"fill": fill.seconds / copy.seconds}
        page.at_most(f"A fill over a copy ({name})", ratios["fill"], 1 / 3)
        ratios |= over_copy(fresh(), FUNCTIONS)
        G = copy.answer
        for place, (_, _, data) in enumerate(G.edges(data=True)):
            data["km"] = 1 + place % 97
        search = partial(nx.multi_source_dijkstra_path_length, sources=list(G)[::50], weight="km")
        ratios |= over_copy(nxd.prepare(G, edge_attr="km"), {"Dijkstra": search})
        data["toll"] = 1
        ratios |= over_copy(nxd.prepare(G, edge_attr="km"), {"beside a dropped one": search})
        for label in list(ratios)[1:]:
            page.at_most(f"{label}, prepared over a copy ({name})", ratios[label], 1.3)
        rows.append({"graph": name} | {label: times(ratio) for label, ratio in ratios.items()})
    page.section(_WHOLE, rows)


def over_copy(graph: nx.DiGraph, functions: dict[str, Callable[[Any], Any]]) -> dict[str, float]:
    copy, ratios = nx.DiGraph(graph), {}
    for label, function in functions.items():
        turns = [side_by_side(partial(function, graph), partial(function, copy)) for _ in range(2)]
        confirm(turns[0][0].answer == turns[0][1].answer, label)
        ours, theirs = (min(each.seconds for each in side) for side in zip(*turns, strict=True))
        ratios[label] = ours / theirs
    return ratios


def sorting(workload: graphs.Workload, page: Page) -> None:
    import igraph
    import rustworkx

    rows = []
    for name in workload.pick("grail_arxiv", *graphs.DEEP, *graphs.SPARSE_ANSWER):
        A = graphs.load(name)
        in_igraph = igraph.Graph(A.shape[0], np.transpose(A.nonzero()).tolist(), directed=True)
        ours, *peers = side_by_side(
            partial(listed, nx.topological_sort, nxd.prepare(A)),
            in_igraph.topological_sorting,
            partial(listed, rustworkx.topological_sort, graphs.to_rustworkx(A)),
        )
        for timing in ours, *peers:
            place, (tails, heads) = np.argsort(timing.answer), A.nonzero()
            confirm(len(place) == A.shape[0] and (place[tails] < place[heads]).all(), "order")
        rows.append({"graph": name, "time": ours})
        for library, peer in zip(("igraph", "rustworkx"), peers, strict=True):
            rows[-1][f"speed-up over {library}"] = times(gain := peer.seconds / ours.seconds)
            page.at_least(f"`topological_sort` over {library} ({name})", gain, 1)
    page.section(_SORT, rows)


def listed(function: Callable[[Any], Any], graph: Any) -> list[Any]:
    return list(function(graph))
