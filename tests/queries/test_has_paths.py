import networkx as nx
import numpy as np
import pandas as pd
import pytest
import support
from hypothesis import given
from scipy.sparse.csgraph import breadth_first_order

import nx_direach as nxd
from nx_direach.algorithms import pair_reachability as pairs
from nx_direach.algorithms.pair_index import NO, OPEN, YES, PairIndex
from nx_direach.algorithms.pair_sweep import sweep_pairs
from nx_direach.queries.arguments import check_options

# Each has several times more components than the index has landmarks.
SHAPES = {
    "shallow": lambda: support.random_dag(1500, 4000, seed=1),
    "deep": lambda: support.random_dag(1500, 3000, seed=2, span=30),
    "cyclic": lambda: support.random_digraph(1500, 1900, seed=3),
    "grid": lambda: nx.DiGraph(
        (u, v) for u in range(1600) for v in (u + 1, u + 40) if v < 1600 and (v % 40 or v > u + 1)
    ),
}


def closure(matrix, sources=None):
    sources = range(matrix.shape[0]) if sources is None else sources
    table = np.zeros((len(sources), matrix.shape[0]), bool)
    for row, source in zip(table, sources, strict=True):
        row[breadth_first_order(matrix, source, return_predecessors=False)] = True
    return table


@pytest.fixture(scope="module", params=SHAPES)
def case(request):
    """A matrix and its closure."""
    matrix = nx.to_scipy_sparse_array(SHAPES[request.param](), dtype=float)
    return matrix, closure(matrix)


def random_pairs(n, count):
    return np.random.default_rng(count).integers(0, n, (2, count), dtype=np.int32)


def condensed(matrix, table):
    condensation = nxd.prepare(matrix).digraph.condensation
    leaders = condensation.components.leaders()
    return condensation.dag, table[np.ix_(leaders, leaders)]


@pytest.mark.parametrize("method", support.METHODS)
@given(G=support.graphs())
def test_all_pairs_agree_with_a_search(G, method):
    nx.config.backends.direach.method = method
    asked = [(u, v) for u in G for v in G]
    found = nxd.has_paths(G, (u for u, _ in asked), (v for _, v in asked))
    assert found.dtype == bool
    assert found.tolist() == [v in support.reach(G, u) for u, v in asked]


@pytest.mark.parametrize("threads", [1, 3])
def test_every_pair_of_a_larger_graph(case, config, monkeypatch, threads):
    monkeypatch.setattr(pairs, "_BATCH", 1_000_003)
    matrix, table = case
    config.threads = threads
    tails, heads = np.indices(table.shape).reshape(2, -1)
    assert np.array_equal(nxd.has_paths(matrix, tails, heads), table.ravel())


def test_batches_of_any_size_agree_before_and_after_indexing(case):
    matrix, table = case
    prepared = nxd.prepare(matrix)
    for count in [1, 2, 5, 9, 30, 100, 1000, *range(1, 120)]:
        tails, heads = random_pairs(len(table), count)
        assert np.array_equal(nxd.has_paths(prepared, tails, heads), table[tails, heads])


@pytest.mark.parametrize("bytes_per_component", [12, 32, 64, 128])
def test_a_small_budget_changes_no_answer(case, config, bytes_per_component):
    matrix, table = case
    prepared = nxd.prepare(matrix)
    config.max_memory = prepared.digraph.condensation.dag.n * bytes_per_component
    tails, heads = random_pairs(len(table), 20_000)
    assert np.array_equal(nxd.has_paths(prepared, tails, heads), table[tails, heads])
    assert bool(pairs._kept_index(prepared.digraph).index) == (bytes_per_component >= 128)


def test_labels_are_never_wrong_and_searches_settle_the_rest(case):
    dag, table = condensed(*case)
    index = PairIndex(dag, np.ones(dag.n))
    tails, heads = random_pairs(dag.n, 30_000)
    verdicts, truth = index.verdicts(tails, heads, 0), np.where(table[tails, heads], YES, NO)
    is_open = verdicts == OPEN
    assert np.array_equal(verdicts[~is_open], truth[~is_open])
    assert 0 < is_open.mean() < 0.5
    hurried = index.verdicts(tails, heads, steps=4)
    assert ((hurried == truth) | (hurried == OPEN)).all()
    assert np.array_equal(index.verdicts(tails, heads, steps=dag.m), truth)


