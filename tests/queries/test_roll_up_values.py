"""The values of a roll-up are read as they are meant, or a message names the column."""

import csv
import io
import re
import sys
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.csv
import pytest
import scipy.sparse
import support

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

NODES = list("abcd")
CHAIN = nx.path_graph(NODES, nx.DiGraph)


def table(make, column=list):
    return lambda pay: make({"post": NODES[: len(pay)], "pay": column(pay)})


FORMS = {
    "pandas": table(pd.DataFrame),
    "objects": table(pd.DataFrame, lambda pay: pd.Series(pay, dtype=object)),
    "nullable": table(pd.DataFrame, pd.array),
    "pandas on Arrow": table(lambda c: pa.table(c).to_pandas(types_mapper=pd.ArrowDtype)),
    "pandas categories": table(pd.DataFrame, pd.Categorical),
    "series": lambda pay: pd.Series(pay, NODES[: len(pay)], name="pay"),
    "polars": table(pl.DataFrame),
    "arrow": table(pa.table),
    "arrow dictionary": table(pa.table, lambda pay: pa.array(pay).dictionary_encode()),
    "mapping": lambda pay: dict(zip(NODES, pay, strict=False)),
    "attribute": lambda pay: "pay",
}
TEXT_FORMS = FORMS | {
    "polars categories": table(pl.DataFrame, lambda pay: pl.Series(pay, dtype=pl.Categorical))
}
each_form = pytest.mark.parametrize("form", TEXT_FORMS)


def rolled(form, pay, how):
    G = CHAIN.copy()
    nx.set_node_attributes(G, FORMS["mapping"](pay), "pay")
    return nxd.roll_up(G, TEXT_FORMS[form](pay), how)["a"]


def name_of(form):
    return {"mapping": "values", "attribute": "attribute 'pay'"}.get(form, "column 'pay'")


@each_form
@pytest.mark.parametrize("how", [min, max])
def test_numbers_compared_as_text_get_a_warning(form, how):
    pay = ["95000", "120000", None, "8000"]
    with pytest.warns(
        UserWarning, match=rf"^{name_of(form)} holds numbers as text, .*'\d+'"
    ) as got:
        assert rolled(form, pay, how.__name__) == how(filter(None, pay))
    assert [warning.filename for warning in got] == [__file__]


@pytest.mark.parametrize(
    "pay",
    [
        ["95,000", "$120000", "n/a"],
        ["10", "20", "30", "see note"],
        ["5", "N/A", "-", ""],
        ["1.800,50", "30,00"],
        ["1 800 \u20ac", "30\xa0\u20ac"],
        ["(30)", "-$4.50"],
        ["-1", "-2"],
        ["9e3", "1e4"],
        ["9k", "$120k"],
        [" 5%", "12.5% "],
        ["9 kg", "120 kg"],
        ["900MB", "1.2GiB"],
        ["1 day", "14 Days"],
        [b"\xa330", b"\xa3120"],
    ],
    ids=repr,
)
def test_numbers_are_known_however_they_are_written(pay):
    with pytest.warns(UserWarning, match="holds numbers as text"):
        assert rolled("arrow", pay, "max") == max(pay)


@each_form
@pytest.mark.parametrize(
    "texts",
    [
        ["MIT", "GPL", "n/a"],
        ["2021-03-01", "2020-12-31"],
        ["2021-03", "2020-12"],
        ["2021-03-01T09:30:00", "2021-03-01T10:00", "2021-03-02"],
        ["2021-03-01T09:30:00.5-08:00", "2021-03-01T09:30:00-08:00"],
        ["2021-03-01T09:30:00Z", "2021-02-01T10:30:00Z"],
        ["2021Q4", "2022Q1"],
        ["20210301", "20201231"],
        ["007", "120"],
        ["A01", "A12"],
        ["1990s", "2000s"],
        ["09:30", "10:15:30"],
        ["2021-03-01 09:30:00.5", "2021-03-01 09:30:00.25", "2021-03-01 09:30:00"],
    ],
    ids=" ".join,
)
def test_words_dates_and_codes_compare_as_text_in_silence(form, texts):
    assert rolled(form, texts, "max") == max(texts)
    assert rolled(form, texts, "distinct") == len(texts)


