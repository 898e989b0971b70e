"""An answer as a matrix of each kind. Each export checks its size before it allocates."""

from collections.abc import Callable
from copy import copy
from functools import lru_cache, partial
from itertools import islice
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.graph.adjacency import Array
from nx_direach.results.axis import Axis
from nx_direach.results.copies import SET_BYTES, SET_ENTRY_BYTES
from nx_direach.results.pair_list import take_into
from nx_direach.runtime import settings
from nx_direach.runtime.loading import load, load_python_graphblas
from nx_direach.runtime.memory import collector_paused, require
from nx_direach.runtime.threads import interruptible

SCIPY_ENTRY_BYTES = 5
# A node's three dicts in a NetworkX graph; an edge's dict and two entries.
NODE_BYTES, EDGE_BYTES = 600, 160

_INT32_MAX = 2**31 - 1


def require_sets(pairs: int, sets: int, remedy: str) -> int:
    """Raise MemoryError unless so many sets or dicts fit. Return the budget."""
    size, budget = pairs * SET_ENTRY_BYTES + sets * SET_BYTES, settings.max_memory()
    require(size, budget, f"A dict of {pairs:,} pairs", remedy)
    return budget


def to_dicts(answer: Answer, nodes_at: Callable[[Array], list[Any]]) -> list[dict[Any, int]]:
    """A dict for each row, from the nodes at its columns to their distances."""
    threads = settings.threads()
    budget = require_sets(answer.row_starts(threads).item(-1), answer.size, answer.remedy)
    rows, distances = answer.entries(budget, threads)
    assert distances is not None
    entries = zip(nodes_at(rows.indices), distances.tolist(), strict=True)
    with collector_paused():
        return [dict(islice(entries, count)) for count in rows.degrees().tolist()]


def to_numpy(answer: Answer, places: Axis | None = None) -> Array:
    """With `places`, the matrix has a column for each node, and those are the answer's."""
    budget = settings.max_memory()
    if places is None:
        return answer.dense(budget, settings.threads())
    shape = answer.size, places.labels.n
    size = shape[0] * (shape[1] + answer.width) * (8 if answer.has_numbers else 1)
    require(size, budget, f"An array of {shape[0]:,} x {shape[1]:,} entries", answer.remedy)
    dense = answer.dense(budget, settings.threads())
    wide = np.zeros(shape, bool) if dense.dtype == bool else np.full(shape, np.inf)
    wide[:, places.ids] = dense
    return wide


def to_scipy(answer: Answer, places: Axis | None = None) -> Any:
    threads = settings.threads() if len(answer.blocks) > 1 else 1
    indptr = answer.row_starts(threads)
    pairs = indptr.item(-1)
    # SciPy wants one type for both index arrays.
    index = np.int32 if pairs <= _INT32_MAX else np.int64
    entry_bytes = SCIPY_ENTRY_BYTES + 3 * answer.has_numbers + 8 * (index is np.int64)
    answer.require_pairs(pairs, entry_bytes, settings.max_memory())
    columns, values = np.empty(pairs, np.int32), np.empty(pairs, answer.dtype)
    answer.write_entries(indptr, columns, values, threads)
    matrix = copy(_blank_matrix(answer.size, _move_columns(answer, columns, places)))
    matrix.data, matrix.indices = values, columns.astype(index, copy=False)
    matrix.indptr = indptr.astype(index)
    return matrix


@lru_cache(maxsize=16)
def _blank_matrix(rows: int, columns: int) -> Any:
    """A sorted matrix to copy and fill, since SciPy's checks double the time of a small query."""
    matrix = load("scipy.sparse").csr_array((rows, columns), dtype=bool)
    matrix.has_canonical_format = True
    return matrix


def to_graphblas(answer: Answer, places: Axis | None = None) -> Any:
    graphblas = load_python_graphblas("A graphblas.Matrix")
    entry_bytes = 12 + 8 * answer.has_numbers
    rows, numbers = answer.entries(settings.max_memory(), settings.threads(), entry_bytes)
    width = _move_columns(answer, rows.indices, places)
    if rows.m == 0:
        return graphblas.Matrix(answer.dtype, answer.size, width)
    build = partial(graphblas.import_rows, is_sorted=True)
    return interruptible(build, rows.indptr, rows.indices, width, numbers)


def _move_columns(answer: Answer, columns: Array, places: Axis | None) -> int:
    """Give each entry its column in the matrix, and return that one's width."""
    if places is None or places.ids is None:
        return answer.width
    take_into(places.ids, columns, out=columns)
    return places.labels.n
