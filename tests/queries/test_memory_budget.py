import re
import tracemalloc

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import METHODS, random_dag, reach, run_python

import nx_direach as nxd

REFUSAL = r"needs about [\d.]+ [kMGT]B, but max_memory is "


@pytest.fixture(autouse=True)
def _one_thread(config):
    """Which call first gives a second thread its work arrays is a matter of chance."""
    config.threads = 1


def path(n):
    return nxd.prepare(sp.eye_array(n, k=1, format="csr"))


def traced(call):
    """The result, the bytes that it keeps, and the peak. The first call builds what is kept."""
    call()
    tracemalloc.start()
    try:
        return call(), *tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("method", ["auto", "sweep", "bfs", "shortcut"])
def test_a_dense_result_takes_a_bit_for_each_source_and_component(method):
    G = path(20_000)
    _, kept, _ = traced(lambda: nxd.multi_source_reachability(G, range(1024), method=method))
    assert kept < 1.1 * 1024 * 20_000 / 8


@pytest.mark.parametrize("method", ["auto", "shortcut", "products", "sweep", "bfs"])
def test_a_sparse_result_grows_with_its_pairs(method):
    G = nxd.prepare(sp.eye_array(100_000, k=50_000, format="csr"))
    R, kept, _ = traced(lambda: nxd.multi_source_reachability(G, range(1024), method=method))
    assert sum(R.counts().values()) == 2048
    assert kept < 64 * 2048


@pytest.mark.parametrize("method", METHODS)
def test_too_large_an_answer_is_refused_early(config, method):
    G = path(30_000)
    config.max_memory = 16_000_000

    def refused():
        with pytest.raises(MemoryError, match=REFUSAL):
            nxd.multi_source_reachability(G, method=method)

    if method != "products":  # 30,000 rounds a tile
        assert traced(refused)[2] < 1.5 * config.max_memory
    else:
        config.max_memory = 100_000
        refused()
    assert nxd.multi_source_reachability(G, 29_998, method="bfs") == {29_998: {29_998, 29_999}}


def test_a_few_heavy_sources_do_not_get_a_small_answer_refused(config):
    n = 40_000
    star = sp.coo_array((np.ones(n), (np.zeros(n, int), np.arange(n))), shape=(n, n))
    config.max_memory = 12_000_000
    for method in "auto", "sweep", "bfs":
        assert nxd.multi_source_reachability(star, method=method).to_scipy().nnz == 2 * n - 1


@pytest.mark.parametrize("export", ["to_dict", "to_numpy", "to_scipy", "to_graphblas"])
def test_too_large_an_export_is_refused(config, export):
    if export == "to_graphblas":
        pytest.importorskip("graphblas")
    config.max_memory = 3_000_000
    R = nxd.multi_source_reachability(path(2000))
    with pytest.raises(MemoryError, match=REFUSAL):
        getattr(R, export)()
    assert len(R[0]) == R.counts()[0] == 2000


def test_other_calls_refuse_too(config):
    A = sp.eye_array(5000, k=1, format="csr")
    config.max_memory = 100_000
    for call in (
        lambda: nxd.path_reachability(A, [[0, 1]] * 100),
        lambda: nxd.reachable_from(A, 0),
        lambda: nxd.matrix.transitive_closure(A),
        lambda: nxd.matrix.reachability(A, range(10)),
        lambda: nxd.shortcut(A, 1),
    ):
        with pytest.raises(MemoryError, match=REFUSAL):
            call()


@pytest.mark.parametrize("flip", [False, True])
def test_with_targets_memory_follows_sources_times_targets(config, flip):
    G = path(50_000)
    config.max_memory = 4_000_000
    many, few = range(0, 50_000, 10), range(0, 50_000, 100)
    sources, targets = (many, few) if flip else (few, many)
    R, _, peak = traced(lambda: nxd.multi_source_reachability(G, sources, targets))
    assert peak < config.max_memory
    assert (R.to_numpy() == np.less_equal.outer(sources, targets)).all()


@pytest.mark.parametrize("max_memory", [None, 2_000_000, 100_000, 20_000])
@pytest.mark.parametrize("options", [{}, {"cutoff": 3}, {"method": "sweep"}])
def test_streamed_blocks_add_up_to_the_answer_and_each_can_be_exported(config, max_memory, options):
    G = random_dag(700, 1500, seed=0, span=20)
    config.max_memory = max_memory
    blocks = list(nxd.iter_reachability(G, reversed(list(G)), **options))
    assert (len(blocks) > 1) == (max_memory is not None)
    assert [source for block in blocks for source in block] == list(G)[::-1]
    assert all(block.to_scipy().nnz == block.to_numpy().sum() for block in blocks)
    for block in blocks:
        assert all(row == reach(G, s, options.get("cutoff")) for s, row in block.items())


def test_streaming_stays_within_the_budget(config):
    G = path(30_000)
    config.max_memory = 32_000_000
    total, _, peak = traced(lambda: sum(sum(b.counts().values()) for b in nxd.iter_reachability(G)))
    assert total == 30_000 * 30_001 // 2
    assert peak < config.max_memory


