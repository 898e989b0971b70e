"""A small question after an edit makes no pass over the nodes, and shows no later change."""

import gc
import weakref

import networkx as nx
import pytest

import nx_direach as nxd

SIZE = 5000


class Node:
    """Counts how often any is hashed, as an index of all nodes would."""

    hashed = 0

    def __hash__(self):
        Node.hashed += 1
        return id(self) >> 4


class Guarded(nx.DiGraph):
    def add_edge(self, u, v, **attributes):
        super().add_edge(u, v, **attributes)


QUERIES = {
    "reachability": lambda G, u, v: list(nxd.multi_source_reachability(G, [u])[u]),
    "the paper's": lambda G, u, v: list(nx.multi_source_reachability(G, [u])[u]),
    "distances": lambda G, u, v: list(nxd.multi_source_distances(G, [u])[u]),
    "levels": lambda G, u, v: list(nxd.levels(G, [u])),
    "paths": lambda G, u, v: list(nxd.path_reachability(G, [[u]])[0]),
    "find_paths": lambda G, u, v: nxd.find_paths(G, [u], [v])[0],
    "reachable_from": lambda G, u, v: sorted(nxd.reachable_from(G, [u]), key=[u, v].index),
    "lowest": lambda G, u, v: [u, *nxd.lowest_among(G, [u, v])],
    "subgraph": lambda G, u, v: list(nxd.reachability_subgraph(G, [u, v])),
}
FORMS = {
    "graph": lambda G: G,
    "reversed twice": lambda G: nx.reverse_view(nx.reverse_view(G)),
    "some edges": lambda G: nx.subgraph_view(G, filter_edge=lambda u, v: True),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", [nx.DiGraph, Guarded])
@pytest.mark.parametrize("query", QUERIES)
def test_no_pass_over_the_nodes(query, kind, form):
    nodes = [Node() for _ in range(SIZE)]
    G = nx.empty_graph(nodes, kind)
    for turn in range(5):
        if turn == 1:
            Node.hashed = 0
        u, v = nodes[2 * turn : 2 * turn + 2]
        G.add_edge(u, v)
        nx.set_node_attributes(G, {u: turn}, "turn")
        assert QUERIES[query](FORMS[form](G), u, v) == [u, v]
    assert Node.hashed < SIZE / 4


@pytest.mark.parametrize("kind", [nx.DiGraph, Guarded])
def test_each_result_keeps_the_nodes_of_its_time(kind):
    G, results = nx.path_graph(500, kind), []
    for change in [
        lambda: G.add_edge(499, 498),
        lambda: G.add_edge(499, "new"),
        lambda: (G.remove_node(0), G.add_node(0)),
        lambda: (G.remove_nodes_from([1, 0]), G.add_nodes_from([-1, 0])),
        lambda: nx.relabel_nodes(G, {7: "seven"}, copy=False),
        lambda: G.remove_edge(498, 499),
    ]:
        change()
        reached = [node for node in G if nx.has_path(G, 498, node)]
        results.append((nxd.multi_source_reachability(G, [498]), list(G), reached))
    for R, nodes, reached in results:
        assert (R.targets, list(R[498])) == (nodes, reached)


def test_the_list_of_nodes_keeps_no_graph_alive():
    G = nx.path_graph([Node() for _ in range(500)], nx.DiGraph)
    for node in G:
        G.nodes[node]["graph"] = G
    assert len(nxd.multi_source_reachability(G, [node])[node]) == 1
    reference = weakref.ref(G)
    del G, node
    gc.collect()
    assert reference() is None
