"""The all-pairs kernels, the closure by squaring and the hop diameter, agree with SciPy."""

import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import shortest_path

from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Dag
from nx_direach.paper import square
from nx_direach.paper.shortcuts.diameter import hop_diameter


def square_to_closure(dag, max_memory):
    pytest.importorskip("graphblas")
    return square.square_to_closure(dag, max_memory)


def random_dag(n, m, span):
    rng = np.random.default_rng(n + m)
    tails = rng.integers(max(n, 1), size=m)
    heads = tails + rng.integers(1, span + 1, size=m)
    return Dag(Adjacency.from_edges(n, tails[heads < n], heads[heads < n]).without_repeats())


def as_matrix(dag):
    indptr = dag.successors.indptr.astype(np.int32)  # all that older SciPy's searches take
    return csr_array((np.ones(dag.m), dag.successors.indices, indptr), (dag.n,) * 2)


SHAPES = [
    (0, 0, 1),
    (1, 0, 1),
    (9, 0, 1),
    (30, 60, 9),
    (1200, 900, 500),
    (1100, 5000, 6),
    (700, 9000, 1),
]


@pytest.mark.parametrize("shape", SHAPES)
def test_squaring_gives_the_closure_in_few_products(shape):
    dag = random_dag(*shape)
    closure, products = square_to_closure(dag, 1 << 30)
    expected = np.isfinite(shortest_path(as_matrix(dag)))
    assert np.array_equal(as_matrix(closure).toarray(), expected)
    assert products <= dag.depth.bit_length() + 1


def test_squaring_refuses_a_closure_that_does_not_fit():
    with pytest.raises(MemoryError, match="square"):
        square_to_closure(random_dag(2000, 20000, 5), 1 << 20)


@pytest.mark.parametrize("shape", SHAPES)
def test_hop_diameter_is_the_longest_shortest_path(shape):
    dag = random_dag(*shape)
    distances = shortest_path(as_matrix(dag))
    expected = distances[np.isfinite(distances)].max(initial=0)
    assert hop_diameter(dag, dag.n) == expected
    assert hop_diameter(dag, int(expected)) == expected
    assert hop_diameter(dag, int(expected) - 1) >= expected
