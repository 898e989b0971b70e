import pickle
import re
from datetime import date

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import support
from distance_cases import LARGER, check_names_a_cycle, longest, shortest, turned
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph

import nx_direach as nxd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@st.composite
def questions(draw):
    G = draw(support.graphs())
    sources = draw(st.lists(st.sampled_from(list(G)))) if G else []
    return G, sources, draw(st.booleans())


def check(L, G, rows, best):
    """`rows` has the distances from each source, and `best` picks the first least or greatest."""
    reaching = {node: [source for source in rows if node in rows[source]] for node in G}
    nearest = {v: best(found, key=lambda s: rows[s][v]) for v, found in reaching.items() if found}
    levels = {node: rows[source][node] for node, source in nearest.items()}
    assert list(L.to_dict().items()) == list(L.items()) == list(levels.items())
    assert list(L.nearest.items()) == list(nearest.items())
    assert {node: (L[node], L.nearest[node]) for node in G if node in L} == {
        node: (levels[node], nearest[node]) for node in levels
    }
    table = L.to_pandas().to_dict("list")
    assert table == {"node": [*levels], "level": [*levels.values()], "source": [*nearest.values()]}


@given(questions())
def test_a_level_is_the_least_distance_and_ties_go_to_the_first_source(question):
    G, sources, reverse = question
    rows = {source: shortest(turned(G, reverse), source) for source in sources}
    check(nxd.levels(G, sources, reverse=reverse), G, rows, min)


@given(questions())
def test_longest_levels_follow_the_definition_or_name_a_cycle(question):
    G, sources, reverse = question
    rows = {source: longest(turned(G, reverse), source) for source in sources}
    if None in rows.values():
        with pytest.raises(nx.NetworkXUnfeasible) as caught:
            nxd.levels(G, sources, reverse=reverse, longest=True)
        reachable = set().union(*(shortest(turned(G, reverse), source) for source in sources))
        check_names_a_cycle(caught.value, G, reachable)
    else:
        check(nxd.levels(G, sources, reverse=reverse, longest=True), G, rows, max)


@given(support.graphs(), st.booleans())
def test_the_roots_are_the_default_and_a_cycle_that_they_miss_is_named(G, reverse):
    walked = nx.DiGraph(turned(G, reverse))
    walked.remove_edges_from(list(nx.selfloop_edges(walked)))
    rows = {node: shortest(walked, node) for node in G if not walked.pred[node]}
    left_out = set(G).difference(*rows.values())
    if not left_out:
        check(nxd.levels(G, reverse=reverse), G, rows, min)
        return
    with pytest.warns(UserWarning, match=f"^{len(left_out)} of the {len(G)} nodes") as caught:
        check(nxd.levels(G, reverse=reverse), G, rows, min)
    [warning] = caught
    naming = r"reaches\. (.*) is on such a cycle" if G.is_directed() else "such as (.*), is no root"
    name = re.search(naming, str(warning.message))[1]
    [node] = [node for node in left_out if repr(node) == name]
    assert any(node in shortest(walked, child) for child in walked[node])
    assert ("undirected" in str(warning.message)) != G.is_directed()
    assert warning.filename == __file__


@given(st.integers(0, 60), st.integers(0, 150), st.integers(0, 99), st.booleans())
def test_longest_levels_are_the_topological_generations(n, m, seed, reverse):
    G = support.random_dag(n, m, seed)
    generations = nx.topological_generations(turned(G, reverse), backend="networkx")
    expected = {node: level for level, nodes in enumerate(generations) for node in nodes}
    G.add_edges_from((node, node) for node in range(0, n, 3))
    assert nxd.levels(G, longest=True, reverse=reverse) == expected


def check_against_scipy(A, sources, reverse):
    A = sparse.csr_array((np.ones(A.nnz), A.indices.astype("i4"), A.indptr.astype("i4")), A.shape)
    walked = A.T if reverse else A
    expected = csgraph.dijkstra(walked, indices=sources, min_only=True)
    table = nxd.levels(A, sources, reverse=reverse).to_pandas()
    assert np.array_equal(table.node, np.flatnonzero(np.isfinite(expected)))
    assert np.array_equal(table.level, expected[table.node])
    first = csgraph.dijkstra(walked, indices=sources).argmin(axis=0)
    assert np.array_equal(table.source, sources[first[table.node]])


@pytest.mark.parametrize("name", LARGER)
@pytest.mark.parametrize("count", [1, 2, 100])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_matrix_has_the_levels_of_scipy(name, count, reverse):
    A = nx.to_scipy_sparse_array(LARGER[name])
    check_against_scipy(A, np.random.default_rng(0).permutation(A.shape[0])[:count], reverse)


@pytest.mark.parametrize("name", ["cit_hepph", "commits_git", "gene_ontology"])
def test_a_real_graph_has_the_levels_of_scipy(real_graph, name):
    A = real_graph(name)
    check_against_scipy(A, np.random.default_rng(0).permutation(A.shape[0])[:8], reverse=False)


