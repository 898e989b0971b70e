import pickle
from functools import partial

import networkx as nx
import numpy as np
import pytest
import support
from distance_cases import LARGER, check_names_a_cycle, longest, shortest, turned
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse import csgraph

import nx_direach as nxd


def among(rows, targets):
    wanted = None if targets is None else set(targets)
    return {
        source: {node: far for node, far in row.items() if wanted is None or node in wanted}
        for source, row in rows.items()
    }


def check_every_form(D, expected):
    assert D.to_dict() == expected
    assert D.counts() == {source: len(row) for source, row in expected.items()}
    sources, targets = D.sources, D.targets
    assert sources == list(expected)
    array = np.array([[expected[s].get(t, np.inf) for t in targets] for s in sources])
    array = array.reshape(len(sources), len(targets))
    assert np.array_equal(D.to_numpy(), array)
    stored = D.to_scipy().tocoo()
    assert np.array_equal([stored.row, stored.col], np.isfinite(array).nonzero())
    assert np.array_equal(stored.data, array[np.isfinite(array)])
    for source in sources[:: len(sources) // 8 + 1]:
        assert D[source] == expected[source] == {node: D[source][node] for node in D[source]}


@st.composite
def questions(draw):
    G = draw(support.graphs())
    some = st.none() | (st.lists(st.sampled_from(list(G))) if G else st.just([]))
    return (
        G,
        draw(some),
        draw(some),
        draw(st.booleans()),
        draw(st.sampled_from([nxd.prepare, None])),
    )


@given(questions(), st.none() | st.integers(0, 4))
def test_distances_are_those_of_networkx(question, cutoff):
    G, sources, targets, reverse, form = question
    graph = form(G) if form else G
    D = nxd.multi_source_distances(graph, sources, targets, cutoff=cutoff, reverse=reverse)
    rows = {s: shortest(turned(G, reverse), s, cutoff) for s in (G if sources is None else sources)}
    check_every_form(D, among(rows, targets))
    assert among(rows, targets) == D


@given(questions())
def test_longest_distances_follow_the_definition_or_name_a_cycle(question):
    G, sources, targets, reverse, form = question
    graph = form(G) if form else G
    rows = {s: longest(turned(G, reverse), s) for s in (G if sources is None else sources)}
    if None in rows.values():
        with pytest.raises(nx.NetworkXUnfeasible) as caught:
            nxd.multi_source_distances(graph, sources, targets, reverse=reverse, longest=True)
        reachable = set().union(*(shortest(turned(G, reverse), s) for s in rows))
        check_names_a_cycle(caught.value, G, reachable)
    else:
        D = nxd.multi_source_distances(graph, sources, targets, reverse=reverse, longest=True)
        check_every_form(D, among(rows, targets))


@pytest.mark.parametrize("name", LARGER)
@pytest.mark.parametrize("cutoff", [None, 7, 10**30])
@pytest.mark.parametrize("reverse", [False, True])
def test_searches_and_tiles_agree_with_scipy(name, cutoff, reverse):
    A = nx.to_scipy_sparse_array(LARGER[name]).astype(float)
    A = sparse.csr_array((A.data, A.indices.astype("i4"), A.indptr.astype("i4")), A.shape)
    graph, order = nxd.prepare(A), np.random.default_rng(0).permutation(A.shape[0])
    expected = csgraph.dijkstra(A.T if reverse else A, limit=min(cutoff or 1e9, 1e9))
    for rows, columns in (order, None), (order[:150], order[:400]), (order, order[:90]):
        D = nxd.multi_source_distances(graph, rows, columns, cutoff=cutoff, reverse=reverse)
        array = expected[rows] if columns is None else expected[rows][:, columns]
        assert np.array_equal(D.to_numpy(), array)
        stored = D.to_scipy().tocoo()
        assert np.array_equal([stored.row, stored.col], np.isfinite(array).nonzero())
        assert np.array_equal(stored.data, array[np.isfinite(array)])


def test_tiles_are_made_only_where_sources_reach_much(config):
    plans = {name: nxd.multi_source_distances(G).plan for name, G in LARGER.items()}
    assert plans["deep"].method == "sweep"
    assert "shared" in plans["cyclic"].reason
    assert "short" in plans["sparse"].reason
    config.method = "bfs"
    assert nxd.multi_source_distances(LARGER["deep"]).plan.method == "bfs"


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("targets", [None, range(5, 115)])
@pytest.mark.parametrize("has_cycle", [False, True])
def test_a_sweep_finds_the_longest_and_minds_only_cycles_that_are_reached(
    reverse, targets, has_cycle
):
    G = LARGER["deep"].copy()
    if has_cycle:
        nx.add_cycle(G, "xyz")
        G.add_edge(*("x", 5)[:: -1 if reverse else 1])
    graph = nxd.prepare(G)
    D = nxd.multi_source_distances(graph, range(120), targets, reverse=reverse, longest=True)
    assert D.plan.method == "sweep"
    check_every_form(D, among({s: longest(turned(G, reverse), s) for s in range(120)}, targets))
    if has_cycle:
        with pytest.raises(nx.NetworkXUnfeasible) as caught:
            nxd.multi_source_distances(graph, [*range(120), "y"], reverse=reverse, longest=True)
        check_names_a_cycle(caught.value, G, "xyz")


def test_a_refused_search_leaves_the_graph_fit_for_the_next():
    graph = nxd.prepare(nx.DiGraph(["ab", "ba", "bc", "dc", "de", "ec"]))
    with pytest.raises(nx.NetworkXUnfeasible, match="'a' -> 'b' -> 'a'"):
        nxd.multi_source_distances(graph, ["d", "a"], longest=True)
    assert nxd.multi_source_distances(graph, "d", longest=True)["d"] == {"d": 0, "e": 1, "c": 2}


def test_a_long_cycle_is_abridged():
    with pytest.raises(nx.NetworkXUnfeasible, match=r"0 -> 1 .* 49 -> ... 950 more -> 0\.$"):
        nxd.multi_source_distances(nx.cycle_graph(1000, nx.DiGraph), 0, longest=True)


@pytest.mark.parametrize(("is_ring", "most"), [(False, False), (False, True), (True, False)])
def test_paths_may_be_too_long_for_16_bits(is_ring, most):
    n = 70_000
    A = sparse.eye_array(n, k=1) + is_ring * sparse.eye_array(n, k=1 - n).tocsr()
    A.eliminate_zeros()
    D = nxd.multi_source_distances(A, range(20), longest=most)
    ahead = np.arange(n) - np.arange(20)[:, None]
    assert np.array_equal(
        D.to_numpy(), ahead % n if is_ring else np.where(ahead < 0, np.inf, ahead)
    )
    assert D[19][n - 1] == n - 20


def test_bad_arguments_are_refused_at_the_call():
    G = nx.path_graph(3, nx.DiGraph)
    for ask in nxd.multi_source_distances, nxd.iter_distances:
        with pytest.raises(ValueError, match="longest=True can't take a cutoff"):
            ask(G, cutoff=0, longest=True)
        with pytest.raises(ValueError, match="cutoff must be"):
            ask(G, cutoff=-1)
        with pytest.raises(nx.NodeNotFound, match="source 7"):
            ask(G, [0, 7])
        with pytest.raises(nx.NodeNotFound, match="target 7"):
            ask(G, [0], [7])


def test_a_result_behaves_as_read_only_mappings():
    D = nxd.multi_source_distances(nx.DiGraph(["ab", "bc"]), ["b", "a"])
    assert type(D["a"]["c"]) is int and D["b"].get("a") is None and D["b"].get("b") == 0
    assert "b" in D["b"] and "a" not in D["b"] and [] not in D["b"] and "c" not in D
    with pytest.raises(KeyError):
        D["b"]["a"]
    with pytest.raises(TypeError):
        D["b"]["a"] = 1
    with pytest.raises(TypeError, match="a Distances is not a graph"):
        _ = D.adj
    assert D.to_dict(include_source=False) == {"b": {"c": 1}, "a": {"b": 1, "c": 2}}
    assert pickle.loads(pickle.dumps(D)) == D
    assert pickle.loads(pickle.dumps(D["b"])) == {"b": 0, "c": 1}
    assert repr(D) == "<Distances of 2 sources over 3 nodes, by bfs>"
    assert "Distances: 5 pairs" in D._repr_html_()


@pytest.mark.parametrize("name", ["deep", "cyclic", "sparse"])
@pytest.mark.parametrize("include_source", [False, True])
@pytest.mark.parametrize("named", [int, str])
def test_tables_have_the_rows_of_reachability_and_a_distance(name, include_source, named):
    G = nx.relabel_nodes(LARGER[name], named)
    sources = list(G)[100:0:-1]
    for targets in None, list(G)[::-3], list(G)[:20]:
        D = nxd.multi_source_distances(G, sources, targets)
        R, far = nxd.multi_source_reachability(G, sources, targets), D.to_dict()
        table = D.to_pandas(include_source=include_source)
        assert table[["source", "target"]].equals(R.to_pandas(include_source=include_source))
        assert table.distance.dtype == np.int64
        columns = table.to_dict("list")
        assert columns["distance"] == [far[s][t] for s, t, _ in zip(*columns.values(), strict=True)]
        assert D.to_arrow(include_source=include_source).to_pydict() == columns
        assert D.to_polars(include_source=include_source).to_dict(as_series=False) == columns


def test_an_empty_table_has_the_same_schema():
    G = nx.path_graph(3, nx.DiGraph)
    empty, full = nxd.multi_source_distances(G, []), nxd.multi_source_distances(G)
    assert empty.to_arrow().schema == full.to_arrow().schema
    assert empty.to_polars().schema == full.to_polars().schema
    assert empty.to_pandas().dtypes.equals(full.to_pandas().dtypes)


@support.needs_python_graphblas
def test_graphblas_stores_the_zero_of_a_source():
    M = nxd.multi_source_distances(nx.path_graph(3, nx.DiGraph), [1, 2]).to_graphblas()
    assert [part.tolist() for part in M.to_coo()] == [[0, 0, 1], [1, 2, 2], [0, 1, 0]]


@given(questions(), st.none() | st.integers(0, 3), st.booleans())
def test_a_small_part_of_a_networkx_graph_is_answered_without_the_rest(question, cutoff, most):
    G, sources, targets, reverse, _ = question
    sources, cutoff = list(G) if sources is None else sources, None if most else cutoff
    G.add_nodes_from(f"far {i}" for i in range(300))
    ask = partial(nxd.multi_source_distances, cutoff=cutoff, reverse=reverse, longest=most)
    walked = turned(G, reverse)
    rows = {s: longest(walked, s) if most else shortest(walked, s, cutoff) for s in sources}
    if None in rows.values():
        with pytest.raises(nx.NetworkXUnfeasible) as caught:
            ask(G, sources, targets)
        check_names_a_cycle(caught.value, G, set().union(*(shortest(walked, s) for s in rows)))
    else:
        D = ask(G, sources, targets)
        assert "were converted" in D.plan.reason
        check_every_form(D, among(rows, targets))


def test_a_view_is_answered_as_it_stands():
    G = LARGER["cyclic"].copy()
    view = nx.subgraph_view(
        G, filter_node=lambda node: node % 5, filter_edge=lambda u, v: u < v + 99
    )
    for sources in [1], list(view):
        assert nxd.multi_source_distances(view, sources) == {s: shortest(view, s) for s in sources}
        G.add_edge(1, 599)


def test_progress_counts_every_search(capsys):
    nxd.multi_source_distances(LARGER["deep"], progress=True)
    assert "600/600" in capsys.readouterr().err
    nxd.multi_source_distances(LARGER["deep"], None, range(70), progress=True)
    assert "70/70" in capsys.readouterr().err
    list(nxd.iter_distances(LARGER["deep"], range(90), progress=True))
    assert "90/90" in capsys.readouterr().err
