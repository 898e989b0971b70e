"""A dense DAG loses most of its edges before the products, and no path."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
import support

import nx_direach as nxd
from nx_direach.paper.thinning import thinned

ROOM = 1 << 30
DENSE = [support.random_dag(n, 30_000, 0, span) for n, span in ((300, 300), (900, 40), (1500, 500))]


def closure(dag):
    A = np.zeros((dag.n, dag.n))
    A[dag.successors.tails(), dag.successors.indices] = 1
    return np.isfinite(sp.csgraph.shortest_path(A, "D", unweighted=True))


@pytest.mark.parametrize("G", DENSE)
def test_most_edges_go_but_reachability_and_levels_stay(G):
    dag = nxd.prepare(G).digraph.condensation.dag
    thin = thinned(dag, ROOM)
    assert thin.m < dag.m / 2 and thin is thinned(dag, ROOM)
    assert np.array_equal(closure(thin), closure(dag))
    assert np.array_equal(thin.levels, dag.levels)


@pytest.mark.parametrize("G", DENSE)
def test_answers_on_a_thinned_graph_are_networkxs(G):
    sources = list(G)[:: len(G) // 100]
    for reverse, graph in (False, G), (True, G.reverse(copy=False)):
        R = nx.multi_source_reachability(G, sources, reverse=reverse)
        assert all(R[source] == support.reach(graph, source) for source in sources[::10])
        assert R.plan.products <= R.plan.diameter
    assert nx.path_reachability(G, [sources[:5]]) == [support.last_to_reach(G, sources[:5])]


def test_a_sparse_dag_or_a_small_budget_keeps_its_edges():
    dense, sparse = (
        nxd.prepare(G).digraph.condensation.dag
        for G in (DENSE[0], nx.path_graph(20_000, nx.DiGraph))
    )
    assert thinned(dense, 10_000) is dense and thinned(sparse, ROOM) is sparse
