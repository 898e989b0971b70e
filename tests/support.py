"""Graphs to test on, and answers that owe nothing to the package."""

import importlib.util
import math
import os
import random
import re
import subprocess
import sys
import textwrap
import tracemalloc
from itertools import pairwise

import networkx as nx
import pytest
from hypothesis import strategies as st

from nx_direach.paper import reach_matrix
from nx_direach.runtime import kernels, loading

HAS_PYTHON_GRAPHBLAS = importlib.util.find_spec("graphblas") is not None
needs_python_graphblas = pytest.mark.skipif(
    not HAS_PYTHON_GRAPHBLAS, reason="python-graphblas is not installed"
)

METHODS = ("auto", "shortcut", "products", "sweep", "bfs", *["square"] * HAS_PYTHON_GRAPHBLAS)
HOP_METHODS = ("auto", "products", "bfs")
REAL_GRAPHS = (
    *("cit_hepph", "soc_slashdot0902", "web_cnr2000", "grail_arxiv"),
    *("commits_git", "epfl_hyp", "gene_ontology", "grail_citeseer"),
)

_LABELLINGS = (
    lambda i: i,
    lambda i: 1000 - 37 * i,
    lambda i: f"n{i}",
    lambda i: (i, str(i), (i, "x"), frozenset([i]), i + 0.5)[i % 5],
)
FORMS = ("python", "wide")


def use_form(name, monkeypatch):
    """Run every kernel in this form, whatever the size of its input.

    "python" goes with sparse products, and "wide" is compiled with wide ones. "compiled" leaves
    the choice of products to their prices.
    """
    assert loading.kernels_work(), "the tests need numba; `-k python` runs kernels as Python"
    if name == "python":
        monkeypatch.setattr(kernels.Kernel, "__call__", kernels.Kernel.run_as_python)
        monkeypatch.setattr(reach_matrix, "kernels_work", lambda: False)
    else:
        monkeypatch.setattr(kernels, "SMALL_INPUT", 0)
    if name == "wide":
        monkeypatch.setattr(reach_matrix, "_TILE_CALL", -math.inf)


@st.composite
def graphs(draw, max_nodes=14):
    """Graphs of every class, with cycles, loops, parallel edges and labels that don't sort."""
    kind = draw(st.sampled_from([nx.DiGraph] * 3 + [nx.MultiDiGraph, nx.Graph, nx.MultiGraph]))
    n = draw(st.integers(0, max_nodes))
    name = draw(st.sampled_from(_LABELLINGS))
    G = kind()
    G.add_nodes_from(map(name, draw(st.permutations(range(n)))))
    if n:
        node = st.integers(0, n - 1)
        edges = draw(st.lists(st.tuples(node, node), max_size=3 * n))
        if draw(st.booleans()):
            edges = [sorted(edge) for edge in edges if edge[0] != edge[1]]
        G.add_edges_from((name(u), name(v)) for u, v in edges)
    return G


def inside_a_large_graph(G):
    """`G`, with so many other nodes before, between and after its own that it is a small part."""
    padded = type(G)()
    for place, node in enumerate([*G, None]):
        nx.add_path(padded, [("stranger", place, i) for i in range(80)])
        padded.add_nodes_from([node] * (node is not None))
    padded.add_edges_from(G.edges())
    return padded


def random_dag(n, m, seed, span=None):
    """About `m` edges, each at most `span` places forward in a hidden order."""
    rng = random.Random(seed)
    order = rng.sample(range(n), n)
    G = nx.empty_graph(n, nx.DiGraph)
    for _ in range(m if n > 1 else 0):
        tail = rng.randrange(n - 1)
        G.add_edge(order[tail], order[rng.randint(tail + 1, min(n - 1, tail + (span or n)))])
    return G


def random_digraph(n, m, seed):
    rng = random.Random(seed)
    G = nx.empty_graph(n, nx.DiGraph)
    G.add_edges_from((rng.randrange(n), rng.randrange(n)) for _ in range(m))
    return G


def reach(G, source, cutoff=None):
    return set(nx.single_source_shortest_path_length(G, source, cutoff, backend="networkx"))


def last_to_reach(G, path, cutoff=None):
    """Path reachability, by its definition."""
    return {node: start for start in path for node in reach(G, start, cutoff)}


def cycle_named(error, G):
    """The cycle that an error lists, with its first node again at the end."""
    names = re.search(r"the cycle (.*?)\.( An undirected.*)?$", str(error))[1].split(" -> ")
    cycle = list(map({repr(node): node for node in G}.get, names))
    assert cycle[0] == cycle[-1] and len(set(cycle)) == len(cycle) - 1
    assert all(G.has_edge(*edge) for edge in pairwise(cycle))
    return cycle


def peak_bytes(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def later_peak_bytes(call):
    """Of a second call, since the first builds what the graph keeps."""
    call()
    return peak_bytes(call)


def run_python(code, *, cwd=None, **environment):
    """What `code` prints in a new interpreter, which must succeed."""
    done = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code)],
        env={**os.environ, **environment},
        cwd=cwd,
        capture_output=True,
        text=True,
        timeout=600,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
