"""Every NetworkX function that we serve takes a prepared graph, whatever its other arguments."""

import contextlib
import random
import warnings

import networkx as nx
import pytest
import support
from calls import SERVED, arguments, outcome

import nx_direach as nxd
from nx_direach.backend import graph_building
from nx_direach.graph import networkx_view

pytestmark = pytest.mark.filterwarnings(
    "ignore:\\s*single_target_shortest:FutureWarning", "ignore:weight='weight' names an attribute"
)

# A copy lists each node's predecessors in the order of the nodes, as a prepared graph does.
GRAPHS = [
    nx.relabel_nodes(support.random_digraph(8, 14, 1), "v{}".format).copy(),
    support.random_dag(8, 14, 2).copy(),
    nx.DiGraph([((0, 1), "a"), ("a", 2), ("a", 3.5)]),
    nx.Graph(support.random_digraph(8, 10, 3)),
    nx.path_graph(4),
    nx.DiGraph(),
]


def comparable(name, G, found):
    """Without what the manual says may differ from NetworkX."""
    if name.startswith("transitive") and isinstance(found, tuple):
        return *found[:3], {edge if G.is_directed() else frozenset(edge) for edge in found[3]}
    return found


@pytest.mark.parametrize("way", ["plain", "enabled", "named"])
@pytest.mark.parametrize("name", SERVED)
def test_answers_equal_networkx(name, way, monkeypatch):
    monkeypatch.setattr(
        graph_building, "to_networkx", graph_building.to_networkx if "clos" in name else None
    )
    for G in GRAPHS:
        prepared = nxd.prepare(G)
        for kwargs in arguments(name, G):
            expected = outcome(name, G, **kwargs, backend="networkx")
            with nxd.enable() if way == "enabled" else contextlib.nullcontext():
                found = outcome(
                    name, prepared, **kwargs, backend=(way == "named" and "direach") or None
                )
            assert comparable(name, G, found) == comparable(name, G, expected), (G.edges, kwargs)


@pytest.mark.parametrize("orientation", [None, "reverse"])
def test_the_first_cycle_of_larger_graphs(orientation):
    rng = random.Random(0)
    for seed in range(60):
        G = support.random_dag(40, 70, seed, span=8)
        G.add_edges_from(rng.choices(range(40), k=2) for _ in range(seed % 4))
        for source in None, rng.randrange(40), rng.sample(range(40), 3):
            call = {"source": source, "orientation": orientation}
            expected = outcome("find_cycle", G.copy(), **call)
            assert outcome("find_cycle", nxd.prepare(G), **call) == expected


