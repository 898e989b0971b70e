"""Each message about ids names the cause, and its remedy, followed, gives the right graph."""

import datetime as dt
import io
import re
import unicodedata
import uuid
from ast import literal_eval
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.dataset
import pytest

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TABLES = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "pyarrow": pa.table}
READERS = {"pandas": pd.read_csv, "polars": pl.read_csv, "pyarrow": pyarrow.csv.read_csv}
FORMS = {
    **TABLES,
    "categories": lambda columns: pd.DataFrame(columns, dtype="category"),
    "array": lambda columns: np.array(list(columns.values())).T,
    "pairs": lambda columns: list(zip(*columns.values(), strict=True)),
}
each_library = pytest.mark.parametrize("library", TABLES)
each_form = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


def complaint(edges, **options):
    """The filter above turns a warning into an error."""
    with pytest.raises((TypeError, ValueError, UserWarning)) as caught:
        nxd.from_edges(edges, **options)
    return str(caught.value)


def assert_is_chain(edges, *nodes):
    assert nx.utils.graphs_equal(
        nx.DiGraph(nxd.from_edges(edges)), nx.path_graph(nodes, nx.DiGraph)
    )


def read_as_told(message, text):
    call = re.search(r"read ids as text: (\w+\.[\w.]*read_csv\(.*\))", message, re.IGNORECASE)[1]
    libraries = {"pandas": pd, "polars": pl, "pyarrow": pa}
    return eval(call, libraries, {"file": io.BytesIO(text), "names": ["source", "target"]})


@each_form
@pytest.mark.parametrize("odd", ["B ", " B", "\tB", "B\r", "B\xa0", "\ufeffB", "B\u200b "])
def test_a_stray_space_is_a_warning_and_changes_no_id(form, odd):
    with pytest.warns(UserWarning, match=re.escape(f"{odd!r}, and the text 'B'")) as caught:
        graph = nxd.from_edges(form({"source": ["A", odd], "target": ["B", "C"]}))
    assert [warning.filename for warning in caught] == [__file__]
    assert list(graph) == ["A", "B", odd, "C"]


@each_library
def test_stripping_as_told_joins_the_chain(library):
    columns = {"source": [" A", "B ", "\u200b C c"], "target": ["\xa0B", "C c", "D\n"]}
    table = TABLES[library](columns)
    spaces = literal_eval(re.search("strip ('.*') from both ends", complaint(table))[1])
    strip = {
        "pandas": lambda column: column.str.strip(spaces),
        "polars": lambda column: column.str.strip_chars(spaces),
        "pyarrow": lambda column: pc.utf8_trim(column, spaces),
    }[library]
    stripped = TABLES[library]({name: strip(table[name]) for name in columns})
    assert_is_chain(stripped, "A", "B", "C c", "D")


@each_form
@pytest.mark.parametrize(
    ("odd", "plain"), [("100.0", "100"), ("-3.00", "-3"), ("7.0", "007"), ("0.0", "0")]
)
def test_a_whole_number_spelt_as_a_float_is_a_warning(form, odd, plain):
    message = complaint(form({"source": ["A", odd], "target": [plain, "C"]}))
    assert f"{odd!r}, and the text {plain!r}" in message


@each_form
@pytest.mark.parametrize("plain", ["Caf\xe9", "\xc5ngstr\xf6m", "\ud55c\uae00"], ids=ascii)
def test_two_unicode_forms_are_a_warning_and_normalized_as_told(form, plain):
    odd = unicodedata.normalize("NFD", plain)
    columns = {"source": ["A", odd], "target": [plain, "C"]}
    shown = re.escape(f"{odd!a}, and the text {plain!a}")
    with pytest.warns(UserWarning, match=f'{shown}.*unicodedata.normalize."NFC"'):
        assert list(nxd.from_edges(form(columns))) == ["A", plain, odd, "C"]
    columns["source"][1] = unicodedata.normalize("NFC", odd)
    assert_is_chain(form(columns), "A", plain, "C")


@each_form
@pytest.mark.parametrize("other", [1.0, 1.5])
def test_zero_and_minus_zero_are_one_node(form, other):
    assert_is_chain(form({"source": [other, -0.0], "target": [0.0, 2.0]}), other, 0, 2)


def test_the_odd_spelling_is_found_behind_others_and_among_listed_nodes():
    assert "'7.0'" in complaint([("007", "7"), ("07", "7.0")])
    assert complaint([("a", "b")], nodes=["a "]).startswith("nodes holds the text 'a '")
    assert "'a '" in complaint([("a", 1), (2, "a ")])
    assert "'1 '" in complaint([("a", 1), (2, "1 ")])
    for odd in "5 ", "5.0":
        assert repr(odd) in complaint([("0", str(i)) for i in range(10_000)] + [(odd, "end")])


