"""Graphs and independent answers for the tests of distances and of levels."""

import networkx as nx
import support


def shortest(G, source, cutoff=None):
    return nx.single_source_shortest_path_length(G, source, cutoff, backend="networkx")


def longest(G, source):
    """By the definition; None if the source reaches a cycle other than a self-loop."""
    below = nx.DiGraph(G.subgraph(shortest(G, source)))
    below.remove_edges_from(list(nx.selfloop_edges(below)))
    if not nx.is_directed_acyclic_graph(below, backend="networkx"):
        return None
    most = {}
    for node in nx.topological_sort(below, backend="networkx"):
        most[node] = max((most[parent] + 1 for parent in below.pred[node]), default=0)
    return most


def turned(G, reverse):
    return G.reverse(copy=False) if reverse and G.is_directed() else G


def check_names_a_cycle(error, G, reachable):
    cycle = support.cycle_named(error, G)
    assert len(cycle) > 2 and cycle[0] in reachable


def with_loops(G):
    G.add_edges_from((node, node) for node in range(0, len(G), 7))
    return G


LARGER = {
    "deep": with_loops(support.random_dag(600, 2400, seed=1, span=12)),
    "cyclic": support.random_digraph(600, 1500, seed=2),
    "sparse": support.random_dag(4000, 4000, seed=3),
    "uneven": nx.disjoint_union(
        support.random_dag(500, 2500, 4, 9), nx.empty_graph(600, nx.DiGraph)
    ),
    "grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(20, 25)),
}
