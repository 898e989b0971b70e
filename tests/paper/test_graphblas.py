"""The products share a process with the user's own GraphBLAS, or do without python-graphblas."""

import networkx as nx
import pytest
import scipy.sparse as sp
import support

import nx_direach as nxd
from nx_direach.runtime import suitesparse

QUERIES = """
import networkx as nx, nx_direach as nxd, scipy.sparse as sp
G, sparse = nx.path_graph(100, nx.DiGraph), sp.eye_array(100_000, k=50_000)
def run(*methods):
    for method in methods:
        assert len(nxd.multi_source_reachability(G, 0, method=method)[0]) == 100
    nx.config.backends.direach.max_memory = 3_000_000  # too little for a tile
    assert nxd.multi_source_reachability(sparse, 0, method="products") == {0: {0, 50_000}}
"""


@support.needs_python_graphblas
def test_every_product_runs_under_the_vanilla_backend():
    support.run_python(
        "import graphblas as gb; gb.init('suitesparse-vanilla', blocking=True)"
        + QUERIES
        + "run('shortcut', 'products', 'square')\n"
        + "A = gb.Matrix.from_coo([0], [1], True, nrows=2, ncols=2)\n"
        + "assert nxd.matrix.path_reachability(A, [[0, 1]]).to_dense(0).tolist() == [[1, 2]]"
    )


@support.needs_python_graphblas
def test_the_user_can_still_start_python_graphblas():
    support.run_python(
        QUERIES
        + "import sys\n"
        + "dense = nx.complete_graph(300, nx.DiGraph)\n"
        + "assert nxd.multi_source_reachability(dense, cutoff=2).plan.method == 'products'\n"
        + "assert 'graphblas' not in sys.modules\n"
        + "run('shortcut')\n"
        + "assert 'graphblas' not in sys.modules\n"
        + "import graphblas as gb; gb.init('suitesparse')"
    )


def test_without_python_graphblas_only_square_and_its_matrices_are_missing(monkeypatch):
    monkeypatch.setattr(suitesparse, "HAS_PYTHON_GRAPHBLAS", False)
    A = sp.eye_array(100_000, k=50_000)
    for method in "shortcut", "products":
        R = nxd.multi_source_reachability(A, range(600), method=method)
        assert {source: {source, source + 50_000} for source in range(600)} == R
    with pytest.raises(ImportError, match=r"graphblas\.Matrix needs python-graphblas"):
        R.to_graphblas()
    with pytest.raises(ImportError, match='"square" needs python-graphblas'):
        nxd.multi_source_reachability(nx.DiGraph([(0, 1)]), method="square")


def test_a_deep_row_is_answered_where_no_tile_fits(config):
    n = 100_000
    tails = [*range(1000, 1200)]
    A = sp.coo_array(([True] * 200, (tails, [tail + 1 for tail in tails])), shape=(n, n))
    config.max_memory = 3_000_000
    counts = nxd.multi_source_reachability(A, [*range(999), 1000], method="products").counts()
    assert counts == {**dict.fromkeys(range(999), 1), 1000: 201}


@support.needs_python_graphblas
@pytest.mark.parametrize("failing", ["to_coo", "mxm"])
def test_python_graphblas_running_out_of_memory_is_a_memory_error(monkeypatch, failing):
    A = nxd.multi_source_reachability(sp.eye_array(900, k=450)).to_graphblas()
    import graphblas as gb

    def fail(*args, **kwargs):
        raise gb.exceptions.OutOfMemory

    monkeypatch.setattr(gb.Matrix, failing, fail)
    with pytest.raises(MemoryError, match="GraphBLAS ran out"):
        nxd.multi_source_reachability(A, method="square")