@pytest.mark.parametrize("count", [1, 63, 64, 65, 511, 512, 513])
def test_sweeps_at_word_and_tile_boundaries(case, count):
    dag, table = condensed(*case)
    tails, heads = np.triu_indices(count, m=dag.n)
    found = sweep_pairs(dag, tails.astype(np.int32), heads.astype(np.int32))
    assert np.array_equal(found, table[tails, heads])


@pytest.mark.parametrize("steps", [1, pairs.MOST_STEPS])
def test_single_queries_pay_for_the_index_that_batches_share(case, monkeypatch, steps):
    matrix, table = case
    monkeypatch.setattr(pairs, "MOST_STEPS", steps)
    prepared, options = nxd.prepare(matrix), check_options()
    graph = prepared.digraph
    assert nxd.has_paths(prepared, [0, 1], [5, 6]).tolist() == [table[0, 5], table[1, 6]]
    assert not pairs._kept_index(graph).index
    for tail, head in random_pairs(len(table), 2000).T.tolist():
        assert pairs.has_path(graph, tail, head, options) is table.item(tail, head)
    assert pairs._kept_index(graph).index
    monkeypatch.setattr(pairs, "PairIndex", lambda *_: pytest.fail("a second index was built"))
    tails, heads = random_pairs(len(table), 5000)
    assert np.array_equal(nxd.has_paths(prepared, tails, heads), table[tails, heads])


def test_a_pinned_method_builds_no_index(case, config):
    matrix, table = case
    config.method = "products"
    prepared = nxd.prepare(matrix)
    tails, heads = random_pairs(len(table), 3000)
    assert np.array_equal(nxd.has_paths(prepared, tails, heads), table[tails, heads])
    assert not pairs._kept_index(prepared.digraph).index


@pytest.mark.parametrize("name", support.REAL_GRAPHS)
def test_real_graphs_agree_with_scipy(real_graph, name):
    matrix = real_graph(name)
    n = matrix.shape[0]
    sources = random_pairs(n, 8)[0]
    found = nxd.has_paths(matrix, sources.repeat(n), np.tile(np.arange(n), 8))
    assert np.array_equal(found, closure(matrix, sources).ravel())


@pytest.mark.parametrize(
    "kind", [list, tuple, iter, np.array, pd.Series, pd.Index, lambda ids: np.array(ids, np.uint8)]
)
def test_nodes_may_come_in_any_container(kind):
    found = nxd.has_paths(nx.path_graph(4, nx.DiGraph), kind([0, 3, 3]), kind([2, 1, 3]))
    assert found.tolist() == [True, False, True]


def test_a_tuple_of_nodes_lists_them_and_any_other_may_be_a_node():
    G = nx.DiGraph([(0, 1), ((0, 1), (1, 0)), (("a", "b"), 0)])
    with pytest.warns(UserWarning, match="which is both a node and a tuple of nodes"):
        assert nxd.has_paths(G, (0, 1), (1, 0)).tolist() == [True, False]
    assert nxd.has_paths(G, [(0, 1)], [(1, 0)]).tolist() == [True]
    assert nxd.has_paths(G, ("a", "b"), 1).tolist() == [True]


@pytest.mark.filterwarnings("error")
def test_a_tuple_that_is_a_node_is_not_split_unless_the_lengths_match():
    G = nx.DiGraph([((0, 1), 0), (0, 1), (1, 2)])
    assert nxd.find_paths(G, (0, 1), 2) == [[(0, 1), 0, 1, 2]]
    assert nxd.has_paths(G, [1, 2, (0, 1)], (0, 1)).tolist() == [False, False, True]


@pytest.mark.parametrize("method", support.METHODS)
def test_no_pairs_give_an_empty_answer(config, method):
    config.method = method
    found = nxd.has_paths(nx.path_graph(3), [], np.array([]))
    assert (found.shape, found.dtype) == ((0,), bool)


@pytest.mark.parametrize(
    ("sources", "targets", "error", "message"),
    [
        ([0, 1], [2], ValueError, "same length; got 2 and 1"),
        ([0, 7], [1, 2], nx.NodeNotFound, "source 7"),
        ([0, 1], np.array([1, -1]), nx.NodeNotFound, "target -1"),
        ([0], [0.5], nx.NodeNotFound, "target 0.5"),
        ([True, False, True], [0, 1, 2], TypeError, "mask"),
        ([0, 1, 2], None, TypeError, "targets"),
    ],
)
def test_bad_pairs_are_refused(sources, targets, error, message):
    with pytest.raises(error, match=message):
        nxd.has_paths(np.eye(3), sources, targets)
