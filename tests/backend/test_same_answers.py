"""Each of NetworkX's functions gives NetworkX's answer, or raises its error."""

import inspect
import itertools
from collections.abc import Iterator

import networkx as nx
import numpy as np
import pytest
import support
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_direach as nxd
from _nx_direach import FUNCTIONS
from nx_direach.algorithms.closure_table import reach_table
from nx_direach.backend import interface

OF_A_GRAPH = [
    *("strongly_connected_components", "number_strongly_connected_components"),
    *("is_strongly_connected", "condensation", "is_directed_acyclic_graph", "is_semiconnected"),
    *("attracting_components", "number_attracting_components", "is_attracting_component"),
    *("transitive_closure", "transitive_closure_dag", "transitive_reduction"),
]


def outcome(name, G, *args, backend):
    try:
        result = getattr(nx, name)(G, *args, backend=backend)
        if isinstance(result, Iterator):
            return Iterator, list(result)
    except (nx.NetworkXException, TypeError) as error:
        return type(error), str(error)
    if isinstance(result, nx.Graph):
        tables = result._adj, getattr(result, "_pred", None)
        return type(result), result.graph, list(result.nodes(data=True)), tables
    return type(result), result


def assert_same(name, G, *args):
    assert outcome(name, G, *args, backend="direach") == outcome(name, G, *args, backend="networkx")


def assert_all_same(G, nodes):
    for name in OF_A_GRAPH:
        assert_same(name, G)
    for reflexive in True, None, "sometimes":
        assert_same("transitive_closure", G, reflexive)
    if G.is_directed():
        assert_same("global_reaching_centrality", G)
    for node in nodes:
        assert_same("descendants", G, node)
        assert_same("ancestors", G, node)
        for distance in range(4):
            assert_same("descendants_at_distance", G, node, distance)
        for other in nodes:
            assert_same("has_path", G, node, other)
        if G.is_directed():
            assert_same("local_reaching_centrality", G, node)


def assert_lowest(G, pairs):
    above = {node: support.reach(G.reverse(copy=False), node) for node in G}
    found = list(nx.all_pairs_lowest_common_ancestor(G, pairs, backend="direach"))
    expected = nx.all_pairs_lowest_common_ancestor(G, pairs, backend="networkx")
    assert [pair for pair, _ in found] == [pair for pair, _ in expected]
    for (u, v), ancestor in found:
        common = above[u] & above[v]
        assert ancestor in common
        assert common.isdisjoint(G[ancestor])


@settings(max_examples=150)
@given(support.graphs())
def test_answers_and_errors_equal_networkx(G):
    assert_all_same(G, [*list(G)[:3], "unknown"])


@pytest.mark.parametrize("make", [support.random_dag, support.random_digraph])
@pytest.mark.parametrize("degree", [2, 30])
def test_answers_equal_networkx_before_and_after_a_conversion(make, degree):
    G = make(150, 150 * degree, 1)
    for node, set_up in itertools.product(range(0, 150, 25), [nx._clear_cache, nxd.prepare]):
        for name, *args in (
            *(["descendants", node], ["has_path", node, 77], ["descendants_at_distance", node, 3]),
            *(["local_reaching_centrality", node], ["is_strongly_connected"]),
            ["is_directed_acyclic_graph"],
        ):
            set_up(G)
            assert_same(name, G, *args)


@pytest.mark.parametrize("method", support.METHODS)
@pytest.mark.parametrize("make", [support.random_dag, support.random_digraph])
def test_answers_equal_networkx_under_each_pinned_method(config, method, make):
    config.method = method
    assert_all_same(make(70, 110, 1), [0, 1, 2])


@pytest.mark.parametrize("method", support.METHODS)
def test_common_ancestors_are_lowest(config, method):
    config.method = method
    assert_lowest(support.random_dag(40, 90, 2), None)


@pytest.mark.parametrize("max_memory", [None, 1000])
def test_common_ancestors_with_and_without_a_table(config, max_memory):
    config.max_memory = max_memory
    assert_lowest(support.random_dag(140, 400, 3), None)
    G = nx.path_graph(3000, nx.DiGraph)
    pairs = [(u, 2999 - u % 7) for u in range(2990)] + [(u, u) for u in range(2000)]
    found = nx.all_pairs_lowest_common_ancestor(G, pairs, backend="direach")
    assert list(found) == [(pair, pair[0]) for pair in pairs]


@given(support.graphs(), st.data())
def test_common_ancestors_of_any_graph(G, data):
    node = st.sampled_from([*G, "unknown"])
    pairs = data.draw(st.lists(st.tuples(node, node), min_size=1, max_size=5))
    if outcome("all_pairs_lowest_common_ancestor", G, pairs, backend="networkx")[0] is not Iterator:
        assert_same("all_pairs_lowest_common_ancestor", G, pairs)
        return
    assert_lowest(G, pairs)
    found = dict(nx.all_pairs_lowest_common_ancestor(G, iter(pairs), backend="direach"))
    for pair in pairs:
        single = nx.lowest_common_ancestor(G, *pair, "none", backend="direach")
        assert single == found.get(pair, "none")


