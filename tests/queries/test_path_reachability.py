import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import HOP_METHODS, METHODS, graphs, last_to_reach, random_dag, random_digraph

import nx_direach as nxd


@pytest.mark.parametrize("method", METHODS)
@given(G=graphs(), data=st.data())
def test_every_method_meets_the_definition(method, G, data):
    path = st.lists(st.sampled_from(list(G)), max_size=6) if G else st.just([])
    paths = data.draw(st.lists(path, max_size=5))
    cutoff = data.draw(st.none() | st.integers(0, 4)) if method in HOP_METHODS else None
    depth = data.draw(st.integers(0, 2)) if method == "shortcut" else 0
    result = nxd.path_reachability(G, paths, cutoff=cutoff, method=method, depth=depth)
    expected = [last_to_reach(G, path, cutoff) for path in paths]
    assert result == expected
    assert [dict(row) for row in result] == expected
    assert [len(row) for row in result] == [len(row) for row in expected]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("G", [random_dag(300, 700, 0, span=12), random_digraph(3000, 1500, 0)])
def test_path_counts_around_tile_boundaries(method, G):
    rng = random.Random(0)
    paths = [rng.choices(list(G), k=rng.randrange(5)) for _ in range(40)]
    for cutoff in (None, 1, 4) if method in HOP_METHODS else (None,):
        expected = [last_to_reach(G, path, cutoff) for path in paths]
        for count in 1, 2, 3, 4, 5, 8, 9, 15, 16, 17, 40:
            result = nxd.path_reachability(G, paths[:count], method=method, cutoff=cutoff)
            assert result == expected[:count]
            assert result.plan.method == method or method == "auto"


def test_positions_beyond_sixteen_bits():
    G = nx.path_graph(70_000, nx.DiGraph)
    for method in "sweep", "products", "bfs":
        [row] = nxd.path_reachability(G, [range(70_000)], method=method)
        assert row[69_999] == 69_999 and row[5] == 5


def test_an_unreached_node_is_no_key():
    [row] = nxd.path_reachability(nx.DiGraph(["ab", "cb"]), [iter("a")])
    assert "c" not in row and row.get("c") is None and row.get("z") is None
    with pytest.raises(KeyError):
        row["c"]


def test_an_unknown_node_is_named():
    with pytest.raises(nx.NodeNotFound, match="'z'"):
        nxd.path_reachability(nx.DiGraph(["ab"]), [["a"], ["b", "z"]])


@pytest.mark.parametrize("paths", [["a", "b"], "ab", None, [{"a", "b"}], [0]])
def test_paths_must_be_sequences(paths):
    with pytest.raises(TypeError, match="sequence"):
        nxd.path_reachability(nx.DiGraph(["ab"]), paths)
