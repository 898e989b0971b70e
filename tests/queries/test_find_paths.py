import itertools
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from support import graphs, random_digraph

import nx_direach as nxd
from nx_direach.algorithms import shortest_paths


def assert_shortest(G, sources, targets, paths):
    lengths = {source: nx.shortest_path_length(G, source) for source in set(sources)}
    assert type(paths) is list
    for source, target, path in zip(sources, targets, paths, strict=True):
        if target in lengths[source]:
            assert type(path) is list
            assert (path[0], path[-1], len(path) - 1) == (source, target, lengths[source][target])
            assert all(itertools.starmap(G.has_edge, itertools.pairwise(path)))
        else:
            assert path is None


@pytest.fixture
def searches(monkeypatch):
    """For each call of the kernel: the starts that it searched from, and the ids that it saw."""
    calls, search = [], shortest_paths._search_from_both_ends

    def watched(*arguments):
        starts, queues = arguments[4], [tree[shortest_paths._QUEUE] for tree in arguments[-2:]]
        queues[0][:] = queues[1][:] = -1
        done = search(*arguments)
        calls.append((np.unique(starts[:done]).tolist(), len(np.union1d(*queues)) - 1))
        return done

    monkeypatch.setattr(shortest_paths, "_search_from_both_ends", watched)
    return calls


@given(graphs(), st.data())
def test_paths_are_shortest(G, data):
    node = st.sampled_from(list(G)) if G else st.nothing()
    pairs = data.draw(st.lists(st.tuples(node, node), max_size=30 * bool(G)))
    sources, targets = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    views = [G.subgraph(G), nx.subgraph_view(G, filter_edge=lambda *edge: True)]
    for graph in G, *views, nxd.prepare(G):
        paths = nxd.find_paths(graph, sources, targets)
        assert_shortest(G, sources, targets, paths)
        assert nxd.has_paths(graph, sources, targets).tolist() == list(map(bool, paths))


@pytest.mark.parametrize("sides", [(70, 90), (90, 70), (1500, 1500)])
def test_threads_change_no_path(config, sides):
    G = nxd.prepare(random_digraph(1500, 3000, seed=1))
    sources, targets = np.random.default_rng(0).integers(sides, size=(600, 2)).T.tolist()
    config.threads = 1
    paths = nxd.find_paths(G, sources, targets)
    assert_shortest(G, sources, targets, paths)
    config.threads = 3
    assert nxd.find_paths(G, sources, targets) == paths


def test_one_search_serves_each_node_of_the_smaller_side(searches):
    G = nxd.prepare(nx.path_graph(9, nx.DiGraph))
    nxd.find_paths(G, [0, 1, 0, 1], [5, 6, 7, 8])
    nxd.find_paths(G, [0, 1, 2, 3], [7, 8, 7, 8])
    assert [starts for starts, _ in searches] == [[0, 1], [7, 8]]


def test_a_search_stops_at_its_last_goal_that_has_a_path(searches):
    A = sp.eye_array(10_000, k=1)
    assert nxd.find_paths(A, [5, 5, 5], [7, 0, 6]) == [[5, 6, 7], None, [5, 6]]
    assert searches == [([5], 3)]


def test_a_lone_pair_is_searched_from_both_ends(searches):
    G = random_digraph(5000, 25_000, seed=0)
    assert_shortest(G, [0], [1], nxd.find_paths(nxd.prepare(G), [0], [1]))
    assert 0 < searches[0][1] < len(G) / 5


def test_long_work_is_cut_into_calls_between_which_python_takes_signals(config, searches):
    config.threads, n, hop = 1, 2000, 500
    A = sp.diags_array([1.0] * hop, offsets=range(1, hop + 1), shape=(n, n))
    paths = nxd.find_paths(A, range(30), range(3 * hop, 3 * hop + 30))
    assert paths == [list(range(source, source + 4 * hop, hop)) for source in range(30)]
    assert len(searches) > 1


