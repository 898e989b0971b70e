"""An answer as a matrix of each kind. Each export checks its size before it allocates."""

from collections.abc import Callable
from copy import copy
from functools import lru_cache, partial
from itertools import islice, pairwise
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.graph.adjacency import Array
from nx_direach.runtime import settings
from nx_direach.runtime.compiler import interruptible
from nx_direach.runtime.loading import load, load_python_graphblas
from nx_direach.runtime.memory import collector_paused, require

# The slots of a hash table that has just grown fourfold, and an int object.
SET_ENTRY_BYTES = 150
_SET_BYTES = 320
SCIPY_ENTRY_BYTES = 5
# A node's three dicts in a NetworkX graph; an edge's dict and two entries.
NODE_BYTES, EDGE_BYTES = 600, 160

# Shorter rows get their nodes all at once; longer ones one by one, while those are in the cache.
_LONG_ROW = 128
_INT32_MAX = 2**31 - 1


def to_sets(answer: Answer, nodes_at: Callable[[Array], list[Any]]) -> list[set[Any]]:
    """A set for each row, of the nodes at its columns."""
    budget, threads = settings.max_memory(), settings.threads()
    pairs = answer.row_starts(threads).item(-1)
    size = pairs * SET_ENTRY_BYTES + answer.size * _SET_BYTES
    require(size, budget, f"A dict of {pairs:,} pairs", answer.remedy)
    rows, _ = answer.entries(budget, threads)
    if pairs > 2 * answer.width:
        nodes_at = _sharing(nodes_at(np.arange(answer.width)))
    with collector_paused():
        if pairs > _LONG_ROW * answer.size:
            ends = pairwise(rows.indptr.tolist())
            return [set(nodes_at(rows.indices[start:stop])) for start, stop in ends]
        nodes = iter(nodes_at(rows.indices))
        return [set(islice(nodes, count)) for count in rows.degrees().tolist()]


def _sharing(nodes: list[Any]) -> Callable[[Array], list[Any]]:
    """A matrix has no objects for its nodes, so each pair would get a new one."""
    shared = np.fromiter(nodes, object, len(nodes))
    return lambda columns: shared.take(columns).tolist()


def to_numpy(answer: Answer) -> Array:
    return answer.dense(settings.max_memory(), settings.threads())


def to_scipy(answer: Answer) -> Any:
    threads = settings.threads() if len(answer.blocks) > 1 else 1
    indptr = answer.row_starts(threads)
    pairs = indptr.item(-1)
    # SciPy wants one type for both index arrays.
    index = np.int32 if pairs <= _INT32_MAX else np.int64
    entry_bytes = SCIPY_ENTRY_BYTES + 3 * answer.ranked + 8 * (index is np.int64)
    answer.require_pairs(pairs, entry_bytes, settings.max_memory())
    columns, values = np.empty(pairs, np.int32), np.empty(pairs, answer.dtype)
    answer.write_entries(indptr, columns, values, threads)
    matrix = copy(_blank_matrix(answer.size, answer.width))
    matrix.data, matrix.indices = values, columns.astype(index, copy=False)
    matrix.indptr = indptr.astype(index)
    return matrix


@lru_cache(maxsize=16)
def _blank_matrix(rows: int, columns: int) -> Any:
    """A sorted matrix to copy and fill, since SciPy's checks take longer than a small query."""
    matrix = load("scipy.sparse").csr_array((rows, columns), dtype=bool)
    matrix.has_canonical_format = True
    return matrix


def to_graphblas(answer: Answer) -> Any:
    graphblas = load_python_graphblas("A graphblas.Matrix")
    entry_bytes = 12 + 8 * answer.ranked
    rows, positions = answer.entries(settings.max_memory(), settings.threads(), entry_bytes)
    if rows.m == 0:
        return graphblas.Matrix(answer.dtype, answer.size, answer.width)
    build = partial(graphblas.import_rows, is_sorted=True)
    return interruptible(build, rows.indptr, rows.indices, answer.width, positions)
