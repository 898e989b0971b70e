"""The nodes that an argument such as `sources` names, in whichever container. It loads no numba."""

import sys
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from datetime import datetime, time, timedelta
from itertools import islice
from reprlib import repr as abridged
from typing import Any

import networkx as nx

from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.tables.missing import is_missing
from nx_direach.runtime.loading import load
from nx_direach.runtime.warning import warn

_VALUES = "nx_direach.inputs.tables.values"
_ENCODING = "nx_direach.inputs.tables.encoding"
_SHOWN = 5
# So many nodes stand for a graph's types. A program may catch this error in a loop.
_SAMPLE = 32


def read_nodes(graph: Collection[Any], nodes: Any, role: str) -> Any:
    """One node or an iterable of nodes, as a list, a tuple or an integer array. Repeats stay.

    Whether each is in `graph` is for the caller to check.
    """
    if type(nodes) is not list:
        nodes = _plain_scalar(nodes)
        if is_one_node(graph, nodes):
            return [nodes]
        if not is_collection(nodes):
            raise unknown_nodes([nodes], role, graph)
        if isinstance(nodes, tuple) and nodes and not any(node in graph for node in nodes):
            raise unknown_nodes([nodes], role, graph)  # meant as one node, by the look of it
    return listed(graph, nodes, role)


def read_column(graph: Collection[Any], column: Any, role: str) -> tuple[Any, Any]:
    """`read_nodes`, and None; but of a categorical column, its distinct nodes and its codes."""
    if type(column) is list or not load(_ENCODING).is_categorical(column):
        return read_nodes(graph, column, role), None
    nodes, codes = load(_VALUES).read_one(column, f"{role}s")
    return read_nodes(graph, nodes, role), codes


def is_one_node(graph: Collection[Any], nodes: Any) -> bool:
    """A result's row names its nodes, even if it equals a node that is a frozenset."""
    if type(nodes) is list or type(nodes).__module__ == "nx_direach.results.rows":
        return False
    return _is_hashable(node := _plain_scalar(nodes)) and node in graph


def known_nodes(G: nx.Graph, nodes: Any, role: str) -> list[Any]:
    """The nodes that `read_nodes` has given, once each, checked, and with no NumPy scalars."""
    nodes = nodes if isinstance(nodes, list | tuple) else nodes.tolist()
    # The search is about to read these rows. Asking `G`, another dict, adds a sixth to its time.
    rows = G._adj if type(G._adj) is dict else G
    try:
        are_known = all(map(rows.__contains__, nodes))
    except TypeError:
        are_known = False
    if not are_known and (missing := [node for node in nodes if node not in G]):
        raise unknown_nodes(missing, role, G)
    if any(kind.__module__ == "numpy" for kind in set(map(type, nodes))):
        nodes = map(_plain_number, nodes)
    return list(dict.fromkeys(nodes))


def listed(graph: Collection[Any], nodes: Any, role: str) -> Any:
    """An iterable of nodes as a list or a tuple, or as an array where that keeps their values."""
    if not isinstance(nodes, (list, tuple)):
        nodes = _unpacked(graph, nodes, role)
    if len(nodes) and all(map(_is_boolean, nodes)) and not _has_boolean_nodes(graph):
        raise TypeError(
            f"{role}s must be nodes, not a Boolean mask; numpy.flatnonzero gives a mask's indices"
        )
    return nodes


def is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def unknown_nodes(missing: Sequence[Any], role: str, graph: Collection[Any]) -> Exception:
    """The error for these nodes, which may repeat."""
    names = list(dict.fromkeys(repr(_plain_number(node)) for node in missing))
    hint = type_hint(graph, missing[0])
    if len(names) == 1:
        return nx.NodeNotFound(f"The {role} {names[0]} is not in the graph.{hint}")
    shown = ", ".join(names[:_SHOWN]) + (", ..." if len(names) > _SHOWN else "")
    stop = "." if hint and len(names) <= _SHOWN else ""
    return nx.NodeNotFound(f"{len(names):,} {role}s are not in the graph: {shown}{stop}{hint}")


def type_hint(graph: Collection[Any], node: Any) -> str:
    """A space and a sentence for the error about an unknown `node`, if its type or form is odd."""
    for form in ("NFC", "NFD") if isinstance(node, str) else ():
        if (twin := unicodedata.normalize(form, node)) != node and twin in graph:
            return (
                f" The graph has {twin!a}, which differs from {node!a} only in Unicode normal "
                f'form. To match it, call unicodedata.normalize("{form}", text).'
            )
    sample = _sample(graph)
    if not sample or _type_name(node) in map(_type_name, sample):
        return ""
    if is_missing(node):
        return " It may come from an empty cell: drop such rows first."
    return (
        f" {abridged(_plain_number(node))} is of type {_type_name(node)}, but the graph has nodes "
        f"of type {_type_name(sample[0])}, such as {abridged(_plain_number(sample[0]))}."
    )


