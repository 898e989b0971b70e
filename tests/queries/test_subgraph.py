import random

import networkx as nx
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st

import nx_direach as nxd


def assert_is_a_smallest_equivalent(subgraph, G, nodes):
    chosen = set(nodes)
    closure = nx.DiGraph({u: support.reach(G, u) & chosen - {u} for u in nodes})
    assert type(subgraph) is nx.DiGraph
    assert list(subgraph) == list(dict.fromkeys(nodes))
    for node in nodes:
        assert support.reach(subgraph, node) == {node, *closure[node]}
    condensed = nx.condensation(closure, backend="networkx")
    cycles = sum(len(c) for _, c in condensed.nodes(data="members") if len(c) > 1)
    links = nx.transitive_reduction(condensed, backend="networkx").number_of_edges()
    assert subgraph.number_of_edges() == cycles + links


@pytest.mark.parametrize("method", support.METHODS)
@given(G=support.graphs(), data=st.data())
def test_reachability_is_kept_with_the_fewest_edges(G, data, method):
    nx.config.backends.direach.method = method
    nodes = data.draw(st.lists(st.sampled_from(list(G)))) if G else []
    assert_is_a_smallest_equivalent(nxd.reachability_subgraph(G, nodes), G, nodes)
    assert_is_a_smallest_equivalent(nxd.reachability_subgraph(G, None), G, list(G))


@pytest.mark.parametrize("count", [63, 64, 65, 255, 256, 257, 600])
def test_selections_at_word_and_tile_boundaries(count):
    G = support.random_dag(900, 1800, seed=count, span=150)
    nodes = random.Random(count).sample(list(G), count)
    assert_is_a_smallest_equivalent(nxd.reachability_subgraph(G, nodes), G, nodes)


@pytest.mark.parametrize(
    "settings",
    [{"threads": 3}, {"max_memory": 16 * 30_000}, {"max_memory": 32 * 30_000}, {"method": "sweep"}],
    ids=str,
)
def test_settings_change_neither_the_edges_nor_their_order(config, settings):
    G = support.random_dag(1500, 3000, seed=0, span=40)
    G.add_nodes_from(range(30_000))
    nodes = range(0, 1500, 2)
    expected = list(nxd.reachability_subgraph(G, nodes).edges)
    with config(**settings):
        assert list(nxd.reachability_subgraph(G, nodes).edges) == expected


def test_a_hub_that_is_left_out_joins_all_its_neighbours_if_they_fit(config):
    G = nx.DiGraph([*((u, "hub") for u in range(100)), *(("hub", v) for v in range(100, 200))])
    subgraph = nxd.reachability_subgraph(G, range(200))
    assert set(subgraph.edges) == {(u, v) for u in range(100) for v in range(100, 200)}
    for budget, what in (200_000, "part of this subgraph"), (10_000, "200 nodes"):
        config.max_memory = budget
        with pytest.raises(MemoryError, match=what):
            nxd.reachability_subgraph(G, range(200))


def test_a_view_gives_its_own_paths_as_its_base_changes():
    G = nx.DiGraph()
    G.add_edges_from(["ab", "bc"], kind="build")
    G.add_edge("c", "d", kind="test")
    view = nx.subgraph_view(G, filter_edge=lambda u, v: G[u][v]["kind"] == "build")
    assert list(nxd.reachability_subgraph(view, list("acd")).edges) == [("a", "c")]
    G["c"]["d"]["kind"] = "build"
    assert list(nxd.reachability_subgraph(view, list("acd")).edges) == [("a", "c"), ("c", "d")]


@pytest.mark.parametrize("name", ["cit_hepph", "commits_git", "gene_ontology"])
def test_real_graphs_keep_their_reachability(real_graph, name):
    prepared = nxd.prepare(real_graph(name))
    nodes = random.Random(0).sample(range(len(prepared)), 700)
    subgraph = nxd.reachability_subgraph(prepared, nodes)
    expected = nxd.multi_source_reachability(prepared, nodes, nodes)
    assert expected == {node: support.reach(subgraph, node) for node in nodes}


def test_an_unknown_node_is_named():
    with pytest.raises(nx.NodeNotFound, match="node 'z'"):
        nxd.reachability_subgraph(nx.DiGraph(["ab"]), ["a", "z"])
