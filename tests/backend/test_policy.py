"""We convert a graph when the calls on it have paid for that, and only then."""

import random

import networkx as nx
import pytest
import support

import nx_direach as nxd
from _nx_direach import FUNCTIONS
from nx_direach.backend import costs, interface, policy
from nx_direach.graph import convert


@pytest.fixture
def conversions(monkeypatch):
    """Turn the backend on, and list the graphs that it converts."""
    converted, from_networkx = [], convert.from_networkx
    monkeypatch.setattr(convert, "from_networkx", lambda G: converted.append(G) or from_networkx(G))
    with nxd.enable():
        yield converted


@pytest.fixture
def deep():
    return nx.path_graph(2000, nx.DiGraph)


def test_every_function_of_networkx_has_an_estimate():
    unpriced = FUNCTIONS.keys() - costs.POINT_QUERIES.keys() - costs.WHOLE_GRAPH.keys()
    assert unpriced == {"multi_source_reachability", "path_reachability"}


def test_tiny_graphs_are_never_converted(conversions):
    G = nx.path_graph(policy.TINY_GRAPH - 1, nx.DiGraph)
    for _ in range(50):
        nx.descendants(G, 0)
        nx.condensation(G)
    assert not conversions


@pytest.mark.parametrize(
    ("name", "args"),
    [
        ("descendants", [0]),
        ("ancestors", [1999]),
        ("has_path", [0, 1999]),
        ("descendants_at_distance", [0, 1500]),
    ],
)
def test_repeated_queries_pay_for_one_conversion(conversions, deep, name, args):
    function = getattr(nx, name)
    expected = function(deep, *args)
    assert not conversions
    assert all(function(deep, *args) == expected for _ in range(20))
    assert conversions == [deep]
    assert interface.should_run(name, (deep, *args), {}) is True


def test_cheap_whole_graph_calls_add_up_too(conversions):
    G = support.random_digraph(500, 5000, 0)
    assert not nx.is_directed_acyclic_graph(G)
    assert not conversions
    assert not any(nx.is_directed_acyclic_graph(G) for _ in range(5))
    assert conversions == [G]


def test_small_queries_pay_for_nothing(conversions, deep):
    for _ in range(300):
        nx.descendants(deep, 1995)
        nx.has_path(deep, 10, 12)
        nx.has_path(deep, 1999, 0)
        nx.descendants_at_distance(deep, 0, 2)
    assert not conversions


def test_small_queries_stay_with_networkx_after_conversion(deep):
    nxd.prepare(deep)
    assert "quickly" in interface.should_run("descendants", (deep, 1995), {})
    assert interface.should_run("descendants", (), {"G": deep, "source": 0}) is True


def test_graph_that_changes_between_calls_is_not_converted(conversions, deep):
    for node in range(50):
        assert nx.has_path(deep, node, 1999)
        deep.add_edge(node, node + 2)
    deep.add_edges_from((u, u + 3) for u in range(50) if nx.has_path(deep, u, 1999))
    assert not conversions


def test_point_queries_on_views_are_not_converted(conversions, deep):
    view = deep.reverse(copy=False)
    for _ in range(20):
        nx.descendants(view, 1999)
    assert not conversions


def test_point_queries_without_a_cache_are_not_converted(conversions, deep):
    nx.config.cache_converted_graphs = False
    for _ in range(20):
        nx.descendants(deep, 0)
    assert not conversions


@pytest.mark.parametrize(
    "name", ["transitive_closure", "transitive_reduction", "global_reaching_centrality"]
)
def test_heavy_functions_convert_at_once_even_on_views(conversions, name):
    view = support.random_dag(150, 600, 1).reverse(copy=False)
    getattr(nx, name)(view)
    assert conversions == [view]


def test_answers_that_networkx_finds_early_are_left_to_it(conversions, deep):
    deep.remove_edge(0, 1)
    for _ in range(10):
        assert not nx.is_strongly_connected(deep)
        assert not nx.is_semiconnected(deep)
    assert not conversions


def test_subclass_with_its_own_neighbours_is_left_to_networkx(conversions):
    class Shy(nx.DiGraph):
        def neighbors(self, node):
            return iter(())

    assert nx.number_strongly_connected_components(nx.cycle_graph(2000, Shy)) == 1
    assert not conversions


def test_networkx_own_closure_does_not_reconvert_its_growing_copy(conversions):
    nx.config.backend_priority.generators = []
    nx.transitive_closure_dag(nx.path_graph(150, nx.DiGraph))
    assert not conversions


def test_pinned_method_never_steps_aside(conversions, config):
    config.method = "bfs"
    assert nx.has_path(nx.DiGraph([(0, 1)]), 0, 1)
    assert len(conversions) == 1


def test_judging_a_call_consumes_no_iterator(deep):
    pairs = iter([(1, 2), (3, 4)])
    interface.should_run("all_pairs_lowest_common_ancestor", (deep, pairs), {})
    assert list(pairs) == [(1, 2), (3, 4)]


@pytest.mark.parametrize("converted", [False, True])
def test_bad_arguments_get_networkx_errors(conversions, deep, converted):
    if converted:
        nxd.prepare(deep)
    for _ in range(2 * policy.FIRST_PROBE):
        with pytest.raises(nx.NetworkXError, match="not in the digraph"):
            nx.descendants(deep, "unknown")
        with pytest.raises(TypeError, match="unhashable"):
            nx.ancestors(deep, [])
        with pytest.raises(TypeError, match="target"):
            nx.has_path(deep, 0)


def test_probe_stops_soon_after_its_limit():
    rng, G = random.Random(0), support.random_digraph(300, 450, 0)
    for _ in range(200):
        pair = rng.sample(range(300), 2)
        whole = costs.POINT_QUERIES["has_path"](float("inf"), G, *pair)
        bounded = costs.POINT_QUERIES["has_path"](50, G, *pair)
        assert bounded == whole if whole <= 50 else 50 < bounded <= whole


def test_kernels_load_only_once_calls_have_paid_for_it():
    support.run_python("""
        import sys
        import networkx as nx

        def loaded():
            return {"numpy", "scipy", "numba", "graphblas"} & sys.modules.keys()

        nx.config.backend_priority.algos = nx.config.backend_priority.generators = ["direach"]
        G = nx.path_graph(500, nx.DiGraph)
        nx.shortest_path(G, 0, 9), nx.condensation(G), [nx.descendants(G, 0) for _ in range(20)]
        assert hasattr(nx, "multi_source_reachability") and not loaded(), loaded()
        for _ in range(1000):
            nx.number_attracting_components(G.copy())
            if "numba" in loaded():
                break
        assert "numba" in loaded() and "graphblas" not in loaded()
    """)


def test_a_run_of_large_queries_is_trusted_only_for_a_while(conversions, deep):
    nxd.prepare(deep)

    def is_taken(source):
        return interface.should_run("descendants", (deep, source), {}) is True

    assert all(is_taken(0) for _ in range(200))
    small = [is_taken(1999) for _ in range(100)]
    assert small == sorted(small, reverse=True)
    assert 0 < sum(small) <= 32
