"""Roll-ups count each reached node once, and round only at the end."""

import datetime
import math
import random
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import METHODS, graphs, random_dag, random_digraph, reach, run_python

import nx_direach as nxd

DIAMOND = nx.DiGraph(["ab", "ac", "bd", "cd"])
WAYS = {
    "sum": lambda values: math.fsum(values) if float in map(type, values) else sum(values),
    "min": lambda values: min(values, default=None),
    "max": lambda values: max(values, default=None),
    "distinct": lambda values: len(set(values)),
}
TABLES = {
    "pandas": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "series": lambda columns: pd.Series(columns["value"], columns["node"], dtype=object),
    "polars": pl.DataFrame,
    "arrow": pa.table,
}


def by_definition(G, rows, how, reverse=False, include_source=True):
    H = G.reverse() if reverse and G.is_directed() else G
    reached = {v: reach(H, v) - (set() if include_source else {v}) for v in H}
    return {v: WAYS[how]([x for node, x in rows if node in reached[v]]) for v in G}


@pytest.mark.parametrize("how", WAYS)
@pytest.mark.parametrize("method", METHODS)
@given(G=graphs(), reverse=st.booleans(), include_source=st.booleans(), data=st.data())
def test_totals_follow_the_definition(method, how, G, reverse, include_source, data):
    row = st.tuples(st.sampled_from(list(G)), st.integers(-3, 3))
    rows = data.draw(st.lists(row, max_size=20)) if G else []
    table = pd.DataFrame(rows, columns=["node", "value"], dtype=object)
    with nx.config.backends.direach(method=method):
        found = nxd.roll_up(G, table, how, reverse=reverse, include_source=include_source)
    assert found == by_definition(G, rows, how, reverse, include_source)
    assert list(found) == list(G)


@pytest.mark.parametrize("how", WAYS)
@pytest.mark.parametrize("include_source", [True, False])
@pytest.mark.parametrize(
    "G", [random_dag(700, 3000, 1, span=30), random_digraph(700, 900, 2)], ids=["deep", "cyclic"]
)
def test_graphs_of_several_tiles(G, include_source, how):
    rng = random.Random(0)
    rows = [(rng.randrange(700), rng.randrange(-400, 400)) for _ in range(2000)]
    found = nxd.roll_up(G, pd.DataFrame(rows), how, include_source=include_source)
    assert found == by_definition(G, rows, how, include_source=include_source)


@given(G=graphs(8), include_source=st.booleans(), data=st.data())
def test_sums_are_exact_or_rounded_once(G, include_source, data):
    kind = data.draw(st.sampled_from([st.floats(-1e300, 1e300), st.integers(-(2**200), 2**200)]))
    values = {node: data.draw(kind) for node in G}
    found = nxd.roll_up(G, values, include_source=include_source)
    assert found == by_definition(G, values.items(), "sum", include_source=include_source)


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_float_sums_do_not_depend_on_threads(threads, config):
    G, rng = random_dag(1200, 4000, 3, span=40), random.Random(3)
    values = {node: rng.gauss(0, 1) * 10 ** rng.randrange(-9, 9) for node in G}
    config.threads = threads
    found = nxd.roll_up(G, values)
    assert all(found[v] == math.fsum(map(values.get, reach(G, v))) for v in range(0, 1200, 7))


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.uniform(-1000, 1000),
        lambda rng: rng.randrange(-(10**6), 10**6) / 100,
        lambda rng: rng.choice([2.0**53, -(2.0**53), 1.0, -1.0, 0.5]),
        lambda rng: rng.uniform(-1, 1) * 1e-308,
    ],
    ids=["alike", "prices", "ties", "subnormal"],
)
def test_float_sums_are_rounded_once(draw):
    G, rng = random_dag(300, 700, 5, span=40), random.Random(5)
    values = {node: draw(rng) for node in G}
    assert nxd.roll_up(G, values) == {v: math.fsum(map(values.get, reach(G, v))) for v in G}


LEVELS, SEVERITIES = ["unused", "low", "medium", "high"], ["low", "high", None, "medium"]
ORDERED = pd.Series(pd.Categorical(SEVERITIES, LEVELS, ordered=True), index=list("abcd"))
ORDERED_ARROW = pa.table({"node": list("abcd"), "value": pa.array(ORDERED)})


@pytest.mark.parametrize(
    "values",
    [
        ORDERED,
        ORDERED.reset_index(),
        ORDERED_ARROW,
        pa.concat_tables([ORDERED_ARROW[:1], ORDERED_ARROW[1:]]),
        ORDERED_ARROW.to_pandas(types_mapper=pd.ArrowDtype),
        pl.DataFrame({"node": list("abcd"), "value": pl.Series(SEVERITIES, dtype=pl.Enum(LEVELS))}),
    ],
    ids=["Series", "pandas", "Arrow", "chunks", "pandas on Arrow", "Polars"],
)
def test_ordered_categories_compare_in_their_own_order(values):
    highest = {"a": "high", "b": "high", "c": "medium", "d": "medium"}
    assert nxd.roll_up(DIAMOND, values, "max") == highest
    assert nxd.roll_up(DIAMOND, values, "min") == dict.fromkeys("bcd", "medium") | {"a": "low"}