def test_calls_on_a_large_table_read_only_the_rows_that_they_need(monkeypatch):
    graph = nxd.from_edges([*((v // 2, v) for v in range(1, 20_000)), (19_999, 9_999)])
    opened, open_row = [], networkx_view._Row
    monkeypatch.setattr(networkx_view, "_Row", lambda *a: opened.append(1) or open_row(*a))
    assert nx.find_cycle(graph) == [(9_999, 19_999), (19_999, 9_999)]
    assert list(nx.all_simple_paths(graph, 5000, 10_001)) == [[5000, 10_001]]
    assert list(nx.bfs_edges(graph, 5000)) == [(5000, 10_000), (5000, 10_001)]
    assert nx.find_cycle(graph, 19_999, "ignore")
    assert len(opened) < 50


@pytest.fixture
def roads():
    nx.config.fallback_to_nx = True
    return nxd.from_edges([("a", "b"), ("b", "c"), ("a", "c")])


@pytest.mark.parametrize("on", [False, True])
@pytest.mark.parametrize(
    "call",
    [
        lambda G: nx.shortest_path_length(G, "a", "c", weight="km"),
        lambda G: nx.shortest_path(G, "a", "c", "km"),
        lambda G: nx.dag_longest_path(G, weight="km"),
        lambda G: nx.closeness_centrality(G, distance="km"),
        lambda G: nx.ego_graph(G, "a", distance="km"),
        lambda G: list(nx.node_attribute_xy(G, "km")),
        lambda G: list(nx.edge_boundary(G, ["a"], data="km")),
        lambda G: nx.weisfeiler_lehman_subgraph_hashes(nxd.prepare(nx.DiGraph()), node_attr="km"),
        lambda G: G.edges(data="km", default=1),
        lambda G: G.edges.data("km"),
        lambda G: G.nodes(data="km"),
    ],
)
def test_an_argument_that_names_an_attribute_gets_one_warning(roads, call, on):
    with nxd.enable() if on else contextlib.nullcontext(), pytest.warns() as caught:
        call(roads)
    [warning] = [each for each in caught if "prepared graph" in str(each.message)]
    assert "='km' names an attribute" in str(warning.message)
    assert warning.filename == __file__


def test_the_warning_explains_networkx_s_error_for_a_missing_attribute(roads):
    with pytest.warns(UserWarning, match="weight='km'"), pytest.raises(KeyError):
        nx.local_reaching_centrality(roads, "a", weight="km")
    with pytest.warns(UserWarning, match="weight='km'"), pytest.raises(KeyError):
        nx.global_reaching_centrality(roads, "km")


def test_a_function_that_is_all_about_weights_warns_of_its_default_too(roads):
    with pytest.warns(UserWarning, match="weight='weight'"):
        assert nx.dijkstra_path_length(roads, "a", "c") == 1


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph, "view", "table"])
def test_a_default_or_a_function_gets_a_warning_if_data_was_dropped(roads, kind):
    G = (kind if kind is nx.MultiDiGraph else nx.DiGraph)()
    G.add_weighted_edges_from([("a", "b", 5), ("b", "c", 7), ("a", "c", 40)])
    if kind == "table":
        graph = nxd.from_edges(nx.to_pandas_edgelist(G))
    else:
        graph = nxd.prepare(G.subgraph("abc") if kind == "view" else G)
    for each in graph, nxd.without_edges(graph):
        with pytest.warns(UserWarning, match="weight='weight' names an attribute"):
            assert nx.dag_longest_path_length(each) == 2
        with pytest.warns(UserWarning, match="weight is a function.* dropped 'weight'"):
            assert nx.shortest_path_length(each, "a", "c", lambda u, v, d: d.get("weight", 1)) == 1
    with pytest.warns(UserWarning, match="edge_match is a function"):
        assert nx.is_isomorphic(graph, graph, edge_match=lambda a, b: a == b)


def test_calls_that_name_no_attribute_get_no_warning(roads):
    km = {("a", "b"): 5, ("b", "c"): 7, ("a", "c"): 40}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert nx.shortest_path_length(roads, "a", "c", lambda u, v, _: km[u, v]) == 12
        assert nx.shortest_path(roads, "a", "c") == ["a", "c"]
        assert nx.dijkstra_path_length(roads, "a", "c", weight=None) == 1
        assert nx.dag_longest_path_length(roads) == 2
        assert len(roads.edges(data=True)) == len(roads.nodes.data()) == 3


@pytest.mark.parametrize(
    "view",
    [
        *(nx.subgraph_view, nx.reverse_view, nx.to_directed, nx.to_undirected),
        lambda G: nx.restricted_view(G, ["b"], []),
        lambda G: nx.induced_subgraph(G, ["a"]),
        lambda G: nx.subgraph(G, ["a"]),
        lambda G: nx.edge_subgraph(G, [("a", "b")]),
        lambda G: nx.graphviews.generic_graph_view(G, nx.DiGraph),
        lambda G: G.reverse(copy=False),
    ],
)
def test_networkx_s_views_name_a_remedy_that_works(roads, view):
    with pytest.raises(TypeError, match=r"nx\.DiGraph\(prepared\)"):
        view(roads)
    assert "a" in view(nx.DiGraph(roads))
    assert not hasattr(roads, "subgraph")
