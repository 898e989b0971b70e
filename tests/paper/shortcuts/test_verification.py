"""The quick check of a shortcut's bound agrees with all shortest paths."""

import networkx as nx
import numpy as np
import pytest
import support
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

import nx_direach as nxd
from nx_direach.graph.digraph import Dag
from nx_direach.paper.shortcuts import verification
from nx_direach.paper.shortcuts.edges import with_edges
from nx_direach.paper.shortcuts.greedy_cover import greedy_cover
from nx_direach.paper.shortcuts.hops import chain_hops


@pytest.mark.parametrize("gain", [1, 256])
@pytest.mark.parametrize("span", [2, 5, 30])
def test_bounds_are_true_and_the_verdict_is_exact(span, gain, monkeypatch):
    monkeypatch.setattr(verification, "_MEASURING_GAIN", gain)
    for seed in range(12):
        plain = nxd.prepare(support.random_dag(150, 150 + 30 * seed, seed, span))
        dag = plain.digraph.condensation.dag
        chains, crossing = greedy_cover(dag, 0).rows(0, 1 + seed % 3), 2 + seed % 2 * 4
        rows = with_edges(dag.successors, chain_hops(chains, crossing), 1 << 30)
        A = csr_array((np.ones(rows.m), rows.indices, rows.indptr.astype(np.int32)), (150, 150))
        farthest = np.nan_to_num(shortest_path(A), posinf=0).max(axis=1)
        job = Dag(rows), chains.rows(0, 1).indices, crossing
        assert (verification.hop_bounds(*job) >= farthest).all()
        assert verification.is_within(*job, int(farthest.max()))
        assert not verification.is_within(*job, int(farthest.max()) - 1)


def test_a_deep_graph_is_cleared_without_all_pairs(monkeypatch):
    monkeypatch.setattr(verification, "hop_diameter", None)
    G = support.random_dag(5000, 15000, 0, span=12)
    G.add_edges_from(nxd.shortcut(G, 70, seed=0))
    assert max(nx.shortest_path_length(G, max(G, key=G.out_degree)).values()) <= 70
