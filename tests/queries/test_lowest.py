"""The lowest of a set, and lowest common ancestors, against their definitions."""

import random
import tracemalloc

import networkx as nx
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from support import METHODS, graphs, random_dag, reach

import nx_direach as nxd


def lowest(reached, nodes):
    return {v for v in nodes if all(v in reached[w] for w in nodes if w in reached[v])}


def lowest_common(reached, nodes):
    return lowest(reached, {v for v in reached if reached[v].issuperset(nodes)})


def closure(G, reverse=False):
    H = G.reverse() if reverse and G.is_directed() else G
    return {v: reach(H, v) for v in H}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("ignore:no nodes were given")
@given(G=graphs(), reverse=st.booleans(), data=st.data())
def test_answers_follow_the_definitions(method, G, reverse, data):
    nodes = data.draw(st.lists(st.sampled_from(list(G)), max_size=5)) if G else []
    reached = closure(G, reverse)
    with nx.config.backends.direach(method=method):
        assert nxd.lowest_among(G, nodes, reverse=reverse) == lowest(reached, nodes)
        found = nxd.lowest_common_ancestors(G, nodes, reverse=reverse)
    assert found == lowest_common(reached, nodes)


@pytest.mark.parametrize("count", [2, 3, 70, 600])
def test_many_nodes_of_a_deep_graph(count):
    G = random_dag(900, 4000, seed=count, span=12)
    reached, order = closure(G), list(nx.topological_sort(G))
    nodes = random.Random(count).sample(order[250:], count)
    assert nxd.lowest_among(G, nodes) == lowest(reached, set(nodes))
    assert nxd.lowest_common_ancestors(G, nodes) == lowest_common(reached, nodes)


def test_networkx_picks_one_of_ours():
    G, rng = random_dag(200, 500, seed=1, span=20), random.Random(1)
    for pair in (rng.sample(range(200), 2) for _ in range(50)):
        ours = nxd.lowest_common_ancestors(G, pair)
        assert nx.lowest_common_ancestor(G, *pair, backend="networkx") in (ours or {None})


def test_a_cycle_never_empties_the_answer():
    G = nx.DiGraph(["ra", "ab", "ba", "ax", "by", "xx"])
    assert nxd.lowest_among(G, ["r", "a", "b"]) == {"a", "b"}
    assert nxd.lowest_common_ancestors(G, ["x", "y"]) == {"a", "b"}
    assert nxd.lowest_common_ancestors(G, "x") == {"x"}


def test_matrices_and_long_paths():
    A = nx.to_scipy_sparse_array(nx.path_graph(70_000, nx.DiGraph))
    assert nxd.lowest_common_ancestors(A, [69_999, 68_000]) == {68_000}
    assert nxd.lowest_among(A, None, reverse=True) == {0}


@pytest.mark.parametrize("function", [nxd.lowest_among, nxd.lowest_common_ancestors])
def test_an_unknown_node_is_named(function):
    with pytest.raises(nx.NodeNotFound, match="'z'"):
        function(nx.DiGraph(["ab"]), ["a", "z"])


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("span", [4, 40, 300])
def test_calls_on_a_prepared_graph_leave_nothing_for_the_next(span, reverse):
    G, rng = random_dag(300, 700, seed=span, span=span), random.Random(span)
    reached, graph = closure(G, reverse), nxd.prepare(G)
    for nodes in (rng.choices(range(300), k=rng.randint(1, 5)) for _ in range(150)):
        assert nxd.lowest_among(graph, nodes, reverse=reverse) == lowest(reached, nodes)
        found = nxd.lowest_common_ancestors(graph, nodes, reverse=reverse)
        assert found == lowest_common(reached, nodes)


@pytest.mark.parametrize(
    "ask",
    [
        nxd.lowest_among,
        nxd.lowest_common_ancestors,
        lambda graph, nodes: nxd.has_paths(graph, nodes, nodes[::-1]),
        lambda graph, nodes: nxd.find_paths(graph, nodes, nodes[::-1]),
    ],
)
def test_later_calls_with_a_tiny_answer_allocate_nothing_large(ask):
    n = 200_000
    graph = nxd.prepare(sp.eye_array(n, k=1))
    ask(graph, [n - 5, n - 2])
    tracemalloc.start()
    try:
        for _ in range(100):
            ask(graph, [n - 5, n - 2])
        assert tracemalloc.get_traced_memory()[1] < n // 2
    finally:
        tracemalloc.stop()
