"""A prepared graph reads as a frozen NetworkX graph does, and loses no write."""

import contextlib
import copy
import gc
import io
import json
import pickle
import weakref

import networkx as nx
import pytest
from hypothesis import given
from support import graphs

import nx_direach as nxd

ROADS = [("a", "b", 5), ("b", "c", 7), ("a", "c", 40), ("c", "d", 1.5)]


def roads(kind=nx.DiGraph):
    G = kind()
    G.add_weighted_edges_from(ROADS, "km")
    return G.copy()


def contents(G):
    rows = [G.adj, G.pred] if G.is_directed() else [G.adj]
    return list(G.nodes(data=True)), [[(u, list(each[u].items())) for u in G] for each in rows]


@pytest.fixture(params=["unfilled", "filled"])
def graph(request):
    graph = nxd.prepare(roads(), edge_attr="km")
    if request.param == "filled":
        graph.adjacency()
    return graph


@given(graphs())
def test_methods_and_views_equal_those_of_a_copy(G):
    G = (nx.DiGraph if G.is_directed() else nx.Graph)(G).copy()
    for place, (_, _, data) in enumerate(G.edges(data=True)):
        data.update({"km": place} if place % 3 else {})
    some = list(G)[::2]
    views = [
        lambda G: G,
        lambda G: G.subgraph(some),
        lambda G: G.subgraph(some).subgraph(some[1:]),
        lambda G: G.edge_subgraph(list(G.edges)[::2]),
        lambda G: nx.restricted_view(G, some[:1], list(G.edges)[:1]),
        lambda G: G.reverse(copy=False) if G.is_directed() else G.to_directed(as_view=True),
        lambda G: G.copy(as_view=True),
    ]
    reads = [
        contents,
        lambda G: (len(G), G.order(), G.size(), G.size("km"), G.number_of_edges(), G.name),
        lambda G: (list(G.degree), list(G.degree(some, "km")), [G.degree(v) for v in G]),
        lambda G: [(u, list(row.items())) for u, row in G.adjacency()],
        lambda G: [(G.has_edge(u, v), G.get_edge_data(u, v, 0)) for u in some for v in some],
        lambda G: [G.number_of_edges(u, v) for u in G for v in some],
        lambda G: (list(G.edges(data="km", default=-1)), list(G.nbunch_iter([*some, "unknown"]))),
        lambda G: ([] in G, G.has_node([]), "unknown" in G, set(some) - G.nodes),
        lambda G: [contents(H) for H in (G.copy(), G.to_directed(), G.to_undirected())],
        lambda G: {v: nxd.descendants(G, v) | {v} for v in G},
        lambda G: nxd.multi_source_reachability(G, list(G)[:2]).to_dict(),
        lambda G: nxd.descendant_counts(G),
    ]
    edge_attr = "km" if G.size() > 1 else None
    for view in views:
        for read in reads:
            assert read(view(nxd.prepare(G, edge_attr=edge_attr))) == read(view(G))


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
def test_it_is_a_frozen_graph_whose_copies_are_ordinary(kind):
    graph = nxd.prepare(roads(kind), edge_attr="km")
    assert isinstance(graph, nxd.ReachGraph) and isinstance(graph, kind) and nx.is_frozen(graph)
    assert isinstance(graph, nx.DiGraph) == graph.is_directed() == (kind is nx.DiGraph)
    assert nx.freeze(graph) is graph
    for H in graph.copy(), kind(graph), graph.subgraph("abcd").copy(), graph.__class__(graph):
        assert type(H) is kind and not nx.is_frozen(H) and contents(H) == contents(graph)
        H.nodes["a"]["size"] = H.edges["a", "b"]["km"] = H.graph["name"] = 1
        assert H.nodes["b"] == {} and H.edges["b", "c"] == {"km": 7}
    assert contents(graph) == contents(roads(kind)) and graph.graph == {}


def test_the_class_names_the_way_to_make_one():
    with pytest.raises(TypeError, match=r"prepare or nx_direach\.from_edges"):
        nxd.ReachGraph([(0, 1)])


