"""Each kind of id, from each library, through each export: whole, of its kind, and fit to join."""

import datetime as dt
import pickle
import uuid
from decimal import Decimal
from itertools import pairwise

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import run_python

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HAS_UUID = hasattr(pa, "uuid")
# New York's clocks show 01:30 at both the second and the third.
HOURS = [1_730_608_200 + 3600 * hour for hour in range(4)]
UUIDS = [uuid.UUID(int=2**127 + i) for i in range(4)]
KINDS = {
    "text": pa.array(["b", "é", "a\0", "B"]),
    "large text": pa.array(["b", "a", "c" * 20, "NA"], pa.large_string()),
    "int8": pa.array([-128, 127, 0, 5], pa.int8()),
    "int32": pa.array([3, 2, 1, 0], pa.int32()),
    "int64": pa.array([2**62 + i for i in range(4)]),
    "small uint64": pa.array([2**62 + i for i in range(4)], pa.uint64()),
    "uint64": pa.array([2**64 - 1, 2**64 - 2, 2**63, 1], pa.uint64()),
    "float32": pa.array([0.1, 0.2, 1, -3.5], pa.float32()),
    "float64": pa.array([0.1, 0.1 + 2**-50, 1, -3.5]),
    "bools": pa.array([True, False]),
    "bytes": pa.array([b"a", b"a\0", b"\xff", b""]),
    "hashes": pa.array([b"aa", b"a\0", b"\xff\xff", b"\0\0"], pa.binary(2)),
    "decimals": pa.array([Decimal(10**20) + Decimal(i) / 4 for i in range(4)]),
    "dates": pa.array([dt.date(2020, 1, 2), dt.date(2020, 1, 1), dt.date.min, dt.date.max]),
    "milliseconds": pa.array([1, 2, -1, 10**12], pa.timestamp("ms")),
    "microseconds": pa.array([1, 2, -1, 10**15], pa.timestamp("us")),
    "whole nanoseconds": pa.array([1000, 2000, -1000, 10**18], pa.timestamp("ns")),
    "nanoseconds": pa.array([1, 2, -1, 10**18], pa.timestamp("ns")),
    "zoned": pa.array([hour * 10**6 for hour in HOURS], pa.timestamp("us", "America/New_York")),
    "zoned nanoseconds": pa.array(
        [hour * 10**9 + 1 for hour in HOURS], pa.timestamp("ns", "America/New_York")
    ),
    "UTC": pa.array([1, 2, 3, 4], pa.timestamp("us", "UTC")),
    "durations": pa.array([1, 0, -1, 10**12], pa.duration("ms")),
    "nanosecond durations": pa.array([1, 0, -1, 10**18], pa.duration("ns")),
    "times of day": pa.array([1, 0, 2, 10**10], pa.time64("us")),
}
if HAS_UUID:
    KINDS["UUIDs"] = pa.array([each.bytes for each in UUIDS], pa.uuid())

NULLABLE = {
    pa.string(): pd.StringDtype("python"),
    pa.large_string(): pd.StringDtype("pyarrow"),
    pa.int8(): pd.Int8Dtype(),
    pa.int64(): pd.Int64Dtype(),
    pa.uint64(): pd.UInt64Dtype(),
    pa.float32(): pd.Float32Dtype(),
    pa.bool_(): pd.BooleanDtype(),
}
FORMS = {
    "arrow": lambda table: table,
    "polars": pl.from_arrow,
    "pandas": pa.Table.to_pandas,
    "pandas on arrow": lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
    "pandas nullable": lambda table: table.to_pandas(types_mapper=NULLABLE.get),
    "pandas categorical": lambda table: table.to_pandas().astype("category"),
    "numpy": lambda table: table.to_pandas().to_records(index=False),
    "pairs": lambda table: list(zip(*table.to_pydict().values(), strict=True)),
}
TOO_FINE_FOR_POLARS = ("nanoseconds", "zoned nanoseconds", "nanosecond durations")
CASES = [
    (kind, form)
    for kind in KINDS
    for form in FORMS
    if form != "polars" or kind not in (*TOO_FINE_FOR_POLARS, "UUIDs")
    if form != "pandas nullable" or KINDS[kind].type in NULLABLE
]
EXPORTS = {
    "to_arrow": pq.write_table,
    "to_polars": pl.DataFrame.write_parquet,
    "to_pandas": pd.DataFrame.to_parquet,
}


def chain(ids):
    return pa.table({"source": ids[:-1], "target": ids[1:]})


def family(kind):
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    name = str(kind).replace("large_", "").replace("fixed_size_", "").replace("_view", "")
    name = name.partition("[")[0].partition("(")[0].replace("double", "float").lstrip("u")
    return name.rstrip("0123456789"), getattr(kind, "tz", None)


