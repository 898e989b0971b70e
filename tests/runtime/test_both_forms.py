"""Each call of each kernel, as Python and compiled, must return and write the very same."""

import pickle

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest
from support import random_dag

import nx_direach as nxd
from nx_direach import precompile
from nx_direach.inputs.tables.text_codes import encode_text
from nx_direach.runtime.kernels import Kernel

DAG = random_dag(140, 500, seed=0, span=12)
CYCLIC = nx.compose(DAG, nx.DiGraph([(v, u) for u, v in list(DAG.edges)[::60]]))
# It calls GraphBLAS by address, so as Python the sparse products take its place.
ONLY_COMPILED = {"paper.frontier.multiply"}


@pytest.fixture
def compared(monkeypatch):
    """The names of the kernels that have agreed so far."""
    names, compiled = set(), Kernel.__call__

    def both(kernel, *args):
        if kernel.name in ONLY_COMPILED:
            return compiled(kernel, *args)
        arrays = [arg for arg in args if isinstance(arg, np.ndarray) and arg.flags.writeable]
        before = [array.copy() for array in arrays]
        in_python = kernel.run_as_python(*args), [array.tobytes() for array in arrays]
        for array, contents in zip(arrays, before, strict=True):
            array[...] = contents
        result = compiled(kernel, *args)
        assert (result, [array.tobytes() for array in arrays]) == in_python, kernel.name
        names.add(kernel.name)
        return result

    monkeypatch.setattr(Kernel, "__call__", both)
    return names


def ask_everything(G, config):
    nodes = list(G)
    tails, heads = np.random.default_rng(0).choice(nodes, (2, 600))
    for config.method in "auto", "sweep", "bfs", "shortcut":
        for options in {}, {"reverse": True, "cutoff": 3}, {"targets": nodes[::9]}:
            for ask in nxd.multi_source_reachability, nxd.multi_source_distances:
                for sources in nodes, nodes[:3]:
                    answer = ask(G, sources, **options)
                    answer.to_scipy(), answer.to_numpy(), answer.counts()
                    answer._pairs(False).columns(np.int32), [*answer[nodes[0]]]
        [row.copy() for row in nxd.path_reachability(G, [nodes[:9], nodes[::-7]])]
        for how in "sum", "max", "distinct":
            nxd.roll_up(G, {node: (node - 70) * 2**40 % 1001 - 500 for node in nodes}, how)
        nxd.descendant_counts(G), nxd.find_paths(G, tails, heads)
        nxd.lowest_common_ancestors(G, nodes[:2]), nxd.reachability_subgraph(G, nodes[::2])
    config.method = "auto"
    [(nx.descendants(G, v), nx.has_path(G, v, 0), nx.shortest_path_length(G, v)) for v in nodes]
    nxd.levels(nxd.without_edges(G, leaving=nodes[::9], entering=nodes[::7]), nodes[::5])
    nxd.roll_up(nx.balanced_tree(2, 4, nx.DiGraph), np.arange(31) % 5, "distinct")
    (
        nxd.levels(DAG, list(DAG), longest=True),
        nxd.levels(DAG, longest=True),
        list(nx.topological_sort(nxd.prepare(DAG))),
    )
    nxd.dominator_tree(G, nodes[:2]), nxd.roll_up(DAG, {0: 0.5, 9: 2}, quantity=2, reverse=True)
    nxd.critical_path(DAG, {node: node % 7 for node in nodes}).to_arrow()
    for diameter in 2, 9, 40:
        nxd.shortcut(G, diameter, seed=0), nxd.shortcut(G, diameter, cover="flow", seed=0)


def ask_what_needs_a_larger_graph():
    deep, wide = random_dag(500, 2000, seed=0, span=12), random_dag(1500, 4000, seed=0, span=200)
    for G in deep, nx.compose(deep, deep.reverse()):
        nxd.multi_source_distances(G, range(100)).to_numpy()
    nxd.has_paths(wide, *np.random.default_rng(0).integers(1500, size=(2, 5000)))
    encode_text(pa.chunked_array([[str(head) for _, head in deep.edges]]))
    nxd.chain_cover(wide, 2, cover="greedy")
    nxd.multi_source_reachability(np.tri(150).T, [0, 70], method="shortcut")


def test_both_forms_agree_at_every_call_of_every_kernel(compared, config):
    config.threads = 1
    for G in DAG, CYCLIC:
        ask_everything(nxd.prepare(G.copy()), config)
    list(nx.all_pairs_lowest_common_ancestor(nxd.from_edges(list(DAG.edges))))
    ask_what_needs_a_larger_graph()
    every = {kernel.name for kernel in precompile._kernels()}
    assert every - compared == ONLY_COMPILED


@pytest.mark.parametrize("form", ["python"], indirect=True)
def test_python_reads_arrays_that_a_pickle_left_unaligned():
    buffers = []
    stream = pickle.dumps(nxd.prepare(DAG.copy()), 5, buffer_callback=buffers.append)
    shifted = [memoryview(b"\0" + bytes(buffer))[1:] for buffer in buffers]
    counts = nxd.descendant_counts(pickle.loads(stream, buffers=shifted))
    assert counts == {node: len(nx.descendants(DAG, node)) for node in DAG}
