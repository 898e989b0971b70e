"""`edge_attr` keeps each edge's numbers, tables carry them out again, and dropped ones warn."""

import contextlib
from decimal import Decimal
from fractions import Fraction

import duckdb
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from support import graphs

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TABLES = {
    "pandas": pd.DataFrame,
    "pandas objects": lambda columns: pd.DataFrame(columns, dtype=object),
    "pandas in Arrow": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.DataFrame,
    "arrow": pa.table,
    "stream": lambda columns: pa.table(columns).to_reader(max_chunksize=2),
    "duckdb": lambda columns: duckdb.from_arrow(pa.table(columns)),
}
ENDS = {"source": ["b", "a", "z", "a"], "target": ["c", "b", None, "c"]}
every_table = pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)


def typed(G):
    return [(u, v, {k: (type(x), x) for k, x in data.items()}) for u, v, data in G.edges(data=True)]


@every_table
@pytest.mark.parametrize(
    ("column", "kept"),
    [
        ([7, 5, 9, 2**62 + 1], [7, 5, 2**62 + 1]),
        ([7.0, 0.5, 9.0, np.inf], [7.0, 0.5, np.inf]),
        ([7.5, None, 9.0, np.nan], [7.5, None, None]),
        ([None] * 4, [None] * 3),
        ([Decimal("7.25"), Decimal("5.00"), None, None], [7.25, 5.0, None]),
        ([True, False, True, True], [1, 0, 1]),
    ],
)
def test_a_column_s_numbers_stay_with_their_edges(table, column, kept):
    graph = nxd.from_edges(table(ENDS | {"km": column}), edge_attr="km")
    expected = nx.empty_graph("bcaz", nx.DiGraph)
    for (u, v), km in zip(["bc", "ab", "ac"], kept, strict=True):
        expected.add_edge(u, v, **({} if km is None else {"km": km}))
    assert typed(graph) == typed(expected)
    assert list(graph.in_edges(data=True)) == list(expected.in_edges(data=True))


@every_table
def test_names_as_in_networkx(table):
    def kept(edge_attr):
        columns = ENDS | {"km": [7, 5, 0, 40], "toll": [0.5, 1.5, 0.0, 2.5]}
        return nxd.from_edges(table(columns), edge_attr=edge_attr)

    assert kept(True)["a"]["b"] == kept(["km", "toll"])["a"]["b"] == {"km": 5, "toll": 1.5}
    assert kept(("toll",))["a"]["b"] == {"toll": 1.5} and kept([])["a"]["b"] == {}
    assert nx.dijkstra_path(kept("km"), "a", "c", weight="km") == ["a", "b", "c"]
    with pytest.raises(ValueError, match=r"no column 'miles'.*'km', 'toll'.*in edge_attr"):
        kept("miles")


@every_table
def test_text_and_times_are_refused(table):
    with pytest.raises(
        TypeError, match=r"column 'km' holds text, such as '\d'\. .*convert it to numbers with "
    ):
        nxd.from_edges(table(ENDS | {"km": ["7", "5", "9", "1"]}), edge_attr="km")
    for odd in [pd.Timedelta(days=1).to_pytimedelta()] * 4, [[1]] * 4:
        with pytest.raises(TypeError, match=r"only integers and floats.*column 'km'"):
            nxd.from_edges(table(ENDS | {"km": odd}), edge_attr="km")


@pytest.mark.parametrize("library", ["pandas", "polars", "arrow"])
def test_a_repeated_pair_is_named_and_the_remedy_works(library):
    table = TABLES[library]({"source": list("abaa"), "target": list("cccb"), "km": [1, 2, 3, 4]})
    assert nxd.from_edges(table).size() == 3
    with pytest.raises(ValueError, match=r"pair \('a', 'c'\) is repeated, so") as caught:
        nxd.from_edges(table, edge_attr="km")
    remedy = str(caught.value).partition("as with ")[2].partition(", or in SQL")[0]
    graph = nxd.from_edges(eval(remedy, {"table": table, "polars": pl}), edge_attr="km")
    assert graph["a"]["c"] == {"km": 4}


def test_other_tables_and_faults():
    records = np.array([(0, 1, 2.5)], [("source", int), ("target", int), ("km", "f4")])
    assert typed(nxd.from_edges(records, edge_attr="km")) == [(0, 1, {"km": (float, 2.5)})]
    assert nxd.from_edges(pd.DataFrame([[0, 1, 9]]), 0, 1, edge_attr=2)[0][1] == {2: 9}
    frame = pd.DataFrame(ENDS | {"km": pd.Categorical([7, None, 9, 7])})
    assert list(nxd.from_edges(frame, edge_attr="km").edges(data="km"))[1] == ("a", "b", None)
    assert nxd.from_edges(frame[:0], edge_attr="km").to_pandas().shape == (0, 3)
    with pytest.raises(TypeError, match="edge_attr names the columns of a table"):
        nxd.from_edges([(0, 1)], edge_attr="km")
    for huge in np.full(4, 2**63, np.uint64), [2**70] * 4:
        with pytest.raises(OverflowError, match="'km' holds a number too large"):
            nxd.from_edges(frame.assign(km=huge), edge_attr="km")