@pytest.mark.parametrize(
    "style",
    [
        *("%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y %H:%M", "%d %b %Y", "%d-%b-%y", "%B %d, %Y"),
        *("%d.%m.%y", "%d-%m-%y", "%d%b%Y", "%a %b %d %H:%M:%S %Y", "%Y-%m-%d %I:%M %p"),
    ],
)
def test_dates_with_the_year_last_get_a_warning_and_are_converted_as_told(style):
    days = pd.to_datetime(["2019-12-31", "2022-07-14"])
    texts = list(days.strftime(style))
    with pytest.warns(UserWarning, match="^column 'pay' holds dates or times .*pandas.to_datetime"):
        assert rolled("polars", texts, "max") == max(texts)
    assert rolled("polars", texts, "distinct") == 2
    assert rolled("pandas", pd.to_datetime(texts, format=style), "max") == days[1]


@pytest.mark.parametrize(
    ("less", "more"),
    [
        ("2020-9-1", "2020-10-1"),
        ("9:30", "10:15"),
        ("11:00 AM", "01:00 PM"),
        ("2024-01-01 9:30", "2024-01-01 10:15"),
        ("Jan-24", "Feb-24"),
        ("12/2023", "01/2024"),
        ("9 days 00:00:00", "10 days 00:00:00"),
        ("1.9.0", "1.10.0"),
        ("v9", "v10"),
        ("12pm", "01pm"),
        ("9th", "10th"),
        ("2025-03-01T18:00:00+05:30", "2025-03-01T09:00:00-08:00"),
        ("2025-03-01T18:00:00Z", "2025-03-01T12:00:00-08:00"),
        ("2025-10-26 02:30+0200", "2025-10-26 02:10+0100"),
        ("2025-10-26 02:30 CET", "2025-10-26 02:10 BST"),
        ("2025-03-01T09:30:00Z", "2025-03-01T09:30:00.5Z"),
        ("2021-03-01T09:30:00", "2021-03-01 10:00"),
        ("\u0669", "\u0661\u0660"),
        ("95000 SEK", "120000 SEK"),
        ("CAD 95,000", "CAD 120,000"),
        ("Rs. 950", "Rs. 1200"),
        ("$95/hr", "$120/hr"),
        ("95,000 - 99,999", "120,000 - 124,999"),
    ],
)
def test_whatever_sorts_wrongly_as_text_gets_a_warning(less, more):
    with pytest.warns(UserWarning, match="^column 'pay' holds .*letters.*pandas.to_datetime"):
        assert rolled("polars", [less, more], "max") == less
    assert rolled("polars", [less, more], "distinct") == 2


@each_form
@pytest.mark.parametrize("odd", ["n/a", "", "pending", " 2024-04-01"])
def test_a_cell_that_is_no_date_among_dates_is_named(form, odd):
    days = ["2024-05-01", odd, "2024-03-01"]
    with pytest.warns(UserWarning, match=f"^{name_of(form)} holds both .* and {odd!r}.* None"):
        assert rolled(form, days, "min") == min(days)


def test_a_blank_among_words_is_named():
    with pytest.warns(UserWarning, match="blank text '', which how='min' takes for the least"):
        assert rolled("arrow", ["MIT", "", "GPL"], "min") == ""


@pytest.mark.parametrize(
    "pay",
    [
        ["9", "10"] * 100 + ["vacant", "withheld", "pending"],
        ["vacant"] * 200 + ["9", "10", "11"],
        ["9", "10", "#DIV/0!", "#REF!", "#VALUE!"],
    ],
    ids=["few distinct numbers", "few rows of numbers", "errors of a spreadsheet"],
)
def test_words_do_not_outvote_the_numbers(pay):
    with pytest.warns(UserWarning, match="holds numbers as text"):
        assert nxd.roll_up(nx.path_graph(len(pay), nx.DiGraph), pd.Series(pay), "max")[0] == max(
            pay
        )


def test_numerals_in_a_declared_order_get_no_warning():
    sizes = pd.Categorical(["8", "10"], ["8", "10"], ordered=True)
    assert nxd.roll_up(CHAIN, pd.Series(sizes, ["a", "b"]), "max")["a"] == "10"


@each_form
def test_a_sum_of_text_is_refused_and_converted_as_told(form):
    pay = ["95000", "120000", "8000"]
    with pytest.raises(TypeError, match=rf"{name_of(form)} holds '\d+', .*pandas.to_numeric"):
        rolled(form, pay, "sum")
    assert rolled("pandas", pd.to_numeric(pay), "sum") == 223_000


