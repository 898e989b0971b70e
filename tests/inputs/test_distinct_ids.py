"""Distinct ids stay apart and equal ones stay one, both going in and being looked up."""

import copy
import datetime as dt
import uuid
from zoneinfo import ZoneInfo

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NEW_YORK = ZoneInfo("America/New_York")
# Its clocks show 01:30 at both the second and the third.
SECONDS = [1_730_608_200 + 3600 * hour for hour in range(4)]
ZONED = pa.array([second * 10**6 for second in SECONDS], pa.timestamp("us", "America/New_York"))
HOURS = {
    "python": [dt.datetime.fromtimestamp(second, NEW_YORK) for second in SECONDS],
    "python in UTC": [dt.datetime.fromtimestamp(second, dt.UTC) for second in SECONDS],
    "arrow": ZONED,
    "arrow in nanoseconds": ZONED.cast(pa.timestamp("ns", "America/New_York")),
    "polars": pl.from_arrow(ZONED),
    "pandas": ZONED.to_pandas(),
    "pandas in London": ZONED.to_pandas().dt.tz_convert("Europe/London"),
    "pandas categories": ZONED.to_pandas().astype("category"),
}
DAYS = np.array(["2020-01-01", "2020-01-02", "2020-01-03", "2020-01-04"], "M8[s]")
NAIVE = {
    "python": DAYS.tolist(),
    "numpy": DAYS,
    "numpy in nanoseconds": DAYS.astype("M8[ns]"),
    "pandas": pd.Series(DAYS),
    "polars": pl.Series(DAYS.astype("M8[ns]")),
}


def rows_of(column):
    return column.to_pylist() if isinstance(column, pa.Array) else list(column)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        pytest.param(forms[first], forms[second], id=f"{first}, {second}")
        for forms in (HOURS, NAIVE)
        for first in forms
        for second in forms
    ],
)
def test_times_are_one_node_exactly_if_they_are_one_moment(first, second):
    rows, others = rows_of(first), rows_of(second)
    edges = [(rows[0], others[1]), (others[2], rows[3]), (rows[1], rows[1]), (rows[2], None)]
    for graph in nxd.from_edges(edges), nxd.from_edges(edges, nodes=second):
        assert len(graph) == len(set(graph)) == len(nx.DiGraph(copy.deepcopy(graph))) == 4
        assert nxd.has_paths(graph, first, second).all()
        for node, count in zip([*rows, *others], [1, 0, 1, 0] * 2, strict=True):
            assert node not in graph or len(nxd.descendants(graph, node)) == count
        assert list(nxd.multi_source_reachability(graph, second).counts().values()) == [2, 1, 2, 1]


@pytest.mark.parametrize("asked", HOURS.values(), ids=HOURS)
@pytest.mark.parametrize("known", HOURS.values(), ids=HOURS)
def test_one_pass_of_the_repeated_hour_is_not_found_for_the_other(known, asked):
    graph = nxd.from_edges([], nodes=known[:2])
    assert [node in graph for node in rows_of(known)] == [True, True, False, False]
    assert not any(node in graph for node in rows_of(asked)[2:])
    assert nxd.has_paths(graph, asked[:2], rows_of(asked)[:2]).all()
    with pytest.raises(nx.NodeNotFound):
        nxd.has_paths(graph, asked[1:3], asked[1:3])


def test_a_callers_own_times_find_the_repeated_hour_in_plain_results():
    graph = nxd.from_edges(pa.table({"source": ZONED[::2], "target": ZONED[1::2]}))
    hours = ZONED.to_pylist()
    reached = nxd.descendants(graph, hours[0])
    assert [hour in reached for hour in hours] == [False, True, False, False]


FINE_TIMES = pa.array([0, 1, 2, 3], pa.time64("ns"))


@pytest.mark.parametrize(
    "ids",
    [
        FINE_TIMES,
        FINE_TIMES.dictionary_encode(),
        pc.run_end_encode(FINE_TIMES),
        pa.array([1, 1001, 2001, 3001], pa.time64("ns")),
        pa.array([0, 1, 2, 3], pa.date64()),
        pa.array([10**12 + i for i in range(4)], pa.timestamp("s")),
    ],
    ids=["times", "coded", "runs", "far apart", "dates", "far future"],
)
def test_arrow_times_that_python_cannot_hold_are_refused_by_name(ids):
    with pytest.raises(TypeError, match=r"column 'before' holds .* cast them to integers"):
        nxd.from_edges(pa.table({"before": ids[:2], "after": ids[2:]}), "before", "after")