def assert_file_holds(file, ids):
    """The closure of a chain of `ids`, as each of three readers sees it."""
    expected = pa.table([ids.take(end) for end in np.triu_indices(len(ids))], ["source", "target"])
    found = pq.read_table(file)
    for name in expected.column_names:
        assert family(found[name].type) == family(ids.type)
        assert found[name].cast(ids.type).equals(expected[name])
    pq.write_table(expected, reference := file.with_name("reference.parquet"))
    in_polars = pl.read_parquet(reference)
    assert pl.read_parquet(file).cast(dict(in_polars.schema)).equals(in_polars)
    # DuckDB sees the unit of a duration, and an early PyArrow's flag on a time of day.
    if family(ids.type)[0] == "duration":
        pq.write_table(expected.cast(found.schema), reference)
    cast = "::VARCHAR::TIME" * (family(ids.type)[0] == "time")
    sides = [f"(SELECT source{cast} s, target{cast} t FROM '{f}')" for f in (file, reference)]
    joined = f"SELECT count(*) FROM {sides[0]} JOIN {sides[1]} USING (s, t)"
    assert duckdb.sql(joined).fetchall() == [(len(expected),)]


@pytest.mark.parametrize(("kind", "form"), CASES)
def test_ids_come_back_from_parquet(kind, form, tmp_path):
    ids, file = KINDS[kind], tmp_path / "pairs.parquet"
    graph = pickle.loads(pickle.dumps(nxd.from_edges(FORMS[form](chain(ids)))))
    assert len(set(graph)) == len(graph) == len(ids)
    R = nxd.multi_source_reachability(graph)
    for export, write in EXPORTS.items():
        for categorical in True, False:
            pairs = getattr(R, export)(categorical=categorical)
            write(pairs, file)
            is_binary = (kind, export) == ("UUIDs", "to_polars")
            assert_file_holds(file, ids.storage if is_binary else ids)
            if export != "to_polars" or kind not in TOO_FINE_FOR_POLARS:
                assert nxd.has_paths(graph, pairs["source"], pairs["target"]).all()
                assert nxd.has_paths(graph, pairs["target"], pairs["source"]).sum() == len(ids)


def joined_rows(R, table, **options):
    if isinstance(table, pd.DataFrame):
        return len(R.to_pandas(**options).merge(table, on=["source", "target"]))
    if isinstance(table, pl.DataFrame):
        return len(R.to_polars(**options).join(table, on=["source", "target"]))
    return len(R.to_arrow(**options).join(table, ["source", "target"], join_type="inner"))


@pytest.mark.parametrize(("kind", "form"), [c for c in CASES if c[1] not in ("numpy", "pairs")])
def test_pairs_join_the_table_that_they_came_from(kind, form):
    table = FORMS[form](chain(KINDS[kind]))
    R = nxd.multi_source_reachability(nxd.from_edges(table))
    if (kind, form) == ("UUIDs", "pandas on arrow"):
        pytest.skip("pandas joins this type to nothing, not even to itself")
    if form == "pandas categorical" and family(KINDS[kind].type)[0] in ("timestamp", "duration"):
        table = table.astype(table.source.cat.categories.dtype)  # Parquet spoils such categories
    assert joined_rows(R, table, categorical=False) == len(table)
    if "pandas" in form or not any(word in kind for word in ("text", "int", "float")):
        assert joined_rows(R, table) == len(table)


@pytest.mark.parametrize(("kind", "form"), CASES)
def test_an_empty_answer_has_the_schema_of_a_full_one(kind, form):
    graph = nxd.from_edges(FORMS[form](chain(KINDS[kind])))
    full, empty = (nxd.multi_source_reachability(graph, sources) for sources in (None, []))
    for categorical in False, True:
        assert (
            empty.to_arrow(categorical=categorical).schema
            == full.to_arrow(categorical=categorical).schema
        )
        assert (
            empty.to_polars(categorical=categorical).schema
            == full.to_polars(categorical=categorical).schema
        )
    assert empty.to_pandas(categorical=False).dtypes.equals(
        full.to_pandas(categorical=False).dtypes
    )


@pytest.mark.filterwarnings("ignore:Local categoricals")
@pytest.mark.parametrize("kind", [pl.Enum(["c", "unused", "a", "b"]), pl.Categorical])
def test_categories_join_a_polars_table_of_categories(kind):
    table = pl.DataFrame({"source": ["a", "b"], "target": ["b", "c"]}).cast(kind)
    assert joined_rows(nxd.multi_source_reachability(nxd.from_edges(table)), table) == 2
    R = nxd.multi_source_reachability(nxd.from_edges(table, nodes=["z"]), "z")
    assert R.to_polars().rows() == R.to_polars(categorical=False).rows() == [("z", "z")]


