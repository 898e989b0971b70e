"""Checked copies of SciPy, NumPy and GraphBLAS matrices."""

import sys
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, as_ids, check_node_count
from nx_direach.graph.attributes import NO_ATTRIBUTES, Attributes
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import RangeLabels
from nx_direach.graph.reach_graph import ReachGraph, reach_graph
from nx_direach.inputs.edge_numbers import as_numbers, attribute_names, numbered_edges
from nx_direach.runtime.loading import load
from nx_direach.runtime.warning import warn

_FOR_EDGES = "To make a graph of a table or a list of edges, call nx_direach.from_edges"
_FOR_REPEATS = "To add up repeated entries, call A.sum_duplicates() on a copy"
_VALUES_DROPPED = Attributes(dropped=frozenset({"weight"}))

# The tail, head and value of each edge. A pair may be repeated.
Entries = tuple[Array, Array, Array]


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


def from_matrix(A: Any, edge_attr: Any = None) -> ReachGraph:
    if (kind := matrix_kind(A)) is None:
        raise TypeError(
            "expected a NetworkX graph, a prepared graph, or a SciPy, NumPy or GraphBLAS matrix; "
            f"got {type(A).__name__}. {_FOR_EDGES}"
        )
    if len(A.shape) != 2 or A.shape[0] != A.shape[1]:
        hint = f". {_FOR_EDGES}" if kind == "numpy" and A.shape[1:] == (2,) else ""
        raise ValueError(f"an adjacency matrix must be square; got shape {A.shape}{hint}")
    n = int(A.shape[0])
    check_node_count(n)
    labels, names = RangeLabels(n), attribute_names(edge_attr, ["weight"])
    if len(names) > 1:
        raise ValueError(f"a matrix has one value for an edge, but edge_attr names {len(names)}")
    if names:
        tails, heads, values = _READERS[kind](A, n)
        kept = {names[0]: as_numbers(values, "the matrix", "A.astype(float)")}
        edges, kept = numbered_edges(labels, tails, heads, kept, _FOR_REPEATS)
        attributes = Attributes(kept)
    else:
        edges, values = _structure(A, kind, n)
        has_weights = values.dtype.kind in "iufc" and not (values == 1).all()
        attributes = _VALUES_DROPPED if has_weights else NO_ATTRIBUTES
        if has_weights and not values.all():
            _warn_of_zeros(kind)
    if isinstance(A, np.matrix) or (kind == "scipy" and sys.modules["scipy.sparse"].isspmatrix(A)):
        kind += ".matrix"
    return reach_graph(labels, Digraph(edges), True, kind, attributes)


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


def _structure(A: Any, kind: str, n: int) -> tuple[Adjacency, Array]:
    """The edges, and their values in any order."""
    if kind == "scipy" and A.format in ("csr", "csc"):
        edges, values = _read_compressed(A, n)
        edges = edges.without_repeats()
        return edges if A.format == "csr" else edges.transposed(), values
    tails, heads, values = _READERS[kind](A, n)
    edges = Adjacency.from_edges(n, tails, heads)
    return edges.without_repeats() if kind == "scipy" else edges, values


def _warn_of_zeros(kind: str) -> None:
    remedy = "call A.eliminate_zeros() on a CSR copy"
    if kind == "graphblas":
        remedy = 'pass A.select("!=", 0).new()'
    warn(
        "this sparse matrix stores zeros, which count as edges, as every stored number does. "
        f"If they mean no edge, {remedy}; if they are edges, store True for each edge"
    )


def _read_numpy(A: Array, n: int) -> Entries:
    if A.dtype.kind not in "biufc":
        raise ValueError(f"an adjacency matrix must hold numbers or Booleans; got dtype {A.dtype}")
    tails, heads = A.nonzero()
    values = np.asarray(A)[tails, heads]
    if A.dtype.kind in "fc" and not np.isfinite(values).all():
        warn(
            "this dense matrix holds NaN or infinity, which count as edges, as every non-zero "
            "does. If they mean no edge, pass numpy.isfinite(A) & (A != 0)"
        )
    return tails, heads, values


def _read_graphblas(A: Any, n: int) -> Entries:
    with load("nx_direach.runtime.suitesparse").one_thread():
        tails, heads, values = A.to_coo(sort=False)
    return _non_zero(tails, heads, values) if values.dtype == bool else (tails, heads, values)


def _read_scipy(A: Any, n: int) -> Entries:
    if A.format == "lil":
        if len(A.rows) != n or list(map(len, A.rows)) != list(map(len, A.data)):
            raise ValueError("malformed matrix: its rows and data differ in length")
        A = A.tocsr()
    if A.format in ("csr", "csc"):
        edges, values = _read_compressed(A, n)
        rows, columns = edges.tails(), edges.indices
        return (rows, columns, values) if A.format == "csr" else (columns, rows, values)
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
        return _non_zero(tails, heads, values)
    return tails, heads, values


_READERS = {"numpy": _read_numpy, "scipy": _read_scipy, "graphblas": _read_graphblas}


def _non_zero(tails: Array, heads: Array, values: Array) -> Entries:
    is_edge = values != 0
    return tails[is_edge], heads[is_edge], values[is_edge]


def _read_compressed(A: Any, n: int) -> tuple[Adjacency, Array]:
    """Its rows or columns, which may share its arrays and hold repeats, and their values."""
    if len(A.indices) != len(A.data):
        raise ValueError("malformed matrix: its indices and data differ in length")
    _check_offsets(A.indptr, n, len(A.indices))
    indices, values = A.indices[: A.indptr[-1]], A.data[: A.indptr[-1]]
    _check_indices(indices, n)
    edges = Adjacency(A.indptr.astype(np.int64), as_ids(indices))
    if values.dtype == bool and not values.all():
        tails, heads, values = _non_zero(edges.tails(), edges.indices, values)
        edges = Adjacency.from_edges(n, tails, heads)
    return edges, values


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