def test_one_search_leaves_nothing_behind_for_the_next():
    graph = nxd.prepare(nx.DiGraph(["ab", "ba", "bc", "dc", "de", "ec", "fe"]))
    with pytest.raises(nx.NetworkXUnfeasible, match="'a' -> 'b' -> 'a'"):
        nxd.levels(graph, ["d", "a"], longest=True)
    L = nxd.levels(graph, ["f", "d"], longest=True)
    assert nxd.levels(graph, "e").nearest == {"c": "e", "e": "e"}
    assert nxd.multi_source_distances(graph, "d", longest=True)["d"] == {"d": 0, "e": 1, "c": 2}
    assert (L["c"], L.nearest["c"]) == (2, "f")


def test_unknown_nodes_and_masks_are_refused():
    G = nx.path_graph(3, nx.DiGraph)
    with pytest.raises(nx.NodeNotFound, match="source 7"):
        nxd.levels(G, [0, 7])
    with pytest.raises(TypeError, match="Boolean mask"):
        nxd.levels(G, np.ones(3, bool))
    with pytest.raises(TypeError, match="from_edges"):
        nxd.levels([(0, 1)])


def test_a_result_is_a_read_only_mapping_that_outlives_its_graph():
    G = nx.DiGraph(["ab", "bc", "xy"])
    L = nxd.levels(G, "a")
    G.clear()
    assert isinstance(L, nxd.Levels) and type(L["c"]) is int and len(L) == len(L.nearest) == 3
    assert repr(L) == "{'a': 0, 'b': 1, 'c': 2}" and type(L.to_dict()) is dict
    for mapping in L, L.nearest:
        assert "x" not in mapping and [] not in mapping and mapping.get("z") is None
        with pytest.raises(KeyError):
            mapping["x"]
        with pytest.raises(TypeError):
            mapping["a"] = 1
    assert pd.Series(["c", "a"]).map(L).tolist() == [2, 0]
    copy = pickle.loads(pickle.dumps(L))
    assert (copy, copy.nearest) == (L, L.nearest) and copy.to_arrow() == L.to_arrow()


@pytest.mark.parametrize("named", [int, str, lambda i: i + 0.5, lambda i: date.fromordinal(i + 1)])
def test_the_three_tables_agree_and_an_empty_one_has_their_schema(named):
    G = nx.relabel_nodes(LARGER["sparse"], named)
    L, empty = nxd.levels(G, list(G)[900:0:-1]), nxd.levels(G, [])
    columns = {"node": list(L), "level": list(L.values()), "source": list(L.nearest.values())}
    assert list(L.to_pandas().to_dict("list").items()) == list(columns.items())
    assert list(L.to_polars().to_dict(as_series=False).items()) == list(columns.items())
    assert list(L.to_arrow().to_pydict().items()) == list(columns.items())
    assert L.to_arrow().schema == empty.to_arrow().schema
    assert L.to_polars().schema == empty.to_polars().schema
    assert L.to_pandas().dtypes.equals(empty.to_pandas().dtypes)


def test_a_graph_without_nodes_has_empty_tables():
    for G in nx.DiGraph(), np.zeros((0, 0)):
        L = nxd.levels(G)
        assert L.to_pandas().shape == L.to_polars().shape == L.to_arrow().shape == (0, 3)


@pytest.mark.parametrize(
    ("make", "export"),
    [(pd.DataFrame, "to_pandas"), (pl.DataFrame, "to_polars"), (pa.table, "to_arrow")],
)
@pytest.mark.parametrize("ids", [np.array([5, 6, 7], np.int32), np.array(["x", "y", "z"])])
def test_columns_are_plain_and_of_the_tables_own_type(make, export, ids):
    edges = make({"source": ids[:-1], "target": ids[1:]})
    table = getattr(nxd.levels(nxd.from_edges(edges)), export)()
    kind = "type" if export == "to_arrow" else "dtype"
    assert getattr(table["node"], kind) == getattr(edges["target"], kind)
    assert getattr(table["source"], kind) == getattr(edges["target"], kind)
    assert np.asarray(table["level"]).dtype == np.int64


@pytest.mark.parametrize("most", [False, True])
def test_a_small_answer_on_a_large_graph_costs_what_it_reaches(most):
    graph = nxd.prepare(sparse.eye_array(1_000_000, k=500_000, format="csr"))
    assert (
        support.later_peak_bytes(lambda: nxd.levels(graph, [3, 4], longest=most).to_pandas())
        < 100_000
    )
    assert not graph.digraph.is_condensed


@pytest.mark.parametrize("export", [None, "to_dict", "to_pandas", "to_polars", "to_arrow"])
@pytest.mark.parametrize("named", [int, "node {}".format])
def test_an_answer_or_export_is_refused_or_keeps_to_the_budget(config, export, named):
    graph = nxd.from_edges([(named(i // 2), named(i)) for i in range(50_000)])
    call = getattr(nxd.levels(graph), export) if export else lambda: nxd.levels(graph)
    config.max_memory = int(0.9 * support.later_peak_bytes(call))
    with pytest.raises(MemoryError, match="needs about"):
        call()
