"""On any live graph, our searches give NetworkX's results, in its order, and raise its errors."""

import itertools
import random
from collections.abc import Iterator

import networkx as nx
import numpy as np
import pytest
import support

import nx_direach as nxd
from nx_direach.backend import cycles


class Wrapping(nx.DiGraph):
    def add_edge(self, u, v, weight=None):
        super().add_edge(u, v, weight=weight)


KINDS = [nx.DiGraph, nx.MultiDiGraph, Wrapping, nx.Graph, nx.MultiGraph]


def random_view(G, rng):
    def some(items, share=0.8):
        return [item for item in items if rng.random() < share]

    def by_attribute():
        # It raises for what the graph beneath does not show. It may show an edge one way only.
        hidden = set(some(G.edges, 0.2))
        return nx.subgraph_view(G, filter_edge=lambda *e: G.edges[e] == {} and e not in hidden)

    views = [
        lambda: G.subgraph(some(G)),
        lambda: G.subgraph(some(G, 0.3)),
        lambda: G.edge_subgraph(some(G.edges)),
        lambda: nx.restricted_view(G, some(G, 0.1), some(G.edges, 0.2)),
        lambda: nx.subgraph_view(G, filter_node=set(some(G)).__contains__),
        lambda: G.reverse(copy=False) if G.is_directed() else G.to_directed(as_view=True),
        lambda: G.to_undirected(as_view=True),
    ]
    return rng.choice(views + [by_attribute] * 2 * (G.is_directed() and type(G) is not Wrapping))()


def random_graphs(seed):
    """A graph, and views of views of it."""
    rng = random.Random(seed)
    G, n = KINDS[seed % len(KINDS)](), rng.randint(1, 9)
    G.add_nodes_from(rng.sample(range(n), n))
    edges = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(0, 3 * n))]
    G.add_edges_from(edges if seed % 3 else [sorted(e) for e in edges if e[0] != e[1]])
    graphs = [G]
    for _ in range(3):
        graphs.append(random_view(graphs[-1], rng))
    return graphs


def outcome(function, *args, **kwargs):
    try:
        result = function(*args, **kwargs)
        if isinstance(result, Iterator):
            return Iterator, list(itertools.islice(result, 200))
    except (nx.NetworkXException, TypeError) as error:
        return type(error), str(error)
    if isinstance(result, nx.Graph):
        return type(result), repr((result._node, result._succ, result._pred))
    return type(result), result


def assert_same(name, *args):
    expected = outcome(getattr(nx, name), *args, backend="networkx")
    assert outcome(getattr(nx, name), *args, backend="direach") == expected, (name, args)
    if name in nxd.__all__:
        assert outcome(getattr(nxd, name), *args) == expected, (name, args)


def assert_all_same(G, rng):
    def node():
        return rng.choice([*G, *G, *G, "unknown", []])

    def nodes():
        return {v for v in [*G, 99] if rng.random() < 0.2}

    for _ in range(2):
        assert_same("descendants", G, node())
        assert_same("ancestors", G, node())
        assert_same("has_path", G, node(), node())
        assert_same("descendants_at_distance", G, node(), rng.randrange(4))
        sort = rng.choice([None, None, sorted])
        for name in "bfs_edges", "bfs_tree":
            assert_same(name, G, node(), rng.random() < 0.5, rng.choice([None, 0, 1, 2.5]), sort)
        for name in "all_simple_paths", "all_simple_edge_paths":
            cutoff = rng.choice([None, None, -1, 0, 1, 2, 2.5, 4])
            assert_same(name, G, node(), rng.choice([node(), nodes(), 99]), cutoff)
        if G.is_directed():
            source = rng.choice([None, node(), list(nodes())])
            assert_same("find_cycle", G, source, rng.choice([None, "original", "reverse"]))
            assert_same("is_d_separator", G, node(), rng.choice([node(), nodes()]), nodes())
            assert_same("local_reaching_centrality", G, rng.choice([*G, "unknown"]))
    assert_same("is_directed_acyclic_graph", G)
    assert_same("is_strongly_connected", G)


@pytest.mark.parametrize("seeds", [range(start, 100, 5) for start in range(5)])
def test_views_of_views_of_a_graph_that_changes(seeds):
    for seed in seeds:
        graphs, rng = random_graphs(seed), random.Random(seed)
        for _ in range(2):
            for G in graphs:
                assert_all_same(G, rng)
            base = graphs[0]
            base.remove_edges_from(list(base.edges)[:1])
            base.add_edge(*rng.choices(list(base), k=2))