def test_unordered_categories_compare_as_their_values():
    assert nxd.roll_up(DIAMOND, ORDERED.cat.as_unordered(), "max")["a"] == "medium"


@pytest.mark.parametrize("numbers", [[5, 5.0, 1], [Decimal("1"), Decimal("1.00"), Decimal("2")]])
def test_equal_objects_keep_their_types_in_a_sum(numbers):
    found = nxd.roll_up(DIAMOND, pd.Series(numbers, list("abc"), dtype=object))
    assert repr(found["a"]) == repr(sum(numbers))


def test_errors_name_mixed_numbers_infinite_decimals_and_empty_cells():
    with pytest.raises(TypeError, match="both floats and decimals"):
        nxd.roll_up(DIAMOND, {"a": Decimal("1.5"), "b": 2.5})
    with pytest.raises(TypeError, match="no infinity"):
        nxd.roll_up(DIAMOND, {"a": Decimal("Infinity"), "b": Decimal(1)})
    for library in pd.DataFrame, pl.DataFrame, pa.table:
        with pytest.raises(nx.NodeNotFound, match="empty cell"):
            nxd.roll_up(DIAMOND, library({"node": ["a", None], "value": [1, 2]}))
    with pytest.raises(nx.NodeNotFound, match="of type str"):
        nxd.roll_up(nx.DiGraph([(1, 2)]), {"NaT": 1})


def test_a_huge_own_value_swallows_nothing():
    for own in 1e300, math.inf:
        assert nxd.roll_up(DIAMOND, {"a": own, "d": 0.1}, include_source=False)["a"] == 0.1


def test_infinities_and_overflow():
    found = nxd.roll_up(DIAMOND, {"b": math.inf, "c": -math.inf, "d": 1.5})
    assert math.isnan(found.pop("a"))
    assert found == {"b": math.inf, "c": -math.inf, "d": 1.5}
    for values in {"a": 1.7e308, "b": 1.7e308}, {"a": 1.7e308, "b": 1.7e308, "c": 0.1}:
        with pytest.raises(OverflowError, match="too large"):
            nxd.roll_up(DIAMOND, values)


@pytest.mark.parametrize("kind", [np.int8, np.int32, np.int64, np.uint64])
def test_narrow_integers_never_wrap(kind):
    top = int(np.iinfo(kind).max)
    for values in pd.Series(top, list("abcd"), kind), dict.fromkeys("abcd", kind(top)):
        total = nxd.roll_up(DIAMOND, values)["a"]
        assert (total, type(total)) == (4 * top, int)


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_every_kind_of_table(make):
    def rolled(values, how):
        return nxd.roll_up(DIAMOND, make({"node": list("bddc"), "value": values}), how)

    assert rolled([2**60, 1, 2, None], "sum") == {"a": 2**60 + 3, "b": 2**60 + 3, "c": 3, "d": 3}
    assert rolled([True, True, False, None], "sum")["a"] == 2
    assert rolled([0.5, math.nan, 2.0, None], "min") == {"a": 0.5, "b": 0.5, "c": 2, "d": 2}
    assert rolled(["x", "y", "x", None], "distinct") == dict.fromkeys("abcd", 2)
    assert rolled([["x", "z"], ["y"], [], None], "distinct") == {"a": 3, "b": 3, "c": 1, "d": 1}
    cents = [Decimal("0.10"), Decimal("0.20"), Decimal("1.05"), None]
    assert repr(rolled(cents, "sum")["a"]) == "Decimal('1.35')"
    days = [datetime.date(2020, 1, day) for day in (9, 2, 3, 4)]
    assert [day.day for day in rolled(days, "max").values()] == [9, 9, 4, 3]


def test_missing_values_add_nothing():
    nothing = {"a": None, "b": math.nan, "c": pd.NA, "d": pd.NaT}
    for how, empty in {"sum": 0, "distinct": 0, "min": None, "max": None}.items():
        for values in nothing, {}, pd.Series(np.nan, list("ab")):
            assert nxd.roll_up(DIAMOND, values, how) == dict.fromkeys("abcd", empty)
    assert nxd.roll_up(DIAMOND, {"a": math.nan, "d": 2**60 + 1})["a"] == 2**60 + 1
    nullable = pd.Series([None, 2**60 + 1], list("ad"), "Int64")
    assert nxd.roll_up(DIAMOND, nullable)["a"] == 2**60 + 1


def test_sets_and_lists_stand_for_their_items_but_tuples_do_not():
    values = {"b": {1, 2}, "c": [2, 3, None], "d": (1, 2)}
    assert nxd.roll_up(DIAMOND, values, "distinct") == {"a": 4, "b": 3, "c": 3, "d": 1}


def test_attributes_are_read_as_they_are_now():
    G = DIAMOND.copy()
    with pytest.warns(UserWarning, match="no node has the attribute 'size'"):
        assert nxd.roll_up(G, "size")["a"] == 0
    for size in 5, 7:
        G.nodes["d"]["size"] = size
        assert nxd.roll_up(G, "size")["a"] == size
    assert nxd.roll_up(G.subgraph("bd"), "size", "max") == {"b": 7, "d": 7}


