"""Conversion sees exactly the nodes and neighbours that NetworkX shows, in its order."""

import networkx as nx
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st

import nx_direach as nxd
from nx_direach.backend.interface import convert_to_nx


def assert_converts(G):
    H = nxd.prepare(G)
    edges = H.digraph.successors
    pairs = zip(H.labels.take(edges.tails()), H.labels.take(edges.indices), strict=True)
    assert list(H) == list(G)
    assert list(pairs) == [(u, v) for u in G for v in G.neighbors(u)]
    assert convert_to_nx(H).number_of_edges() == H.number_of_edges()


@given(support.graphs(), st.randoms(use_true_random=False))
def test_views_of_views(G, rng):
    def some(items):
        return [item for item in items if rng.random() < 0.7]

    views = [
        lambda G: G.subgraph(some(G)),
        lambda G: G.subgraph(some(some(some(G)))),
        lambda G: G.edge_subgraph(some(G.edges)),
        lambda G: nx.restricted_view(G, list(G)[:1], some(G.edges)[::3]),
        lambda G: nx.subgraph_view(G, filter_node=set(some(G)).__contains__),
        lambda G: G.reverse(copy=False) if G.is_directed() else G.to_directed(as_view=True),
        lambda G: G.to_undirected(as_view=True),
    ]
    for _ in range(3):
        assert_converts(G)
        G = rng.choice(views)(G)
    assert_converts(G)


def test_subclass_that_defines_its_own_neighbours():
    class Upward(nx.DiGraph):
        def neighbors(self, node):
            return (other for other in self._adj[node] if other > node)

    assert_converts(Upward([(0, 1), (1, 0), (1, 2)]))


@pytest.mark.parametrize("stranger", [2, 99, -1, "x"])
def test_edge_to_a_missing_node_is_refused(stranger):
    G = nx.DiGraph([(0, 1), (1, 3)])
    G._adj[0][stranger] = {}
    with pytest.raises(ValueError, match="malformed graph"):
        nxd.prepare(G)