def test_separation_in_larger_dags():
    rng = random.Random(0)
    for seed in range(30):
        G = support.random_dag(25, 35, seed)
        for _ in range(20):
            chosen = rng.sample(range(25), rng.randint(3, 9))
            assert_same("is_d_separator", G, set(chosen[:2]), chosen[2], frozenset(chosen[3:]))


def test_first_cycle_and_paths_in_larger_graphs():
    rng = random.Random(0)
    for seed in range(40):
        G = support.random_dag(40, 80, seed, span=8)
        G.add_edges_from(rng.sample(range(40), 2) for _ in range(2))
        assert_same("find_cycle", G)
        for cutoff in None, 5:
            assert_same("all_simple_paths", G, rng.randrange(40), rng.sample(range(40), 2), cutoff)


def test_subgraph_of_a_multigraph_keeps_its_order_of_neighbours():
    G = nx.MultiDiGraph((0, v) for v in range(20, 0, -1))
    assert_same("bfs_edges", G.subgraph([0, 1, 2, 3]), 0)
    assert_same("all_simple_edge_paths", G.subgraph([0, 1, 2, 3]), 0, [1, 2, 3])


def test_filter_that_shows_an_undirected_edge_one_way():
    view = nx.subgraph_view(nx.ladder_graph(8), filter_edge=lambda u, v: u < v)
    for source, target in itertools.product([0, 3, 15], repeat=2):
        assert_same("all_simple_paths", view, source, target)
        assert_same("has_path", view, source, target)


class Counted(dict):
    """Rows that count how often they are opened."""

    opened = 0

    def __iter__(self):
        Counted.opened += 1
        return super().__iter__()


class CountedGraph(nx.DiGraph):
    adjlist_inner_dict_factory = Counted


def rows_opened(call):
    Counted.opened = 0
    with nxd.enable():
        outcome(call)
    return Counted.opened


def ladder(n):
    return CountedGraph((v, v + step) for v in range(n) for step in (1, 2))


def test_paths_keep_out_of_dead_ends():
    G = ladder(300)
    assert rows_opened(lambda: nx.all_simple_paths(G, 0, 5)) < 50
    assert rows_opened(lambda: nx.all_simple_edge_paths(G, 0, 200, cutoff=99)) < 1000
    G.add_edges_from(nx.complete_graph(range(300, 330), nx.DiGraph).edges)
    assert rows_opened(lambda: nx.all_simple_paths(G, 296, 299)) < 1000


def test_one_path_does_not_search_a_huge_graph():
    G = ladder(5000)
    assert rows_opened(lambda: next(nx.all_simple_paths(G, 4990, 4999))) < 50


@pytest.mark.parametrize("view_of", [lambda G: G, lambda G: G.subgraph(range(9))])
def test_paths_follow_a_change_between_two_of_them(view_of):
    def paths(backend):
        G = nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 5), (0, 6)])
        for path in nx.all_simple_paths(view_of(G), 0, 5, backend=backend):
            yield path
            G.add_edge(6, 5)

    assert list(paths("direach")) == list(paths("networkx")) == [[0, 1, 2, 3, 4, 5], [0, 6, 5]]


def test_search_for_a_cycle_opens_each_row_once():
    G = ladder(300).reverse()
    assert rows_opened(lambda: nx.find_cycle(G)) <= len(G)


def test_search_of_a_dense_graph_ends_when_it_has_every_node():
    G = nx.complete_graph(150, CountedGraph)
    for graph in G, G.subgraph(range(140)), nx.restricted_view(G, [7], []):
        assert rows_opened(lambda graph=graph: nx.descendants(graph, 0)) < 20


def test_acyclicity_is_remembered_until_the_graph_changes(monkeypatch):
    searches, search = [], cycles._first_cycle
    monkeypatch.setattr(cycles, "_first_cycle", lambda *args: searches.append(1) or search(*args))
    G = nx.path_graph(5, nx.DiGraph)
    assert all(nx.is_d_separator(G, 0, 4, z, backend="direach") for z in (1, 2, 3))
    assert len(searches) == 1
    with pytest.raises(nx.NetworkXError):
        G.add_edges_from([(4, 0), ()])
    with pytest.raises(nx.NetworkXError, match="acyclic"):
        nx.is_d_separator(G, 0, 4, 1, backend="direach")


