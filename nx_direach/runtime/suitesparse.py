"""SuiteSparse:GraphBLAS, version 9 or 10, through its C bindings and with its settings left alone.

Loading this starts the C library but not python-graphblas, whose `init` stays the user's to call.
"""

import importlib.util
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray
from suitesparse_graphblas import ffi, initialize, is_initialized, lib

HAS_PYTHON_GRAPHBLAS = importlib.util.find_spec("graphblas") is not None

if not is_initialized():
    # python-graphblas trades arrays with NumPy, so it needs NumPy's allocator.
    initialize(memory_manager="numpy" if HAS_PYTHON_GRAPHBLAS else "c")


def check(status: int) -> None:
    if status == lib.GrB_OUT_OF_MEMORY:
        raise MemoryError("GraphBLAS ran out of memory; lower max_memory to work in smaller tiles")
    if status != lib.GrB_SUCCESS:
        raise RuntimeError(f"GraphBLAS failed with status {status}")


_ONE_THREAD = ffi.new("GxB_Context*")
check(lib.GxB_Context_new(_ONE_THREAD))
check(lib.GxB_Context_set_INT(_ONE_THREAD[0], 1, lib.GxB_CONTEXT_NTHREADS))


def is_blocking() -> bool:
    mode = ffi.new("int32_t*")
    check(lib.GrB_Global_get_INT32(lib.GrB_GLOBAL, mode, lib.GrB_BLOCKING_MODE))
    return bool(mode[0] == lib.GrB_BLOCKING)


def _allocator(field: int, signature: str) -> Any:
    pointer = ffi.new("void**")
    check(lib.GrB_Global_get_VOID(lib.GrB_GLOBAL, pointer, field))
    return ffi.cast(signature, pointer[0])


# Any array that GraphBLAS is to own comes from the allocator that it was started with.
malloc = _allocator(lib.GxB_MALLOC_FUNCTION, "void* (*)(size_t)")
free = _allocator(lib.GxB_FREE_FUNCTION, "void (*)(void*)")


def address(pointer: Any) -> int:
    return int(ffi.cast("uintptr_t", pointer))


def new(kind: str, *args: Any) -> Any:
    """A pointer to a new "Scalar", "Vector" or "Matrix", which is freed with the pointer."""
    pointer = ffi.gc(ffi.new(f"GrB_{kind}*"), getattr(lib, f"GrB_{kind}_free"))
    check(getattr(lib, f"GrB_{kind}_new")(pointer, *args))
    return pointer


def count(matrix: Any) -> int:
    entries = ffi.new("GrB_Index*")
    check(lib.GrB_Matrix_nvals(entries, matrix))
    return entries[0]


def vector_over(kind: Any, rows: NDArray[Any]) -> Any:
    """A pointer to a full vector whose entries are `rows` themselves, for as long as they live."""
    pointer = ffi.gc(ffi.new("GrB_Vector*"), _free_all_but_entries)
    check(lib.GrB_Vector_new(pointer, kind, len(rows)))
    entries = ffi.new("void**", ffi.from_buffer(rows))
    check(lib.GxB_Vector_pack_Full(pointer[0], entries, rows.nbytes, False, ffi.NULL))
    return pointer


def _free_all_but_entries(vector: Any) -> None:
    taken = ffi.new("void**"), ffi.new("GrB_Index*"), ffi.new("bool*")
    if lib.GxB_Vector_unpack_Full(vector[0], *taken, ffi.NULL) == lib.GrB_SUCCESS:
        lib.GrB_Vector_free(vector)


def fill_rows(
    matrix: Any,
    indptr: NDArray[Any],
    indices: NDArray[Any],
    values: NDArray[Any] | None = None,
    *,
    is_sorted: bool = False,
) -> None:
    """Copy compressed rows without repeats into a matrix, and finish it for threads to share.

    Without `values`, each entry is True.
    """
    entries = np.ones(1, bool) if values is None else values
    arrays = (indptr, np.dtype(np.uint64)), (indices, np.dtype(np.uint64)), (entries, entries.dtype)
    sizes = [max(len(array), 1) * dtype.itemsize for array, dtype in arrays]
    copies = ffi.new("void*[3]")
    try:
        for place, (array, dtype) in enumerate(arrays):
            copies[place] = malloc(sizes[place])
            if not copies[place]:
                check(lib.GrB_OUT_OF_MEMORY)
            _viewed(copies[place], dtype, len(array))[:] = array
        ids, flags = ffi.cast("GrB_Index**", copies), (values is None, not is_sorted)
        with one_thread():
            check(
                lib.GxB_Matrix_pack_CSR(matrix, ids, ids + 1, copies + 2, *sizes, *flags, ffi.NULL)
            )
            check(lib.GrB_Matrix_wait(matrix, lib.GrB_MATERIALIZE))
    finally:
        for copy in filter(None, copies):  # GraphBLAS has cleared those that it took
            free(copy)


def take_rows(matrix: Any, rows: int, with_values: bool) -> tuple[Any, Any, Any]:
    """Empty a matrix into sorted compressed rows: their starts, columns, and any int32 values."""
    arrays, sizes, is_iso = ffi.new("void*[3]"), ffi.new("GrB_Index[3]"), ffi.new("bool*")
    ids = ffi.cast("GrB_Index**", arrays)
    wanted = ids, ids + 1, arrays + 2, sizes, sizes + 1, sizes + 2
    try:
        check(
            lib.GxB_Matrix_unpack_CSR(
                matrix, *wanted, ffi.NULL if with_values else is_iso, ffi.NULL, ffi.NULL
            )
        )
        indptr = _viewed(arrays[0], np.int64, rows + 1).copy()
        size = indptr.item(-1)
        columns = _viewed(arrays[1], np.int64, size).astype(np.int32)
        return indptr, columns, _viewed(arrays[2], np.int32, size).copy() if with_values else None
    finally:
        for array in filter(None, arrays):
            free(array)


def _viewed(array: Any, dtype: Any, length: int) -> NDArray[Any]:
    return np.frombuffer(ffi.buffer(array, length * np.dtype(dtype).itemsize), dtype)


class one_thread:
    """A block that keeps this thread's GraphBLAS calls off OpenMP.

    We run tiles side by side on our own threads instead. That is faster on user-defined types,
    and OpenMP hangs in a forked child once the parent has used it. Blocks must not nest.
    """

    def __enter__(self) -> None:
        check(lib.GxB_Context_engage(_ONE_THREAD[0]))

    def __exit__(self, kind: type | None, *details: object) -> None:
        lib.GxB_Context_disengage(_ONE_THREAD[0])
        _restore_callers_context()
        if kind is not None and kind.__name__ == "OutOfMemory":  # python-graphblas's own class
            check(lib.GrB_OUT_OF_MEMORY)


def _restore_callers_context() -> None:
    contexts = sys.modules.get("graphblas.core.ss.context")
    if contexts is not None and hasattr(contexts, "threadlocal"):
        theirs = contexts.threadlocal.context
        if theirs is not contexts.global_context:
            check(lib.GxB_Context_engage(theirs._carg))
