"""Rows act as the sets and dicts that they imitate, before and after they keep a plain copy."""

import gc
import operator
import pickle
import tracemalloc
import weakref
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import networkx as nx
import pandas as pd
import pytest
import scipy.sparse as sp
import support
from hypothesis import given
from hypothesis import strategies as st

import nx_direach as nxd
from nx_direach.blocks.sparse_block import RowBlock
from nx_direach.blocks.tile_block import TileBlock

OPERATORS = [getattr(operator, name) for name in ("and_", "or_", "sub", "xor")]
TESTS = [getattr(operator, name) for name in ("eq", "ne", "le", "lt", "ge", "gt")]
METHODS = ("union", "intersection", "difference", "symmetric_difference")
METHODS += ("isdisjoint", "issubset", "issuperset")


def assert_alike(row, other, plain, plain_other):
    for operate in OPERATORS + TESTS:
        for found, right in [
            (operate(row, other), operate(plain, plain_other)),
            (operate(other, row), operate(plain_other, plain)),
        ]:
            assert found == right and type(found) in (set, bool, frozenset)
            if type(found) is set:
                found.clear()  # which must not reach a kept copy
    for name in METHODS:
        for argument in other, iter(list(other)):
            assert getattr(row, name)(argument) == getattr(plain, name)(plain_other)
    assert row.intersection(other, row) == row & other and row.intersection() == plain
    assert hash(row) == hash(frozenset(plain)) and len(row) == len(plain)


@given(support.graphs(max_nodes=7), st.data())
def test_sets(G, data):
    graph = data.draw(st.sampled_from([G, nxd.prepare(G)]))
    targets = data.draw(st.sampled_from([None, list(G)[::2]]))
    R = nxd.multi_source_reachability(graph, list(G), targets)
    plain = {s: support.reach(G, s) & set(G if targets is None else targets) for s in G}
    for s in G:
        for t in list(G)[:3]:
            for other in R[t], plain[t], frozenset(plain[t]), dict.fromkeys(plain[t]).keys():
                assert_alike(R[s], other, plain[s], plain[t])
        assert list(R[s]) == [node for node in G if node in plain[s]] and [] not in R[s]
    assert pickle.loads(pickle.dumps(R)) == R == plain
    assert set(R.values()) == set(map(frozenset, plain.values()))


@pytest.mark.parametrize("budget", [None, 300_000])
def test_a_long_row_with_a_short_one(config, budget):
    config.max_memory = budget
    for first, second in (0, 2995), (2995, 0):
        R = nxd.multi_source_reachability(sp.eye_array(3000, k=1), [0, 2995])
        assert_alike(R[first], R[second], set(range(first, 3000)), set(range(second, 3000)))


@given(support.graphs(max_nodes=7))
def test_dicts(G):
    D, L = nxd.multi_source_distances(G), nxd.levels(G, list(G)[:1])
    rows = [(D[s], nx.shortest_path_length(G, s)) for s in G]
    for first in list(G)[:1]:
        rows += [(L, rows[0][1]), (L.nearest, dict.fromkeys(rows[0][1], first))]
    for row, plain in rows * 6:
        for node in [*G, "stranger"]:
            assert (node in row, row.get(node, -1)) == (node in plain, plain.get(node, -1))
        with pytest.raises(KeyError):
            row[[]]
        row.copy().clear()
        assert row == plain and list(row) == [node for node in G if node in plain]
    assert pickle.loads(pickle.dumps(D)) == D and pickle.loads(pickle.dumps(L)).nearest == L.nearest


@pytest.mark.parametrize("query", [nxd.multi_source_reachability, nxd.multi_source_distances])
def test_many_look_ups_leave_the_block_alone_and_a_few_build_nothing(monkeypatch, query):
    reads = []
    R = query(sp.eye_array(600, k=1))
    for kind in RowBlock, TileBlock:
        get = kind.get
        monkeypatch.setattr(kind, "get", lambda *args, get=get: reads.append(1) or get(*args))
    assert all(599 in R[s] for s in R) and len(reads) == 600
    assert sum(t in R[s] for t in range(600) for s in range(600)) == 600 * 601 // 2
    assert len(reads) < 600 * 600 / 8


@pytest.mark.parametrize("query", [nxd.multi_source_reachability, nxd.multi_source_distances])
def test_copies_keep_to_the_budget_even_if_all_rows_are_held(config, query):
    config.max_memory = 4_000_000
    R = query(sp.eye_array(2000, k=1), range(150))
    rows = list(R.values())
    assert R.counts()[0] == 2000  # which loads a kernel
    tracemalloc.start()
    try:
        assert all(t in row for row in rows for t in range(1700, 2000))
        assert 0 < tracemalloc.get_traced_memory()[1] < config.max_memory / 2
    finally:
        tracemalloc.stop()


def test_a_used_result_is_freed_without_the_cycle_collector():
    gc.disable()
    try:
        R = nxd.multi_source_reachability(sp.eye_array(50, k=1))
        assert all(R[0] & R[s] for s in R)
        references = [weakref.ref(each) for each in (R, R[0], R[1])]
        del R
        assert [reference() for reference in references] == [None] * 3
    finally:
        gc.enable()


def test_two_sources_that_one_clock_shows_alike_keep_their_own_rows():
    start = datetime(2025, 10, 26, 0, 30, tzinfo=UTC)
    early, late = (
        (start + timedelta(hours=h)).astimezone(ZoneInfo("Europe/Berlin")) for h in (0, 1)
    )
    R = nxd.multi_source_reachability(nxd.from_edges([(early, late)]))
    for _ in range(30):
        assert (len(R[early]), len(R[late]), early in R[late]) == (2, 1, False)


def test_use_does_not_confuse_the_times_of_pandas_in_the_hour_that_autumn_repeats():
    times = pd.date_range("2025-10-26", periods=3, freq="60min", tz="UTC").tz_convert(
        "Europe/Berlin"
    )
    graph = nxd.from_edges(pd.DataFrame({"source": times[:2], "target": times[1:]}))
    early = datetime(2025, 10, 26, 2, tzinfo=ZoneInfo("Europe/Berlin"))
    D, R = nxd.multi_source_distances(graph), nxd.multi_source_reachability(graph)
    for _ in range(30):
        assert [len(D[time]) for time in times] == [3, 2, 1]
        assert D[times[1]].get(early) is None and not R[times[1]] & {early}
        assert len(D.get(early.replace(fold=1), "ab")) == 2


def test_other_iterables_are_read_as_a_frozenset_reads_them():
    G = nx.path_graph(3, nx.DiGraph)
    row, numbers = nxd.multi_source_reachability(G, [0])[0], iter(range(2, 9))
    assert row.difference(G.edges) == {0, 1, 2} and not row.issubset(G.edges) and row <= G.nodes
    assert not row.isdisjoint(numbers) and not row.issuperset(numbers) and next(numbers) == 4


def test_a_row_names_its_nodes_even_if_it_equals_a_node():
    G = nx.DiGraph([(1, 2), (frozenset({1, 2}), 1)])
    assert nxd.reachable_from(G, nxd.multi_source_reachability(G)[1]) == {1, 2}