def test_a_long_path_as_a_matrix():
    n = 70_000
    A, values = nx.to_scipy_sparse_array(nx.path_graph(n, nx.DiGraph)), pd.Series(range(n))
    assert nxd.roll_up(A, values)[0] == n * (n - 1) // 2
    assert nxd.roll_up(A, values, "min", reverse=True)[n - 1] == 0
    assert nxd.roll_up(A, values % 3, "distinct", include_source=False)[n - 3] == 2


@pytest.mark.parametrize("how", ["sum", "distinct"])
def test_progress_reaches_its_end(how, capsys):
    nxd.roll_up(DIAMOND, {"a": 1, "b": 2, "c": 2}, how, progress=True)
    assert "100%" in capsys.readouterr().err


def test_a_small_budget_is_kept(config):
    G = random_dag(700, 3000, 1, span=30)
    config.max_memory = 20_000
    assert nxd.roll_up(G, dict.fromkeys(G, 1)) == {v: len(reach(G, v)) for v in G}
    with pytest.raises(MemoryError, match="different sizes"):
        nxd.roll_up(G, {v: 1.1 * 2.0**v for v in G})


@pytest.mark.parametrize(
    ("values", "how", "error", "cause"),
    [
        ({"z": 1}, "sum", nx.NodeNotFound, "'z'"),
        (pd.Series({"z": None}), "max", nx.NodeNotFound, "'z'"),
        ({"a": 1}, "mean", ValueError, "how must be one of"),
        ({"a": "1"}, "sum", TypeError, "'1', of type str"),
        ({"a": [1]}, "sum", TypeError, "of type list"),
        ({"a": np.timedelta64(1, "s")}, "sum", TypeError, "timedelta64"),
        ({"a": 1.5, "b": Decimal(1)}, "sum", TypeError, "either floats or decimals"),
        ({"a": "x", "b": 1}, "min", TypeError, "can be ordered"),
        ({"a": {1}, "b": {2}}, "min", TypeError, "can be ordered"),
        ({"a": {"x": 1}}, "distinct", TypeError, "unhashable"),
        ([1, 2, 3, 4], "sum", TypeError, "mapping from node to value"),
        (pd.DataFrame({"size": [1]}), "sum", ValueError, "two columns"),
        ("size", "sum", TypeError, "only a NetworkX graph has attributes"),
    ],
)
def test_bad_input_is_named(values, how, error, cause):
    with pytest.raises(error, match=cause):
        nxd.roll_up(nxd.prepare(DIAMOND), values, how)


def test_ctrl_c_stops_work_that_would_take_minutes():
    output = run_python(
        """
        import os, signal, threading
        import numpy as np, pandas as pd, scipy.sparse as sp, nx_direach as nxd
        signal.signal(signal.SIGINT, signal.default_int_handler)
        n = 3_000_000
        G = nxd.prepare(sp.eye_array(n, k=1, format="csr") + sp.eye_array(n, k=2, format="csr"))
        values = pd.Series(np.arange(n) // 2)
        for call in (
            lambda: nxd.roll_up(G, values),
            lambda: nxd.roll_up(G, values, "distinct"),
            lambda: nxd.lowest_common_ancestors(G, None),
        ):
            threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                call()
            except KeyboardInterrupt:
                print(nxd.lowest_among(G, [0, 5]))
        """
    )
    assert output.split() == ["{5}"] * 3


@given(st.data(), st.booleans(), st.booleans(), st.booleans())
def test_distinct_values_in_a_forest_follow_the_definition(data, upwards, reverse, include_source):
    n = data.draw(st.integers(1, 25))
    G = nx.empty_graph(data.draw(st.permutations(range(n))), nx.DiGraph)
    parents = {child: data.draw(st.integers(-1, child - 1)) for child in range(n)}
    G.add_edges_from((parent, child) for child, parent in parents.items() if parent >= 0)
    G.add_edges_from([(0, "twin"), ("twin", 0)])
    G = G.reverse() if upwards else G
    values = {node: data.draw(st.sets(st.integers(0, 5), max_size=3)) for node in G}
    counts = nxd.roll_up(G, values, "distinct", reverse=reverse, include_source=include_source)
    for node in G:
        reached = nx.ancestors(G, node) if reverse else nx.descendants(G, node)
        reached |= {node} if include_source else set()
        assert counts[node] == len(set().union(*map(values.get, reached)))


@pytest.mark.parametrize("reverse", [False, True])
def test_distinct_values_on_a_path_need_no_search(monkeypatch, reverse):
    monkeypatch.setattr("nx_direach.algorithms.distinct.visit_blocks", None)
    n = 10_000
    values = {node: node % (n // 2) for node in range(n)}
    counts = nxd.roll_up(nx.path_graph(n, nx.DiGraph), values, "distinct", reverse=reverse)
    assert counts == {v: min(v + 1 if reverse else n - v, n // 2) for v in range(n)}
