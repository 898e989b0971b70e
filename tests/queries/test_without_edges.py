import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import nx_direach as nxd


@given(support.graphs(), st.data())
def test_the_graph_is_networkxs_restricted_view(G, data):
    some = st.lists(st.sampled_from(list(G))) if G else st.just([])
    leaving, entering, before = data.draw(some), data.draw(some), list(G.edges())
    whole = nx.DiGraph(G)
    hidden = [*whole.out_edges(leaving), *whole.in_edges(entering)]
    view = nx.restricted_view(whole, [], hidden)
    graph = nxd.without_edges(G, leaving=leaving, entering=entering)
    for each in graph, pickle.loads(pickle.dumps(graph)):
        assert each.is_directed() and list(each) == list(G)
        assert set(each.edges) == set(view.edges) and len(each.edges) == len(view.edges)
        assert nxd.multi_source_reachability(each) == {v: support.reach(view, v) for v in G}
    for node in G:
        assert nxd.ancestors(graph, node) == nx.ancestors(view, node, backend="networkx")
    assert list(G.edges()) == before
    assert nx.utils.graphs_equal(nx.DiGraph(nxd.without_edges(G)), whole)


def test_avoiding_nodes_is_hiding_them():
    G, avoided = support.random_digraph(300, 700, seed=0), range(0, 300, 7)
    view = nx.restricted_view(G, avoided, [])
    graph = nxd.without_edges(G, leaving=avoided, entering=np.array(avoided))
    assert nxd.multi_source_reachability(graph, view) == {v: support.reach(view, v) for v in view}


def test_what_was_derived_from_the_whole_graph_is_not_inherited():
    ring = nxd.prepare(nx.cycle_graph(4, nx.DiGraph))
    assert nxd.descendant_counts(ring) == nxd.ancestor_counts(ring) == dict.fromkeys(ring, 3)
    path = nxd.without_edges(ring, entering=0)
    assert path.labels is ring.labels and ring.number_of_edges() == 4
    assert nxd.ancestor_counts(path) == nxd.levels(path) == {0: 0, 1: 1, 2: 2, 3: 3}
    assert list(nxd.without_edges(path, leaving=1).edges) == [(0, 1), (2, 3)]


@pytest.mark.parametrize("make", [np.array, sparse.csr_array])
def test_a_matrix_is_left_alone_and_its_kind_is_kept(make):
    A = make(np.eye(3, k=1))
    closure = nxd.matrix.reachability(nxd.without_edges(A, leaving=1), [0])
    assert type(closure) is type(A) and closure.sum() == 2 and A.sum() == 2


def test_a_tables_type_is_kept():
    edges = pd.DataFrame({"source": [1, 2], "target": [2, 3]}, dtype="int32")
    graph = nxd.without_edges(nxd.from_edges(edges), entering=edges.target[1:])
    table = nxd.levels(graph).to_pandas()
    assert table.node.dtype == np.int32 and table.source.tolist() == [1, 1, 3]


def test_an_empty_tuple_names_no_node_even_if_it_is_one():
    trie = nx.DiGraph([((), ("a",)), (("a",), ("a", "b"))])
    assert nxd.without_edges(trie).number_of_edges() == 2
    assert list(nxd.without_edges(trie, leaving=[()]).edges) == [(("a",), ("a", "b"))]
    assert list(nxd.without_edges(trie, leaving=("a",)).edges) == [((), ("a",))]


@pytest.mark.parametrize("side", ["leaving", "entering"])
def test_bad_nodes_are_refused(side):
    G = nx.path_graph(3, nx.DiGraph)
    with pytest.raises(nx.NodeNotFound, match=f"`{side}` node 7"):
        nxd.without_edges(G, **{side: [0, 7]})
    with pytest.raises(TypeError, match="Boolean mask"):
        nxd.without_edges(G, **{side: np.ones(3, bool)})
    with pytest.raises(TypeError, match=f"{side} must be .* not None"):
        nxd.without_edges(G, **{side: None})


def test_a_copy_beyond_the_budget_is_refused(config):
    graph, config.max_memory = nxd.prepare(np.ones((500, 500))), 900_000
    with pytest.raises(MemoryError, match=r"250,000 edges needs about 1\.0 MB"):
        nxd.without_edges(graph, leaving=0)
    config.max_memory = 1_100_000
    assert nxd.without_edges(graph, leaving=0).number_of_edges() == 249_500
