import sys
import threading

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import later_peak_bytes, random_digraph, run_python

import nx_direach as nxd
from nx_direach.queries import one_node_prepared
from nx_direach.runtime import kernels


@pytest.fixture(autouse=True)
def _one_thread(config):
    config.threads = 1


def path(n):
    return nxd.prepare(sp.eye_array(n, k=1, format="csr"))


def ring(n):
    return nxd.prepare(sp.csr_array((np.ones(n), np.roll(np.arange(n), -1), np.arange(n + 1))))


@pytest.mark.parametrize("longest", [False, True])
def test_a_small_answer_on_a_large_graph_costs_what_it_reaches(longest):
    G = nxd.prepare(sp.eye_array(1_000_000, k=500_000, format="csr"))
    ask = nxd.multi_source_distances
    assert later_peak_bytes(lambda: ask(G, range(1000), longest=longest).to_pandas()) < 300_000
    assert not G.digraph.is_condensed


def test_networkxs_order_for_a_tiny_answer_costs_what_it_reaches():
    G = nxd.prepare(sp.eye_array(1_000_000, k=500_000, format="csr"))
    assert one_node_prepared.distances(G, 7, 2.5, False) == {7: 0, 500_007: 1}
    assert later_peak_bytes(lambda: one_node_prepared.distances(G, 7, 2.5, False)) < 30_000


def test_a_heavy_first_source_does_not_make_the_others_dear(config):
    n, config.max_memory = 100_000, 30_000_000
    star = sp.coo_array((np.ones(n), (np.zeros(n, int), np.arange(n))), shape=(n, n))
    D = nxd.multi_source_distances(star)
    assert D.to_scipy().nnz == 2 * n - 1
    assert len(D._answer.blocks) < 30


@pytest.mark.parametrize("make", [path, ring])
def test_too_large_an_answer_is_refused_early(config, make):
    G, config.max_memory = make(10_000), 60_000_000

    def refused():
        with pytest.raises(MemoryError, match=r"needs about .* nx_direach.iter_distances"):
            nxd.multi_source_distances(G)

    assert later_peak_bytes(refused) < config.max_memory / 2


@pytest.mark.parametrize("make", [path, ring])
@pytest.mark.parametrize("budget", [600_000, 5_000_000])
def test_memory_follows_sources_times_targets(config, make, budget):
    G, config.max_memory = make(5_000), budget
    for sources, targets in (range(100), range(200, 300)), (range(2000), range(4990, 5000)):
        D = nxd.multi_source_distances(G, sources, targets)
        assert np.array_equal(D.to_numpy(), np.array(targets) - np.array(sources)[:, None])
        assert later_peak_bytes(lambda: nxd.multi_source_distances(G, sources, targets)) < budget  # noqa: B023


@pytest.mark.parametrize("form", ["numpy", "scipy", "pandas", "polars", "arrow", "dict"])
def test_an_export_is_refused_or_keeps_to_the_budget(config, form):
    export = getattr(nxd.multi_source_distances(ring(2_000), range(100)), f"to_{form}")
    config.max_memory = int(0.9 * later_peak_bytes(export))
    with pytest.raises(MemoryError, match="needs about"):
        export()


@pytest.mark.parametrize("named", [int, "node {}".format])
@pytest.mark.parametrize("targets", [None, range(0, 500, 3)])
def test_blocks_fit_with_their_exports_and_add_up_to_the_whole(config, named, targets):
    G = nx.relabel_nodes(random_digraph(500, 1200, seed=0), named)
    targets = targets and list(map(named, targets))
    whole = nxd.multi_source_distances(G, None, targets, cutoff=9)
    array, rows = whole.to_numpy(), whole.to_arrow().to_pydict()
    config.max_memory = 1_000_000
    stream = nxd.iter_distances(G, None, targets, cutoff=9)
    G.clear()
    blocks = list(stream)
    assert len(blocks) > 2 and [s for block in blocks for s in block] == whole.sources
    assert np.array_equal(np.vstack([block.to_numpy() for block in blocks]), array)
    tables = [block.to_arrow().to_pydict() for block in blocks]
    assert {name: [v for table in tables for v in table[name]] for name in rows} == rows
    assert len({block.to_arrow(categorical=False).schema for block in blocks}) == 1
    assert len({tuple(block.to_pandas().dtypes) for block in blocks}) == 1
    assert len({tuple(block.to_polars().dtypes) for block in blocks}) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_stops_a_long_call_and_the_graph_still_works():
    output = run_python(
        """
        import os, signal, threading
        import scipy.sparse as sp, nx_direach as nxd
        signal.signal(signal.SIGINT, signal.default_int_handler)
        n = 1_000_000
        G = nxd.prepare(sp.eye_array(n, k=1, format="csr"))
        nxd.multi_source_distances(G, range(40), range(40))
        threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            nxd.multi_source_distances(G, range(n // 2, n), range(n // 2))
        except KeyboardInterrupt:
            print(nxd.multi_source_distances(G, n - 2).to_dict())
        """
    )
    assert output == "{999998: {999998: 0, 999999: 1}}\n"


@pytest.mark.parametrize(
    "ask",
    [
        lambda G: nxd.multi_source_distances(G, 3)[3],
        lambda G: nxd.multi_source_distances(G, 3, longest=True)[3],
        lambda G: nxd.levels(G, 3),
        lambda G: nxd.levels(G, 3, longest=True),
        lambda G: nx.single_source_shortest_path_length(G, 3),
        lambda G: nxd.find_paths(G, [3], [503])[0],
        lambda G: {3, 503} | nxd.lowest_common_ancestors(G, [3, 503]),
    ],
)
def test_a_search_that_finds_two_nodes_starts_no_thread(monkeypatch, ask):
    G = nxd.prepare(sp.eye_array(1000, k=500, format="csr"))
    ask(G)
    monkeypatch.setattr(kernels, "_LONG_PASS", 1000)  # as if the graph were huge
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("a thread was started"))
    assert sorted(ask(G)) == [3, 503]