@pytest.mark.parametrize("n", [192, 513])
@pytest.mark.parametrize("max_memory", [None, 1000])
def test_long_loops_of_searches_stay_right_with_and_without_a_table(config, n, max_memory):
    config.max_memory = max_memory
    G = support.random_digraph(n, 2 * n, 6)
    for node in G:
        assert_same("descendants", G, node)
        assert_same("ancestors", G, node)
        assert_same("descendants_at_distance", G, node, 2)
    table = reach_table(nxd.prepare(G).digraph, True)
    assert (table.rows is None) == (max_memory is not None)


@pytest.mark.parametrize("distance", [-1, 2.0, 1.5, True, np.int8(2), "2", None, float("inf")])
def test_any_value_may_be_a_distance(distance):
    assert_same("descendants_at_distance", nx.path_graph(5, nx.DiGraph), 0, distance)


def test_unhashable_source_raises_as_in_networkx():
    with pytest.raises(TypeError, match="unhashable"):
        nx.descendants(nx.path_graph(3), [0], backend="direach")


def test_condensation_keeps_the_order_of_edges():
    G = support.random_digraph(5000, 6000, 4)
    ours, theirs = (nx.condensation(G, backend=name) for name in ("direach", "networkx"))
    assert list(ours.edges) == list(theirs.edges)
    assert list(ours.in_edges) == list(theirs.in_edges)
    assert list(ours.nodes(data=True)) == list(theirs.nodes(data=True))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_closure_is_an_independent_graph_with_the_attributes(kind):
    G = kind(name="chain")
    nx.add_path(G, "abcd", weight=2)
    G.nodes["a"]["colour"] = "red"
    assert_same("transitive_closure", G)
    closure = nx.transitive_closure(G, backend="direach")
    for weight, (*_, data) in enumerate(closure.edges(data=True)):
        data["weight"] = weight
    incoming = closure.in_edges if G.is_directed() else closure.edges
    assert sorted(weight for *_, weight in incoming(data="weight")) == list(range(6))
    assert G.size("weight") == 6


def test_closure_adds_edges_through_a_subclass():
    class Stamped(nx.DiGraph):
        def add_edges_from(self, edges, **attr):
            super().add_edges_from(edges, stamp=True, **attr)

    assert_same("transitive_closure", nx.path_graph(4, Stamped))


def test_given_topological_order_is_accepted():
    G = support.random_dag(30, 60, 5)
    assert_same("transitive_closure_dag", G, list(nx.topological_sort(G)))


@pytest.mark.parametrize("order", [[3, 2, 1, 0], [0, 1], [0, 1, 2, 2], [0, 1, 2, 3, 3]])
def test_other_orders_are_left_to_networkx(config, order):
    G = nx.path_graph(4, nx.DiGraph)
    with pytest.raises(NotImplementedError):
        nx.transitive_closure_dag(G, order, backend="direach")
    expected = nx.transitive_closure_dag(G, order).edges
    config.method = "sweep"
    with nxd.enable():
        assert nx.transitive_closure_dag(G, order).edges == expected


@pytest.mark.parametrize(
    ("name", "kind", "kwargs", "cause"),
    [
        ("condensation", nx.DiGraph, {"scc": [{0}, {1}, {2}]}, "components"),
        ("find_cycle", nx.Graph, {}, "directed"),
        ("find_cycle", nx.DiGraph, {"orientation": "ignore"}, "one way"),
        ("global_reaching_centrality", nx.DiGraph, {"weight": "w"}, "weight"),
        ("global_reaching_centrality", nx.Graph, {}, "undirected"),
        ("local_reaching_centrality", nx.DiGraph, {"v": 0, "paths": {0: [0]}}, "paths"),
        ("local_reaching_centrality", nx.Graph, {"v": 0}, "undirected"),
        ("transitive_closure", nx.DiGraph, {"reflexive": 1}, "reflexive"),
    ],
)
def test_unsupported_arguments_are_declined_with_a_reason(name, kind, kwargs, cause):
    G = nx.path_graph(3, kind)
    with pytest.raises(NotImplementedError) as refusal:
        getattr(nx, name)(G, **kwargs, backend="direach")
    assert cause in str(refusal.value.__cause__)


def test_generators_are_lazy():
    G = nx.DiGraph([(0, 1)])
    components = nx.strongly_connected_components(G, backend="direach")
    G.add_edge(1, 0)
    assert list(components) == [{0, 1}]
    ancestors = nx.all_pairs_lowest_common_ancestor(
        nx.path_graph(30000, nx.DiGraph), backend="direach"
    )
    assert list(itertools.islice(ancestors, 2)) == [((0, 0), 0), ((0, 1), 0)]


def test_closure_that_cannot_fit_is_refused(config):
    config.max_memory = 10**7
    with pytest.raises(MemoryError, match=r"499,500 edges.*iter_reachability"):
        nx.transitive_closure_dag(nx.path_graph(1000, nx.DiGraph), backend="direach")


@pytest.mark.parametrize("name", [name for name, row in FUNCTIONS.items() if row.rule != "always"])
def test_signature_is_networkx_own(name):
    def parameters(function):
        return [
            (p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()
        ]

    assert parameters(interface.implementation(name)) == parameters(getattr(nx, name).orig_func)


def test_reference_values_of_a_real_graph(real_graph):
    G = nxd.prepare(real_graph("grail_arxiv"))
    assert nx.transitive_reduction(G).number_of_edges() == 13_331
