"""Algorithms 1 and 2 are the code that runs, and their shortcuts spare products."""

import math

import networkx as nx
import numpy as np
import pytest
import support

import nx_direach as nxd
from nx_direach.paper import direach

G = support.random_dag(1500, 4000, 1, span=12)


@pytest.fixture
def calls(monkeypatch):
    """The S, D and shortcut edges of each call of Algorithm 1 that has sources."""
    seen, plain = [], direach.direach

    def recording(G, S, D, builder):
        B = plain(G, S, D, builder)
        if S.seeds.n:
            seen.append((S, D, builder.shortcut(G, D).m - G.m))
        return B

    monkeypatch.setattr(direach, "direach", recording)
    return seen


@pytest.mark.parametrize("diameter", [None, 40])
@pytest.mark.parametrize("depth", [0, 1, 2, 3])
def test_each_depth_links_by_max_min_products_over_the_shortcut_below(
    depth, diameter, calls, config
):
    config.threads = 1
    options = {"method": "shortcut", "diameter": diameter, "depth": depth}
    R = nxd.multi_source_reachability(G, [0, 1], **options)
    assert {source: support.reach(G, source) for source in (0, 1)} == R
    *inner, (S, D, edges) = calls
    assert (S.has_positions, D, edges) == (False, R.plan.diameter, R.plan.shortcut_edges)
    assert len({id(S.history) for S, _, _ in inner}) == depth
    assert all(S.has_positions and S.reverse and edges > 0 for S, _, edges in inner)
    # The recurrence asks for about the cube root of n, and the default for far more.
    assert all((D < 20) == (diameter is not None) for _, D, _ in inner)


def test_the_depth_changes_how_links_are_found_but_not_which():
    by_search = nxd.shortcut(G, 40, seed=0)
    assert sorted(nxd.shortcut(G, 40, seed=0, depth=2)) == sorted(by_search)


@pytest.mark.parametrize("diameter", [2, 8])
def test_the_greatest_depth_fits_the_stack(diameter):
    path = nx.path_graph(40, nx.DiGraph)
    assert len(nxd.multi_source_reachability(path, 0, diameter=diameter, depth=100)[0]) == 40


@pytest.mark.parametrize("sources", [1, 64, 1000])
def test_a_shortcut_takes_no_more_rounds_than_its_diameter(sources):
    path = nx.path_graph(5000, nx.DiGraph)
    R = nxd.multi_source_reachability(path, range(0, 5000, 5000 // sources), method="shortcut")
    assert R.counts() == {source: 5000 - source for source in R}
    assert R.plan.products <= R.plan.diameter


@pytest.mark.parametrize("name", ["commits_git", "epfl_hyp"])
def test_shortcut_spares_nine_tenths_of_the_rounds_on_deep_graphs(name, real_graph):
    G = nxd.prepare(real_graph(name))
    sources = np.random.default_rng(0).choice(len(G), 64)
    plain = nxd.multi_source_reachability(G, sources, method="products")
    short = nxd.multi_source_reachability(G, sources, diameter=math.isqrt(len(G)), seed=0)
    assert short.counts() == plain.counts()
    assert short.plan.products * 10 <= plain.plan.products


@pytest.mark.parametrize("method", ["shortcut", "products"])
@pytest.mark.parametrize("graph", [G, support.random_dag(3000, 900, 0)], ids=["dense", "sparse"])
def test_many_short_paths_read_the_same_from_narrow_lanes(graph, method, config):
    config.threads = 2
    paths = np.random.default_rng(0).integers(len(graph), size=(128, 3)).tolist()
    paths[5] *= 85
    A = nx.to_scipy_sparse_array(graph)
    found, expected = (nxd.matrix.path_reachability(A, paths, method=m) for m in (method, "bfs"))
    np.testing.assert_array_equal(found.toarray(), expected.toarray(), strict=True)
    last = nxd.path_reachability(graph, paths, method=method)
    assert all(last[row] == support.last_to_reach(graph, paths[row]) for row in (0, 5, 127))
