"""The paper's methods convert only what is reached, and their answer does not show it."""

import pickle

import networkx as nx
import numpy as np
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st

import nx_direach as nxd
from nx_direach.live.cache import record_of


def among_strangers(G):
    """`G`, with so many other nodes before, between and after its own that it is a small part."""
    padded = type(G)()
    for place, node in enumerate([*G, None]):
        nx.add_path(padded, [("stranger", place, i) for i in range(20)])
        padded.add_nodes_from([node] * (node is not None))
    padded.add_edges_from(G.edges())
    return padded


def is_partial(result):
    return "of the nodes were converted" in result.plan.reason


@given(support.graphs(), st.data())
def test_a_part_gives_the_answer_of_the_whole(small, data):
    G, some = among_strangers(small), st.lists(st.sampled_from([*small] or [None]), max_size=4)
    sources, targets, hidden = (data.draw(some) if small else [] for _ in range(3))
    targets = data.draw(st.sampled_from([None, [*targets, ("stranger", 0, 3)]]))
    if data.draw(st.booleans()):
        G = nx.subgraph_view(G, filter_edge=lambda u, v, *key: not (u in hidden and v in hidden))
    cutoff, reverse = data.draw(st.sampled_from([None, 0, 1, 2])), data.draw(st.booleans())
    options = {"cutoff": cutoff, "reverse": reverse}
    R = nx.multi_source_reachability(G, sources, targets, **options)
    assert is_partial(R) and getattr(record_of(G), "graph", None) is None
    whole = nxd.multi_source_reachability(nxd.prepare(G), sources, targets, method="bfs", **options)
    for found in R, pickle.loads(pickle.dumps(R)):
        assert (found.sources, found.targets) == (whole.sources, whole.targets)
        assert found.to_dict() == whole.to_dict() and found.counts() == whole.counts()
        assert all(list(found[source]) == list(whole[source]) for source in sources)
        assert all((node in found[s]) == (node in whole[s]) for s in sources for node in G)
        np.testing.assert_array_equal(found.to_numpy(), whole.to_numpy(), strict=True)
        np.testing.assert_array_equal(found.to_scipy().indices, whole.to_scipy().indices)


@given(support.graphs(), st.data(), st.sampled_from([None, 0, 2]))
def test_paths_on_a_part_follow_the_definition(small, data, cutoff):
    G = among_strangers(small)
    paths = data.draw(st.lists(st.lists(st.sampled_from(list(small))), max_size=3)) if small else []
    last = nx.path_reachability(G, paths, cutoff=cutoff)
    assert is_partial(last)
    expected = [support.last_to_reach(G, path, cutoff) for path in paths]
    assert [dict(each.items()) for each in last] == list(map(dict, last)) == expected


def test_a_table_takes_its_type_from_the_whole_graph():
    pd = pytest.importorskip("pandas")
    G = nx.DiGraph([(2, 1), *((f"a{i}", f"b{i}") for i in range(50))])
    R = nx.multi_source_reachability(G, [2])
    assert is_partial(R)
    whole = nxd.multi_source_reachability(nxd.prepare(G), [2])
    pd.testing.assert_frame_equal(R.to_pandas(), whole.to_pandas())


def test_a_deep_part_gets_a_shortcut():
    R = nx.multi_source_reachability(nx.path_graph(20_000, nx.DiGraph), 18_000)
    assert is_partial(R) and R.plan.shortcut_edges > 0 and R[18_000] == set(range(18_000, 20_000))


def test_a_large_part_or_many_calls_convert_the_whole():
    G = nx.path_graph(5000, nx.DiGraph)
    assert not is_partial(nx.multi_source_reachability(G.copy(), 0))
    partial = [is_partial(nx.multi_source_reachability(G, 4990)) for _ in range(20)]
    assert partial[0] and partial == sorted(partial, reverse=True) and record_of(G).graph


def test_unknown_nodes_are_named():
    G = nx.path_graph(100, nx.DiGraph)
    with pytest.raises(nx.NodeNotFound, match="target 'x'"):
        nx.multi_source_reachability(G, [99], ["x"])
    with pytest.raises(nx.NodeNotFound, match="path node 'x'"):
        nx.path_reachability(G, [[99, "x"]])