def test_an_arrow_file_that_is_no_stream_is_read_as_told():
    table, sink = pa.table(ENDS), pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table)
    with pytest.raises(TypeError, match=r"call its read_all\(\)"):
        nxd.from_edges(pa.ipc.open_file(sink.getvalue()))


def test_a_stream_is_read_by_whichever_library_there_is(monkeypatch):
    from nx_direach.inputs.tables import columns

    relation = duckdb.sql("SELECT 'a' AS source, 'b' AS target, 1.5 AS km")
    assert nxd.roll_up(nx.DiGraph(["ab"]), relation.select("target, 2")) == {"a": 2, "b": 2}
    monkeypatch.setattr(columns, "find_spec", lambda name: False)
    with pytest.raises(ImportError, match="install PyArrow or Polars"):
        nxd.from_edges(relation)
    if tuple(map(int, pl.__version__.split(".")[:2])) >= (1, 3):
        monkeypatch.setattr(columns, "find_spec", lambda name: name == "polars")
        assert typed(nxd.from_edges(relation, edge_attr="km")) == [("a", "b", {"km": (float, 1.5)})]


@given(graphs(), st.data())
def test_a_graph_s_numbers_are_kept_by_views_and_without_edges(G, data):
    G = (nx.DiGraph if G.is_directed() else nx.Graph)(G)
    G.add_edge("from", "to", km=1, toll=0.5)
    for _, _, each in list(G.edges(data=True))[:-1]:
        each.update(data.draw(st.fixed_dictionaries({}, optional={"km": st.integers(-9, 9)})))
    graph, some = nxd.prepare(G, edge_attr=True), list(G)[::3]
    assert typed(graph) == typed(G)
    for view in G.subgraph([*list(G)[1:], "from"]), nx.MultiDiGraph(G), graph.subgraph(G):
        assert typed(nxd.prepare(view, edge_attr=True)) == typed(view)
    expected = G.to_directed()
    expected.remove_edges_from([*expected.out_edges(some[:2]), *expected.in_edges(some[2:])])
    assert typed(nxd.without_edges(graph, leaving=some[:2], entering=some[2:])) == typed(expected)


def test_a_graph_s_attributes_are_read_at_each_call():
    G = nx.DiGraph([(0, 1, {"km": 1}), (1, 2, {"km": None}), (2, 3, {"km": np.int8(3)})])
    before = nxd.prepare(G, edge_attr="km")
    G[0][1]["km"] = Fraction(1, 2)
    assert typed(before) == [(0, 1, {"km": (int, 1)}), (1, 2, {}), (2, 3, {"km": (int, 3)})]
    assert nxd.prepare(G, edge_attr="km")[0][1] == {"km": 0.5}
    G[0][1]["km"] = "far"
    with pytest.raises(TypeError, match="attribute 'km' holds text, such as 'far'"):
        nxd.prepare(G, edge_attr="km")
    with pytest.warns(UserWarning, match="no edge has"):
        nxd.prepare(G, edge_attr="kms")


def test_a_graph_without_the_usual_dicts():
    class Computed(nx.DiGraph):
        def __init__(self):
            pass

        def __iter__(self):
            return iter(range(3))

        def neighbors(self, node):
            return iter(range(node + 1, 3))

        def get_edge_data(self, u, v, default=None):
            return {"km": u + v}

    assert nxd.prepare(Computed()).size() == 3
    assert nxd.prepare(Computed(), edge_attr=True).size("km") == 6
    G = nx.DiGraph([(0, 1)])
    G._succ[0][1] = G._pred[1][0] = 7
    assert list(nxd.prepare(G).edges) == [(0, 1)]


def test_parallel_edges_are_refused_unless_a_view_hides_them():
    G = nx.MultiDiGraph([(0, 1, {"km": 1}), (1, 2, {"km": 2}), (1, 2, {"km": 3})])
    with pytest.raises(ValueError, match=r"pair \(1, 2\) is repeated.*parallel edges"):
        nxd.prepare(G, edge_attr="km")
    view = nx.restricted_view(G, [], [(1, 2, 0)])
    assert list(nxd.prepare(view, edge_attr="km").edges(data="km")) == [(0, 1, 1), (1, 2, 3)]


def test_preparing_again_can_only_narrow():
    graph = nxd.prepare(nx.DiGraph([(0, 1, {"km": 1, "toll": 2})]), edge_attr=True)
    assert nxd.prepare(graph) is graph and nxd.prepare(graph, edge_attr="km")[0][1] == {"km": 1}
    with pytest.warns(UserWarning, match="edge_attr='km'"):
        assert nxd.prepare(graph, edge_attr=[]).size("km") == 1
    with pytest.raises(ValueError, match="has not kept the attribute 'miles'"):
        nxd.prepare(graph, edge_attr="miles")


