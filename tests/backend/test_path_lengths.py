"""Lengths of shortest paths are NetworkX's, in its order, from live and converted graphs alike."""

import itertools
import warnings
from collections.abc import Iterator

import networkx as nx
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st

import nx_direach as nxd
from nx_direach.live.cache import record_of

CUTOFFS = [None, -1, 0, 1, 1.5, 3, float("inf"), float("nan")]


def outcome(name, *args, backend):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = in_order(getattr(nx, name)(*args, backend=backend))
        except (nx.NetworkXException, TypeError, ValueError) as error:
            return type(error), str(error)
    return result, [(each.category, str(each.message)) for each in caught]


def in_order(result):
    if isinstance(result, dict | Iterator):
        items = result.items() if isinstance(result, dict) else result
        return type(result) is dict, [(node, in_order(value)) for node, value in items]
    return type(result), result


def assert_all_same(ours, G, source, target, cutoff):
    for name, *args in (
        ("single_source_shortest_path_length", source, cutoff),
        ("single_target_shortest_path_length", target, cutoff),
        ("shortest_path_length", source, target),
        ("shortest_path_length", source),
        ("shortest_path_length", None, target),
        ("shortest_path_length", source, target, None, "guess"),
    ):
        expected = outcome(name, G, *args, backend="networkx")
        assert outcome(name, ours, *args, backend="direach") == expected, (name, args)


def assert_all_pairs_same(ours, G, cutoff):
    for name, *args in ["shortest_path_length"], ["all_pairs_shortest_path_length", cutoff]:
        expected = outcome(name, G, *args, backend="networkx")
        assert outcome(name, ours, *args, backend="direach") == expected


@given(support.graphs(), st.data())
def test_any_graph_or_view(G, data):
    node, cutoff = st.sampled_from([*G, "unknown", []]), data.draw(st.sampled_from(CUTOFFS))
    hidden = nx.restricted_view(G, list(G)[:1], list(G.edges)[:2])
    for view in G, hidden, hidden.subgraph(list(G)[::2]), G.to_undirected(as_view=True):
        assert_all_same(view, view, data.draw(node), data.draw(node), cutoff)
        assert_all_pairs_same(view, view, cutoff)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize("cutoff", CUTOFFS)
def test_prepared_graphs(kind, cutoff):
    # A copy lists each node's predecessors in node order, as a prepared graph does.
    G = kind(support.random_digraph(300, 600, 1))
    prepared = nxd.prepare(G.copy() if G.is_directed() else G)
    for source, target in itertools.product([0, 7, 999], [7, 150, 999]):
        assert_all_same(prepared, G, source, target, cutoff)
    assert_all_pairs_same(prepared, G, cutoff if cutoff is not None else 2)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph, nx.Graph])
def test_order_stays_once_the_searches_have_paid_for_a_conversion(kind):
    nxd.prepare(nx.path_graph(2))  # so that the kernels are loaded
    G = kind()
    G.add_edges_from(list(support.random_digraph(200, 1500, 2).edges)[::-1])
    assert record_of(G).graph is None
    assert_all_pairs_same(G, G, None)
    assert record_of(G).graph is not None
    for source, cutoff in enumerate(CUTOFFS):
        assert_all_same(G, G, source, 100, cutoff)


def test_a_far_pair_of_a_prepared_graph():
    G = nx.path_graph(600, nx.DiGraph)
    G.add_edge("apart", "elsewhere")
    G.add_edges_from((tail, "elsewhere") for tail in range(-600, 0))
    for target in 599, "elsewhere":
        assert_all_same(nxd.prepare(G), G, 0, target, None)


def test_all_pairs_follow_a_change_between_two_sources():
    G = nx.path_graph(600, nx.DiGraph)
    nxd.prepare(G)
    rows = nx.all_pairs_shortest_path_length(G, backend="direach")
    assert next(rows)[1][599] == 599
    G.add_edge(1, 599)
    assert next(rows)[1][599] == 1


def test_weights_are_left_to_networkx():
    G = nx.DiGraph([(0, 1, {"cost": 5})])
    with nxd.enable():
        assert nx.shortest_path_length(G, 0, 1, "cost") == 5
    with pytest.raises(NotImplementedError):
        nx.shortest_path_length(G, 0, 1, "cost", backend="direach")