@pytest.mark.parametrize(
    "change",
    [
        *(lambda G, m=m: getattr(G, m)("a") for m in ("add_node", "remove_node")),
        *(lambda G, m=m: getattr(G, m)("ab") for m in ("add_nodes_from", "remove_nodes_from")),
        *(lambda G, m=m: getattr(G, m)("a", "b") for m in ("add_edge", "remove_edge")),
        *(lambda G, m=m: getattr(G, m)(["ab"]) for m in ("add_edges_from", "remove_edges_from")),
        *(lambda G, m=m: getattr(G, m)() for m in ("clear", "clear_edges")),
        lambda G: G.add_weighted_edges_from(ROADS),
        lambda G: G.update(["ad"]),
        lambda G: nx.add_path(G, "xy"),
        lambda G: nx.relabel_nodes(G, {"a": "z"}, copy=False),
        lambda G: nx.contracted_nodes(G, "a", "b", copy=False),
        lambda G: nx.path_graph(2, create_using=G),
    ],
)
def test_a_change_raises(graph, change):
    with pytest.raises(nx.NetworkXError, match="Frozen graph can't be modified"):
        change(graph)
    assert contents(graph) == contents(roads())


@pytest.mark.parametrize(
    "write",
    [
        lambda d: d.__setitem__("x", 1),
        lambda d: d.update(x=1),
        lambda d: d.setdefault("x", 1),
        lambda d: d.__ior__({"x": 1}),
        lambda d: d.__delitem__(next(iter(d), "x")),
        lambda d: d.popitem(),
    ],
)
def test_a_write_to_any_of_its_dicts_names_copy(graph, write):
    for G in graph, graph.subgraph("ab"), graph.reverse(copy=False).reverse(copy=False):
        for each in G.graph, G.nodes["a"], G.edges["a", "b"], G["a"]["b"], G.pred["b"]["a"]:
            with pytest.raises(nx.NetworkXError, match=r"copy\(\)"):
                write(each)
    with pytest.raises(nx.NetworkXError, match=r"copy\(\)"):
        write(dict(graph.adjacency())["a"])


@pytest.mark.parametrize(
    "write",
    [
        lambda G: G.edges["a", "b"].pop("km"),
        lambda G: G.edges["a", "b"].clear(),
        lambda G: setattr(G, "name", "roads"),
        lambda G: setattr(G, "graph", {"name": "roads"}),
        lambda G: nx.set_node_attributes(G, 1, "size"),
        lambda G: nx.set_edge_attributes(G, {("a", "b"): {"km": 1}}),
        lambda G: nx.stochastic_graph(G, copy=False, weight="km"),
        lambda G: nx.stochastic_graph(G, copy=False, weight="km", backend="networkx"),
    ],
)
def test_other_writes_name_copy(graph, write):
    with pytest.raises(nx.NetworkXError, match=r"copy\(\)"):
        write(graph)
    assert contents(graph) == contents(roads())


def test_a_copy_of_an_attribute_dict_is_the_caller_s_own(graph):
    for make in dict, copy.copy, copy.deepcopy, lambda d: d.copy(), lambda d: d | {}:
        assert type(own := make(graph.edges["a", "b"])) is dict and own == {"km": 5}


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_deep_copies_and_pickles(graph, duplicate):
    twin = duplicate(graph)
    assert type(twin) is type(graph) and contents(twin) == contents(graph)
    assert nx.dijkstra_path(twin, "a", "c", "km") == ["a", "b", "c"]
    backwards = duplicate(graph.reverse(copy=False))
    assert contents(backwards) == contents(roads().reverse(copy=False))
    with pytest.raises(nx.NetworkXError):  # or the write would show on every node
        backwards.nodes["a"]["size"] = 1
    assert list(duplicate(graph.nodes)) == list("abcd")
    assert list(duplicate(graph.edges(data="km"))) == list(roads().edges(data="km"))


def test_its_views_outlive_it():
    views = [getattr(nxd.from_edges([(0, 1)]), name) for name in ("edges", "nodes", "degree")]
    gc.collect()
    assert list(map(list, views)) == [[(0, 1)], [0, 1], [(0, 1), (1, 1)]]
    assert (len(views[0]), list(views[0](0, data=True))) == (1, [(0, 1, {})])


