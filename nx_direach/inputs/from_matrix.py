"""Checked copies of SciPy, NumPy and GraphBLAS matrices."""

import sys
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, as_ids, check_node_count
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import RangeLabels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.runtime.loading import load
from nx_direach.runtime.warning import warn

_FOR_EDGES = "To make a graph of a table or a list of edges, call nx_direach.from_edges"


def matrix_kind(A: Any) -> str | None:
    """The library that `A` is a matrix of. One that is not loaded can't have made it."""
    if isinstance(A, np.ndarray):
        return "numpy"
    if (sparse := sys.modules.get("scipy.sparse")) and isinstance(
        A, (getattr(sparse, "sparray", ()), getattr(sparse, "spmatrix", ()))
    ):
        return "scipy"
    if any(
        kind.__module__ == "graphblas.core.matrix"
        and kind.__name__ in ("Matrix", "TransposedMatrix")
        for kind in type(A).__mro__
    ):
        return "graphblas"
    return None


def from_matrix(A: Any) -> ReachGraph:
    readers = {"numpy": _read_numpy, "scipy": _read_scipy, "graphblas": _read_graphblas}
    if (kind := matrix_kind(A)) is None:
        raise TypeError(
            "expected a NetworkX graph, a prepared graph, or a SciPy, NumPy or GraphBLAS matrix; "
            f"got {type(A).__name__}. {_FOR_EDGES}"
        )
    if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
        hint = f". {_FOR_EDGES}" * (kind == "numpy" and A.shape[1:] == (2,))
        raise ValueError(f"an adjacency matrix must be square; got shape {A.shape}{hint}")
    n = int(A.shape[0])
    check_node_count(n)
    edges = readers[kind](A, n)
    if isinstance(A, np.matrix) or (kind == "scipy" and sys.modules["scipy.sparse"].isspmatrix(A)):
        kind += ".matrix"
    return ReachGraph(RangeLabels(n), Digraph(edges), directed=True, matrix_kind=kind)


def marked_rows(B: Any) -> Adjacency:
    """The columns of the true or non-zero entries in each row of a matrix of any shape."""
    check_node_count(B.shape[0])
    if (kind := matrix_kind(B)) == "numpy":
        return Adjacency.from_edges(B.shape[0], *B.nonzero())
    if kind == "graphblas":
        with load("nx_direach.runtime.suitesparse").one_thread():
            rows, columns, values = B.to_coo(sort=False)
    else:
        if B.format in ("csr", "csc"):
            _check_offsets(B.indptr, B.shape[B.format == "csc"], len(B.indices))
        entries = B.tocoo(copy=True)
        entries.sum_duplicates()
        rows, columns, values = entries.row, entries.col, entries.data
    _check_indices(rows, B.shape[0])
    _check_indices(columns, B.shape[1])
    return Adjacency.from_edges(B.shape[0], rows[values != 0], columns[values != 0])


def _read_numpy(A: Array, n: int) -> Adjacency:
    if A.dtype.kind not in "biufc":
        raise ValueError(f"an adjacency matrix must hold numbers or Booleans; got dtype {A.dtype}")
    tails, heads = A.nonzero()
    if A.dtype.kind in "fc" and not np.isfinite(A[tails, heads]).all():
        warn(
            "this dense matrix holds NaN or infinity, which count as edges, as every non-zero "
            "does. If they mean no edge, pass numpy.isfinite(A) & (A != 0)"
        )
    return Adjacency.from_edges(n, tails, heads)


def _warn_of_zeros(values: Array, remedy: str = "call A.eliminate_zeros() on a CSR copy") -> None:
    if values.dtype.kind in "iufc" and not values.all():
        warn(
            "this sparse matrix stores zeros, which count as edges, as every stored number does. "
            f"If they mean no edge, {remedy}; if they are edges, store True for each edge"
        )


def _read_graphblas(A: Any, n: int) -> Adjacency:
    with load("nx_direach.runtime.suitesparse").one_thread():
        tails, heads, values = A.to_coo(sort=False)
    _warn_of_zeros(values, 'pass A.select("!=", 0).new()')
    if values.dtype == bool:
        tails, heads = tails[values], heads[values]
    return Adjacency.from_edges(n, tails, heads)


def _read_scipy(A: Any, n: int) -> Adjacency:
    if A.format == "lil":
        if len(A.rows) != n or list(map(len, A.rows)) != list(map(len, A.data)):
            raise ValueError("malformed matrix: its rows and data differ in length")
        A = A.tocsr()
    if A.format in ("csr", "csc"):
        edges = _read_compressed(A, n)
        return edges if A.format == "csr" else edges.transposed()
    if A.format == "bsr":
        _check_offsets(A.indptr, n // A.blocksize[0], min(len(A.indices), len(A.data)))
        _check_indices(A.indices[: A.indptr[-1]], n // A.blocksize[1])
    # Zeros that only pad a block or a diagonal were never stored by the user.
    padded = A.format == "dia" or (A.format == "bsr" and A.blocksize != (1, 1))
    entries = A.tocoo(copy=False)
    tails, heads, values = entries.row, entries.col, entries.data
    if not len(tails) == len(heads) == len(values):
        raise ValueError("malformed matrix: its row, col and data differ in length")
    _check_indices(tails, n)
    _check_indices(heads, n)
    if padded or values.dtype == bool:
        tails, heads = tails[values != 0], heads[values != 0]
    else:
        _warn_of_zeros(values)
    return Adjacency.from_edges(n, tails, heads).without_repeats()


def _read_compressed(A: Any, n: int) -> Adjacency:
    if len(A.indices) != len(A.data):
        raise ValueError("malformed matrix: its indices and data differ in length")
    _check_offsets(A.indptr, n, len(A.indices))
    indices, values = A.indices[: A.indptr[-1]], A.data[: A.indptr[-1]]
    _check_indices(indices, n)
    _warn_of_zeros(values)
    edges = Adjacency(A.indptr.astype(np.int64), as_ids(indices))
    if values.dtype == bool and not values.all():
        edges = Adjacency.from_edges(n, edges.tails()[values], edges.indices[values])
    return edges.without_repeats()


def _check_offsets(indptr: Array, rows: int, entries: int) -> None:
    if (
        indptr.dtype.kind not in "iu"
        or indptr.shape != (rows + 1,)
        or indptr[0] != 0
        or indptr[-1] > entries
        or (indptr[1:] < indptr[:-1]).any()
    ):
        raise ValueError(
            f"malformed matrix: indptr must be {rows + 1} integers "
            f"that rise from 0 to at most {entries}"
        )


def _check_indices(indices: Array, n: int) -> None:
    if indices.dtype.kind not in "iu" or indices.ndim != 1:
        raise ValueError("malformed matrix: its indices must be a vector of integers")
    for extreme in (indices.min(), indices.max()) if len(indices) else ():
        if not 0 <= extreme < n:
            raise ValueError(f"malformed matrix: index {extreme} is outside 0..{n - 1}")
