"""Sets that start as copies of others have the right nodes, and share nothing."""

import random

import networkx as nx
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st

import nx_direach as nxd
from nx_direach.results import sets


@given(support.graphs(), st.data())
def test_sets_agree_with_networkx_whichever_count_as_large(G, data):
    some = st.lists(st.sampled_from(list(G)), unique=True) if G else st.just([])
    sources, targets = data.draw(some), data.draw(st.none() | some)
    cutoff = data.draw(st.none() | st.integers(0, 3))
    graph = data.draw(st.sampled_from([nxd.prepare, support.inside_a_large_graph]))(G)
    R = nx.multi_source_reachability(graph, sources, targets, cutoff=cutoff)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sets, "LARGE_SET", data.draw(st.integers(0, 4)))
        found = R.to_dict()
    wanted = set(G if targets is None else targets)
    assert found == {source: support.reach(G, source, cutoff) & wanted for source in sources}
    assert list(found) == sources and len(set(map(id, found.values()))) == len(sources)


@pytest.mark.parametrize("as_input", [nxd.prepare, nx.to_scipy_sparse_array])
@pytest.mark.parametrize("cutoff", [None, 60])
def test_large_sets_of_a_deep_graph_with_cycles(as_input, cutoff):
    G = support.random_dag(1500, 4500, 0, span=12)
    G.add_edges_from((v, u) for u, v in random.Random(0).sample(list(G.edges), 50))
    sources = range(0, 1500, 11)
    R = nxd.multi_source_reachability(as_input(G), sources, cutoff=cutoff)
    expected = {source: support.reach(G, source, cutoff) for source in sources}
    assert sum(len(row) >= sets.LARGE_SET for row in expected.values()) > 20
    assert R.to_dict() == expected
    assert R.to_dict(include_source=False) == {s: row - {s} for s, row in expected.items()}


def test_a_set_is_filled_only_with_what_the_largest_inside_it_lacks(monkeypatch):
    listed = []

    def nodes_at(columns):
        listed.extend(columns.tolist())
        return columns.tolist()

    monkeypatch.setattr(sets, "_sharing", lambda nodes: nodes_at)
    graph, sources = nxd.prepare(nx.path_graph(2000, nx.DiGraph)), [900, 0, 1500, 300]
    found = nxd.multi_source_reachability(graph, sources).to_dict()
    assert found == {source: set(range(source, 2000)) for source in sources}
    assert sorted(listed) == list(range(2000))