def test_a_stream_reads_the_graph_as_it_was_at_the_call():
    G = nx.path_graph(3, nx.DiGraph)
    blocks = nxd.iter_reachability(G, [2], [0, 2])
    G.add_edge(2, 0)
    assert list(blocks) == [{2: {2}}]
    assert list(nxd.iter_reachability(G, [])) == []


def test_a_cap_on_the_process_is_the_default_limit():
    pytest.importorskip("resource")
    output = run_python(
        """
        import resource, scipy.sparse as sp, nx_direach as nxd
        A = sp.eye_array(400_000, k=1, format="csr")
        nxd.multi_source_reachability(A, range(2000))
        resource.setrlimit(resource.RLIMIT_DATA, (4 * 10**9, 4 * 10**9))
        try:
            nxd.multi_source_reachability(A)
        except MemoryError as error:
            print(error)
        """,
        OPENBLAS_NUM_THREADS="1",
    )
    assert re.search(r"GB, but max_memory is 1\.\d GB.*ulimit", output)


@pytest.mark.parametrize(("export", "budget"), [("to_scipy", 27e6), ("to_numpy", 11e6)])
def test_exporting_sparse_rows_of_a_large_component_stays_near_the_budget(config, export, budget):
    ring = np.arange(20_000)
    A = sp.csr_array((np.ones(20_000), (ring, np.roll(ring, 1))), shape=(40_000, 40_000))
    R = nxd.multi_source_reachability(A, range(256), method="sweep")
    config.max_memory = budget
    exported, _, peak = traced(getattr(R, export))
    assert peak < 1.15 * budget
    assert exported.sum() == exported[:, :20_000].sum() == 256 * 20_000


@pytest.mark.parametrize("G", [path(20_000), nxd.prepare(sp.csr_array((20_000, 20_000)))])
def test_a_dict_is_refused_if_it_would_pass_the_budget(config, G):
    R = nxd.multi_source_reachability(G, range(10 if G.number_of_edges() else 20_000))
    config.max_memory = traced(R.to_dict)[2]
    with pytest.raises(MemoryError, match=REFUSAL):
        R.to_dict()


@pytest.mark.parametrize("options", [{"method": "bfs"}, {"method": "products"}, {"cutoff": 10**5}])
def test_a_hopeless_answer_is_refused_before_its_first_block(config, monkeypatch, options):
    monkeypatch.delattr("nx_direach.planner.driver._run")
    config.max_memory = 10**9
    with pytest.raises(MemoryError, match=r"needs about \d+\.\d GB"):
        nxd.multi_source_reachability(path(400_000), **options)


def test_the_blocks_of_a_stream_share_one_closure(config, monkeypatch):
    pytest.importorskip("graphblas")
    from nx_direach.paper import square

    calls, build = [], square.square_to_closure
    monkeypatch.setattr(square, "square_to_closure", lambda *args: calls.append(1) or build(*args))
    config.max_memory = 1_000_000
    blocks = list(nxd.iter_reachability(sp.eye_array(2000, k=1000), method="square"))
    assert len(blocks) > len(calls) == 1
    assert sum(block.to_scipy().nnz for block in blocks) == 3000


@pytest.mark.parametrize("query", [nxd.multi_source_reachability, nx.multi_source_reachability])
def test_a_dense_answer_fits_a_budget_of_a_few_tiles(config, query):
    G, config.max_memory = path(10_000), 200_000
    assert query(G, range(40)).counts() == {source: 10_000 - source for source in range(40)}


@pytest.mark.parametrize("threads", [1, 2])
def test_a_refusal_frees_its_partial_answer_even_while_the_error_is_held(config, threads):
    G = nxd.prepare(
        nx.disjoint_union(nx.empty_graph(60_000, nx.DiGraph), random_dag(3000, 9000, 1, 9))
    )
    config.threads, config.max_memory = threads, 12_000_000

    def refusal():
        with pytest.raises(MemoryError, match=REFUSAL) as caught:
            nxd.multi_source_distances(G)
        return caught.value

    errors = [refusal() for _ in range(3)]
    _, kept, peak = traced(refusal)
    assert errors and kept < peak / 2


def test_a_refusal_never_shows_one_size_for_both(config):
    config.max_memory = 1_000_000
    with pytest.raises(MemoryError, match="about 1,001,000 bytes, but max_memory is 1,000,000 b"):
        nxd.multi_source_reachability(path(1001), range(1000)).to_numpy()


@pytest.mark.parametrize("diameter", [1, 4])
def test_a_shortcut_that_is_too_large_asks_for_a_larger_diameter(config, diameter):
    config.max_memory = 1_000_000
    with pytest.raises(MemoryError, match="Pass a larger diameter"):
        nxd.shortcut(path(3000), diameter)
    assert nxd.shortcut(path(3000), 2000)