@each_form
@pytest.mark.parametrize(
    "ids",
    [
        ["a", "A", "a b", "ab", "a  b"],
        ["007", "7", "70", "700"],
        ["1.1", "1.10", "1.0.0", "1", "10"],
        ["E11", "E11.0", "numpy-2", "numpy-2.0"],
        ["Cafe", "Cafe\u0301", "Cafe\u0300", "m2", "m\xb2"],
        ["a ", "b ", "1.0", "2.0"],
        ["a\0", "a\0 b", "a"] * 2,
    ],
    ids=" ".join,
)
def test_a_clean_table_gets_no_warning(form, ids):
    assert nxd.from_edges(form({"source": ids[:-1], "target": ids[1:]})).number_of_edges() > 0


@each_library
@pytest.mark.parametrize(
    ("text", "ids"),
    [
        (b"source,target\n,0100\n0100,200\n200,300A\n", ["0100", "200", "300A"]),
        (b"source,target\n,7\n7,8\n8,N\n", ["7", "8", "N"]),
    ],
)
def test_text_beside_numbers_is_refused_and_read_again_as_told(library, text, ids):
    message = complaint(READERS[library](io.BytesIO(text)))
    assert "'target' holds text and column 'source' holds numbers" in message
    assert_is_chain(read_as_told(message, text), *ids)
    extra = f"{ids[-1]},NA\nNA,null\n".encode()
    assert_is_chain(read_as_told(message, text + extra), *ids, "NA", "null")


def test_text_beside_numbers_is_converted_as_told_without_a_file():
    parts = pd.DataFrame({"source": [None, 100, 200], "target": ["100", "200", "300A"]})
    assert "integers first and then to text, leaving empty cells empty" in complaint(parts)
    assert_is_chain(parts.astype({"source": "Int64"}).astype("string"), "100", "200", "300A")


def test_floats_turned_to_text_are_read_again_as_told():
    text = b"source,target\n,100\n100,200\n200,300A\n"
    message = complaint(pd.read_csv(io.BytesIO(text)).astype("string"))
    assert_is_chain(read_as_told(message, text), "100", "200", "300A")
    parts = read_as_told(message, text.replace(b"00,", b"00.0,"))
    assert "If the file itself has the '.0', remove that" in complaint(parts)
    assert_is_chain(parts.replace(r"^(\d+)\.0$", r"\1", regex=True), "100", "200", "300A")


@each_library
def test_floats_too_large_are_read_again_as_told(library):
    ids = [str(2**53 + i) for i in range(3)]
    text = "source,target\n,{0}\n{0},{1}\n{1},{2}\n".format(*ids).encode()
    floats = TABLES[library](dict(pd.read_csv(io.BytesIO(text)).to_dict("list")))
    assert_is_chain(read_as_told(complaint(floats), text), *ids)


@each_form
@pytest.mark.parametrize("infinity", [np.inf, -np.inf])
def test_an_infinite_id_is_not_called_large(form, infinity):
    message = complaint(form({"source": [infinity, 1.0], "target": [1.0, 2.0]}))
    assert message.endswith(
        f"{infinity}, which is no id. If it means no node, replace it with None"
    )
    assert_is_chain(form({"source": [None, 1.0], "target": [1.0, 2.0]}), 1, 2)


@pytest.mark.parametrize("blank", ["", " ", "\xa0"])
def test_a_blank_id_is_replaced_as_told(blank):
    table = pd.DataFrame({"source": [blank, "a"], "target": ["a", "b"]})
    assert complaint(table).endswith("replace it with None")
    assert_is_chain(table.replace({blank: None}), "a", "b")


@pytest.mark.parametrize("form", [*TABLES.values(), FORMS["pairs"]], ids=[*TABLES, "pairs"])
def test_floats_of_two_widths_are_converted_as_told(form):
    source, target = np.float32([0.1, 1 / 3]), np.float64([1 / 3, 0.7])
    assert complaint(form({"source": source, "target": target})).endswith("all ids to float32")
    narrow = form({"source": source, "target": target.astype(np.float32)})
    assert_is_chain(narrow, *np.float32([0.1, 1 / 3, 0.7]).tolist())
    assert_is_chain(form({"source": np.float32([0.5]), "target": np.float64([0.1])}), 0.5, 0.1)


