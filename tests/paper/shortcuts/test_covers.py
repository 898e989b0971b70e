"""Both covers keep the guarantees on which the shortcut rests, and the flow is optimal."""

from itertools import pairwise
from math import inf

import networkx as nx
import pytest
import support

import nx_direach as nxd
from nx_direach.paper.shortcuts import flow_cover, greedy_cover

SHAPES = [(0, 0, 1), (1, 0, 1), (7, 0, 1), (12, 30, 12), (40, 200, 1), (60, 130, 5), (90, 400, 30)]
SLACKS = [0, 1, 2, 5, 9, 1000]


def most_uncovered_on_a_path(G, covered):
    count = {}
    for node in nx.topological_sort(G):
        count[node] = max(map(count.get, G.pred[node]), default=0) + (node not in covered)
    return max(count.values(), default=0)


def gain(chains, slack):
    return sum(len(chain) - slack for chain in chains)


def best_gain(G, slack):
    """The paper's flow, as a circulation."""
    network = nx.MultiDiGraph([("sink", "source")])
    for node in G:
        network.add_edge((node, "in"), (node, "out"), capacity=1, weight=-1)
        network.add_edge((node, "in"), (node, "out"))
        network.add_edge("source", (node, "in"), weight=slack)
        network.add_edge((node, "out"), "sink")
    network.add_edges_from(((u, "out"), (v, "in")) for u, v in G.edges)
    return -nx.network_simplex(network)[0]


@pytest.mark.parametrize("cover", ["greedy", "flow"])
@pytest.mark.parametrize("slack", SLACKS)
@pytest.mark.parametrize("few_steps", [-inf, greedy_cover._FEW_STEPS], ids=["threaded", "peeled"])
def test_few_disjoint_chains_leave_little_of_any_path(slack, cover, few_steps, monkeypatch):
    monkeypatch.setattr(greedy_cover, "_FEW_STEPS", few_steps)
    for seed, (n, m, span) in enumerate(SHAPES * 4):
        G = support.random_dag(n, m, seed, span)
        chains = nxd.chain_cover(G, slack, cover=cover)
        covered = {node for chain in chains for node in chain}
        assert len(covered) == sum(map(len, chains))
        assert all(v in support.reach(G, u) for chain in chains for u, v in pairwise(chain))
        assert all(chains) and len(chains) * slack <= len(covered)
        assert most_uncovered_on_a_path(G, covered) <= slack


@pytest.mark.parametrize("slack", SLACKS)
def test_flow_cover_is_as_good_as_network_simplex(slack):
    for seed, (n, m, span) in enumerate(SHAPES * 4):
        G = support.random_dag(n, m, seed, span)
        assert gain(nxd.chain_cover(G, slack), slack) == best_gain(G, slack)


def test_flow_cover_reaches_the_known_optimum_on_a_real_graph(real_graph):
    assert gain(nxd.chain_cover(real_graph("grail_arxiv"), 9), 9) == 1849


def test_paths_through_one_hub_do_not_take_a_pass_each(monkeypatch):
    passes, peel = [], greedy_cover._peel
    monkeypatch.setattr(greedy_cover, "_peel", lambda *args: passes.append(1) or peel(*args))
    G = nx.DiGraph([edge for i in range(1, 500) for edge in [(-i, 0), (0, i)]])
    assert len(nxd.chain_cover(G, 1, cover="greedy")) == 499
    assert len(passes) == 1


def test_a_chain_may_pass_through_another():
    G = nx.DiGraph(["ab", "bx", "xc", "cd", "pq", "qx", "xr", "rs"])
    assert sorted(map(len, nxd.chain_cover(G, 2))) == [4, 5]


@pytest.mark.parametrize("edges", [["ab", "ba"], ["ab", "bb"]])
def test_cycles_are_refused(edges):
    with pytest.raises(nx.NetworkXUnfeasible, match="cycle"):
        nxd.chain_cover(nx.DiGraph(edges), 1)


def test_bad_arguments_are_named(config):
    G = nx.path_graph(50, nx.DiGraph)
    with pytest.raises(ValueError, match="slack"):
        nxd.chain_cover(G, -1)
    with pytest.raises(ValueError, match="'greedy', 'flow'"):
        nxd.chain_cover(G, 1, cover="best")
    with pytest.raises(nx.NetworkXNotImplemented, match="undirected"):
        nxd.chain_cover(G.to_undirected(), 1)
    config.max_memory = 1000
    with pytest.raises(MemoryError, match="flow"):
        nxd.chain_cover(G, 1)


@pytest.mark.parametrize("reverse", [False, True])
def test_flow_cover_of_a_tree_takes_a_few_searches_for_each_level(monkeypatch, reverse):
    searches, measure = [], flow_cover._measure_from_sink
    monkeypatch.setattr(
        flow_cover, "_measure_from_sink", lambda *args: searches.append(1) or measure(*args)
    )
    G = nx.balanced_tree(2, 10, nx.DiGraph)
    assert gain(nxd.chain_cover(G.reverse() if reverse else G, 1), 1) == 2**10 - 1
    assert len(searches) <= 30


@pytest.mark.parametrize("hops", [0, 150, 250, 600])
def test_a_cover_misses_no_more_than_it_may_for_its_number_of_chains(hops):
    G = support.random_dag(600, 2400, 0, span=10)
    dag = nxd.prepare(G).digraph.condensation.dag
    ordered = nx.DiGraph(zip(dag.successors.tails(), dag.successors.indices, strict=True))
    chains = greedy_cover.greedy_cover(dag, 20, lambda count: hops - 3 * count)
    missed = most_uncovered_on_a_path(ordered, set(chains.indices))
    assert 20 < missed <= hops - 3 * chains.n if hops else missed <= 20
