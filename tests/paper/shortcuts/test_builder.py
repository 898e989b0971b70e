"""A DAG keeps a few whole shortcuts, for any number of threads."""

import gc
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
import support
from scipy.sparse import csgraph

import nx_direach as nxd
from nx_direach.paper.direach import with_shortcut
from nx_direach.paper.shortcuts import builder, construction
from nx_direach.queries.arguments import check_options


@pytest.fixture
def dag():
    return nxd.prepare(support.random_dag(400, 1200, 0, span=8)).digraph.condensation.dag


def shortcut(dag, **changes):
    options = replace(check_options(diameter=16, seed=None), **changes)
    D = options.diameter or builder.default_diameter(dag)
    return with_shortcut(dag, D, options.depth, builder.Builder.cached_by(dag, options))


def test_the_same_request_gets_the_same_shortcut(dag):
    first = shortcut(dag)
    for change in {"diameter": 17}, {"depth": 1}, {"cover": "flow"}, {"seed": 1}:
        assert shortcut(dag, **change) is shortcut(dag, **change) is not first
        assert shortcut(dag) is first


def test_old_shortcuts_are_dropped_and_a_seed_rebuilds_them(dag):
    edges = shortcut(dag, seed=0).successors.indices
    references = [weakref.ref(shortcut(dag, seed=seed)) for seed in range(40)]
    gc.collect()
    assert [reference() is not None for reference in references] == [False] * 36 + [True] * 4
    assert np.array_equal(shortcut(dag, seed=0).successors.indices, edges)


def test_threads_share_one_build(dag):
    with ThreadPoolExecutor(8) as pool:
        assert len(set(pool.map(lambda _: shortcut(dag), range(16)))) == 1


def test_a_failed_build_leaves_nothing_behind(dag, monkeypatch):
    def interrupt(*args):
        raise KeyboardInterrupt

    with pytest.raises(MemoryError, match="shortcut"):
        shortcut(dag, max_memory=1000)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(builder, "add_shortcut", interrupt)
        shortcut(dag)
    assert shortcut(dag).m > dag.m


def test_a_shallow_dag_gets_no_edges():
    dag = nxd.prepare(support.random_dag(400, 600, 0)).digraph.condensation.dag
    assert shortcut(dag, diameter=None) is dag


def test_pickles_leave_shortcuts_out(dag):
    size = len(pickle.dumps(dag))
    shortcut(dag)
    assert len(pickle.dumps(dag)) == size


def test_inner_diameter_follows_the_recurrence_only_if_a_diameter_is_given():
    dag = nxd.prepare(sp.csr_array((10**4, 10**4))).digraph.condensation.dag
    given, default = (builder.Builder.of(check_options(diameter=D)) for D in (16, None))
    assert given.inner_diameter(dag, 100, 0) == round(10 ** (4 * 0.319002))
    assert given.inner_diameter(dag, 100, 1) < given.inner_diameter(dag, 100, 0)
    assert default.inner_diameter(dag, 100, 1) == builder.default_diameter(dag)


def test_fewer_sources_take_a_larger_diameter_unless_a_smaller_is_built():
    def plan(graph, sources):
        return nxd.multi_source_reachability(graph, range(sources), method="shortcut").plan

    path = sp.eye_array(12_100, k=1, format="csr")
    plans = [plan(path, sources) for sources in (1, 1000, 4000, 12_000)]
    assert [each.diameter for each in plans] == [3520, 1760, 880, 440]
    assert all(each.shortcut_edges > 0 for each in plans)
    prepared = nxd.prepare(path)
    assert [plan(prepared, sources).diameter for sources in (1000, 1, 4000)] == [1760, 1760, 880]


@pytest.mark.parametrize("n", [34, 100, 1000])
def test_a_path_gets_a_shortcut_for_a_single_source(n):
    path = sp.eye_array(n, k=1, format="csr")
    assert nxd.multi_source_reachability(path, 0, method="shortcut").plan.shortcut_edges > 0


@pytest.mark.parametrize("span", [8, 12, 20])
def test_the_default_cover_stops_early_and_keeps_its_diameter(span, monkeypatch):
    covered, hops_along = [], construction.chain_hops
    monkeypatch.setattr(
        construction,
        "chain_hops",
        lambda chains, c: covered.append(chains.m) or hops_along(chains, c),
    )
    G = support.random_dag(6000, 18_000, span, span=span)
    dag = nxd.prepare(G).digraph.condensation.dag
    D = builder.default_diameter(dag, sources=1000)
    rows = builder.Builder.of(check_options(seed=0)).shortcut(dag, D).successors
    shortcut(dag, diameter=D, seed=0)
    assert dag.depth > D and covered[0] < covered[1]
    matrix = sp.csr_matrix((np.ones(rows.m), (rows.tails(), rows.indices)), shape=(dag.n, dag.n))
    hops = csgraph.dijkstra(matrix, indices=range(0, dag.n, 40), unweighted=True)
    assert hops[np.isfinite(hops)].max() <= D
