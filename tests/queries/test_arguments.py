import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import random_dag

import nx_direach as nxd

PATH = nx.path_graph(4, nx.DiGraph)
GRAPHS = [PATH, np.eye(4, k=1), nx.compose(PATH, nx.empty_graph(["x"], nx.DiGraph))]


@pytest.mark.parametrize("G", GRAPHS)
@pytest.mark.parametrize(
    "make",
    [
        *(list, tuple, set, frozenset, iter, dict.fromkeys, pd.Index),
        lambda nodes: (node for node in nodes),
        lambda nodes: dict(enumerate(nodes)).values(),
        lambda nodes: nodes * 3,
        lambda nodes: range(1, 4, 2),
        lambda nodes: [np.int8(nodes[0]), np.uint64(nodes[1])],
        lambda nodes: np.array(nodes, float),
        lambda nodes: np.array(nodes, object),
        lambda nodes: np.array(nodes, ">i4"),
        lambda nodes: np.array(nodes).repeat(2)[::2],
        lambda nodes: pd.Series(nodes, index=[7, 0]),
        lambda nodes: pd.Series(nodes, dtype="Int64"),
        lambda nodes: pd.Series(nodes, dtype="category"),
        *(lambda nodes, kind=kind: np.array(nodes, kind) for kind in np.typecodes["AllInteger"]),
    ],
)
def test_nodes_in_any_container(G, make):
    R = nxd.multi_source_reachability(G, make([1, 3]), make([1, 3]))
    assert {1: {1, 3}, 3: {3}} == R
    assert {type(source) for source in R} == {int}


@pytest.mark.parametrize("G", GRAPHS)
@pytest.mark.parametrize("node", [2, 2.0, np.uint8(2), np.int64(2), np.array(2)])
def test_one_node(G, node):
    assert nxd.multi_source_reachability(G, node) == {2: {2, 3}}


def test_a_string_or_tuple_that_is_a_node_is_one_node():
    G = nx.DiGraph([("ab", "a"), ("a", "b"), (("a", "b"), "b")])
    assert list(nxd.multi_source_reachability(G, "ab")) == ["ab"]
    assert list(nxd.multi_source_reachability(G, ("a", "b"))) == [("a", "b")]
    assert list(nxd.multi_source_reachability(G, ("b", "a"))) == ["b", "a"]
    assert list(nxd.multi_source_reachability(G, np.array(["ab", "b"]))) == ["ab", "b"]
    with pytest.raises(nx.NodeNotFound, match="'ba'"):
        nxd.multi_source_reachability(G, "ba")


@pytest.mark.parametrize("G", GRAPHS)
@pytest.mark.parametrize("node", [-1, 4, 1.5, float("nan"), 2**32 + 1, 2**70, "1"])
def test_an_unknown_node_is_named(G, node):
    for nodes in node, [0, node], np.array([node]):
        with pytest.raises(nx.NodeNotFound, match=f"source {node!r}"):
            nxd.multi_source_reachability(G, nodes)
        with pytest.raises(nx.NodeNotFound, match=f"target {node!r}"):
            nxd.multi_source_reachability(G, 0, nodes)
        with pytest.raises(nx.NodeNotFound, match=f"source {node!r}"):
            nxd.reachable_from(G, nodes)


@pytest.mark.parametrize("G", GRAPHS)
@pytest.mark.parametrize("make", [list, np.array, pd.Series, iter])
def test_a_mask_is_refused(G, make):
    with pytest.raises(TypeError, match="Boolean mask"):
        nxd.multi_source_reachability(G, make([True, False, True, False]))


def test_booleans_may_be_nodes():
    G = nx.DiGraph([(True, False)])
    assert nxd.multi_source_reachability(G, [False, True]) == {False: {False}, True: {True, False}}


def test_ambiguous_containers_are_refused():
    with pytest.raises(ValueError, match="one-dimensional"):
        nxd.multi_source_reachability(PATH, np.zeros((2, 2), int))
    with pytest.raises(ValueError, match="pass one column"):
        nxd.multi_source_reachability(PATH, pd.DataFrame({"id": [1]}))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cutoff": -1}, "cutoff"),
        ({"cutoff": 1.5}, "cutoff"),
        ({"cutoff": float("nan")}, "cutoff"),
        ({"method": "dfs"}, "'auto', 'shortcut', 'products', 'sweep', 'bfs', 'square'"),
        ({"cover": "best"}, "'greedy', 'flow'"),
        ({"diameter": 0}, "diameter"),
        ({"depth": -1}, "depth"),
        ({"depth": 2000}, "depth"),
        ({"seed": "x"}, "seed"),
        ({"method": "shortcut", "cutoff": 2}, "cutoff"),
        ({"method": "sweep", "cutoff": 2}, "cutoff"),
        ({"method": "square", "cutoff": 2}, "cutoff"),
        ({"diameter": 3, "cutoff": 2}, "cutoff"),
        ({"method": "bfs", "diameter": 3}, "shortcut"),
        ({"method": "products", "depth": 1}, "shortcut"),
        ({"method": "sweep", "cover": "flow"}, "shortcut"),
    ],
)
def test_bad_options_name_the_cause(options, message):
    with pytest.raises(ValueError, match=message):
        nxd.multi_source_reachability(PATH, 0, **options)
    with pytest.raises(ValueError, match=message):
        nxd.path_reachability(PATH, [[0]], **options)
    with pytest.raises(ValueError, match=message):
        nxd.iter_reachability(PATH, **options)


@pytest.mark.parametrize(("name", "value"), [("method", "x"), ("threads", 0), ("max_memory", -1)])
def test_a_bad_setting_is_named(config, name, value):
    config[name] = value
    with pytest.raises(ValueError, match=f"setting {name}"):
        nxd.multi_source_reachability(PATH)


def test_what_selects_the_method(config):
    def method(**options):
        return nxd.multi_source_reachability(PATH, **options).plan.method

    with pytest.warns(UserWarning, match="cutoff"):
        assert method(diameter=2) == method(depth=1) == "shortcut"
    config.method = "shortcut"
    assert (method(), method(cutoff=1), method(method="bfs")) == ("shortcut", "products", "bfs")


@pytest.mark.parametrize("make", [int, np.random.default_rng, np.random.RandomState, random.Random])
def test_a_seed_repeats_the_shortcut(make):
    G = random_dag(2000, 6000, seed=0, span=60)

    def plan(seed):
        return nxd.multi_source_reachability(G.copy(), 0, diameter=24, seed=make(seed)).plan

    assert plan(1) == plan(1)
    assert len({plan(seed).shortcut_edges for seed in range(4)}) > 1


def test_an_unknown_tuple_is_named_whole():
    with pytest.raises(nx.NodeNotFound, match=r"\(0, 7\)"):
        nxd.multi_source_reachability(nx.grid_2d_graph(2, 2), (0, 7))
