"""After ``python -m nx_direach.precompile``, no public call compiles.

That holds because it compiles what each kernel declares, and because no call of any test may go
beyond that (see conftest.py). Here the two halves meet, on input of many forms.
"""

import pickle
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import networkx as nx
import numpy as np
import scipy.sparse as sp
from numba.core import event
from support import HAS_PYTHON_GRAPHBLAS, METHODS, random_dag, run_python

import nx_direach as nxd
from nx_direach import precompile
from nx_direach.runtime import compiler

DAG = random_dag(700, 4000, seed=0, span=15)
CYCLIC = nx.compose(DAG, nx.DiGraph([(v, u) for u, v in list(DAG.edges)[::150]]))
INTEGERS = np.int16, np.uint16, np.int32, np.uint32, np.int64, np.uint64


def frozen(array):
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


def mapped(graph):
    """A prepared graph as it is loaded from shared memory: every array is read-only."""
    buffers = []
    stream = pickle.dumps(nxd.prepare(graph), 5, buffer_callback=buffers.append)
    return pickle.loads(stream, buffers=map(bytes, buffers))


def graphs():
    A = nx.to_scipy_sparse_array(CYCLIC, sorted(CYCLIC))
    yield from (CYCLIC.copy(), nx.MultiGraph(CYCLIC), mapped(A), A.tocsc(), A.tocoo(), A.tolil())
    yield from (A.toarray().T, frozen(A.toarray() > 0), sp.csr_matrix(A, dtype=np.float32))
    for index in np.int32, np.int64:
        for form in frozen, lambda ids: ids.repeat(2)[::2]:
            B = A.copy()
            B.indices, B.indptr = form(A.indices.astype(index)), form(A.indptr.astype(index))
            yield B
    if HAS_PYTHON_GRAPHBLAS:
        yield nxd.multi_source_reachability(A, cutoff=1).to_graphblas()
    for dtype in *INTEGERS, float:
        edges = frozen(np.array(CYCLIC.edges, dtype))
        yield nxd.from_edges(edges)
        with suppress(ModuleNotFoundError):
            import pandas as pd

            table = pd.DataFrame(edges, columns=["source", "target"])
            yield from map(nxd.from_edges, (table, table.astype("category")))
        with suppress(ModuleNotFoundError):
            import pyarrow as pa

            yield nxd.from_edges(pa.table({"source": edges[:, 0], "target": edges[:, 1]}))


def export(answer):
    answer.to_numpy(), answer.to_scipy(), answer.to_dict(), answer.counts()
    [list(row) for row in list(answer.values())[:2]]
    for name in "to_pandas", "to_polars", "to_arrow":
        with suppress(ModuleNotFoundError):
            getattr(answer, name)(), getattr(answer, name)(include_source=False, categorical=False)
    if HAS_PYTHON_GRAPHBLAS:
        answer.to_graphblas()


def ask_of_any_graph(G, nodes):
    export(nxd.multi_source_reachability(G, nodes))
    nxd.multi_source_reachability(G, None, nodes[:9]).to_numpy()
    nxd.multi_source_distances(G, nodes).to_scipy()
    nxd.has_paths(G, nodes, nodes[::-1]), nxd.find_paths(G, nodes, nodes[::-1])
    nxd.descendant_counts(G), nxd.reachable_from(G, nodes, cutoff=np.int8(3))


def ask_by_method(G, count):
    nodes = list(range(count))
    for options in {}, {"reverse": True, "cutoff": 4}, {"targets": nodes[::2]}:
        export(nxd.multi_source_reachability(G, nodes, **options))
    paths = [[v, v + 1, v + 2] for v in range(count // 8 + 1)]
    [dict(row.items()) for row in nxd.path_reachability(G, paths)[:2]]


def ask_of_a_dag(G):
    nodes = list(range(0, 700, 3))
    for longest in False, True:
        export(nxd.multi_source_distances(G, nodes, longest=longest))
    for how in "sum", "min", "distinct":
        nxd.roll_up(G, dict.fromkeys(nodes, 1), how), nxd.roll_up(G, {0: 0.5}, how, reverse=True)
    nxd.lowest_among(G, nodes), nxd.lowest_common_ancestors(G, nodes[:3])
    nxd.reachability_subgraph(G, nodes), nxd.ancestor_counts(G), nxd.chain_cover(G, 5)
    nx.transitive_reduction(G), list(nx.all_pairs_lowest_common_ancestor(G, DAG.edges))
    for cutoff in None, 3, 2.5:
        nx.single_source_shortest_path_length(G, 0, cutoff)
    [(nx.descendants(G, v), nx.has_path(G, v, 0)) for v in nodes]


def ask_everything():
    config = nx.config.backends.direach
    for G in graphs():
        ask_of_any_graph(nxd.prepare(G), list(range(0, 600, 9)))
    for dtype in INTEGERS:
        ask_of_any_graph(CYCLIC, frozen(np.arange(90, dtype=dtype))[::2])
    for config.method in METHODS:
        for count in 1, 20, 40, 100, 200, 600:
            ask_by_method(mapped(CYCLIC), count)
    for config.method in "auto", "sweep":
        ask_of_a_dag(mapped(DAG))
    for options in {"cover": "flow"}, {"depth": 1}, {"verify": False}:
        nxd.shortcut(DAG, 2, **options), nxd.shortcut(CYCLIC, 9, **options)
    A = nx.to_scipy_sparse_array(DAG)
    nxd.matrix.transitive_closure(A), nxd.matrix.path_reachability(A.toarray(), [[0, 1]] * 70)


def compilations_by(calls):
    with event.install_recorder("numba:compile") as recorder:
        calls()
    return sorted({str(each.data["dispatcher"]) for _, each in recorder.buffer})


def test_every_kernel_declares_its_types():
    kernels = [k for k in precompile._kernels() if k.function.__module__.startswith("nx_direach.")]
    assert [k.name for k in kernels if not compiler.declared(k.function)] == []
    sources = [file.read_text("utf-8") for file in Path(nxd.__file__).parent.rglob("*.py")]
    marks = "@compiled\n", "@compiled_pass\n"
    assert len(kernels) == sum(text.count(mark) for text in sources for mark in marks)


def test_after_precompile_a_new_process_compiles_nothing():
    subprocess.run([sys.executable, "-m", "nx_direach.precompile"], check=True)
    code = """
        from test_precompile import ask_everything, compilations_by, compiler
        from nx_direach.runtime import kernels
        kernels.SMALL_INPUT = 0
        print(compilations_by(ask_everything), compiler.undeclared_calls)
        """
    assert run_python(code, cwd=Path(__file__).parent) == "[] []\n"