def _sample(graph: Collection[Any]) -> list[Any]:
    if isinstance(graph, ReachGraph):  # iterating over one lists all its nodes
        return graph.labels.take(sys.modules["numpy"].arange(min(len(graph), _SAMPLE)))
    return list(islice(graph, _SAMPLE))


def _type_name(node: Any) -> str:
    if isinstance(node, datetime):
        return f"datetime {'with' if node.tzinfo else 'without'} a time zone"
    return type(_plain_number(node)).__name__


def _unpacked(graph: Collection[Any], nodes: Any, role: str) -> Any:
    library = type(nodes).__module__.partition(".")[0]
    if len(shape := getattr(nodes, "shape", (0,))) != 1:
        hint = "; pass one column" if hasattr(nodes, "columns") else ""
        raise ValueError(f"{role}s must be one-dimensional; got shape {shape}{hint}")
    if is_sparse(nodes):
        return _marked(graph, nodes, role)
    if library == "pyarrow":
        return nodes.as_py() if hasattr(nodes, "as_py") else _rows(graph, nodes, role)
    np = sys.modules.get("numpy")
    kind = getattr(getattr(nodes, "dtype", None), "kind", None)
    if np and kind in ("i", "u", "b") and not np.ma.isMaskedArray(nodes):
        values = np.asarray(nodes)
        if values.dtype.kind == kind:
            return values
    return _rows(graph, nodes, role) if hasattr(nodes, "shape") else list(nodes)


def _rows(graph: Collection[Any], column: Any, role: str) -> list[Any]:
    """A column's values. Floats and times are read as in `from_edges`, lest they match wrongly."""
    # A column's own conversion is many times faster than iterating over it.
    convert = getattr(column, "to_pylist", None) or getattr(column, "to_list", None)
    rows = convert() if convert else list(column)
    first = _plain_number(rows[0]) if rows else None
    if isinstance(first, datetime | time | timedelta):
        nodes, codes = load(_VALUES).read_one(column, f"{role}s")
        return list(map(nodes.__getitem__, codes.tolist()))
    if isinstance(first, float):
        try:
            load(_VALUES).read_one(column, f"{role}s")
        except ValueError:  # a float too large to stand for an integer may stand for itself
            if not any(isinstance(_plain_number(node), float) for node in graph):
                raise
    elif isinstance(first, bytes) and {type(node).__name__ for node in _sample(graph)} == {"UUID"}:
        uuid = sys.modules["uuid"].UUID  # Polars holds UUIDs as their 16 bytes
        return [uuid(bytes=row) if type(row) is bytes and len(row) == 16 else row for row in rows]
    return rows


def is_sparse(value: Any) -> bool:
    return type(value).__module__.partition(".")[0] in ("scipy", "graphblas")


def sparse_entries(vector: Any) -> tuple[Any, Any]:
    """The indices and values of a vector of SciPy or GraphBLAS."""
    if not hasattr(vector, "tocoo"):
        return (vector.new() if hasattr(vector, "new") else vector).to_coo()
    entries = vector.tocoo(copy=True)
    entries.sum_duplicates()
    return entries.coords[0], entries.data


def _marked(graph: Collection[Any], vector: Any, role: str) -> Any:
    """The indices of a sparse vector's true or non-zero entries. Each index is a node."""
    indices, values = sparse_entries(vector)
    indices = indices[values != 0]
    if vector.shape[0] == len(graph) and not getattr(graph, "matrix_kind", None):
        in_order = list(graph)
        if any(in_order[index] != index for index in indices.tolist()):
            cause = (
                f"a sparse vector of {role}s names nodes by its indices, but this graph's nodes "
                "are not 0, 1, 2, ... in order. To pick by position, pass the nodes from list(G)"
            )
            if not all(index in graph for index in indices.tolist()):
                raise nx.NodeNotFound(cause)
            warn(cause)
    return indices


def _plain_scalar(value: Any) -> Any:
    """What a NumPy array of no dimensions or a PyArrow scalar holds."""
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item") and not _is_hashable(value):
        return value.item()
    return value.as_py() if hasattr(value, "as_py") else value


def _plain_number(node: Any) -> Any:
    is_numpy = type(node).__module__ == "numpy" and node.ndim == 0
    return node.item() if is_numpy and node.dtype.kind in "iufcU" else node


def _is_hashable(value: Any) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


def _is_boolean(node: Any) -> bool:
    return type(node).__name__ in ("bool", "bool_")


def _has_boolean_nodes(graph: Collection[Any]) -> bool:
    return (True in graph or False in graph) and any(map(_is_boolean, graph))