@pytest.mark.parametrize(
    "form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr", "dense", "matrix", "graphblas"]
)
@pytest.mark.parametrize("dtype", [np.int8, np.float32])
def test_a_matrix_s_values_get_the_name(form, dtype):
    dense = np.array([[0, 5, 40, 0], [0, 0, 7, 0], [3, 0, 2, 0], [0, 0, 0, 0]], dtype)
    if form == "graphblas":
        A = pytest.importorskip("graphblas").Matrix.from_dense(dense, missing_value=0)
    elif form in ("dense", "matrix"):
        A = dense if form == "dense" else dense.view(np.matrix)
    else:
        A = sp.coo_array(dense).asformat(form)
    graph = nxd.prepare(A, edge_attr="km")
    expected = nx.from_numpy_array(dense, create_using=nx.DiGraph, edge_attr="km")
    assert sorted(typed(graph), key=repr) == typed(expected)
    assert type(nxd.matrix.reachability(graph)) is type(nxd.matrix.reachability(A))
    with pytest.warns(UserWarning, match="edge_attr='weight'"):
        assert nx.dijkstra_path(nxd.prepare(A), 0, 2) == [0, 2]


def test_a_matrix_s_zeros_repeats_and_ones():
    A = sp.csr_array(([0.0, 2.0], [1, 0], [0, 1, 2]), shape=(2, 2))
    graph = nxd.prepare(A, edge_attr=True)
    A.data[:], A.indices[:] = 9, 0
    assert list(graph.edges(data="weight")) == [(0, 1, 0), (1, 0, 2)]
    with pytest.raises(ValueError, match=r"pair \(0, 1\) is repeated.*sum_duplicates"):
        nxd.prepare(sp.coo_array(([1, 2], ([0, 0], [1, 1])), shape=(2, 2)), edge_attr="km")
    with pytest.raises(ValueError, match="one value for an edge"):
        nxd.prepare(A, edge_attr=["km", "toll"])
    with pytest.raises(TypeError, match="holds complex"):
        nxd.prepare(np.eye(2) * 1j, edge_attr="km")
    assert nx.dag_longest_path_length(nxd.prepare(np.eye(3, k=1))) == 2


def sources_with_km():
    G = nx.path_graph(range(40), nx.DiGraph)
    G.add_edge(38, 39, km=3, toll=1)  # on the last edge alone
    table = nx.to_pandas_edgelist(G)
    graph = nxd.prepare(G, edge_attr="toll")
    return [
        *(graph, nxd.prepare(G), nxd.prepare(nx.MultiDiGraph(G)), nxd.prepare(G.subgraph(G))),
        *(nxd.from_edges(table), nxd.without_edges(G), nxd.without_edges(graph)),
        nxd.prepare(graph.subgraph(G)),
    ]


@pytest.mark.parametrize("on", [False, True])
@pytest.mark.parametrize(
    "read",
    [
        lambda G: nx.shortest_path_length(G, 0, 9, weight="km"),
        lambda G: nx.shortest_path(G, 0, 9, lambda u, v, data: data.get("km", 1)),
        lambda G: nx.dijkstra_path(G, 0, 9, "km", backend="networkx"),
        lambda G: nx.closeness_centrality(G, distance="km"),  # which reads a copy
        lambda G: nx.negative_edge_cycle(G, "km"),
        lambda G: nx.dag_longest_path(G.subgraph(range(5)), "km"),
        lambda G: list(G.edges(data="km")),
        lambda G: list(G.in_edges.data("km")),
        lambda G: G.size("km"),
        lambda G: G[0][1].get("km"),
        lambda G: G.edges[0, 1]["km"],
        lambda G: nx.get_edge_attributes(G, "km"),
    ],
)
def test_a_dropped_attribute_that_is_read_gets_one_warning(read, on):
    for graph in sources_with_km():
        switch = nxd.enable() if on else contextlib.nullcontext()
        with switch, pytest.warns() as caught, contextlib.suppress(KeyError):
            read(graph)
        [warning] = caught
        assert "pass edge_attr='km'" in str(warning.message) and warning.filename == __file__


def test_each_call_and_each_line_gets_its_own_warning():
    graph = nxd.from_edges(pd.DataFrame({"source": range(3000), "target": 0, "weight": 2, "km": 1}))
    with pytest.warns() as caught:
        for _ in range(2):
            nx.pagerank(graph)
        graph.size("weight")
        graph.out_degree(5, "km")
    assert len(caught) == 4


def test_a_node_s_attribute_gets_a_warning_too():
    G = nx.path_graph(3, nx.DiGraph)
    G.nodes[2]["size"] = 5
    with pytest.warns(UserWarning, match="node attribute 'size'"):
        assert nx.get_node_attributes(nxd.prepare(G), "size") == {}
    with pytest.raises(TypeError, match="Pass a mapping"):
        nxd.roll_up(nxd.prepare(G), "size")


def test_what_reads_nothing_dropped_gets_no_warning():
    for graph in sources_with_km():
        assert nx.shortest_path_length(graph, 0, 9, lambda u, v, _: 2) == 18
        assert nx.dijkstra_path_length(graph, 0, 9) == graph.size("miles") - 30 == 9
        assert len(list(graph.edges(data=True))) == graph.copy().size() == 39
