import networkx as nx
import pytest
from hypothesis import given
from support import METHODS, graphs, random_dag, random_digraph

import nx_direach as nxd


def assert_counts(G):
    assert nxd.descendant_counts(G) == {v: len(nx.descendants(G, v)) for v in G}
    assert nxd.ancestor_counts(G) == {v: len(nx.ancestors(G, v)) for v in G}


@pytest.mark.parametrize("method", METHODS)
@given(G=graphs())
def test_counts_agree_with_networkx(method, G):
    with nx.config.backends.direach(method=method):
        assert_counts(G)


@pytest.mark.parametrize("max_memory", [None, 60_000, 2_000])
@pytest.mark.parametrize("G", [random_dag(1100, 2200, 0, span=40), random_digraph(1300, 1600, 0)])
def test_counts_over_many_tiles(config, G, max_memory):
    config.max_memory = max_memory
    assert_counts(G)


@pytest.mark.parametrize(
    "G", [nx.path_graph(40, nx.DiGraph), nx.gn_graph(40, seed=0), nx.DiGraph(nx.star_graph(9))]
)
def test_paths_trees_and_stars_need_no_search(monkeypatch, G):
    monkeypatch.delattr("nx_direach.planner.driver.first_searches")
    assert_counts(G)


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("grail_arxiv", 5_566_205),
        ("gene_ontology", 602_712 - 42_092),
        ("commits_git", 14_865_804_683),
        ("epfl_hyp", 13_269_801_616),
    ],
)
def test_totals_on_real_graphs(real_graph, name, total):
    prepared = nxd.prepare(real_graph(name))
    assert sum(nxd.descendant_counts(prepared).values()) == total
    assert sum(nxd.ancestor_counts(prepared).values()) == total
