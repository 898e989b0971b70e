import networkx as nx
import numpy as np
import pytest
import support
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import nx_direach as nxd
from nx_direach.algorithms import dominators
from nx_direach.backend import interface

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def lost_without_each(G, roots):
    """By the definition: what the roots no longer reach once a node is gone."""

    def reached(graph):
        return set().union(*(support.reach(graph, root) for root in roots if root in graph))

    return {v: reached(G) - reached(nx.restricted_view(G, [v], [])) - {v} for v in G}


def check(tree, G, roots):
    assert isinstance(tree, nxd.ReachGraph) and list(tree) == list(G)
    plain = nx.DiGraph(tree)
    assert all(degree <= 1 for _, degree in plain.in_degree)
    assert {v: support.reach(plain, v) - {v} for v in G} == lost_without_each(G, roots)
    assert all(list(plain[v]) == [child for child in G if child in plain[v]] for v in G)


def turned(G, reverse):
    return nx.DiGraph(G).reverse() if reverse else nx.DiGraph(G)


@given(support.graphs(), st.data(), st.booleans(), st.booleans())
def test_a_node_is_above_just_what_is_lost_without_it(G, data, reverse, is_prepared):
    roots = data.draw(st.lists(st.sampled_from(list(G)), max_size=3)) if G else []
    tree = nxd.dominator_tree(nxd.prepare(G) if is_prepared else G, roots, reverse=reverse)
    check(tree, turned(G, reverse), roots)


@given(support.graphs(), st.booleans())
def test_the_default_roots_are_those_of_levels(G, reverse):
    walked = turned(G, reverse)
    roots = [node for node in G if set(walked.pred[node]) <= {node}]
    if set().union(*(support.reach(walked, root) for root in roots)) == set(G):
        tree = nxd.dominator_tree(G, reverse=reverse)
    else:
        with pytest.warns(UserWarning, match="nodes have no dominator.*pass roots"):
            tree = nxd.dominator_tree(G, reverse=reverse)
    check(tree, walked, roots)


@given(
    st.integers(2, 300), st.floats(0.05, 1.5), st.integers(0, 999), st.sampled_from([4, 30, 300])
)
def test_deep_graphs_have_the_dominators_of_networkx_in_its_order(n, extra, seed, span):
    rng = np.random.default_rng(seed)
    G = nx.DiGraph((max(v - int(rng.geometric(0.6)), 0), v) for v in range(1, n))
    tails = rng.integers(n, size=int(extra * n))
    heads = (tails + rng.integers(-span, span, len(tails))) % n
    G.add_edges_from(zip(tails.tolist(), heads.tolist(), strict=True))
    expected = list(nx.immediate_dominators(G, 0, backend="networkx").items())
    for graph in G, nxd.prepare(G), support.inside_a_large_graph(G):
        assert list(nx.immediate_dominators(graph, 0, backend="direach").items()) == expected
    assert set(nxd.dominator_tree(G, 0).edges) == {(u, v) for v, u in expected if u != v}


@pytest.mark.parametrize("name", ["cit_hepph", "gene_ontology", "grail_arxiv"])
def test_a_real_graph_has_the_dominators_of_networkx(real_graph, name):
    A = real_graph(name).T
    counts = nxd.descendant_counts(A)
    root, G = max(counts, key=counts.get), nx.DiGraph(zip(*map(list, A.nonzero()), strict=True))
    expected = nx.immediate_dominators(G, root, backend="networkx")
    assert set(nxd.dominator_tree(A, root).edges) == {(u, v) for v, u in expected.items() if u != v}


def fan_below_a_chain(k):
    """The root and the end of a chain both lead to many nodes."""
    chain = [(v, v + 1) for v in range(k)]
    return chain + [(tail, k + 1 + v) for tail in (0, k) for v in range(k)]


def chain_with_ways_back(k):
    return [(v, v + 1) for v in range(k)] + [(k, v) for v in range(k)]


def chain_entered_at_both_ends(k):
    return [(0, 1), (0, k), *(edge for v in range(1, k) for edge in [(v, v + 1), (v + 1, v)])]


@pytest.mark.parametrize("form", ["python"], indirect=True)
@pytest.mark.parametrize(
    "shape", [fan_below_a_chain, chain_with_ways_back, chain_entered_at_both_ends]
)
def test_no_shape_takes_quadratic_work(monkeypatch, shape):
    reads, least_above = [], dominators._least_above

    class Counted:
        def __init__(self, array):
            self.array = array

        def __getitem__(self, place):
            reads.append(place)
            return self.array[place]

    monkeypatch.setattr(
        dominators, "_least_above", lambda *args: least_above(*args[:-1], Counted(args[-1]))
    )
    G = nx.DiGraph(shape(1000))
    tree = nxd.dominator_tree(G, 0)
    assert tree.size() == len(G) - 1 and 0 < len(reads) < 30 * G.size()


def test_a_very_deep_graph_needs_no_recursion():
    n = 300_000
    tree = nxd.dominator_tree(sparse.eye_array(n, k=1, format="csr"))
    assert nxd.roll_up(tree, dict.fromkeys(range(n), 1))[0] == n


def test_retained_size_is_a_roll_up_on_the_tree():
    heap = nx.DiGraph({"main": ["cache"], "worker": ["text"], "cache": ["row"], "row": ["cache"]})
    heap.add_edges_from([("row", "text"), ("garbage", "row")])
    sizes = {"cache": 10, "row": 100, "text": 1000, "garbage": 5}
    retained = nxd.roll_up(nxd.dominator_tree(heap, ["main", "worker"]), sizes)
    assert (retained["main"], retained["worker"], retained["garbage"]) == (110, 0, 5)


def test_unknown_roots_are_refused():
    with pytest.raises(nx.NodeNotFound, match="root 7"):
        nxd.dominator_tree(nx.path_graph(3, nx.DiGraph), [0, 7])


def test_a_tree_is_refused_or_keeps_to_the_budget(config):
    graph = nxd.prepare(support.random_digraph(20_000, 100_000, seed=0))
    config.max_memory = int(0.9 * support.peak_bytes(lambda: nxd.dominator_tree(graph, 0)))
    with pytest.raises(MemoryError, match="needs about"):
        nxd.dominator_tree(graph, 0)


def test_networkxs_function_costs_what_the_start_reaches():
    graph = nxd.prepare(sparse.eye_array(1_000_000, k=500_000, format="csr"))
    assert nx.immediate_dominators(graph, 3)[500_003] == 3
    assert support.peak_bytes(lambda: nx.immediate_dominators(graph, 3)) < 30_000


def test_only_a_start_that_reaches_little_is_left_to_networkx():
    G = nx.path_graph(2000, nx.DiGraph)
    assert interface.should_run("immediate_dominators", (G, 0), {}) is True
    assert "too little" in interface.should_run("immediate_dominators", (G,), {"start": 1990})
    with nxd.enable():
        frontiers = nx.dominance_frontiers(G, 0)
    assert frontiers == nx.dominance_frontiers(G, 0)


def test_a_new_process_loads_nothing_for_a_modest_graph_but_takes_a_slow_shape():
    output = support.run_python(
        """
        import sys, networkx as nx, nx_direach as nxd
        nxd.enable()
        nx.immediate_dominators(nx.path_graph(3000, nx.DiGraph), 0)
        print("numba" in sys.modules)
        G = nx.path_graph(40_001, nx.DiGraph)
        G.add_edges_from((tail, -v) for tail in (0, 40_000) for v in range(1, 40_000))
        print(nx.immediate_dominators(G, 0)[-7])
        """
    )
    assert output.split() == ["False", "0"]
