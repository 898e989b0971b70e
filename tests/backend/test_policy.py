"""We convert a graph when the calls on it have paid for that, and only then."""

import sys

import networkx as nx
import pytest
import support

import nx_direach as nxd
from nx_direach.backend import interface, policy
from nx_direach.inputs import convert
from nx_direach.live import searches as live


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


def test_cheap_whole_graph_calls_add_up_too(conversions):
    G = nx.cycle_graph(100, nx.DiGraph)
    assert nx.number_strongly_connected_components(G) == 1
    assert not conversions
    assert all(nx.number_strongly_connected_components(G) == 1 for _ in range(5))
    assert conversions == [G]


def test_tiny_answers_do_not_hide_the_huge_ones(conversions, deep):
    for _ in range(10):
        assert all(len(nx.descendants(deep, 1995)) == 4 for _ in range(100))
        assert len(nx.descendants(deep, 0)) == 1999
    assert conversions == [deep]


def test_all_kinds_of_call_pay_into_one_account(conversions, deep):
    nx.descendants(deep, 0), nxd.ancestors(deep, 1999), nxd.has_path(deep, 0, 1999)
    assert not conversions
    nxd.reachable_from(deep, 0), nx.local_reaching_centrality(deep, 0), nx.descendants(deep, 0)
    assert conversions == [deep]


def test_small_queries_pay_for_nothing(conversions, deep):
    for _ in range(300):
        nx.descendants(deep, 1995)
        nx.has_path(deep, 10, 12)
        nx.has_path(deep, 1999, 0)
        nx.descendants_at_distance(deep, 0, 2)
    assert not conversions


def test_small_queries_stay_on_the_live_graph_after_conversion(deep):
    nxd.prepare(deep)
    assert live.reach(deep, [1997]) == {1997, 1998, 1999}
    assert live.has_path(deep, 3, 5) is True
    assert live.reach(deep, [0]) is live.has_path(deep, 0, 1999) is None


def test_many_searches_go_over_to_a_conversion_only_if_their_answers_are_large(deep):
    assert not live.reach_each(deep, [{node} for node in range(1000)])
    assert not live.reach_each(deep.reverse(copy=False), [{node} for node in range(1000, 2000)])
    found = [{node} for node in range(1, 1000)]
    assert live.reach_each(deep, found, reverse=True, cutoff=1)
    assert found == [{node, node - 1} for node in range(1, 1000)]


def test_graph_that_changes_between_calls_is_not_converted(conversions, deep):
    for node in range(50):
        assert nx.has_path(deep, node, 1999)
        deep.add_edge(node, node + 2)
    deep.add_edges_from((u, u + 3) for u in range(50) if nx.has_path(deep, u, 1999))
    assert not conversions


def test_point_queries_on_views_are_not_converted(conversions, deep):
    view = deep.reverse(copy=False)
    for _ in range(20):
        nx.descendants(view, 1999), nxd.reachable_from(view, [1999])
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
        assert nx.is_directed_acyclic_graph(deep)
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
    for _ in range(3):
        with pytest.raises(nx.NetworkXError, match="not in the digraph"):
            nx.descendants(deep, "unknown")
        with pytest.raises(TypeError, match="unhashable"):
            nx.ancestors(deep, [])
        with pytest.raises(TypeError, match="target"):
            nx.has_path(deep, 0)


def test_kernels_load_only_once_calls_have_paid_for_it():
    support.run_python("""
        import sys
        import networkx as nx

        def loaded():
            return {"numpy", "scipy", "numba", "graphblas"} & sys.modules.keys()

        nx.config.backend_priority.algos = nx.config.backend_priority.generators = ["direach"]
        G = nx.path_graph(500, nx.DiGraph)
        nx.shortest_path(G, 0, 9), nx.condensation(G), [nx.descendants(G, 0) for _ in range(20)]
        import nx_direach as nxd
        nxd.reachable_from(G, [0]), nxd.has_path(G, 0, 400), nx.is_d_separator(G, 0, 2, 1)
        nx.bfs_tree(G, 0), list(nx.all_simple_paths(G, 0, 9)), nx.is_strongly_connected(G)
        assert hasattr(nx, "multi_source_reachability") and not loaded(), loaded()
        for _ in range(1000):
            nx.number_attracting_components(G.copy())
            if "numba" in loaded():
                break
        assert "numba" in loaded() and "graphblas" not in loaded()
    """)


PLAIN_CALLS = """
    import networkx as nx, nx_direach as nxd
    nxd.enable()
    {before}
    G = nx.gn_graph(3000, seed=0)
    nx.add_path(G, range(2999, 2400, -1))
    assert nx.transitive_reduction(G).edges <= G.edges
    assert len(list(nx.strongly_connected_components(G))) == 3000
    right = nx.descendants(G, 2999)
    assert all(nx.descendants(G, 2999) == right and nx.has_path(G, 2999, 2401) for _ in range(50))
    assert nx.is_directed_acyclic_graph(G) and nx.lowest_common_ancestor(G, 2500, 2501) == 2501
"""


def test_plain_calls_work_without_the_compiler():
    before = "nxd.prepare(nx.path_graph(3))"
    support.run_python(PLAIN_CALLS.format(before=before), NUMBA_DISABLE_JIT="1")


@pytest.mark.parametrize(
    "obstacle",
    [
        "import sys; sys.modules['numba'] = None",
        pytest.param(
            "import resource; resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limits"),
        ),
    ],
)
def test_plain_calls_work_if_the_kernels_cannot_load(obstacle):
    is_due = "from nx_direach.runtime import loading; loading._LOADING_COST = 0"
    support.run_python(PLAIN_CALLS.format(before=f"{is_due}; {obstacle}"))


def test_a_subgraph_beside_a_hidden_hub_is_judged_by_what_it_shows():
    M = nx.path_graph(policy.TINY_GRAPH, nx.MultiDiGraph)
    M.add_edges_from([(0, "hub"), *(("hub", f"spoke {i}") for i in range(300))])
    with nxd.enable():
        assert nx.is_semiconnected(M.subgraph(range(policy.TINY_GRAPH)))


def test_a_connected_graph_pays_through_networkx_s_own_call(conversions, deep):
    assert nx.is_semiconnected(deep)
    assert conversions == [deep]
    assert interface.should_run("is_semiconnected", (deep,), {}) is True
