"""Input that could be read in two ways is read as documented, with a warning, or refused."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from support import graphs

import nx_direach as nxd

PATH = nx.path_graph(5, nx.DiGraph)
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.mark.parametrize("kind", [set, frozenset])
def test_sets_of_pair_ends_warn_at_the_callers_line(kind):
    for ends in (kind([0, 1]), [3, 4]), ([0, 1], kind([3, 4])):
        with pytest.warns(UserWarning, match="no particular order") as caught:
            assert nxd.has_paths(PATH, *ends).all()
        assert caught[0].filename == __file__
    assert nxd.has_paths(PATH, kind([0]), {4: None}.keys()).all()
    node = frozenset("ab")
    assert nxd.has_paths(nx.DiGraph([(node, 1)]), node, 1).all()


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, complex(0, np.nan)])
def test_a_dense_matrix_that_is_not_finite_warns(value):
    with pytest.warns(UserWarning, match="NaN or infinity.*isfinite"):
        assert nxd.prepare(np.array([[0, value], [0, 0]])).number_of_edges() == 1


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil"])
def test_stored_zeros_warn_and_stay_edges(form):
    A = sp.coo_array(([0.0, 2.0], ([0, 1], [1, 2])), shape=(3, 3))
    with pytest.warns(UserWarning, match="stores zeros.*eliminate_zeros"):
        assert nxd.prepare(A.asformat(form)).number_of_edges() == 2
    assert nxd.prepare(A.astype(bool)).number_of_edges() == 1
    assert nxd.prepare(A.todia()).number_of_edges() == 1


def test_stored_zeros_in_graphblas_warn():
    gb = pytest.importorskip("graphblas")
    with pytest.warns(UserWarning, match="stores zeros.*select"):
        assert nxd.prepare(gb.Matrix.from_dense(np.eye(2))).number_of_edges() == 4


def scipy_vector(indices, values, size):
    return sp.coo_array((values, (indices,)), shape=(size,))


def graphblas_vector(indices, values, size):
    return pytest.importorskip("graphblas").Vector.from_coo(indices, values, size=size)


@pytest.mark.parametrize("G", [PATH, np.eye(5, k=1)])
@pytest.mark.parametrize("vector", [scipy_vector, graphblas_vector])
@pytest.mark.parametrize("values", [[4, 0, 2], [True, False, True], [0.5, 0, -1]])
def test_a_sparse_vector_names_the_nodes_of_its_true_entries(G, vector, values):
    nodes = vector([1, 2, 3], values, 5)
    assert nxd.multi_source_reachability(G, nodes, nodes) == {1: {1, 3}, 3: {3}}
    assert nxd.reachable_from(G, nodes) == {1, 2, 3, 4}


def test_a_sparse_vector_is_not_taken_for_positions():
    first = scipy_vector([0], [True], 2)
    with pytest.warns(UserWarning, match="by position"):
        assert nxd.reachable_from(nx.DiGraph([(1, 0)]), first) == {0}
    with pytest.raises(nx.NodeNotFound, match="by position"):
        nxd.reachable_from(nx.DiGraph(["ab"]), first)


@pytest.mark.parametrize("name", [int, str])
def test_pyarrow_arrays_are_sequences(name):
    pa = pytest.importorskip("pyarrow")
    G, plain = nx.relabel_nodes(PATH, name), [name(3), name(1)]
    array = pa.array(plain)
    for nodes in array, array.dictionary_encode(), pa.chunked_array([plain[:1], plain[1:]]):
        assert list(nxd.multi_source_reachability(G, nodes)) == plain
        assert nxd.has_paths(G, nodes, plain[::-1]).tolist() == [False, True]
        assert nxd.path_reachability(G, [nodes]) == nxd.path_reachability(G, [plain])
        assert list(nxd.multi_source_reachability(G, nodes[0])) == plain[:1]
    assert nxd.path_reachability(G, pa.array([plain])) == nxd.path_reachability(G, [plain])
    with pytest.raises(TypeError, match="Boolean mask"):
        nxd.reachable_from(G, pa.array([True, False]))


@given(graphs())
def test_networkx_constructors_copy_a_prepared_graph(G):
    G = nx.relabel_nodes(G, {node: (node, 0) for node in G})
    kind = nx.DiGraph if G.is_directed() else nx.Graph
    copy = kind(nxd.prepare(G))
    assert list(copy) == list(G)
    assert nx.utils.graphs_equal(copy, kind(G))


def test_a_result_is_not_taken_for_a_list_of_edges():
    with pytest.raises(TypeError, match="to_dict"):
        nx.DiGraph(nxd.multi_source_reachability(nx.grid_2d_graph(2, 2)))


def test_unknown_nodes_are_counted_and_the_first_are_named():
    with pytest.raises(nx.NodeNotFound, match=r"^95 sources are not in the graph: 5, 6, 7, 8, 9, "):
        nxd.multi_source_reachability(PATH, [*range(100), 5])


@pytest.mark.parametrize("G", [PATH, nxd.prepare(PATH), np.eye(5)])
def test_an_unknown_node_shows_its_type_only_if_that_is_the_odd_one(G):
    with pytest.raises(nx.NodeNotFound, match=r"'1' is of type str, but .* type int, such as 0\.$"):
        nxd.multi_source_reachability(G, "1")
    with pytest.raises(nx.NodeNotFound, match=r"^The source 7 is not in the graph\.$"):
        nxd.multi_source_reachability(G, np.int8(7))


@pytest.mark.parametrize("convert", [nx.DiGraph, nxd.from_edges])
@pytest.mark.parametrize(
    ("node", "asked", "form"), [("caf\xe9", "cafe\u0301", "NFC"), ("cafe\u0301", "caf\xe9", "NFD")]
)
def test_an_unknown_node_names_its_twin_in_another_unicode_form(convert, node, asked, form):
    G = convert([("tea", node)])
    with pytest.raises(nx.NodeNotFound, match=f'only in Unicode normal form.*"{form}"') as caught:
        nxd.multi_source_reachability(G, asked)
    assert f"has {node!a}, which differs from {asked!a}" in str(caught.value)
    with pytest.raises(nx.NodeNotFound, match=r"is not in the graph\.$"):
        nxd.multi_source_reachability(G, "th\xe9")


def test_an_unknown_option_names_no_internal_function():
    with pytest.raises(TypeError, match=r"^unexpected keyword argument 'cutof'; the options are"):
        nxd.iter_reachability(PATH, cutof=2)
