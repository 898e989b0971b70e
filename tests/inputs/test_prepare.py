import copy
import pickle

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import graphs, reach

import nx_direach as nxd


def assert_same_edges(G):
    R = nxd.multi_source_reachability(nxd.prepare(G), cutoff=1)
    assert list(R) == list(G)
    assert {node: {node, *G.neighbors(node)} for node in G} == R


@given(G=graphs())
def test_a_prepared_graph_has_the_nodes_and_edges_and_leaves_the_original_alone(G):
    before = copy.deepcopy(G)
    assert_same_edges(G)
    prepared = nxd.prepare(G)
    assert nx.utils.graphs_equal(G, before)
    assert nxd.prepare(prepared) is prepared
    simple = nx.DiGraph(G) if G.is_directed() else nx.Graph(G)
    assert (len(prepared), prepared.number_of_edges()) == (len(G), simple.number_of_edges())


@given(G=graphs(), data=st.data())
def test_views_and_views_of_views(G, data):
    for _ in range(2):
        nodes = [node for node in G if data.draw(st.integers(0, 4))]
        all_edges = G.edges(keys=True) if G.is_multigraph() else G.edges
        edges = [edge for edge in all_edges if data.draw(st.integers(0, 4))]
        views = [
            G.subgraph(nodes),
            G.edge_subgraph(edges),
            nx.restricted_view(G, nodes[:1], edges[:2]),
            nx.subgraph_view(G, filter_node=nodes.__contains__),
            G.to_directed(as_view=True),
            G.to_undirected(as_view=True),
            G.reverse(copy=False) if G.is_directed() else G,
        ]
        for view in views:
            assert_same_edges(view)
        G = data.draw(st.sampled_from(views))


def test_a_prepared_graph_is_a_frozen_copy_that_pickles_whole():
    G = nx.path_graph("abc", nx.DiGraph)
    expected = {node: reach(G, node) for node in G}
    prepared = nxd.prepare(G)
    nxd.multi_source_reachability(prepared, diameter=1)
    G.add_edge("c", "a")
    for twin in prepared, pickle.loads(pickle.dumps(prepared)), copy.deepcopy(prepared):
        assert nxd.multi_source_reachability(twin, diameter=1) == expected
    with pytest.raises(AttributeError):
        prepared.directed = False


def test_the_condensation_is_built_when_first_needed_and_once():
    prepared = nxd.prepare(nx.path_graph(100, nx.DiGraph))
    nxd.multi_source_reachability(prepared, 0, method="bfs")
    assert not prepared.digraph.is_condensed
    nxd.multi_source_reachability(prepared, 0, method="sweep")
    assert prepared.digraph.is_condensed
    first = prepared.digraph.condensation
    nxd.descendant_counts(prepared)
    assert prepared.digraph.condensation is first
