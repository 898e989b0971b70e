"""The steps of the construction, each against its definition."""

import math
from functools import partial
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import support

import nx_direach as nxd
from nx_direach.graph.adjacency import Adjacency, offsets
from nx_direach.paper.direach import direach
from nx_direach.paper.shortcuts import links
from nx_direach.paper.shortcuts.builder import Builder
from nx_direach.paper.shortcuts.greedy_cover import greedy_cover
from nx_direach.paper.shortcuts.hops import chain_hops
from nx_direach.paper.shortcuts.strands import strands_beside
from nx_direach.queries.arguments import check_options


def dag_of(G):
    return nxd.prepare(G).digraph.condensation.dag


def pairs(edge_lists):
    return {
        pair
        for tails, heads in edge_lists
        for pair in zip(tails.tolist(), heads.tolist(), strict=True)
    }


def rows_of(rows):
    return [rows.indices[start:stop].tolist() for start, stop in pairwise(rows.indptr)]


def as_networkx(dag):
    return nx.from_dict_of_lists(dict(enumerate(rows_of(dag.successors))), nx.DiGraph)


@pytest.mark.parametrize("crossing", [2, 4, 6, 16, 18, 32])
def test_few_hops_cross_each_chain_and_never_leave_it(crossing):
    lengths = np.array([*range(1, 20), 56, 57, 63, 64, 65, 130, 460])
    chains = Adjacency(offsets(lengths), np.arange(lengths.sum(), dtype=np.int32))
    H = nx.empty_graph(chains.m, nx.DiGraph)
    H.add_edges_from(pairs(chain_hops(chains, crossing)))
    for chain in rows_of(chains):
        assert H.subgraph(chain).size() <= len(chain) * (1 + math.log2(len(chain)) * 2 / crossing)
        for place, vertex in enumerate(chain):
            assert support.reach(H, vertex, crossing) == set(chain[place:])


@pytest.mark.parametrize(("n", "m", "span"), [(200, 500, 25), (3000, 1200, 2)])
def test_links_lead_to_the_first_vertex_reached_on_each_chain(n, m, span, monkeypatch):
    dag = dag_of(support.random_dag(n, m, 0, span))
    G, chains, is_sampled = as_networkx(dag), greedy_cover(dag, 1), np.arange(n) % 3 == 0
    expected = {
        (vertex, min(met))
        for vertex in range(0, n, 3)
        for reached in [support.reach(G, vertex)]
        for chain in rows_of(chains)
        if (met := reached.intersection(chain))
    }
    assert chains.n > 17
    reach = partial(direach, dag, D=8, builder=Builder.of(check_options()))
    assert pairs(links.link_by_products(is_sampled, chains, reach)) == expected
    assert pairs(links.link_by_search(dag, is_sampled, chains)) == expected

    search = links.search_paths  # a chain at a time, so that sweeps take over where they would pay
    monkeypatch.setattr(links, "search_paths", lambda g, p, **how: search(g, p.rows(0, 1), **how))
    assert pairs(links.link_by_search(dag, is_sampled, chains)) == expected


@pytest.mark.parametrize("span", [3, 10, 60])
def test_each_vertex_of_a_strand_reaches_the_next(span):
    for seed in range(10):
        dag = dag_of(support.random_dag(200, 200 + 30 * seed, seed, span))
        G, chains = as_networkx(dag), greedy_cover(dag, 0).rows(0, 1 + seed)
        uncovered = np.setdiff1d(np.arange(dag.n), chains.indices)
        strand_of = strands_beside(dag, chains, uncovered)
        for strand in rows_of(Adjacency.from_edges(dag.n, strand_of, uncovered)):
            assert all(v in support.reach(G, u) for u, v in pairwise(strand))
