"""A generator whose graph is changed between two items goes on, or fails, as NetworkX's does."""

import itertools
import random

import networkx as nx
import pytest
import support

import nx_direach as nxd

SIZE = 9


def some_nodes(rng, count):
    return rng.sample(range(SIZE), count)


ARGUMENTS = {
    "all_pairs_lowest_common_ancestor": lambda rng: [],
    "all_pairs_shortest_path_length": lambda rng: [rng.choice([None, 2])],
    "all_simple_edge_paths": lambda rng: [0, some_nodes(rng, 3), rng.choice([None, 3])],
    "all_simple_paths": lambda rng: [0, some_nodes(rng, 3), rng.choice([None, 3])],
    "attracting_components": lambda rng: [],
    "bfs_edges": lambda rng: [0, rng.random() < 0.3],
    "strongly_connected_components": lambda rng: [],
}
FORMS = {
    "graph": lambda G: G,
    "subgraph": lambda G: G.subgraph(range(SIZE - 1)),
    "filtered": lambda G: nx.subgraph_view(G, filter_edge=lambda u, v, *_: (u + v) % 5),
}


def change(G, rng, is_dag):
    edge, kind = sorted(some_nodes(rng, 2), reverse=not is_dag and rng.random() < 0.3), rng.random()
    if kind < 0.25 and all(node in G for node in edge):
        G.add_edge(*edge)
    elif kind < 0.5:
        G.remove_edges_from([edge])
    elif kind < 0.65:
        G.remove_nodes_from(edge[1:])


def story(name, kind, form, seed, backend):
    """The items, and the class of the error that ends them."""
    rng, is_dag = random.Random(seed), "ancestor" in name
    G = nx.empty_graph(SIZE, kind)
    for _ in range(rng.randint(6, 24)):
        G.add_edge(*sorted(some_nodes(rng, 2), reverse=not is_dag and rng.random() < 0.3))
    if seed % 2:
        nxd.prepare(G)
    items, quiet = [], rng.choice([0, 0, 2, 12])
    try:
        found = getattr(nx, name)(FORMS[form](G), *ARGUMENTS[name](rng), backend=backend)
        for item in itertools.islice(found, 60):
            items.append(item)
            if len(items) > quiet:
                change(G, rng, is_dag)
    except (nx.NetworkXException, KeyError, RuntimeError) as error:
        items.append(type(error))
    return items


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("name", ARGUMENTS)
def test_random_changes_between_items(name, kind, form):
    for seed in range(100):
        expected = story(name, kind, form, seed, "networkx")
        found = story(name, kind, form, seed, "direach")
        if "strongly" in name and form != "graph" and expected[-1] in (RuntimeError, KeyError):
            # NetworkX trips over a row beneath the view. We go on.
            found, expected = found[: len(expected) - 1], expected[:-1]
        assert found == expected, seed


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("nodes", ["abc", [1, 2, 3]])
def test_removing_the_nodes_of_each_path(kind, nodes):
    def paths(backend):
        G, found = nx.path_graph(nodes, kind), []
        try:
            for path in nx.all_simple_paths(G, nodes[0], list(nodes), backend=backend):
                found.append(path)
                G.remove_nodes_from(path)
        except nx.NetworkXError as error:
            found.append(str(error))
        return found

    assert paths("direach") == paths("networkx")


def test_hiding_each_node_that_a_traversal_finds_does_not_cut_it_short():
    def edges(backend):
        G, done = support.random_digraph(60, 3000, 0), set()
        nx.add_path(G, [59, *range(60, 120)])
        view = nx.subgraph_view(G, filter_node=lambda node: node not in done)
        found = nx.bfs_edges(view, 0, backend=backend)
        return [(edge, done.update({edge[1]} & set(range(0, 59, 2)))) for edge in found]

    assert edges("direach") == edges("networkx")


def test_labelling_components_as_they_come_goes_on_in_the_graph_itself(monkeypatch):
    monkeypatch.setattr("nx_direach.backend.components._ChangingGraph.__iter__", None)
    G, found = support.random_digraph(300, 500, 1), []
    for component in nx.strongly_connected_components(G, backend="direach"):
        nx.set_node_attributes(G, dict.fromkeys(component, len(found)), "component")
        found.append(component)
    assert found == list(nx.strongly_connected_components(G, backend="networkx"))


def far_down_the_stack(call, frames=200):
    return far_down_the_stack(call, frames - 1) if frames else call()


def test_simple_paths_far_down_the_stack_seldom_look_up_it(monkeypatch):
    G, looks = nx.complete_graph(8, nx.DiGraph), []
    monkeypatch.setattr("nx_direach.live.cache.is_being_changed", looks.append)
    paths = nx.all_simple_paths(G, 0, range(1, 8), backend="direach")
    assert far_down_the_stack(lambda: len(list(paths))) == 13_699
    assert len(looks) < 100


@pytest.mark.parametrize("width", [3, 30])
@pytest.mark.parametrize("wait", [0, 5, 150])
def test_a_dead_end_that_a_bulk_method_opens_between_paths_is_entered(width, wait):
    def paths(backend):
        G, found = nx.DiGraph(), []
        for hub in range(200):
            G.add_edges_from([("s", hub), (hub, "t"), *((hub, ("leaf", i)) for i in range(width))])

        def edges():
            for path in nx.all_simple_paths(G, "s", "t", backend=backend):
                found.append(path)
                if len(found) == wait + 1:
                    yield ("leaf", 1), "t"

        far_down_the_stack(lambda: G.add_edges_from(edges()), 20)
        return found

    assert paths("direach") == paths("networkx")