def test_a_pickle_does_not_carry_the_rows():
    graph = nxd.prepare(roads(), edge_attr="km")
    before = len(pickle.dumps(graph))
    nx.pagerank(graph), graph.degree("a"), graph.adjacency()
    assert len(pickle.dumps(graph)) == before


def test_reading_makes_no_cycle_that_would_keep_the_arrays():
    graph = nxd.prepare(roads(), edge_attr="km")
    list(graph.successors("a")), graph.adjacency(), nx.descendants(graph, "a")
    list(graph.edges), graph.adj["a"], graph.nodes["a"]
    arrays = weakref.ref(graph.digraph)
    gc.collect(), gc.disable()
    try:
        del graph
        assert arrays() is None
    finally:
        gc.enable()


@pytest.mark.parametrize(
    "write",
    [
        *(nx.write_adjlist, nx.write_multiline_adjlist, nx.write_edgelist, nx.write_gml),
        *(nx.write_weighted_edgelist, nx.write_graphml_xml, nx.write_gexf, nx.write_pajek),
        lambda G, file: file.write(json.dumps(nx.node_link_data(G, edges="edges")).encode()),
        lambda G, file: file.write(json.dumps(nx.adjacency_data(G)).encode()),
        lambda G, file: file.write(json.dumps(nx.cytoscape_data(G)).encode()),
        lambda G, file: file.write("".join(nx.generate_network_text(G)).encode()),
        lambda G, file: file.write(nx.to_latex(G, nx.circular_layout(G)).encode()),
    ],
)
def test_writers(graph, write):
    def written(G):
        write(G, file := io.BytesIO())
        return [line for line in file.getvalue().splitlines() if b"GMT" not in line]

    assert written(graph) == written(graph.copy()) != []


def test_drawing(graph):
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    def pixels(G):
        canvas, places = FigureCanvasAgg(Figure((2, 2))), nx.spring_layout(G, seed=1, weight="km")
        nx.draw_networkx(G, places, ax=(axes := canvas.figure.subplots()))
        nx.draw_networkx_edge_labels(G, places, nx.get_edge_attributes(G, "km"), ax=axes)
        return canvas.print_to_buffer()

    assert pixels(graph) == pixels(graph.copy())


@pytest.mark.parametrize("way", [None, {"patch": True}, {"patch": False}])
@pytest.mark.parametrize(
    "call",
    [
        *(nx.compose, nx.intersection, nx.difference, nx.disjoint_union, nx.tensor_product),
        lambda G, H: nx.compose_all([G, H]),
        lambda G, H: nx.compose(G=G, H=H),
        lambda G, H: nx.empty_graph(nx.is_isomorphic(G, H) + 1),
    ],
)
def test_functions_of_two_graphs_take_either_kind_in_either_place(graph, call, way):
    other = nx.transitive_reduction(graph)
    expected = call(roads(), other), call(other, roads()), call(roads(), roads())
    with nxd.enable(**way) if way else contextlib.nullcontext():
        found = call(graph, other), call(other, graph), call(graph, graph)
    assert all(map(nx.utils.graphs_equal, found, expected))


@pytest.mark.parametrize("backend", [None, "networkx"])
@pytest.mark.parametrize("fallback_to_nx", [False, True])
def test_a_function_that_changes_its_input_for_a_moment(backend, fallback_to_nx):
    nx.config.fallback_to_nx = fallback_to_nx
    G = nx.DiGraph([(0, 1, {"weight": 1}), (1, 0, {"weight": -2})])
    graph = nxd.prepare(G, edge_attr="weight")
    assert nx.negative_edge_cycle(graph, backend=backend)
    assert contents(graph) == contents(G)


def test_simple_paths_on_a_view_keep_what_they_have_found_out(monkeypatch):
    from nx_direach.backend import simple_paths

    graph, searches = nxd.prepare(nx.complete_graph(5, nx.DiGraph)), []
    search = simple_paths._search_back
    monkeypatch.setattr(simple_paths, "_search_back", lambda *a: searches.append(1) or search(*a))
    assert len(list(nx.all_simple_paths(graph.subgraph(range(4)), 0, 3, backend="direach"))) == 5
    assert len(searches) == 1
