import datetime
import enum
import pickle
import re
import tracemalloc
from itertools import combinations_with_replacement, pairwise

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from support import graphs, reach, run_python

import nx_direach as nxd

EXPORTS = ("to_pandas", "to_polars", "to_arrow")
each_export = pytest.mark.parametrize("export", EXPORTS)


def rows_of(table):
    columns = [table["source"], table["target"]]
    is_arrow = isinstance(table, pa.Table)
    return list(zip(*(c.to_pylist() if is_arrow else c.to_list() for c in columns), strict=True))


def schema_of(table):
    return dict(table.dtypes) if isinstance(table, pd.DataFrame) else table.schema


def chain(nodes):
    return nx.path_graph(nodes, nx.DiGraph)


def named_chain(n):
    return nxd.prepare(chain([f"n{i}" for i in range(n)]))


@given(graphs(), st.data(), st.booleans(), st.sampled_from([None, 0, 1]))
def test_every_export_lists_the_pairs_in_order(G, data, include_source, cutoff):
    some = st.lists(st.sampled_from(list(G)), unique=True) if G else st.just([])
    sources, targets = data.draw(st.none() | some), data.draw(st.none() | some)
    R = nxd.multi_source_reachability(G, sources, targets, cutoff=cutoff)
    assert R.sources == (list(G) if sources is None else sources)
    assert R.targets == (list(G) if targets is None else targets)
    rows = {
        s: [t for t in R.targets if t in reach(G, s, cutoff) and (include_source or s != t)]
        for s in R.sources
    }
    assert R.to_dict(include_source=include_source) == {s: set(row) for s, row in rows.items()}
    assert R.counts(include_source=include_source) == {s: len(row) for s, row in rows.items()}
    for export in EXPORTS if set(map(type, G)) in ({int}, {str}, set()) else EXPORTS[:1]:
        table = getattr(R, export)(include_source=include_source)
        assert rows_of(table) == [(s, t) for s, row in rows.items() for t in row]
        paths = nxd.find_paths(G, table["source"], table["target"])
        assert [(path[0], path[-1]) for path in paths] == rows_of(table)
    assert {s: reach(G, s, cutoff).intersection(R.targets) for s in R.sources} == R


@each_export
@pytest.mark.parametrize(
    "G", [sp.eye_array(300, k=1), chain(300), chain(range(2**60, 2**60 + 300))]
)
def test_integers_come_out_as_int64(export, G):
    R = nxd.multi_source_reachability(G)
    table = getattr(R, export)(include_source=False)
    assert {np.asarray(table[name]).dtype for name in ("source", "target")} == {np.dtype(np.int64)}
    assert rows_of(table) == [(s, t) for s in R for t in R if s < t]


def test_text_is_stored_once():
    R = nxd.multi_source_reachability(named_chain(1000))
    text = pa.dictionary(pa.int32(), pa.string())
    assert R.to_arrow().schema == pa.schema({"source": text, "target": text})
    assert R.to_polars().dtypes == [pl.Categorical] * 2
    frame = R.to_pandas()
    sizes = frame.memory_usage(deep=True).sum(), R.to_polars().estimated_size(), R.to_arrow().nbytes
    assert max(sizes) < 8.2 * 500_500


@pytest.mark.parametrize("sources", [None, ["n98", "n97"]])
def test_categorical_columns_compare_and_sort_as_text(sources):
    R = nxd.multi_source_reachability(named_chain(100), sources)
    frame = R.to_pandas()
    assert (frame.source == frame.target).sum() == len(R)
    assert len(R.to_polars().filter(pl.col("source") == pl.col("target"))) == len(R)
    assert rows_of(frame.sort_values(["source", "target"])) == sorted(rows_of(frame))


def test_a_small_answer_carries_only_its_own_labels():
    R = nxd.multi_source_reachability(named_chain(1000), "n998")
    assert list(R.to_pandas().target.cat.categories) == ["n998", "n999"]
    assert R.to_arrow()["target"].chunk(0).dictionary.to_pylist() == ["n998", "n999"]


class Colour(enum.StrEnum):
    RED, BLUE = "red", "blue"


@each_export
@pytest.mark.parametrize(
    "nodes",
    [
        [2**64 - 1, 0],
        [0.5, 1.0],
        [True, False],
        [b"a", b"b"],
        [np.int8(1), 300],
        [np.str_("a"), "b"],
        list(Colour),
        ["a\0b", "a\0c"],
        [datetime.date(2020, 1, 2), datetime.date(2020, 1, 1)],
    ],
    ids=str,
)
def test_other_nodes_keep_their_values(export, nodes):
    a, b = nodes
    table = getattr(nxd.multi_source_reachability(chain(nodes)), export)()
    assert rows_of(table) == [(a, a), (a, b), (b, b)]


def test_arrow_takes_a_mixture_that_it_holds_exactly():
    assert rows_of(nxd.multi_source_reachability(chain([0.5, 1]), 1).to_arrow()) == [(1, 1)]


