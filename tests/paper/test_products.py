"""The tuned products give what the literal semirings give."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.graph.adjacency import Adjacency, offsets
from nx_direach.graph.digraph import Dag, Digraph
from nx_direach.paper import sparse, wide
from nx_direach.paper.matrices import Operand
from nx_direach.paper.reach_matrix import History, Sources
from nx_direach.searches.sweep import sweep


def random_graph(rng, n, m):
    return Digraph(Adjacency.from_edges(n, *rng.integers(n, size=(2, m))).without_repeats())


def random_rows(rng, n, rows, longest):
    indptr = offsets(rng.integers(longest + 1, size=rows))
    return Adjacency(indptr, rng.integers(n, size=indptr[-1], dtype=np.int32))


def literal_max_min(graph, paths, reverse, cutoff):
    """B <- max(B, B * A) over MAX.MIN, and the number of products up to the first idle one."""
    edges, rows = graph.edges(reverse), paths.tails()
    B = np.zeros((graph.n, paths.n), np.int32)
    np.maximum.at(B, (paths.indices, rows), np.arange(paths.m) - paths.indptr[rows] + 1)
    products, before = 0, np.zeros_like(B)
    while products != cutoff and not np.array_equal(B, before):
        before = B.copy()
        np.maximum.at(B, edges.indices, before[edges.tails()])
        products += 1
    return B.T, products


def multiplied(graph, seeds, levels_of=None, form=wide.WideRows, **options):
    S = Sources(seeds, **options)
    A = Operand(graph, S.reverse, levels_of)
    B = form(S, A)
    while B.is_changing:
        B.multiply(A)
    return B


def dense(block, n, has_positions):
    out = np.zeros((block.size, n), np.int32 if has_positions else bool)
    block.write_dense(out)
    return out


def cases(rows):
    rng = np.random.default_rng(rows)
    for n, m in (1, 0), (1, 1), (6, 0), (5, 60), (40, 50), (300, 450), (100, 900):
        for longest, reverse, cutoff in (
            (1, False, None),
            (5, True, None),
            (3, False, 2),
            (2, True, 0),
        ):
            graph, seeds = random_graph(rng, n, m), random_rows(rng, n, rows, longest)
            options = {"reverse": reverse, "cutoff": cutoff}
            yield graph, seeds, options, *literal_max_min(graph, seeds, **options)


@pytest.mark.parametrize("paths", [1, 3, 16, 64])
def test_wide_max_min_equals_the_literal_semiring(paths):
    for graph, seeds, options, expected, rounds in cases(paths):
        B = multiplied(graph, seeds, has_positions=True, **options)
        assert not B.tile[:, paths:].any()
        assert B.products == rounds
        assert np.array_equal(dense(B.block(graph.ungrouped), graph.n, True), expected)


@pytest.mark.parametrize(("length", "paths", "lane"), [(255, 64, 1), (256, 32, 2), (65536, 16, 4)])
def test_a_lane_holds_the_last_position_of_the_longest_path(length, paths, lane):
    graph = random_graph(np.random.default_rng(0), 40, 50)
    lengths = np.append(length, np.ones(paths - 1, int))
    seeds = Adjacency(offsets(lengths), np.arange(lengths.sum(), dtype=np.int32) % 40)
    B = multiplied(graph, seeds, has_positions=True)
    assert (B.tile.itemsize, B.tile.max()) == (lane, length)
    assert np.array_equal(B.tile.T, literal_max_min(graph, seeds, False, None)[0])


@pytest.mark.parametrize("sources", [1, 64, 65, 129, 512])
def test_wide_boolean_products_reach_the_same_vertices(sources):
    for graph, seeds, options, expected, _ in cases(sources):
        block = multiplied(graph, seeds, **options).block(graph.ungrouped)
        assert np.array_equal(dense(block, graph.n, False), expected > 0)


@pytest.mark.parametrize(("has_positions", "rows"), [(False, 3), (False, 512), (True, 16)])
@pytest.mark.parametrize("reverse", [False, True])
def test_bands_change_no_answer(reverse, has_positions, rows, monkeypatch):
    monkeypatch.setattr(wide, "_ENTRIES_AT_ONCE", 500)
    rng = np.random.default_rng(rows)
    for span in 3, 40, 5000:
        tails = rng.integers(4999, size=15000)
        heads = np.minimum(tails + rng.integers(1, span, size=15000), 4999)
        dag = Dag(Adjacency.from_edges(5000, tails, heads).without_repeats())
        seeds, options = (
            random_rows(rng, 5000, rows, 3),
            {"has_positions": has_positions, "reverse": reverse},
        )
        assert Operand(dag, reverse, dag).bands(seeds.m).count > 1
        B = multiplied(dag, seeds, dag, **options)
        assert np.array_equal(B.tile, sweep(dag, seeds, **options))


@pytest.mark.parametrize(
    ("has_positions", "rows"), [(False, 64), (False, 512), (True, 16), (True, 64)]
)
@pytest.mark.parametrize("reverse", [False, True])
def test_products_that_pull_change_no_answer(reverse, has_positions, rows, monkeypatch):
    monkeypatch.setattr(wide, "_ENTRIES_AT_ONCE", 500)
    rng = np.random.default_rng(rows)
    for span in 4, 40, 200:
        tails = rng.integers(4999, size=25000)
        heads = np.minimum(tails + rng.integers(1, span, size=25000), 4999)
        tails, heads = np.append(tails, np.arange(4999)), np.append(heads, np.full(4999, 4999))
        dag = Dag(Adjacency.from_edges(5000, tails, heads).without_repeats())
        seeds = random_rows(rng, 5000, rows, 12)
        assert Operand(dag, reverse, dag).bands(seeds.m).are_pulled
        B = multiplied(dag, seeds, dag, has_positions=has_positions, reverse=reverse)
        found = dense(B.block(dag.ungrouped), dag.n, has_positions)
        ends = np.array([heads, tails] if reverse else [tails, heads], np.int32)
        A = sp.csr_array((np.ones(len(tails)), tuple(ends)), (dag.n, dag.n))
        for row in 0, rows // 2, rows - 1:
            expected = np.zeros(dag.n, int)
            for position, seed in enumerate(seeds.rows(row, row + 1).indices, 1):
                expected[sp.csgraph.breadth_first_order(A, seed)[0]] = position
            assert np.array_equal(found[row], expected if has_positions else expected > 0)


@pytest.mark.parametrize("has_positions", [False, True])
def test_batches_that_reach_little_share_one_tile(has_positions):
    rng, history, tiles = np.random.default_rng(0), History(), []
    graph = random_graph(rng, 5000, 2000)
    for cutoff in 1, None, 0:
        seeds = random_rows(rng, graph.n, 16, 2)
        B = multiplied(graph, seeds, has_positions=has_positions, cutoff=cutoff, history=history)
        tiles.append(B.tile)
        block, (expected, _) = B.block(graph.ungrouped), literal_max_min(graph, seeds, 0, cutoff)
        assert isinstance(block, RowBlock)
        assert np.array_equal(
            dense(block, graph.n, has_positions), expected if has_positions else expected > 0
        )
    assert all(np.shares_memory(tile, tiles[0]) for tile in tiles)


def test_only_the_first_batch_that_reaches_little_pulls_a_hub(monkeypatch):
    pulled, vector_over = [], wide.suitesparse.vector_over
    monkeypatch.setattr(
        wide.suitesparse, "vector_over", lambda *args: pulled.append(1) or vector_over(*args)
    )
    n, history = 20_000, History()
    tails = np.arange(n - 1)
    dag = Dag(Adjacency.from_edges(n, tails, np.where(tails < 100, tails + 1, n - 1)))
    for first in range(1000, 5000, 512):
        B = multiplied(
            dag, Adjacency.singletons(np.arange(first, first + 512)), dag, history=history
        )
        assert (B.block(dag.ungrouped).counts() == 2).all()
    assert len(pulled) == 1


@pytest.mark.parametrize("has_positions", [False, True])
@pytest.mark.parametrize("rows", [1, 20])
def test_sparse_products_equal_the_literal_semiring(rows, has_positions):
    for graph, seeds, options, expected, rounds in cases(rows):
        B = multiplied(graph, seeds, form=sparse.SparseRows, has_positions=has_positions, **options)
        assert B.products == rounds or not has_positions
        found = dense(B.block(graph.ungrouped), graph.n, has_positions)
        assert np.array_equal(found, expected if has_positions else expected > 0)


@pytest.mark.parametrize(("source", "form"), [(4998, sparse.SparseRows), (0, wide.WideRows)])
def test_sparse_products_give_way_to_wide_ones_once_they_have_cost_as_much(source, form):
    path = Digraph(Adjacency.from_edges(5000, np.arange(4999), np.arange(1, 5000)))
    B = multiplied(path, Adjacency.singletons(np.array([source])), form=Sources.rows)
    assert type(B.form) is form
    assert B.block(path.ungrouped).counts() == [5000 - source]


def test_batches_pay_together_for_a_query_s_first_tile():
    tails = np.flatnonzero(np.arange(100_000) % 20 != 19)
    chains = Digraph(Adjacency.from_edges(100_000, tails, tails + 1))
    A, forms = Operand(chains, False), []
    S = Sources(Adjacency.singletons(np.arange(0, 10_240, 20)), history=History())
    for _ in range(30):
        B = S.rows(A)
        while B.is_changing:
            B.multiply(A)
        forms.append(type(B.form))
        assert set(B.block(chains.ungrouped).counts()) == {20}
    assert forms[:3] == [sparse.SparseRows] * 3 and forms[-1] is wide.WideRows


def test_a_product_that_would_fit_in_neither_form_is_refused_beforehand():
    star = Digraph(Adjacency.from_edges(1000, np.zeros(999), np.arange(1, 1000)))
    with pytest.raises(MemoryError, match="max_memory"):
        multiplied(star, Adjacency.singletons(np.zeros(10)), form=Sources.rows, max_memory=20_000)


def test_graphblas_running_out_of_memory_is_a_memory_error(monkeypatch):
    class Exhausted:
        def __getattr__(self, name, lib=sparse.lib):
            return (lambda *_: lib.GrB_OUT_OF_MEMORY) if name == "GrB_mxm" else getattr(lib, name)

    monkeypatch.setattr(sparse, "lib", Exhausted())
    G = nx.path_graph(3, nx.DiGraph)
    with pytest.raises(MemoryError, match="GraphBLAS"):
        nx.multi_source_reachability(G, 1, method="shortcut")
    R = nx.multi_source_reachability(G, 1)
    assert {1: {1, 2}} == R and "GraphBLAS ran out" in R.plan.reason


def test_an_interrupt_between_products_leaves_the_graph_usable(monkeypatch):
    def interrupt(status):
        raise KeyboardInterrupt

    graph, seeds, options, expected, _ = list(cases(4))[-4]
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(wide, "check", interrupt)
        multiplied(graph, seeds, has_positions=True, **options)
    assert np.array_equal(multiplied(graph, seeds, has_positions=True, **options).tile.T, expected)


def test_long_products_give_the_same_answer_on_their_own_thread(monkeypatch):
    monkeypatch.setattr(wide, "LONG_EDGES", 0)
    for graph, seeds, options, expected, _ in cases(4):
        assert np.array_equal(
            multiplied(graph, seeds, has_positions=True, **options).tile.T, expected
        )