@pytest.mark.parametrize("sources", [[0] * 500, range(500)])
def test_paths_keep_to_the_budget(config, sources):
    graph, targets = nxd.prepare(sp.eye_array(3000, k=1)), range(2500, 3000)
    config.max_memory = 2_000_000
    assert len(nxd.find_paths(graph, sources[:10], targets[:10])[0]) == 2501
    tracemalloc.start()
    try:
        with pytest.raises(MemoryError, match=r"paths for 500 pairs needs .* fewer pairs"):
            nxd.find_paths(graph, sources, targets)
        nxd.find_paths(graph, sources[:10], targets[:10])
        assert tracemalloc.get_traced_memory()[1] < config.max_memory
    finally:
        tracemalloc.stop()


def test_only_pairs_with_a_path_count_against_the_budget(config):
    G, config.max_memory = nx.DiGraph([(0, 1)]), 500_000
    assert nxd.find_paths(G, [1] * 10_000, [0] * 10_000) == [None] * 10_000
    with pytest.raises(MemoryError, match="paths for 10,000 pairs"):
        nxd.find_paths(G, [0] * 10_000, [1] * 10_000)


def test_a_repeated_pair_gets_a_list_of_its_own():
    first, second = nxd.find_paths(nx.DiGraph(["ab"]), ["a", "a"], ["b", "b"])
    assert first == second == ["a", "b"]
    assert first is not second


@pytest.mark.parametrize(
    "column",
    [
        lambda rows: pd.Series(pd.Categorical(rows, ["unused", "z", "c", "b", "a"])),
        lambda rows: pd.Categorical(rows),
        lambda rows: pl.Series(rows, dtype=pl.Categorical),
        lambda rows: pl.Series(rows, dtype=pl.Enum(["unused", "z", "c", "b", "a"])),
        lambda rows: pa.chunked_array([pa.array([r], "str").dictionary_encode() for r in rows]),
    ],
)
def test_categorical_columns_name_pairs(column):
    G = nx.DiGraph(["ab", "bc"])
    sources, targets = column(["b", "a", "b"]), column(["c", "c", "a"])
    assert nxd.find_paths(G, sources, targets) == [["b", "c"], ["a", "b", "c"], None]
    assert nxd.has_paths(G, sources, targets).tolist() == [True, True, False]
    with pytest.raises(nx.NodeNotFound, match="The source 'z' is"):
        nxd.find_paths(G, column(["a", "z", "a"]), targets)
    with pytest.raises(nx.NodeNotFound, match="The target None is"):
        nxd.find_paths(G, sources, column(["a", None, "a"]))


def test_sides_must_be_of_one_length():
    with pytest.raises(ValueError, match="same length; got 2 and 1"):
        nxd.find_paths(nx.path_graph(3), [0, 1], [2])


def test_one_start_may_have_more_path_nodes_than_a_kernel_returns_at_once():
    G = nx.path_graph(1000, nx.DiGraph)
    assert nxd.find_paths(G, [0] * 1000, range(1000)) == [list(range(v + 1)) for v in range(1000)]


@pytest.mark.parametrize("view", [False, True])
@pytest.mark.parametrize("count", [1, 10, 40])
@pytest.mark.parametrize("one_source", [False, True])
def test_a_few_pairs_of_a_large_graph_convert_nothing(monkeypatch, view, count, one_source):
    G = random_digraph(30_000, 120_000, seed=2)
    G = nx.subgraph_view(G, filter_edge=lambda u, v: (u + v) % 9) if view else G
    sources, targets = [5] * count if one_source else range(count), range(100, 100 + count)
    monkeypatch.setattr("nx_direach.inputs.convert.from_networkx", None)
    paths, found = nxd.find_paths(G, sources, targets), nxd.has_paths(G, sources, targets)
    for source, target, path, has_path in zip(sources, targets, paths, found, strict=True):
        assert has_path == bool(path) == nx.has_path(G, source, target)
        assert not path or (
            nx.is_path(G, path) and len(path) == len(nx.shortest_path(G, source, target))
        )


def test_a_live_path_has_the_graphs_own_nodes_and_keeps_to_the_budget(config):
    G = nx.empty_graph(3000, nx.DiGraph)
    nx.add_path(G, map(float, range(3000)))
    [path] = nxd.find_paths(G, np.array([0]), [2.0])
    assert list(map(repr, path)) == ["0", "1", "2"]
    config.max_memory = 20_000
    with pytest.raises(MemoryError, match="fewer pairs"):
        nxd.find_paths(G.subgraph(G), [0], [2999])