@pytest.mark.parametrize("form", ["objects", "series", "mapping", "attribute"])
@pytest.mark.parametrize("how", ["sum", "min", "max"])
def test_one_cell_of_text_among_numbers_is_named(form, how):
    with pytest.raises(TypeError, match=f"{name_of(form)} holds .*'1,800'.*Convert the text"):
        rolled(form, [30, "1,800", 2.5], how)


@each_form
@pytest.mark.parametrize(
    ("odd", "plain", "remedy"),
    [
        ("30.0", "30", "convert the text to numbers"),
        ("MIT ", "MIT", "strip ' ' from both ends of the values"),
        ("Cafe\u0301", "Caf\xe9", "give the values one Unicode form"),
    ],
)
def test_distinct_values_that_look_alike_get_a_warning(form, odd, plain, remedy):
    start = re.escape(f"{name_of(form)} holds the text {odd!a}, and the text {plain!a}")
    with pytest.warns(UserWarning, match=f"{start}.* two values. If they are one, {remedy}"):
        assert rolled(form, [plain, odd, plain], "distinct") == 2


@each_form
def test_a_count_of_numerals_gets_a_warning_only_if_it_may_be_wrong(form):
    with pytest.warns(UserWarning, match="numbers as text.* counts 'n/a' as a value"):
        assert rolled(form, ["30", "n/a", "1800"], "distinct") == 3
    with pytest.warns(UserWarning, match="numbers as text.* counts '.*800' apart from '.*800'"):
        assert rolled(form, ["30", "$1,800", "1800"], "distinct") == 3
    assert rolled(form, ["15", "1,5", "$1,800", "1.10"], "distinct") == 4


def test_a_count_of_numbers_mixed_with_text_gets_the_same_warnings():
    with pytest.warns(UserWarning, match="counts 'n/a' as a value"):
        assert rolled("objects", [1, "n/a", 2], "distinct") == 3
    with pytest.warns(UserWarning, match="counts 1800 apart from '1,800'"):
        assert rolled("mapping", [1800, "1,800", 30], "distinct") == 3


def test_distinct_values_of_two_types_or_blank_get_a_warning():
    with pytest.warns(UserWarning, match="number 30, and the text '30'.* the text to numbers"):
        assert rolled("mapping", [30, "30"], "distinct") == 2
    with pytest.warns(UserWarning, match="empty string, which counts as a value"):
        assert rolled("arrow", ["MIT", ""], "distinct") == 2


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_zero_and_minus_zero_are_one_value(form, kind):
    assert rolled(form, list(kind([0.0, -0.0, 1.5, np.nan])), "distinct") == 2


def read_csv_rows(file):
    rows = list(csv.reader(io.TextIOWrapper(file)))[1:]
    return {part: int(cost) if cost else cost for part, cost in rows}


