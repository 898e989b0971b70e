"""Topological order is NetworkX's exactly, on prepared graphs and on filtered views."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import graphs, random_dag

import nx_direach as nxd

NAMES = ["topological_sort", "topological_generations"]


def items(name, G, between=lambda: None, **kwargs):
    """All that is yielded, and then any error. The call itself raises none."""
    found, generator = [], getattr(nx, name)(G, **kwargs)
    try:
        for item in generator:
            found.append(item)
            between()
    except (nx.NetworkXException, RuntimeError) as error:
        found.append((type(error), str(error)))
    return found


@given(graphs(), st.randoms(use_true_random=False))
def test_prepared_graphs_and_views(G, rng):
    graph, some = nxd.prepare(G), [node for node in G if rng.random() < 0.7]
    hidden = [edge for edge in G.edges if rng.random() < 0.3]
    views = [G.subgraph(some), G.subgraph(some[:3]), nx.restricted_view(G, some[:1], hidden)]
    views += [graph.subgraph(some), graph.subgraph(some[:3])]
    views += [view.reverse(copy=False) for view in views if G.is_directed()]
    for name in NAMES:
        assert items(name, graph) == items(name, G)
        for view in views:
            expected = items(name, view)
            with nxd.enable():
                assert items(name, view) == items(name, view, backend="direach") == expected


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", range(40))
def test_a_change_beneath_a_view_has_networkx_s_effect(name, seed):
    def run(**kwargs):
        G = random_dag(12, 20, seed)
        u, v = seed % 12, seed * 7 % 11
        changes = [
            lambda: None,
            [
                lambda: G.remove_node(u),
                lambda: G.add_edge(u, v),
                lambda: G.remove_edges_from(list(G.edges(u))),
            ][seed % 3],
        ]
        view = nx.restricted_view(G, [5], [])
        return items(name, view, lambda: changes and changes.pop(0)(), **kwargs)

    assert run(backend="direach") == run()


def test_a_view_s_filter_sees_no_edge_that_comes_in_from_outside():
    G, asked = nx.DiGraph((v, 0) for v in range(1, 1000)), []
    shown = nx.filters.show_nodes([0, 1])

    class Counting(set):
        def __contains__(self, node):
            asked.append(node)
            return super().__contains__(node)

    shown.nodes = Counting(shown.nodes)
    with nxd.enable():
        assert list(nx.topological_sort(nx.subgraph_view(G, filter_node=shown))) == [1, 0]
    assert set(asked) == {0, 1}


@pytest.mark.parametrize("name", ["commits_git", "gene_ontology", "cit_hepph"])
def test_real_graphs(real_graph, name):
    graph = nxd.prepare(real_graph(name))
    assert items("topological_generations", graph) == items("topological_generations", graph.copy())