@pytest.mark.parametrize(
    ("form", "as_integers"),
    [
        (lambda table: table, lambda t: t.cast(pa.schema(dict.fromkeys("ab", pa.int64())))),
        (pl.from_arrow, lambda table: table.cast(pl.Int64)),
        (lambda t: t.to_pandas(types_mapper=pd.ArrowDtype), lambda t: t.astype("int64[pyarrow]")),
    ],
    ids=["arrow", "polars", "pandas"],
)
def test_times_a_nanosecond_apart_are_refused_and_work_as_integers(form, as_integers):
    table = form(pa.table({"a": FINE_TIMES[::2], "b": FINE_TIMES[1::2]}))
    with pytest.raises(TypeError, match=r"column 'a' .* cast them to integers"):
        nxd.from_edges(table, "a", "b")
    assert list(nxd.from_edges(as_integers(table), "a", "b")) == [0, 1, 2, 3]
    with pytest.raises(TypeError, match=r"^sources holds .* nanoseconds"):
        nxd.has_paths(nxd.from_edges([(dt.time(), dt.time())]), table["b"], table["b"])


def test_polars_dates_beyond_pythons_are_refused_by_name():
    with pytest.raises(TypeError, match=r"'source' holds .* no years beyond 9999"):
        nxd.from_edges(pl.DataFrame({"source": [10**7], "target": [0]}).cast(pl.Date))


class Caseless(pa.ExtensionType):
    """A type that we know nothing of, whose Python values lose something."""

    def __init__(self):
        super().__init__(pa.string(), "caseless")

    def __arrow_ext_serialize__(self):
        return b""

    @classmethod
    def __arrow_ext_deserialize__(cls, storage, serialized):
        return cls()

    def __arrow_ext_scalar_class__(self):
        return CaselessScalar


class CaselessScalar(pa.ExtensionScalar):
    def as_py(self, **options):
        return self.value.as_py().lower()


def test_any_type_whose_python_values_merge_is_refused_and_works_as_text():
    table = pa.table({"source": ["a", "b"], "target": ["c", "C"]})
    lossy = pa.table({name: Caseless().wrap_array(table[name]) for name in table.column_names})
    with pytest.raises(TypeError, match=r"'target' holds distinct ids that are equal .* to text"):
        nxd.from_edges(lossy)
    assert list(nxd.from_edges(lossy[:1])) == ["a", "c"]
    assert list(nxd.from_edges(lossy.cast(table.schema))) == ["a", "c", "b", "C"]


@pytest.mark.skipif(np.finfo(np.longdouble).nmant <= 52, reason="no float is wider than Python's")
def test_floats_wider_than_pythons_are_refused_and_work_as_text():
    edges = np.longdouble(0.5) + np.longdouble([[0, 2**-60]])
    with pytest.raises(TypeError, match="column 1 holds distinct ids"):
        nxd.from_edges(edges)
    assert len(nxd.from_edges(edges.astype(str))) == 2


def test_arrow_scalars_that_merge_in_python_are_refused():
    with pytest.raises(TypeError, match="second place holds distinct ids"):
        nxd.from_edges([(FINE_TIMES[0], FINE_TIMES[1])])


def test_both_zeros_are_one_node():
    assert list(nxd.from_edges(pa.table({"source": [0.0, 0.5], "target": [-0.0, 0.0]}))) == [0, 0.5]


def test_masked_times_stay_times():
    edges = np.ma.masked_array(np.array([[1, 2], [3, 4]], "M8[ns]"), [[0, 0], [0, 1]])
    assert [node.astype(str)[-2:] for node in nxd.from_edges(edges)] == ["01", "02", "03"]


@pytest.mark.parametrize("column", [pd.Series, pl.Series, pa.array, np.array])
def test_a_column_of_floats_asks_for_integers_only_where_it_is_exact(column):
    integers = nxd.from_edges([(1, 2**53), (2, 2**53 + 1)])
    assert nxd.has_paths(integers, column([1.0, 2.0]), [2**53] * 2).tolist() == [True, False]
    for call in nxd.has_paths, nxd.find_paths, nxd.multi_source_reachability:
        with pytest.raises(ValueError, match=r"^targets holds the float .* too large"):
            call(integers, [2], column([float(2**53 + 1)]))
    assert nxd.has_paths(nx.DiGraph([(1.0, 1e30)]), [1], column([1e30])).all()


def test_the_bytes_that_polars_makes_of_uuids_find_them():
    a, b = uuid.UUID(int=1), uuid.UUID(int=2)
    graph = nxd.from_edges([(a, b)])
    assert nxd.find_paths(graph, pl.Series([a.bytes]), pl.Series([b.bytes])) == [[a, b]]


def test_a_time_that_lacks_the_graphs_zone_says_so():
    with pytest.raises(nx.NodeNotFound, match=r"without a time zone, but .* with a time zone"):
        nxd.reachable_from(nxd.from_edges([], nodes=ZONED), NAIVE["pandas"])
