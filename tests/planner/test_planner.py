import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import last_to_reach, random_dag, random_digraph, reach

import nx_direach as nxd
from nx_direach.planner import auto
from nx_direach.searches import sweep

DENSE_ANSWERS = random_dag(5000, 40_000, seed=0, span=500)
SPARSE_ANSWERS = random_digraph(50_000, 20_000, seed=0)


@pytest.mark.parametrize(
    ("G", "sources", "cutoff", "method"),
    [
        (DENSE_ANSWERS, 1, None, "bfs"),
        (DENSE_ANSWERS, 1024, None, "sweep"),
        (DENSE_ANSWERS, 1024, 1, "bfs"),
        (DENSE_ANSWERS, 1024, 8, "products"),
        (DENSE_ANSWERS, 2, 8, "bfs"),
        (DENSE_ANSWERS, 1024, 10**6, "sweep"),
        (SPARSE_ANSWERS, 1024, None, "bfs"),
        (SPARSE_ANSWERS, 1024, 8, "bfs"),
    ],
)
def test_auto_fits_the_method_to_the_answer(G, sources, cutoff, method):
    plan = nxd.multi_source_reachability(G.copy(), range(sources), cutoff=cutoff).plan
    assert plan.method == method
    assert plan.reason


def test_repeated_searches_pay_for_the_condensation():
    G = random_digraph(5000, 40_000, seed=0)
    for query in nxd.multi_source_reachability, nxd.reachable_from:
        prepared = nxd.prepare(G.copy())
        query(prepared, 0)
        assert not prepared.digraph.is_condensed
        for source in range(50):
            query(prepared, source)
        assert prepared.digraph.is_condensed


@pytest.mark.parametrize("cutoff", [3, 4, 5, 6])
def test_a_cutoff_is_dropped_only_if_no_path_is_longer(cutoff):
    for G in nx.path_graph(6, nx.DiGraph), nx.cycle_graph(6, nx.DiGraph):
        G.add_nodes_from(range(20))
        nxd.descendant_counts(G)
        R = nxd.multi_source_reachability(G, cutoff=cutoff)
        assert {source: reach(G, source, cutoff) for source in G} == R


def test_sparse_products_give_way_to_a_tile_at_a_heavy_source():
    G = nx.empty_graph(20_000, nx.DiGraph)
    G.add_edges_from((1, v) for v in range(20_000))
    G.add_edge(2, 3)
    R = nxd.multi_source_reachability(G, range(100), method="products")
    assert {source: reach(G, source) for source in range(100)} == R


@pytest.fixture
def sweeps(monkeypatch):
    done, plain = [], sweep.sweep
    monkeypatch.setattr(sweep, "sweep", lambda *a, **k: done.append(1) or plain(*a, **k))
    return done


@pytest.mark.parametrize("hub", [0, 1, 30_000, 59_999])
@pytest.mark.parametrize("cutoff", [None, 2])
def test_one_heavy_source_does_not_make_a_pass_for_every_tile(config, sweeps, hub, cutoff):
    config.threads, n = 2, 60_000
    star = sp.coo_array((np.ones(n, bool), (np.full(n, hub), np.arange(n))), shape=(n, n))
    R = nxd.multi_source_reachability(star, cutoff=cutoff)
    assert (R.to_scipy() != star + sp.eye_array(n, dtype=bool)).nnz == 0
    assert R.plan.method == "bfs"
    assert len(sweeps) <= 3


@pytest.mark.parametrize("hub", [0, 1, 300, 100_000, 199_999])
def test_one_heavy_source_does_not_start_products_under_a_cutoff(monkeypatch, hub):
    named, plain, n = set(), auto.named_runner, 200_000
    monkeypatch.setattr(auto, "named_runner", lambda *args: named.add(args[1]) or plain(*args))
    star = sp.coo_array((np.ones(n, bool), (np.full(n, hub), np.arange(n))), shape=(n, n))
    assert nxd.multi_source_reachability(star, cutoff=3).to_scipy().nnz == 2 * n - 1
    assert "products" not in named


def mixed_graph():
    """Sources below 2,000 and from 4,000 on reach next to nothing, and those between much."""
    G = nx.empty_graph(6000, nx.DiGraph)
    nx.add_path(G, range(2000, 4000))
    G.add_edges_from([(2100, 2050), *((v, v + 1) for v in range(0, 6000, 2))])
    return G


@pytest.mark.parametrize("threads", [1, 2])
def test_searches_give_way_to_sweeps_and_resume(config, sweeps, threads):
    config.threads, G = threads, mixed_graph()
    R = nxd.multi_source_reachability(G)
    assert 2 <= len(sweeps) <= 7
    assert all(R[source] == reach(G, source) for source in range(0, 6000, 23))
    assert R.to_scipy().nnz == sum(nxd.descendant_counts(G).values()) + len(G)


def test_paths_switch_methods_too(sweeps):
    G = mixed_graph()
    paths = [[v, v + 1] for v in [*range(0, 200, 2), *range(2000, 2200, 2), *range(4000, 4200, 2)]]
    found = nxd.path_reachability(G, paths)
    assert 0 < len(sweeps) < len(paths) / 16
    assert found[::7] == [last_to_reach(G, path) for path in paths[::7]]


@pytest.mark.parametrize("name", [int, str])
def test_short_searches_of_a_large_graph_leave_it_unconverted_until_they_add_up(name):
    G = nx.relabel_nodes(SPARSE_ANSWERS, name)
    sources = list(map(name, range(100)))
    expected = nxd.multi_source_reachability(nxd.prepare(G.copy()), sources)
    results = [nxd.multi_source_reachability(G, sources) for _ in range(40)]
    assert all("converting" in result.plan.reason for result in results)
    many = list(map(name, range(8_000)))
    reasons = [nxd.multi_source_reachability(G, many).plan.reason for _ in range(40)]
    assert "converting" in reasons[0]
    assert "converting" not in reasons[-1]
    G.clear()
    assert results[0] == expected
    assert results[0].targets == expected.targets
    assert (results[0].to_scipy() != expected.to_scipy()).nnz == 0


@pytest.mark.parametrize("threads", [1, 2])
def test_short_searches_under_a_cutoff_get_past_a_run_of_long_ones(config, threads):
    config.threads, n = threads, 60_000
    heavy = np.arange(40_001, 40_021)
    tails = np.concatenate([np.arange(0, n, 2), heavy.repeat(n)])
    heads = np.concatenate([np.arange(1, n, 2), np.tile(np.arange(n), len(heavy))])
    A = sp.csr_array((np.ones(len(tails), bool), (tails, heads)), shape=(n, n))
    R = nxd.multi_source_reachability(A, cutoff=1)
    assert (R.to_scipy() != A + sp.eye_array(n, dtype=bool)).nnz == 0
    assert len(R._answer.blocks) < n / 1024


def test_a_deep_graph_is_swept_but_not_for_short_searches():
    prepared = nxd.prepare(nx.path_graph(20_000, nx.DiGraph))
    R = nxd.multi_source_reachability(prepared, range(1, 1025))
    assert R.plan.method == "sweep"
    assert R.counts() == {source: 20_000 - source for source in range(1, 1025)}
    assert nxd.multi_source_reachability(prepared, range(19_990, 20_000)).plan.method == "bfs"