@pytest.mark.parametrize(
    ("nodes", "cause"),
    [
        ([1, "a"], "int and str"),
        (["a", b"a"], "bytes and str"),
        ([2**60 + 1, 0.5], "float and int"),
        ([(0, 1), (1, "a")], "tuple"),
        ([(0, 1), (1, 2)], "tuple"),
        ([object(), object()], "object"),
        ([2**200, 1], "int"),
        (["\udcff", "a"], "str but not all valid Unicode"),
    ],
)
def test_nodes_that_only_pandas_can_hold(nodes, cause):
    a, b = nodes
    R = nxd.multi_source_reachability(chain(nodes))
    assert rows_of(R.to_pandas()) == [(a, a), (a, b), (b, b)]
    for export in R.to_arrow, R.to_polars:
        with pytest.raises(TypeError, match=f"of type {cause}. Call to_pandas"):
            export()


@each_export
@pytest.mark.parametrize("graph", [named_chain(600), chain(600)], ids=["text", "integers"])
def test_blocks_fit_the_budget_and_share_a_schema(config, export, graph):
    config.max_memory = 300_000
    targets = list(graph)[:400]
    with pytest.raises(MemoryError, match="export of 80,200 pairs"):
        getattr(nxd.multi_source_reachability(graph, None, targets), export)()
    blocks = [getattr(block, export)() for block in nxd.iter_reachability(graph, None, targets)]
    assert sum(map(len, blocks)) == 80_200
    assert len(blocks[-1]) == 0
    assert all(schema_of(block) == schema_of(blocks[0]) for block in blocks)


@pytest.mark.parametrize("export", ["to_pandas", "to_arrow"])  # Polars' memory is not traced
@pytest.mark.parametrize(("graph", "size"), [(named_chain(1500), 8), (chain(1500), 16)])
def test_an_export_takes_what_it_was_charged(export, graph, size):
    call = getattr(nxd.multi_source_reachability(graph, None, list(graph)), export)
    call(include_source=False)
    tracemalloc.start()
    try:
        assert len(call(include_source=False)) * size * 1.05 > tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@each_export
@pytest.mark.parametrize("name", ["é{}".format, "{:é<300}".format, np.int32], ids=range(3))
def test_plain_blocks_fit_the_budget_and_share_a_schema(config, export, name):
    ids = list(map(name, range(200)))
    graph = nxd.from_edges(pa.table({"source": ids[:-1], "target": ids[1:]}))
    config.max_memory = 300_000
    with pytest.raises(MemoryError, match="export of 20,100 pairs"):
        getattr(nxd.multi_source_reachability(graph), export)(categorical=False)
    blocks = [getattr(block, export)(categorical=False) for block in nxd.iter_reachability(graph)]
    pairs = [row for block in blocks for row in rows_of(block)]
    assert pairs == list(combinations_with_replacement(graph, 2))
    assert all(schema_of(block) == schema_of(blocks[0]) for block in blocks)
    assert not re.search("categor|dictionary", str(schema_of(blocks[0])), re.IGNORECASE)


@pytest.mark.parametrize("stream", [nxd.iter_reachability, nxd.iter_distances])
def test_long_names_shrink_only_the_blocks_that_they_would_overfill(config, stream):
    config.max_memory = 10_000_000
    edges = [*pairwise(range(300)), *((v, v + 1) for v in range(300, 2000, 2))]

    def sizes(width):
        graph = nxd.from_edges([(f"{u:x<{width}}", f"{v:x<{width}}") for u, v in edges])
        blocks = list(stream(graph))
        assert [source for block in blocks for source in block] == list(graph)
        assert all(b.to_arrow(categorical=False).nbytes < config.max_memory for b in blocks)
        return list(map(len, blocks))

    for_numbers = [len(block) for block in stream(nxd.from_edges(edges))]
    assert sizes(5) == for_numbers
    long = sizes(1000)
    assert long[0] < for_numbers[0] == max(long)


def test_plain_text_is_charged_for_the_names_that_it_holds(config):
    graph = nxd.from_edges([*pairwise(map(str, range(50))), ("x" * 50_000, "0")])
    config.max_memory = 1_000_000
    assert len(nxd.multi_source_reachability(graph, list(graph)[:50]).to_arrow(categorical=False))
    R = nxd.multi_source_reachability(graph)
    assert R.to_arrow().nbytes < config.max_memory
    with pytest.raises(MemoryError, match="export of 1,326 pairs"):
        R.to_arrow(categorical=False)


def test_more_text_than_arrows_offsets_span_is_cut_into_chunks(monkeypatch):
    R = nxd.multi_source_reachability(named_chain(20))
    monkeypatch.setattr("nx_direach.results.tables._CHUNK_BYTES", 100)
    table = R.to_arrow(categorical=False)
    assert max(chunk.buffers()[2].size for chunk in table["target"].chunks) <= 100
    assert rows_of(table) == rows_of(R.to_pandas(categorical=False)) == rows_of(R.to_arrow())


