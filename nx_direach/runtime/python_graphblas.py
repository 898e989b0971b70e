"""python-graphblas, under either of its backends. `loading.load_python_graphblas` loads this.

It serves only ``method="square"``, and ``graphblas.Matrix`` in and out. The other products use the
C library alone.
"""

from typing import Any

import graphblas
from numpy.typing import NDArray

from nx_direach.runtime.suitesparse import fill_rows, is_blocking

# Left alone, it would start at the first use of a class: not safely in two threads, and in a way
# that makes any later `init` raise. This way, an `init` with the same arguments still passes.
if graphblas.backend is None:
    graphblas.init("suitesparse", blocking=is_blocking())

Matrix: Any = graphblas.Matrix


def import_rows(
    indptr: NDArray[Any],
    indices: NDArray[Any],
    ncols: int,
    values: NDArray[Any] | None = None,
    *,
    is_sorted: bool = False,
) -> Any:
    """A finished matrix from compressed rows without repeats: all True, or with `values`."""
    matrix = Matrix(bool if values is None else values.dtype, len(indptr) - 1, ncols)
    fill_rows(matrix._carg, indptr, indices, values, is_sorted=is_sorted)
    return matrix


def freed_promptly(matrix: Any) -> Any:
    """Cut the cycle through `ss`, which would hold the memory until a full garbage collection."""
    if graphblas.backend == "suitesparse":
        matrix.ss = None
    return matrix
