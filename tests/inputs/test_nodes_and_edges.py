"""A prepared graph's `nodes` and `edges` read as NetworkX's do."""

import pickle

import networkx as nx
import pytest
from hypothesis import given
from support import graphs

import nx_direach as nxd


@given(graphs())
def test_nodes_and_edges_equal_networkx(G):
    G = (nx.DiGraph if G.is_directed() else nx.Graph)(G)
    some = [*list(G)[:3], "unknown"]
    for read in (
        lambda G: (list(G.nodes), list(G.nodes()), list(G.edges), list(G.edges())),
        lambda G: (len(G.nodes), len(G.nodes()), len(G.edges), len(G.edges())),
        lambda G: (list(G.nodes(data=True)), list(G.nodes("x", 1)), list(G.nodes.data())),
        lambda G: (list(G.edges(data=True)), list(G.edges.data("x", 1)), list(G.edges(some))),
        lambda G: [(v in G.nodes, v in G.nodes()) for v in some],
        lambda G: [((u, v) in G.edges, (u, v) in G.edges(some)) for u in some for v in some],
        lambda G: repr(G.edges),
        lambda G: [G.edges[edge] for edge in G.edges],
        lambda G: (G.nodes() & set(some), G.edges - set(list(G.edges)[:2])),
        lambda G: list(pickle.loads(pickle.dumps(G.edges))),
    ):
        assert read(nxd.prepare(G)) == read(G)
    assert nx.utils.graphs_equal(type(G)(nxd.prepare(G)), G)
    H = type(G)()
    H.update(nxd.prepare(G))
    assert nx.utils.graphs_equal(H, G)


def test_nodes_is_networkx_s_view():
    graph = nxd.from_edges([("b", "a"), ("a", "c")])
    assert type(graph.nodes) is nx.reportviews.NodeView
    assert graph.nodes == dict(graph.nodes) == {"b": {}, "a": {}, "c": {}}
    assert {"a", "z"} - graph.nodes == {"z"} and graph.nodes.keys() & {"a", "z"} == {"a"}
    assert (graph.nodes.get("a"), graph.nodes.get("z", 1)) == ({}, 1)
    with pytest.raises(KeyError):
        graph.nodes["z"]