def test_generators_start_at_their_first_item():
    G = nx.DiGraph()
    edges = nx.bfs_edges(G, 0, backend="direach")
    paths = nx.all_simple_paths(G, 0, 1, backend="direach")
    G.add_edge(0, 1)
    assert (list(edges), list(paths)) == ([(0, 1)], [[0, 1]])


def test_a_row_that_changes_during_a_traversal_raises():
    G = nx.path_graph(4, nx.DiGraph)
    with pytest.raises(RuntimeError, match="changed size"):
        for _, child in nx.bfs_edges(G, 0, backend="direach"):
            G.add_edge(child, 0)


def test_subclass_with_its_own_edges_is_left_to_networkx():
    class Sorted(nx.DiGraph):
        def edges(self, node, **kwargs):
            return sorted((node, head) for head in self[node])

    with nxd.enable():
        assert list(nx.all_simple_paths(Sorted([(0, 2), (0, 1)]), 0, [1, 2])) == [[0, 1], [0, 2]]


@pytest.mark.parametrize("form", [nxd.prepare, nx.to_scipy_sparse_array, nx.to_numpy_array])
def test_direct_calls_take_every_kind_of_graph(form):
    G = support.random_digraph(12, 16, 0)
    for node in [*G, 99]:
        assert outcome(nxd.descendants, form(G), node) == outcome(nx.descendants, G, node)
        assert outcome(nxd.ancestors, form(G), node) == outcome(nx.ancestors, G, node)
        assert outcome(nxd.has_path, form(G), 0, node) == outcome(nx.has_path, G, 0, node)


def with_and_without_backend(program):
    expected = program()
    with nxd.enable():
        assert program() == expected
    return expected


def test_paths_ignore_a_filter_that_fails_where_networkx_never_looks():
    G = nx.DiGraph([(7, 2)])
    G.add_edges_from([(0, 1), (1, 2), (1, 3), (3, 2)], weight=1)
    view = nx.subgraph_view(G, filter_edge=lambda u, v: G[u][v]["weight"])
    assert len(with_and_without_backend(lambda: list(nx.all_simple_paths(view, 0, 2)))) == 2
    with pytest.raises(KeyError):
        list(nx.all_simple_paths(view, 7, 2, backend="direach"))


@pytest.mark.parametrize(
    ("kind", "moment", "change"),
    [
        (nx.MultiDiGraph, (0, 1), lambda G: G.remove_edge(1, 3)),
        (nx.DiGraph, (1, 3), lambda G: G.remove_node(2)),
    ],
)
def test_a_traversal_of_a_view_bears_the_changes_that_networkx_bears(kind, moment, change):
    def program():
        G, edges = kind([(0, 1), (0, 2), (1, 3), (3, 4)]), []
        for edge in nx.bfs_edges(G.subgraph(range(5)), 0):
            edges.append(edge)
            if edge == moment:
                change(G)
        return edges

    assert moment in with_and_without_backend(program)


@pytest.mark.parametrize("has_cache", [True, False])
def test_paths_follow_a_bulk_method_that_they_feed(has_cache):
    def program():
        G, paths = nx.DiGraph([(0, 1), (0, 2), (0, 3), (1, 9), (2, 9), (3, 4)]), []
        if not has_cache:
            G.__networkx_cache__ = None
        found = (paths.append(path) or path for path in nx.all_simple_paths(G, 0, 9))
        G.add_edges_from((4, 9) for path in found if path == [0, 2, 9])
        return paths

    assert [0, 3, 4, 9] in with_and_without_backend(program)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("moment", [0, 5, 6, 20])
def test_a_long_row_gets_its_dead_ends_back_when_they_open(kind, moment):
    def program():
        G, paths = kind((v, v + step) for v in range(8) for step in (1, 2)), []
        G.add_edges_from((8, leaf) for leaf in [*range(100, 120), "end", *range(120, 140)])
        for count, path in enumerate(nx.all_simple_paths(G, 0, "end")):
            paths.append(path)
            if count == moment:
                G.add_edges_from([(105, "end"), (125, "end")])
        return paths

    assert with_and_without_backend(program)[-1][-2] == 125


def test_a_numpy_source_comes_back_as_the_node():
    found = nxd.reachable_from(nx.path_graph(3, nx.DiGraph), list(np.arange(1, 2)))
    assert [type(node) for node in found] == [int, int]
