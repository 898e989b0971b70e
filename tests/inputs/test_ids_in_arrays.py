"""Integer and text ids stay in arrays from table to table, and behave as any other nodes."""

import pickle
from unittest.mock import patch

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import run_python

import nx_direach as nxd
from nx_direach.inputs.tables import encoding, text_codes

pytestmark = pytest.mark.filterwarnings("error")

TABLES = {
    "pandas nullable": lambda table: table.to_pandas(
        types_mapper={
            pa.int8(): pd.Int8Dtype(),
            pa.int64(): pd.Int64Dtype(),
            pa.uint64(): pd.UInt64Dtype(),
            pa.string(): pd.StringDtype("pyarrow"),
        }.get
    ),
    "pandas on arrow": lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.from_arrow,
    "arrow": lambda table: table,
}
IDS = {
    "small": pa.array([2, 0, 1]),
    "both ends of a byte": pa.array([127, -128, 0], pa.int8()),
    "close and large": pa.array([2**63 - 1, 2**63 - 3, 2**63 - 2]),
    "close and lowest": pa.array([2 - 2**63, -(2**63), 1 - 2**63]),
    "far apart": pa.array([2**62, -(2**62), 5]),
    "unsigned": pa.array([2**64 - 1, 2**64 - 3, 2**64 - 2], pa.uint64()),
    "text": pa.array(["b", "n\xe9", "a\0b"]),
}
each_table = pytest.mark.parametrize("form_name", TABLES)


@pytest.fixture(autouse=True)
def _every_column_is_long(monkeypatch):
    monkeypatch.setattr(encoding, "MANY_STRINGS", 0)


def path_of(ids):
    """The first id is the root. The columns start in the middle of their buffers."""
    places = {"source": [2, None, 0, 1], "target": [2, 0, 1, 2]}
    return pa.table({name: ids.take(rows) for name, rows in places.items()}).slice(1)


@each_table
@pytest.mark.parametrize("ids", IDS.values(), ids=IDS)
def test_a_job_from_table_to_table_makes_no_python_objects(form_name, ids):
    table, nodes = TABLES[form_name](path_of(ids)), ids.to_pylist()
    graph = nxd.from_edges(table, nodes=table["target"])
    L = nxd.levels(graph)
    for answer in pa.table(L.to_pandas()), L.to_polars().to_arrow(), L.to_arrow():
        rows = answer.to_pydict()
        assert rows == {"node": nodes, "level": [0, 1, 2], "source": nodes[:1] * 3}
    # Integers of 2**63 and more are merged with `nodes` as objects.
    assert "_nodes" not in vars(graph.labels) or ids.type == pa.uint64()
    for each in graph, pickle.loads(pickle.dumps(graph)):
        assert [(type(node), node) for node in each] == [(type(node), node) for node in nodes]
        assert nxd.reachable_from(each, nodes[1]) == set(nodes[1:])
        assert 77 not in each and "z" not in each


@pytest.mark.parametrize("ids", [[0, 1, 2], [10**12, 5, -(10**12)]])
def test_changing_a_table_or_an_export_leaves_the_graph_alone(ids):
    ends = np.array([ids[:2], ids[1:]])
    frame = pd.DataFrame(ends, columns=["source", "target"], copy=False)
    graphs = [nxd.from_edges(ends), nxd.from_edges(frame)]
    assert ends.tolist() == [ids[:2], ids[1:]]
    ends[:] = 9
    for graph in graphs:
        answer = nxd.levels(graph).to_pandas()
        answer.loc[:, "node"] = 9
        assert list(graph) == nxd.levels(graph).to_pandas()["node"].tolist() == ids


def test_a_sparse_column_keeps_its_large_integers():
    ids = [2**60 + 1, 2**60 + 2]
    frame = pd.DataFrame({"source": ids, "target": ids[::-1]})
    for fill in 0, ids[0]:
        assert list(nxd.from_edges(frame.astype(pd.SparseDtype("int64", fill)))) == ids


def test_a_pickled_graph_of_text_does_not_need_pyarrow(tmp_path):
    file = tmp_path / "graph.pickle"
    file.write_bytes(pickle.dumps(nxd.from_edges(path_of(pa.array(list("abc"))))))
    script = f"import pickle, sys; print(*pickle.load(open({str(file)!r}, 'rb')))"
    assert run_python(f"{script}; assert 'pyarrow' not in sys.modules").strip() == "a b c"


@each_table
@pytest.mark.parametrize("odd", ["n\xe9 ", "ne\u0301", "", "1.0"])
def test_long_columns_warn_of_ids_that_look_alike(form_name, odd):
    with pytest.warns(UserWarning, match="column 'target' holds"):
        nxd.from_edges(TABLES[form_name](path_of(pa.array(["1", "n\xe9", odd]))))


@given(
    st.lists(st.lists(st.none() | st.text("ab\0\xe9", max_size=3), max_size=60), max_size=4),
    st.sampled_from([pa.string(), pa.large_string()]),
    st.sampled_from([0, 100]),
)
def test_each_distinct_text_gets_one_code(chunks, kind, short_chunk):
    rows = pa.chunked_array([pa.array(["x", *chunk], kind)[1:] for chunk in [["a"], *chunks]])
    with patch.object(text_codes, "_SHORT_CHUNK", short_chunk):
        codes, texts = text_codes.encode_text(rows)
    texts.validate(full=True)
    assert texts.to_pylist() == list(dict.fromkeys(rows.drop_null().to_pylist()))
    assert [[*texts.to_pylist(), None][code] for code in codes] == rows.to_pylist()


@pytest.mark.parametrize("rows", [100, 5000], ids=["short slices", "long slices"])
@pytest.mark.parametrize("kind", ["text", "dictionary"])
def test_slices_take_memory_in_proportion_to_the_table(kind, rows):
    printed = run_python(f"""
        import numpy as np, pyarrow as pa, nx_direach as nxd
        ids = pa.array(np.arange(400_001)).cast("string")
        ids = ids.dictionary_encode() if {kind == "dictionary"} else ids
        whole = pa.table({{"source": ids[:-1], "target": ids[1:]}})
        graph = nxd.from_edges(pa.Table.from_batches(whole.to_batches({rows})))
        assert list(graph.edges) == [(str(i), str(i + 1)) for i in range(400_000)]
        print(pa.default_memory_pool().max_memory() / whole.nbytes)
    """)
    assert float(printed) < 8


def test_chunks_may_each_have_a_dictionary_of_their_own():
    shared = pa.array(["a", "b", "c"]).dictionary_encode()
    others = [
        pa.array(texts, pa.string()).dictionary_encode() for texts in (["c", None], [], [None])
    ]
    column = pa.chunked_array([shared[1:], shared[:1], *others, shared[1:2]])
    codes, values = encoding.encode(column)
    assert [None if code < 0 else values[code] for code in codes] == column.to_pylist()
    assert sorted(values) == ["a", "b", "c"]