READERS = {
    "pandas": pd.read_csv,
    "categories": lambda file: pd.read_csv(file).astype({"part": "category"}),
    "nullable": lambda file: pd.read_csv(file, dtype_backend="numpy_nullable"),
    "pandas on Arrow": lambda file: pd.read_csv(file, dtype_backend="pyarrow"),
    "series": lambda file: pd.read_csv(file, index_col="part").cost,
    "mapping": lambda file: pd.read_csv(file, index_col="part").cost.to_dict(),
    "polars": pl.read_csv,
    "arrow": pyarrow.csv.read_csv,
    "batch": lambda file: pyarrow.csv.read_csv(file).to_batches()[0],
    "csv": read_csv_rows,
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("parts", [("frame", "wheel"), (1, 2)], ids=["text", "numbers"])
def test_an_empty_row_adds_nothing(reader, parts):
    top, leaf = map(str, parts) if reader == "csv" else parts
    G = nx.DiGraph([(top, leaf)])
    text = f"part,cost\n,\n{top},120\n,\n{leaf},30\n".encode()
    for how, total in {"sum": 150, "min": 30, "max": 120, "distinct": 2}.items():
        assert nxd.roll_up(G, READERS[reader](io.BytesIO(text)), how)[top] == total
    for row in b",5\n", b"9,\n":
        with pytest.raises(nx.NodeNotFound):
            nxd.roll_up(G, READERS[reader](io.BytesIO(text + row)))


def test_an_empty_row_adds_nothing_in_the_views_of_text_that_polars_gives_arrow():
    nodes, names = (
        pa.array(rows, pa.string_view()) for rows in (["a", None, "b"], ["x", None, "y"])
    )
    assert nxd.roll_up(CHAIN, pa.table({"node": nodes, "cost": [1, None, 2]}))["a"] == 3
    assert nxd.roll_up(CHAIN, pa.table({"node": nodes, "name": names}), "max")["a"] == "y"


def test_ordered_categories_keep_their_order_beside_an_empty_row():
    risk = pd.Categorical(["low", None, "high"], ["low", "high"], ordered=True)
    rows = pd.DataFrame({"node": ["a", None, "b"], "risk": risk})
    assert nxd.roll_up(CHAIN, rows, "max")["a"] == "high"


def test_text_with_digits_is_compared_by_letters_in_silence_as_told():
    titles = pd.Series(["8 Mile", "Dune", "12 Angry Men"], NODES[:3])
    with pytest.warns(UserWarning, match="To compare by letters.* ordered categories"):
        assert nxd.roll_up(CHAIN, titles, "max")["a"] == "Dune"
    assert (
        nxd.roll_up(CHAIN, titles.astype(pd.CategoricalDtype(ordered=True)), "max")["a"] == "Dune"
    )


# On Berlin's clocks these are 02:30, 02:10 and 02:30 again.
AUTUMN = [datetime(2025, 10, 26, 0, 30, tzinfo=UTC) + timedelta(minutes=m) for m in (0, 40, 60)]
IN_BERLIN = [time.astimezone(ZoneInfo("Europe/Berlin")) for time in AUTUMN]


@pytest.mark.parametrize("form", FORMS)
def test_times_in_the_hour_that_autumn_repeats_compare_as_moments(form):
    def column(times):
        return list(pd.to_datetime(times, utc=True).tz_convert("Europe/Berlin"))

    times = column(AUTUMN) if "pandas" in form or form in ("nullable", "series") else IN_BERLIN
    assert rolled(form, times[:2], "max").astimezone(UTC) == AUTUMN[1]
    assert rolled(form, times, "min").astimezone(UTC) == AUTUMN[0]
    assert rolled(form, times, "max").astimezone(UTC) == AUTUMN[2]
    assert rolled(form, times, "distinct") == 3


def test_such_times_compare_as_moments_in_tuples_lists_and_two_libraries():
    assert rolled("mapping", list(zip(IN_BERLIN[:2], "xy", strict=True)), "max")[1] == "y"
    assert rolled("mapping", list(zip(IN_BERLIN)), "distinct") == 3
    assert rolled("mapping", [IN_BERLIN, AUTUMN, list(map(pd.Timestamp, AUTUMN))], "distinct") == 3


@pytest.mark.parametrize(
    "cell", [pd.array, pd.Series, pd.Index, pd.Categorical, pl.Series, pa.array, np.array, set]
)
@pytest.mark.parametrize("form", ["mapping", "attribute"])
def test_an_array_in_a_cell_stands_for_its_items(form, cell):
    assert rolled(form, [cell(["MIT", "GPL"]), cell(["MIT"]), "BSD"], "distinct") == 3


def test_the_arrays_that_groupby_gives_stand_for_their_items():
    rows = pd.DataFrame({"node": ["a", "a", "b", "b"], "licence": ["MIT", "GPL", "MIT", None]})
    counts = nxd.roll_up(CHAIN, rows.groupby("node").licence.unique(), "distinct")
    assert counts == {"a": 2, "b": 1, "c": 0, "d": 0}


@pytest.mark.parametrize(
    ("kind", "exact"),
    [
        (pl.Datetime("ns"), pd.Timestamp),
        (pl.Datetime("ns", "Europe/Berlin"), lambda count: pd.Timestamp(count, tz="Europe/Berlin")),
        (pl.Duration("ns"), pd.Timedelta),
        (pl.Time, pd.Timedelta),
    ],
    ids=["time", "zoned", "duration", "time of day"],
)
def test_nanoseconds_are_kept(kind, exact):
    column = pl.Series([1002, None, 1001, 1002]).cast(kind)
    rows = pl.DataFrame({"node": NODES, "at": column})
    assert nxd.roll_up(CHAIN, rows, "min") == dict(
        zip(NODES, map(exact, [1001, 1001, 1001, 1002]), strict=True)
    )
    assert nxd.roll_up(CHAIN, rows, "distinct")["a"] == 2
    assert nxd.roll_up(CHAIN, rows.to_arrow(), "distinct")["a"] == 2
    lists = rows.with_columns(node=pl.lit("a")).group_by("node").agg("at")
    assert nxd.roll_up(CHAIN, lists, "distinct")["a"] == 2


def test_without_pandas_nanoseconds_come_back_as_numpys(monkeypatch):
    rows = pl.DataFrame({"node": ["a", "b"], "at": pl.Series([1, 2]).cast(pl.Datetime("ns"))})
    monkeypatch.setitem(sys.modules, "pandas", None)
    assert nxd.roll_up(CHAIN, rows, "max")["a"] == np.datetime64(2, "ns")


@pytest.mark.parametrize(
    ("values", "how", "totals"),
    [
        (np.array([1, 10, 100, 1000]), "sum", [1111, 1110, 1100, 1000]),
        (np.array([1, 10, 100, 200], np.uint8), "sum", [311, 310, 300, 200]),
        (np.array([0.5, np.nan, 2, 0], np.float32), "sum", [2.5, 2, 2, 0]),
        (np.array([True, False, True, False]), "sum", [2, 1, 1, 0]),
        (np.ma.array([1, 9, 3, 9], mask=[0, 1, 0, 1]), "max", [3, 3, 3, None]),
        (np.array(list("yzxx")), "distinct", [3, 2, 1, 1]),
        (np.array([2**70, None, 1, 1], object), "sum", [2**70 + 2, 2, 2, 1]),
        (np.array([3, 2, 1, 1], "M8[ns]"), "max", list(np.array([3, 2, 1, 1], "M8[ns]"))),
        (scipy.sparse.coo_array(np.array([0, 5, 7, 0])), "min", [5, 5, 7, None]),
    ],
)
def test_an_array_has_a_value_for_each_node_in_the_graphs_order(values, how, totals):
    for graph in scipy.sparse.eye_array(4, k=1), nx.path_graph("dbca", nx.DiGraph):
        assert list(nxd.roll_up(graph, values, how).values()) == totals


@support.needs_python_graphblas
def test_a_graphblas_vector_has_no_value_where_it_has_no_entry():
    import graphblas

    vector = graphblas.Vector.from_coo([0, 2], [5, 0], size=4)
    assert nxd.roll_up(CHAIN, vector, "max") == {"a": 5, "b": 0, "c": 0, "d": None}
    assert nxd.roll_up(CHAIN, vector * 2)["a"] == nxd.critical_path(CHAIN, vector * 2).length == 10


@pytest.mark.parametrize("shape", [(3,), (4, 2), (4, 1), ()])
def test_an_array_of_another_shape_is_refused(shape):
    with pytest.raises(ValueError, match=r"one for each of the 4 nodes.*got shape"):
        nxd.roll_up(CHAIN, np.ones(shape))


def test_an_array_whose_positions_could_be_nodes_gets_a_warning():
    with pytest.warns(UserWarning, match=r"order of list\(G\).*dict\(enumerate\(values"):
        assert nxd.roll_up(nx.DiGraph([(1, 0)]), np.array([5, 1])) == {1: 6, 0: 1}


@pytest.mark.parametrize("ask", [nxd.roll_up, nxd.critical_path])
def test_a_value_for_a_node_in_no_edge_is_told_how_to_add_the_node(ask):
    costs = {"bike": 100, "frame": 30, "helmet": 9}
    with pytest.raises(nx.NodeNotFound, match=r"(?s)'helmet'.*nodes= in from_edges"):
        ask(nxd.from_edges([("bike", "frame")]), costs)
    with pytest.raises(nx.NodeNotFound, match=r"(?s)'helmet'.*add_nodes_from"):
        ask(nx.DiGraph([("bike", "frame")]), costs)
    assert ask(nxd.from_edges([("bike", "frame")], nodes=list(costs)), costs)


def test_categories_are_not_taken_for_lists_by_their_names():
    jobs = ["Analyst", "Specialist"]
    rows = pl.DataFrame({"node": ["a", "b"], "job": pl.Series(jobs, dtype=pl.Enum(jobs))})
    assert nxd.roll_up(CHAIN, rows, "distinct")["a"] == 2