@pytest.mark.parametrize("form", ["arrow", "polars", "pandas", "pandas on arrow"])
def test_numbers_take_their_tables_type_on_request_if_it_holds_them_all(form):
    table = FORMS[form](chain(pa.array([1, 2], pa.uint8())))
    export = {"arrow": "to_arrow", "polars": "to_polars"}.get(form, "to_pandas")
    for nodes, categorical, kind in ([], True, "i8"), ([], False, "u1"), ([-1], False, "i8"):
        R = nxd.multi_source_reachability(nxd.from_edges(table, nodes=nodes))
        targets = np.asarray(getattr(R, export)(categorical=categorical)["target"])
        assert (targets.dtype, targets.tolist()) == (np.dtype(kind), [*nodes, 1, 2, 2])


def test_integers_beside_an_empty_cell_come_back_as_integers():
    table = pd.DataFrame({"source": [None, 1], "target": [1, 2]})
    pairs = nxd.multi_source_reachability(nxd.from_edges(table)).to_pandas(categorical=False)
    assert pairs.dtypes.tolist() == [np.int64] * 2


def test_the_pairs_of_an_empty_table_join_it():
    for form in "arrow", "polars", "pandas":
        table = FORMS[form](chain(KINDS["int32"])[:0])
        R = nxd.multi_source_reachability(nxd.from_edges(table))
        assert joined_rows(R, table, categorical=False) == 0


@pytest.mark.parametrize("export", ["to_arrow", "to_polars"])
@pytest.mark.parametrize(
    ("nodes", "ids"),
    [
        ([2**64 - 1, -1], pa.array([2**64 - 1, -1], pa.decimal128(38))),
        ([10**38 - 1, 2**70], pa.array([10**38 - 1, 2**70], pa.decimal128(38))),
        ([Decimal("1E+3"), Decimal("0.25"), 7], pa.array(map(Decimal, ["1000", "0.25", "7"]))),
        ([0.5, 1], pa.array([0.5, 1.0])),
    ],
    ids=["signed", "wide", "decimals", "floats"],
)
def test_numbers_that_fit_no_integer_type_come_back_whole(nodes, ids, export, tmp_path):
    R = nxd.multi_source_reachability(nxd.from_edges(pairwise(nodes)))
    EXPORTS[export](getattr(R, export)(), tmp_path / "pairs.parquet")
    assert_file_holds(tmp_path / "pairs.parquet", ids)


@pytest.mark.parametrize("export", EXPORTS)
def test_a_bare_offset_becomes_utc_which_every_reader_knows(export, tmp_path):
    table = chain(KINDS["UTC"].cast(pa.timestamp("us", "+05:30"))).to_pandas()
    R = nxd.multi_source_reachability(nxd.from_edges(table))
    EXPORTS[export](getattr(R, export)(), tmp_path / "pairs.parquet")
    assert_file_holds(tmp_path / "pairs.parquet", KINDS["UTC"])
    assert joined_rows(R, table) == joined_rows(R, table, categorical=False) == 3


@pytest.mark.skipif(HAS_UUID, reason="this PyArrow has a type for UUIDs")
def test_uuids_are_their_bytes_in_an_early_pyarrow(tmp_path):
    R = nxd.multi_source_reachability(nxd.from_edges(pairwise(UUIDS)))
    pq.write_table(R.to_arrow(), tmp_path / "pairs.parquet")
    assert_file_holds(tmp_path / "pairs.parquet", pa.array([u.bytes for u in UUIDS], pa.binary(16)))


@pytest.mark.parametrize(
    "ids",
    [
        pd.period_range("2020-01", periods=3, freq="M"),
        pd.Index([dt.datetime(2020, 1, day) for day in (1, 2, 3)], dtype=object),
        pd.to_datetime(["2020-01-01", "2020-01-02", "2020-01-03"]).as_unit("s"),
        pd.interval_range(0, 3),
    ],
    ids=lambda ids: str(ids.dtype),
)
def test_the_types_of_pandas_alone_come_back(ids):
    table = pd.DataFrame({"source": ids[:2], "target": ids[1:]}, dtype=ids.dtype)
    R = nxd.multi_source_reachability(nxd.from_edges(table))
    assert R.to_pandas().dtypes.equals(table.dtypes)
    assert joined_rows(R, table) == 2


def test_a_type_that_arrow_cannot_gather_gives_way_to_plain_text():
    table = chain(pa.array(["a", "b"], pa.string_view()))
    for edges, export in (table, "to_arrow"), (FORMS["pandas on arrow"](table), "to_pandas"):
        R = nxd.multi_source_reachability(nxd.from_edges(edges))
        assert list(map(str, getattr(R, export)(categorical=False)["target"])) == ["a", "b", "b"]


def test_a_pickled_graph_does_not_need_its_tables_library(tmp_path):
    file = tmp_path / "graph.pickle"
    file.write_bytes(pickle.dumps(nxd.from_edges(pl.from_arrow(chain(KINDS["int32"])))))
    script = f"import pickle, sys; print(list(pickle.load(open({str(file)!r}, 'rb'))))"
    assert run_python(f"{script}; assert 'polars' not in sys.modules").strip() == "[3, 2, 1, 0]"
