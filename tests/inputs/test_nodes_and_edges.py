"""A prepared graph's `nodes` and `edges` read as NetworkX's do, and `nodes` is a dict too."""

import copy
import json
import pickle

import networkx as nx
import pytest
from hypothesis import given
from support import graphs

import nx_direach as nxd
from nx_direach.graph.labels import HashedLabels


@pytest.mark.filterwarnings("ignore:data='x' names an attribute")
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


@pytest.mark.parametrize(
    "use",
    [
        *(dict, list, len, bool, repr, sorted, json.dumps, copy.copy, copy.deepcopy),
        lambda d: (isinstance(d, dict), d["c"], d.get("a"), d.get("z", 1), "a" in d, "z" in d),
        lambda d: (d.keys() & {"a", "z"}, list(d.values()), list(d.items()), list(reversed(d))),
        lambda d: (d == {"a": {}, "b": {}, "c": {}}, d != {}, {**d}),
        lambda d: (set(d), dict.fromkeys(d), hasattr(d, "__missing__")),
        lambda d: d | {"z": 1},
        lambda d: {"z": 1} | d,
        lambda d: (type(d.copy()), d.fromkeys("a"), pickle.loads(pickle.dumps(d))),
        lambda d: (d["c"].update(x=1), d["c"], list(d.items())),
        lambda d: (d.pop("b"), "b" in d, len(d), d.setdefault("z", 1), list(d), d.popitem()),
        lambda d: (d.update(z=1), d.clear(), list(d)),
    ],
)
def test_nodes_is_the_caller_s_own_dict(use):
    graph = nxd.from_edges([("b", "a"), ("a", "c")])
    assert use(graph.nodes) == use({"b": {}, "a": {}, "c": {}})
    assert graph.nodes == graph.nodes == {"b": {}, "a": {}, "c": {}}
    with pytest.raises(KeyError):
        graph.nodes["z"]


def test_asking_about_one_node_or_edge_lists_no_others(monkeypatch):
    graph = nxd.from_edges([("hub", f"v{v}") for v in range(1000)])
    assert "hub" in graph
    taken, take = [], HashedLabels.take
    monkeypatch.setattr(HashedLabels, "all", None)
    monkeypatch.setattr(
        HashedLabels, "take", lambda self, ids: taken.extend(ids) or take(self, ids)
    )
    assert "v7" in graph.nodes and "v7" in graph.nodes() and graph.nodes["v7"] == {}
    assert ("hub", "v7") in graph.edges and ("v7", "hub") not in graph.edges()
    assert (len(graph.nodes), len(graph.edges)) == (1001, 1000)
    assert len(taken) < 10
