"""A prepared graph builds only the dicts that are read, and keeps to the budget."""

from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import peak_bytes

import nx_direach as nxd

N = 20_000


def tree(n=N, **keywords):
    heads = np.arange(1, n)
    table = pd.DataFrame({"source": (heads - 1) // 2, "target": heads, "km": heads / 2})
    return nxd.from_edges(table if keywords else table[["source", "target"]], **keywords)


def test_small_questions_build_a_few_rows():
    graph = tree(edge_attr="km")
    assert list(graph.successors(7)) == [15, 16] and graph.degree(7) == 3
    assert nx.shortest_path(graph, 7, 31) == nx.dijkstra_path(graph, 7, 31, "km") == [7, 15, 31]
    assert list(graph.subgraph([7, 15, 99]).copy().edges(data="km")) == [(7, 15, 7.5)]
    assert (len(graph.nodes), len(graph.edges), graph.size()) == (N, N - 1, N - 1)
    assert {7, -1} - graph.nodes == {-1} and len(list(graph.edges)) == N - 1
    assert graph.dicts.filled is None and sum(map(len, graph.dicts.rows)) < 20


@pytest.mark.parametrize("read", [nx.degree_centrality, lambda G: list(nx.dfs_edges(G, 0))])
def test_reading_it_all_leaves_plain_dicts_and_earlier_views_working(read):
    graph = tree()
    view, degrees = graph.subgraph(range(7)), graph.degree
    assert read(graph) == read(nx.balanced_tree(2, 14, nx.DiGraph).subgraph(range(N)).copy())
    assert {type(each) for each in (graph._node, graph._adj, graph._pred)} == {dict}
    assert list(graph._adj) == list(graph._pred) == list(range(N))
    assert view.size() == 6 and degrees[1] == 3


@pytest.mark.parametrize("keywords", [{}, {"edge_attr": "km"}])
def test_a_fill_is_refused_or_keeps_to_the_budget(config, keywords):
    graph = tree(**keywords)
    graph.degree(1)
    peak = peak_bytes(graph.adjacency)
    config.max_memory = int(0.8 * peak)
    graph = tree(**keywords)
    for call in nx.pagerank, nx.degree_centrality, lambda G: G.adjacency(), lambda G: G.copy():
        with pytest.raises(MemoryError, match=r"NetworkX's dicts.*19,999 edges.*max_memory"):
            call(graph)
    config.max_memory = 2 * peak
    assert len(list(graph.adjacency())) == N


def test_what_needs_no_fill_works_within_a_small_budget(config):
    graph, config.max_memory = tree(), 1_000_000
    graph.degree(1)
    assert peak_bytes(lambda: sum(graph.degree(v) for v in range(N))) < 1_000_000
    assert sum(1 for _ in graph.edges(data=True)) == len(list(nx.bfs_edges(graph, 0))) == N - 1
    assert nx.DiGraph(graph).size() == N - 1
    with pytest.raises(nx.NetworkXNoCycle):
        nx.find_cycle(graph, orientation="ignore")
    assert graph.dicts.filled is None


def test_threads_may_read_while_one_fills():
    graph = tree()

    def read(start):
        return dict(graph.out_degree) if start == 2 else {v: len(graph[v]) for v in range(N)}

    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(read, range(4)))
    assert answers == [{v: len(range(2 * v + 1, N)[:2]) for v in range(N)}] * 4
    assert list(graph._adj) == list(range(N))


def test_the_two_passes_of_an_hour_have_their_own_rows():
    times = pd.to_datetime(["2025-10-26 00:30Z", "2025-10-26 01:30Z"]).tz_convert("Europe/Berlin")
    first, second = times.to_pydatetime()
    graph = nxd.from_edges([(first, "summer"), (second, "winter")])
    assert [list(graph[first]), list(graph[second])] == [["summer"], ["winter"]]
