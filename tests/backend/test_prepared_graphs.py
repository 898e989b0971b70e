"""Every NetworkX function that we serve takes a prepared graph, whatever its other arguments."""

import contextlib
import random

import networkx as nx
import pytest
import support
from calls import SERVED, arguments, outcome

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("ignore:\\s*single_target_shortest:FutureWarning")

# A copy lists each node's predecessors in the order of the nodes, as a prepared graph does.
GRAPHS = [
    nx.relabel_nodes(support.random_digraph(8, 14, 1), "v{}".format).copy(),
    support.random_dag(8, 14, 2).copy(),
    nx.DiGraph([((0, 1), "a"), ("a", 2), ("a", 3.5)]),
    nx.Graph(support.random_digraph(8, 10, 3)),
    nx.path_graph(4),
    nx.DiGraph(),
]


def comparable(name, G, found):
    """Without what the manual says may differ from NetworkX."""
    if name.startswith("transitive") and isinstance(found, tuple):
        return *found[:3], {edge if G.is_directed() else frozenset(edge) for edge in found[3]}
    return found


@pytest.mark.parametrize("way", ["plain", "enabled", "named"])
@pytest.mark.parametrize("name", SERVED)
def test_answers_equal_networkx(name, way):
    for G in GRAPHS:
        prepared = nxd.prepare(G)
        for kwargs in arguments(name, G):
            expected = outcome(name, G, **kwargs, backend="networkx")
            with nxd.enable() if way == "enabled" else contextlib.nullcontext():
                found = outcome(
                    name, prepared, **kwargs, backend=(way == "named" and "direach") or None
                )
            assert comparable(name, G, found) == comparable(name, G, expected), (G.edges, kwargs)


@pytest.mark.parametrize("orientation", [None, "reverse"])
def test_the_first_cycle_of_larger_graphs(orientation):
    rng = random.Random(0)
    for seed in range(60):
        G = support.random_dag(40, 70, seed, span=8)
        G.add_edges_from(rng.choices(range(40), k=2) for _ in range(seed % 4))
        for source in None, rng.randrange(40), rng.sample(range(40), 3):
            call = {"source": source, "orientation": orientation}
            expected = outcome("find_cycle", G.copy(), **call)
            assert outcome("find_cycle", nxd.prepare(G), **call) == expected


def test_calls_on_a_large_table_read_only_the_rows_that_they_need():
    graph = nxd.from_edges([*((v // 2, v) for v in range(1, 20_000)), (19_999, 9_999)])
    assert nx.find_cycle(graph) == [(9_999, 19_999), (19_999, 9_999)]
    assert list(nx.all_simple_paths(graph, 5000, 10_001)) == [[5000, 10_001]]
    assert list(nx.bfs_edges(graph, 5000)) == [(5000, 10_000), (5000, 10_001)]
    assert nx.find_cycle(graph, 19_999, "ignore")
    assert sum(map(len, graph.dicts.rows)) < 50