def test_a_job_in_arrow_does_not_import_pandas(tmp_path):
    for name, ids in ("text", ["a", "b"]), ("numbers", np.int32([1, 2])):
        pq.write_table(pa.table({"source": [None, ids[0]], "target": ids}), tmp_path / name)
    output = run_python(
        f"""
        import pathlib, sys, pyarrow.parquet as pq, nx_direach as nxd
        for file in pathlib.Path({str(tmp_path)!r}).iterdir():
            R = nxd.multi_source_reachability(nxd.from_edges(pq.ParquetFile(file).read()))
            print(len(R.to_arrow()), len(R.to_arrow(categorical=False)), "pandas" in sys.modules)
        """
    )
    assert output.splitlines() == ["3 3 False"] * 2


def test_a_stream_goes_to_parquet_and_comes_back_as_a_graph(config, tmp_path):
    graph, config.max_memory = named_chain(200), 100_000
    tables = [block.to_arrow(include_source=False) for block in nxd.iter_reachability(graph)]
    with pq.ParquetWriter(tmp_path / "closure.parquet", tables[0].schema) as writer:
        for table in tables:
            writer.write_table(table)
    assert len(tables) > 1
    closure = nxd.from_edges(pq.read_table(tmp_path / "closure.parquet"))
    assert nx.DiGraph(closure).edges == nx.transitive_closure(nx.DiGraph(graph)).edges


@pytest.mark.parametrize(
    ("sources", "paths"),
    [(["a", "b"], [["a", "z"], ["b", "z"]]), (["a"], [["a", "z"]]), (["y"], [])],
)
def test_paths_of_one_length_or_none_make_a_column(sources, paths):
    graph = nxd.from_edges([("a", "z"), ("b", "z"), ("y", None)])
    pairs = nxd.multi_source_reachability(graph, sources, ["z"]).to_pandas()
    pairs["path"] = nxd.find_paths(graph, pairs.source, pairs.target)
    assert pairs["path"].tolist() == paths


@pytest.mark.parametrize("graph", [named_chain(3), chain(3)])
def test_changing_an_export_changes_nothing_else(graph):
    R = nxd.multi_source_reachability(graph)
    before, frame = rows_of(R.to_pandas()), R.to_pandas()
    frame.loc[:, "target"] = frame.loc[:, "source"] = R.sources[0]
    R.sources.clear(), R.targets.clear()
    assert rows_of(R.to_pandas()) == rows_of(pickle.loads(pickle.dumps(R)).to_pandas()) == before


def test_a_notebook_shows_a_short_escaped_summary():
    html = nxd.multi_source_reachability(chain(["<b>" * 999, *range(1999)]))._repr_html_()
    assert "2,001,000 pairs among 2,000 sources" in html
    assert "<td>0</td><td>1,999</td><td>{0, 1, 2, 3, 4, 5, ... 1,993 more}</td>" in html
    assert "1,994 more" in html
    assert "<b>" not in html
    assert len(html) < 2000
    assert "0 pairs" in nxd.multi_source_reachability(nx.DiGraph())._repr_html_()


@pytest.mark.parametrize(
    ("library", "make", "export"),
    [
        ("pandas", "DataFrame", "to_pandas"),
        ("polars", "DataFrame", "to_polars"),
        ("pyarrow", "table", "to_arrow"),
    ],
)
def test_each_library_does_the_whole_job_without_the_others(library, make, export):
    output = run_python(
        f"""
        import sys

        class Absent:
            def find_spec(name, *_):
                if name in {{"pandas", "polars", "pyarrow"}} - {{"{library}"}}:
                    raise ModuleNotFoundError(name)

        sys.meta_path.insert(0, Absent)
        import {library}, nx_direach as nxd
        for a, b, c in "abc", (1, 2, 3):
            edges = {library}.{make}({{"source": [None, a, b], "target": [a, b, c]}})
            graph = nxd.from_edges(edges)
            pairs = nxd.multi_source_reachability(graph, a).{export}(include_source=False)
            print(nxd.find_paths(graph, pairs["source"], pairs["target"]))
        """
    )
    assert output.splitlines() == ["[['a', 'b'], ['a', 'b', 'c']]", "[[1, 2], [1, 2, 3]]"]


@pytest.mark.parametrize("export", EXPORTS)
def test_every_block_of_a_stream_of_dates_can_be_exported(config, export):
    days = [datetime.date(2000, 1, 1) + datetime.timedelta(day) for day in range(300)]
    ring = nxd.from_edges(zip(days, days[1:] + days[:1], strict=True))
    config.max_memory = 700_000
    assert sum(len(getattr(block, export)()) for block in nxd.iter_reachability(ring)) == 300**2
