"""Calls into SuiteSparse:GraphBLAS that leave its global settings alone."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import graphblas
import numpy as np
from suitesparse_graphblas import ffi, lib

# python-graphblas starts the library at the first use of a class, and not safely in two threads.
Matrix: Any = graphblas.Matrix

_thread = threading.local()


def check(status: int) -> None:
    if status == lib.GrB_OUT_OF_MEMORY:
        raise MemoryError("GraphBLAS ran out of memory; lower max_memory to work in smaller tiles")
    if status != lib.GrB_SUCCESS:
        raise RuntimeError(f"GraphBLAS failed with status {status}")


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep this thread's GraphBLAS calls off OpenMP.

    We run tiles side by side on our own threads instead. That is faster on user-defined types,
    and OpenMP hangs in a forked child once the parent has used it.
    """
    if getattr(_thread, "engaged", False):
        yield
        return
    context = ffi.new("GxB_Context*")
    check(lib.GxB_Context_new(context))
    try:
        _thread.engaged = True
        check(lib.GxB_Context_set_INT(context[0], 1, lib.GxB_CONTEXT_NTHREADS))
        check(lib.GxB_Context_engage(context[0]))
        yield
    finally:
        _thread.engaged = False
        lib.GxB_Context_disengage(context[0])
        lib.GxB_Context_free(context)
        _restore_callers_context()


def import_rows(
    indptr: Any, indices: Any, ncols: int, values: Any = None, *, is_sorted: bool = False
) -> Any:
    """A finished matrix from compressed rows without repeats: all True, or owning `values`."""
    with one_thread():
        matrix = Matrix.ss.import_csr(
            nrows=len(indptr) - 1,
            ncols=ncols,
            indptr=indptr.astype(np.uint64),
            col_indices=indices.astype(np.uint64),
            values=np.ones(1, bool) if values is None else values,
            is_iso=values is None,
            sorted_cols=is_sorted,
            take_ownership=True,
        )
        matrix.wait()
    return matrix


def _restore_callers_context() -> None:
    from graphblas.core.ss import context

    theirs = context.threadlocal.context
    if theirs is not context.global_context:
        check(lib.GxB_Context_engage(theirs._carg))
