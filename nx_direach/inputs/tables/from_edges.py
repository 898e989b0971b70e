"""A prepared graph from a table of edges."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import label
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.tables.columns import Column, edge_columns, node_column
from nx_direach.inputs.tables.encoding import EMPTY, are_alike, encode, recoded
from nx_direach.inputs.tables.values import InexactFloatError, as_nodes, check_nodes, holder_of
from nx_direach.runtime.compiler import compiled_pass

# The codes of some columns, and the values that they share.
_Coding = tuple[list[Array], Array]


def from_edges(
    edges: Any, source: Hashable = "source", target: Hashable = "target", *, nodes: Any = None
) -> ReachGraph:
    """Which graph does this table of edges describe? Return it, prepared for queries.

    Parameters
    ----------
    edges : pandas, Polars or PyArrow table, (m, 2) array, or iterable of pairs
        Each row is a directed edge, and repeats count once. A row with one empty end adds the
        other node and no edge.
    source, target : column name
        The columns of a table in which edges start and end.
    nodes : iterable of nodes, optional
        Nodes to include even if no edge has them.

    Returns
    -------
    ReachGraph
        Its nodes are plain Python values: first `nodes`, then the others as the rows first
        mention them. Floats that are all whole become integers.

    Raises
    ------
    TypeError
        If one column holds text and the other numbers, a value can't be a node, or the table
        is lazy.
    ValueError
        If a column is missing, or holds floats too large to be exact ids.

    Examples
    --------
    >>> import nx_direach as nxd
    >>> graph = nxd.from_edges([("app", "web"), ("web", "tls"), ("docs", None)])
    >>> graph, list(graph)
    (<ReachGraph with 4 nodes and 2 edges>, ['app', 'web', 'tls', 'docs'])
    """
    first, second = edge_columns(edges, source, target)
    groups = [[first, second]] if are_alike(first.rows, second.rows) else [[first], [second]]
    if nodes is not None:
        groups.append([node_column(nodes)])
    codes, values = _merged([_coding(group) for group in groups])
    names = [column.name for group in groups for column in group]
    # Pairs have no columns whose types could have been guessed differently.
    are_typed = not isinstance(first.rows, list)
    check_nodes(values, dict(zip(names, codes, strict=True)), are_typed)

    n, m = len(values), len(codes[0])
    order, tails, heads = (np.empty(size, np.int32) for size in (n, m, m))
    listed = codes[2] if nodes is not None else np.empty(0, np.int32)
    m = _number(listed, codes[0], codes[1], np.full(n, EMPTY, np.int32), order, tails, heads)
    successors = Adjacency.from_edges(n, tails[:m], heads[:m]).without_repeats()
    return ReachGraph(label(values[order].tolist()), Digraph(successors), directed=True)


def _coding(columns: list[Column]) -> _Coding:
    try:
        encoded = encode(*(column.rows for column in columns))
    except TypeError as error:
        for column in columns[:-1]:
            _coding([column])
        is_nested = "unhashable" in str(error) and not isinstance(columns[-1].rows, list)
        hint = ". Explode a list, or pick one field of a struct" * is_nested
        message = f"{columns[-1].name} holds values that can't be nodes ({error}){hint}"
        raise TypeError(message) from None
    try:
        codes, values = as_nodes(encoded)
    except InexactFloatError as error:
        parts = zip(columns, np.split(encoded.codes, len(columns)), strict=True)
        name = holder_of(error.code, {column.name: part for column, part in parts})
        raise ValueError(f"{name} {error}") from None
    # Kernels are compiled for writable arrays, and Arrow's are not.
    return np.split(np.require(codes, requirements="W"), len(columns)), values


def _merged(codings: list[_Coding]) -> _Coding:
    """The same columns, with one array of values for all."""
    if len(codings) == 1:
        return codings[0]
    parts = [values for _, values in codings]
    # NumPy would join signed and unsigned integers as floats.
    kind = np.int64 if all(np.can_cast(part.dtype, np.int64) for part in parts) else object
    shared = encode(*(part.astype(kind, copy=False) for part in parts))
    new_codes = np.split(shared.codes, np.cumsum([len(part) for part in parts[:-1]]))
    pairs = zip(codings, new_codes, strict=True)
    return [recoded(codes, new) for (group, _), new in pairs for codes in group], shared.values


@compiled_pass
def _number(
    listed: Array,
    sources: Array,
    targets: Array,
    id_of: Array,
    order: Array,
    tails: Array,
    heads: Array,
) -> int:
    """Give each code an id at its first mention, and list the whole edges; return how many."""
    n = m = 0
    for code in listed:
        if code != EMPTY and id_of[code] == EMPTY:
            id_of[code], order[n] = n, code
            n += 1
    for row in range(len(sources)):
        source, target = sources[row], targets[row]
        for code in (source, target):
            if code != EMPTY and id_of[code] == EMPTY:
                id_of[code], order[n] = n, code
                n += 1
        if source != EMPTY and target != EMPTY:
            tails[m], heads[m] = id_of[source], id_of[target]
            m += 1
    return m
