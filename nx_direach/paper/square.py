"""The method "square", the paper's squareReach: build the closure, then read the sources' rows.

The closure comes from repeated squaring of A + I. Each round runs where it is cheaper: in GraphBLAS
while the matrix is sparse, then in BLAS, which is ten times as fast on a deep graph.
"""

from dataclasses import replace

import numpy as np

from nx_direach.blocks.options import Plan
from nx_direach.graph.adjacency import Adjacency, Array, offsets
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.caching import Caching, cached_function
from nx_direach.runtime.loading import load, load_python_graphblas
from nx_direach.runtime.memory import ANOTHER_METHOD, require
from nx_direach.runtime.threads import interruptible
from nx_direach.searches.bfs_runner import search_blocks
from nx_direach.searches.runner import Blocks, Query, Runner

_BLOCK = 512
# BLAS does about this many multiply-adds in the time of a sparse one.
_BLAS_ADVANTAGE = 100
_DENSE_BYTES = 6
_SPARSE_BYTES = 16
_METHOD = 'method="square"'
_WHAT = f"The closure that {_METHOD} builds"


def square_runner(query: Query, plan: Plan) -> Runner:
    dag, groups = query.walked(condense=True)
    closure, products = _closure(
        query.options.shared, query.graph.condensation.dag, query.options.max_memory
    )

    def run(seeds: Adjacency) -> Blocks:
        for block in search_blocks(query, closure, groups, groups.renamed(seeds), cutoff=1):
            yield block, replace(plan, products=products)

    return Runner(dag.n, 1, run, is_divisible=True)


@cached_function
def _closure(stream: Caching, dag: Dag, max_memory: int) -> tuple[Dag, int]:
    load_python_graphblas(_METHOD)  # so that its absence is an error for a dense graph too
    return square_to_closure(dag, max_memory)


def square_to_closure(dag: Dag, max_memory: int) -> tuple[Dag, int]:
    """The closure, with a loop at each vertex, and the number of products that it took."""
    n, loops = dag.n, np.arange(dag.n)
    tails, heads = dag.successors.tails(), dag.successors.indices
    closure = Adjacency.from_edges(n, np.append(tails, loops), np.append(heads, loops))
    products = 0
    while True:
        sparse_work = float(closure.degrees()[closure.indices].sum())
        if sparse_work * _BLAS_ADVANTAGE > n**3 / 6 and n * n * _DENSE_BYTES <= max_memory:
            closure, dense_products = _square_densely(closure)
            return Dag(closure), products + dense_products
        require(min(sparse_work, n * n / 2) * _SPARSE_BYTES, max_memory, _WHAT, ANOTHER_METHOD)
        squared = interruptible(_square_sparsely, closure)
        products += 1
        if squared.m == closure.m:
            return Dag(closure), products
        closure = squared


def _square_sparsely(rows: Adjacency) -> Adjacency:
    binding, gb = load_python_graphblas(_METHOD), load("graphblas")
    matrix = binding.freed_promptly(binding.import_rows(rows.indptr, rows.indices, rows.n))
    with load("nx_direach.runtime.suitesparse").one_thread():
        squared = matrix.mxm(matrix, gb.semiring.any_pair[bool]).new()
        indptr, indices, _ = squared.to_csr(sort=False)
    binding.freed_promptly(squared)
    return Adjacency(indptr.astype(np.int64), indices.astype(np.int32))


def _square_densely(rows: Adjacency) -> tuple[Adjacency, int]:
    n = rows.n
    matrix = np.zeros((n, n), np.float32)
    matrix[rows.tails(), rows.indices] = 1
    products = 1
    while _square_in_place(matrix):
        products += 1
    indptr = offsets(np.count_nonzero(matrix, axis=1))
    indices = np.empty(indptr[-1], np.int32)
    for row in range(n):
        indices[indptr[row] : indptr[row + 1]] = np.flatnonzero(matrix[row] != 0)
    return Adjacency(indptr, indices), products


def _square_in_place(matrix: Array) -> bool:
    """Square an upper triangular matrix block by block; say whether it changed.

    Top row first and right to left, no block is overwritten before its last use.
    """
    changed = False
    for top in range(0, len(matrix), _BLOCK):
        for left in reversed(range(top, len(matrix), _BLOCK)):
            rows, columns = slice(top, top + _BLOCK), slice(left, left + _BLOCK)
            between = slice(top, left + _BLOCK)
            block = matrix[rows, between] @ matrix[between, columns] > 0
            changed = changed or bool((block != matrix[rows, columns]).any())
            matrix[rows, columns] = block
    return changed