def test_floats_beside_decimals_are_converted_as_told():
    table = pd.DataFrame({"source": [0.1, 0.2], "target": [Decimal("0.2"), Decimal("0.3")]})
    assert complaint(table).endswith("convert the floats to decimals, via text")
    assert_is_chain(table.map(str).map(Decimal), *map(Decimal, ["0.1", "0.2", "0.3"]))


DAYS = [dt.date(2020, 1, day) for day in (1, 2, 3)]
TIMES = [dt.datetime(2020, 1, day) for day in (1, 2, 3)]
ZONED = [time.replace(tzinfo=dt.UTC) for time in TIMES]
UUIDS = [uuid.UUID(int=i) for i in range(3)]
SECONDS = [dt.timedelta(seconds=i) for i in range(3)]
# The ids as each column has them, the remedy, and the way to follow it.
MISMATCHES = [
    (TIMES, ZONED, "give the times without a zone the zone", lambda t: t.replace(tzinfo=dt.UTC)),
    (DAYS, TIMES, "convert the dates to times without", lambda d: dt.datetime(*d.timetuple()[:3])),
    (list(map(str, DAYS)), DAYS, "convert the text to dates", dt.date.fromisoformat),
    (list("abc"), [b"a", b"b", b"c"], "convert the text to bytes", str.encode),
    ([0, 1, 2], SECONDS, "convert the numbers to durations", lambda n: dt.timedelta(seconds=n)),
    ([False, True, None], [0, 1, 2], "convert the Booleans to numbers", int),
    (list(map(str, UUIDS)), UUIDS, "convert the text to UUIDs", uuid.UUID),
    ([u.bytes for u in UUIDS], UUIDS, "convert the bytes to UUIDs", lambda b: uuid.UUID(bytes=b)),
]


@pytest.mark.parametrize(
    ("library", "odd", "ids", "remedy", "convert"),
    [
        pytest.param(library, *case, id=f"{library}, {case[2]}")
        for library in TABLES
        for case in MISMATCHES
        if library == "pandas" or case[1] is not UUIDS
    ],
)
def test_columns_that_never_match_are_converted_as_told(library, odd, ids, remedy, convert):
    message = complaint(TABLES[library]({"source": odd[:2], "target": ids[1:]}))
    assert re.match("column 'source' holds .* and column 'target' holds .* no id in one", message)
    assert remedy in message
    converted = {"source": list(map(convert, odd[:2])), "target": ids[1:]}
    assert_is_chain(TABLES[library](converted), *ids)


@pytest.mark.parametrize("case", [*MISMATCHES[:4], MISMATCHES[6]], ids=lambda case: case[2])
def test_the_same_mismatch_among_pairs_or_listed_nodes_is_a_warning(case):
    odd, ids, remedy, _ = case
    for edges, nodes in ([(odd[0], ids[1]), (odd[1], ids[2])], None), ([ids[:2]], odd[:1]):
        with pytest.warns(UserWarning, match=f"count as two nodes. If they are one, {remedy}"):
            nxd.from_edges(edges, nodes=nodes)


def test_periods_beside_times_are_converted_as_told():
    table = pd.DataFrame({"source": pd.PeriodIndex(TIMES[:2], freq="D"), "target": TIMES[1:]})
    assert complaint(table).endswith("convert the periods to times without a zone")
    assert_is_chain(table.assign(source=table.source.dt.to_timestamp()), *TIMES)


def test_numpy_days_beside_times_are_refused():
    days = np.array(DAYS, "M8[D]")
    records = np.rec.fromarrays([days, days.astype("M8[ns]")], names="source,target")
    assert "holds dates and column 'target' holds times without" in complaint(records)


@each_library
def test_lists_are_exploded_as_told(library):
    table = TABLES[library]({"source": ["a", "b"], "target": [["b"], ["c"]]})
    assert "Explode a list" in complaint(table)
    table = table.to_pandas() if library == "pyarrow" else table
    assert_is_chain(table.explode("target"), "a", "b", "c")


@pytest.mark.parametrize(
    "table",
    [
        pl.LazyFrame,
        lambda columns: pyarrow.dataset.dataset(pa.table(columns)),
    ],
)
def test_a_lazy_table_is_read_as_told(table):
    lazy = table({"source": [1], "target": [2]})
    assert_is_chain(getattr(lazy, re.search(r"its (\w+)\(\)", complaint(lazy))[1])(), 1, 2)


def test_an_index_is_reset_as_told():
    table = pd.DataFrame({"source": [1], "target": [2]}).set_index("source")
    assert "reset_index()" in complaint(table)
    assert_is_chain(table.reset_index(), 1, 2)
