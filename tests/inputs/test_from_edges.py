import datetime
import decimal
import pickle
import uuid

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import nx_direach as nxd


def chunked(rows, encode=lambda chunk: chunk):
    whole = pa.array(rows)
    return pa.chunked_array([encode(whole[:0]), encode(whole[:2]), encode(whole[2:])])


def pandas_table(column):
    """With an index that repeats, and runs backwards."""
    return lambda **columns: pd.DataFrame(
        {name: column(rows) for name, rows in columns.items()}
    ).pipe(lambda frame: frame.set_axis(-np.arange(len(frame)) // 2))


def polars_table(column):
    return lambda **columns: pl.DataFrame({name: column(rows) for name, rows in columns.items()})


def arrow_table(column):
    return lambda **columns: pa.table({name: column(rows) for name, rows in columns.items()})


def with_unused_category(rows):
    categories = list(dict.fromkeys(row for row in reversed(rows) if row is not None))
    return pd.Categorical(rows, pd.Index([1e300, *categories], dtype=object))


TABLES = {
    "pandas": pandas_table(pd.Series),
    "polars": polars_table(pl.Series),
    "arrow": arrow_table(pa.array),
}
# These keep large integers exact beside an empty cell.
EXACT_FORMS = {
    "pandas objects": pandas_table(lambda rows: pd.Series(rows, dtype=object)),
    "pandas nullable": pandas_table(pd.array),
    "pandas categorical": pandas_table(with_unused_category),
    "pandas on arrow": pandas_table(lambda rows: pd.arrays.ArrowExtensionArray(chunked(rows))),
    "polars": TABLES["polars"],
    "polars chunks": polars_table(lambda rows: pl.from_arrow(chunked(rows), rechunk=False)),
    "arrow chunks": arrow_table(chunked),
    "arrow dictionaries": arrow_table(lambda rows: chunked(rows, pa.Array.dictionary_encode)),
    "arrow batch": lambda **columns: pa.record_batch(columns),
    "object array": lambda source, target: np.array([source, target], object).T,
    "pairs": lambda source, target: zip(source, target, strict=True),
}
NAMES = (lambda i: i, lambda i: 2**62 - i, lambda i: -1000 * i, "né{}".format, "a\0{}".format)

each_library = pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)


def assert_describes(graph, rows, nodes=()):
    """The nodes have the right types and order, and the edges are those of the whole rows."""
    G = nx.DiGraph()
    G.add_nodes_from(node for row in [nodes, *rows] for node in row if node is not None)
    G.add_edges_from(row for row in rows if None not in row)
    assert [(type(node), node) for node in graph] == [(type(node), node) for node in G]
    assert list(nx.DiGraph(graph).edges) == list(G.edges)
    assert graph.number_of_edges() == G.number_of_edges()


cells = st.none() | st.integers(0, 8)


@given(st.lists(st.tuples(cells, cells), max_size=12), st.lists(cells), st.sampled_from(NAMES))
def test_every_form_gives_the_graph_of_its_rows(rows, nodes, name):
    *rows, nodes = [[None if i is None else name(i) for i in row] for row in [*rows, nodes]]
    columns = {"source": [row[0] for row in rows], "target": [row[1] for row in rows]}
    for form in EXACT_FORMS.values():
        assert_describes(nxd.from_edges(form(**columns)), rows)
        assert_describes(nxd.from_edges(form(**columns), nodes=iter(nodes)), rows, nodes)


@pytest.mark.parametrize("kind", [np.int8, np.int64, np.uint64, np.float16, np.float64, str])
def test_arrays_of_each_type(kind):
    edges = np.array([[127, 3], [3, 0], [127, 3], [100, 100]]).astype(kind)
    before = edges.copy()
    rows = edges.tolist() if kind is str else edges.astype(int).tolist()
    assert_describes(nxd.from_edges(edges), rows)
    assert_describes(nxd.from_edges(list(edges)), rows)
    assert_describes(nxd.from_edges(edges[:0]), [])
    assert_describes(nxd.from_edges(np.rec.fromarrays(edges.T, names="a,b"), "a", "b"), rows)
    assert (edges == before).all()


def test_extreme_integers_and_masks_in_arrays():
    for rows, kind in ([[-128, 127]] * 99, np.int8), ([[2**64 - 1, 2**64 - 2]], np.uint64):
        assert_describes(nxd.from_edges(np.array(rows, kind)), rows)
    assert_describes(nxd.from_edges(np.ma.masked_equal([[1, 0], [1, 2]], 0)), [[1, None], [1, 2]])


@each_library
def test_integers_made_float_by_an_empty_cell_are_the_same_nodes(table):
    edges = table(parent=[np.nan, 1.0, 2.0, -0.0], child=[1, 2, 2**60 + 1, 0])
    rows = [(None, 1), (1, 2), (2, 2**60 + 1), (0, 0)]
    assert_describes(nxd.from_edges(edges, "parent", "child"), rows)


@each_library
def test_signed_and_unsigned_columns_stay_exact(table):
    edges = table(source=np.array([2**64 - 1, 7], np.uint64), target=np.array([7, -1], np.int8))
    assert_describes(nxd.from_edges(edges), [(2**64 - 1, 7), (7, -1)])


@each_library
@pytest.mark.parametrize(
    "ids",
    [
        [0.5, 1.0, 2.5],
        [b"a", b"b", b"c"],
        [True, False, True],
        [datetime.date(2020, 1, day) for day in (1, 2, 3)],
        [decimal.Decimal(10**20 + i) for i in range(3)],
        ["a\0b", "a\0c", "a"],
    ],
    ids=lambda ids: type(ids[0]).__name__,
)
def test_other_types_of_id(table, ids):
    edges = table(source=ids[:2], target=ids[1:])
    assert_describes(nxd.from_edges(edges), [ids[:2], ids[1:]])


def test_polars_categories_and_enums():
    source = pl.Series(["b", None, "a"], dtype=pl.Enum(["unused", "a", "b"]))
    target = pl.Series(["unused too", "c", "d", "b"], dtype=pl.Categorical)[1:]
    graph = nxd.from_edges(pl.DataFrame({"source": source, "target": target}))
    assert_describes(graph, [("b", "c"), (None, "d"), ("a", "b")])


def test_an_arrow_dictionary_may_repeat_values_and_hold_null():
    source = pa.DictionaryArray.from_arrays([0, 1, 2], ["a", None, "a"])
    graph = nxd.from_edges(pa.table({"source": source, "target": ["b", "c", "d"]}))
    assert_describes(graph, [("a", "b"), (None, "c"), ("a", "d")])


def test_pairs_hold_any_nodes_and_any_mark_of_an_empty_cell():
    rows = [((0, 1), "a"), ("a", frozenset([2])), (uuid.UUID(int=1), 5)]
    assert_describes(nxd.from_edges(nx.DiGraph(rows).edges), rows)
    assert_describes(nxd.from_edges(pd.DataFrame(rows), 0, 1), rows)
    assert_describes(nxd.from_edges([("a", 1), ("b", 2)]), [("a", 1), ("b", 2)])
    marked = [(np.int64(1), pd.NA), (pd.NaT, 2.0), (float("nan"), pa.scalar(None))]
    assert_describes(nxd.from_edges(marked), [(1, None), (None, 2)])


@each_library
def test_nodes_may_be_a_column(table):
    nodes = table(name=["z", "b", None, "z"])["name"]
    graph = nxd.from_edges(table(source=["a"], target=["b"]), nodes=nodes)
    assert_describes(pickle.loads(pickle.dumps(graph)), [("a", "b")], ["z", "b"])
    assert nx.descendants(graph, "a") == {"b"}


@each_library
@pytest.mark.parametrize(
    ("columns", "error", "message"),
    [
        ({"a": [1, 2], "b": ["2", "3"]}, TypeError, "'b' holds text and column 'a' holds numbers"),
        ({"a": ["x"], "b": [b"x"]}, TypeError, "'a' holds text and column 'b' holds bytes"),
        ({"a": [1.0, 2.0], "b": [np.nan, 2.0**53]}, ValueError, "'b' holds the float .* too large"),
        ({"a": [-np.inf], "b": [1]}, ValueError, "'a' holds the float -inf"),
        ({"a": np.float32([2**24]), "b": [1]}, ValueError, "'a' holds the float .* too large"),
        ({"a": ["x"], "b": [["y", "z"]]}, TypeError, "'b' holds values that can't be .* Explode"),
        ({"a": [[1]], "b": [[2]]}, TypeError, "'a' holds values that can't be nodes"),
        ({"a": [1], "c": [2]}, ValueError, "no column 'b'; its columns are 'a', 'c'"),
    ],
)
def test_an_ambiguous_table_is_refused_by_column_and_cause(table, columns, error, message):
    with pytest.raises(error, match=message):
        nxd.from_edges(table(**columns), "a", "b")


@each_library
def test_the_largest_exact_floats_pass(table):
    edges = table(source=np.float32([2**24 - 1]), target=[2.0**53 - 1])
    assert_describes(nxd.from_edges(edges), [(2**24 - 1, 2**53 - 1)])


EDGE = {"source": [1], "target": [2]}


@pytest.mark.parametrize(
    ("edges", "error", "message"),
    [
        (pl.LazyFrame(EDGE), TypeError, r"lazy table.*collect\(\)"),
        (pd.DataFrame(EDGE).set_index("source"), ValueError, "reset_index"),
        (pd.DataFrame([[1, 2]], columns=["source"] * 2), ValueError, "2 columns named 'source'"),
        (pl.DataFrame(EDGE).cast(pl.Datetime("ns")), TypeError, "nanoseconds"),
        (pl.DataFrame(EDGE).cast(pl.Duration("ns")), TypeError, "nanoseconds"),
        (np.array(3), ValueError, r"shape \(m, 2\)"),
        (EDGE, TypeError, "dict of columns"),
        ("edges.csv", TypeError, "Read a file"),
        (None, TypeError, "got NoneType"),
        (nx.grid_2d_graph(2, 2), TypeError, "call prepare"),
        (sp.eye_array(2), TypeError, "call prepare"),
        (np.eye(3), ValueError, r"shape \(m, 2\); got \(3, 3\)"),
        ([(1, 2), "ab"], TypeError, "edge 1 is 'ab'"),
        ([{"source": 1, "target": 2}], TypeError, "edge 0 is {"),
        ([{1, 2}], TypeError, "edge 0 is {"),
        ([1, 2], TypeError, "edge 0 is 1"),
        ([(1, 2), (1, 2, 3)], ValueError, r"edge 1 is \(1, 2, 3\)"),
        ([(1, [2])], TypeError, "second place holds values that can't be nodes"),
        ([(1, 1e16)], ValueError, "second place holds the float"),
    ],
)
def test_what_is_not_edges_is_refused(edges, error, message):
    with pytest.raises(error, match=message):
        nxd.from_edges(edges)


def test_wrong_arguments_are_refused():
    frame = pd.DataFrame(EDGE)
    with pytest.raises(TypeError, match="must each name a column"):
        nxd.from_edges(frame, frame.source, frame.target)
    with pytest.raises(TypeError, match="name the columns of a table"):
        nxd.from_edges([(1, 2)], 1, 0)
    with pytest.raises(TypeError, match="iterable of nodes"):
        nxd.from_edges(frame, nodes="abc")
    with pytest.raises(ValueError, match="one column"):
        nxd.from_edges(frame, nodes=frame)


@each_library
def test_the_empty_string_is_a_node_with_a_warning(table):
    with pytest.warns(UserWarning, match="column 'target' holds the empty string") as caught:
        graph = nxd.from_edges(table(source=["a"], target=[""]))
    assert caught[0].filename == __file__
    assert_describes(graph, [("a", "")])


def test_a_number_and_its_text_are_two_nodes_with_a_warning():
    rows = [("a", 1), (2, "1")]
    with pytest.warns(UserWarning, match="column 1 holds the number 1, and the text '1'"):
        assert_describes(nxd.from_edges(pd.DataFrame(rows), 0, 1), rows)
    with pytest.warns(UserWarning, match="column 'target' holds the number 2, and the text '2'"):
        assert_describes(nxd.from_edges(pd.DataFrame(EDGE), nodes=["2"]), [(1, 2)], ["2"])


@pytest.mark.parametrize(
    "edges", [*(table(**EDGE) for table in TABLES.values()), [(1, 2)], np.ones((3, 2))]
)
def test_edges_in_place_of_a_graph_point_to_from_edges(edges):
    for call in nxd.prepare, nxd.multi_source_reachability, nxd.descendant_counts:
        with pytest.raises((TypeError, ValueError), match="from_edges"):
            call(edges)


@each_library
def test_dates_beside_times_are_refused(table):
    day = datetime.datetime(2020, 1, 1)
    with pytest.raises(TypeError, match="'a' holds dates and column 'b' holds times"):
        nxd.from_edges(table(a=[day.date()], b=[day]), "a", "b")
