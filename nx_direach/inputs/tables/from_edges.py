"""A prepared graph from a table of edges."""

import pickle
from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.attributes import Attributes
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import Labels, label, label_integers
from nx_direach.graph.reach_graph import ReachGraph, reach_graph
from nx_direach.inputs.edge_numbers import attribute_names, numbered_edges
from nx_direach.inputs.tables.arrow_arrays import as_arrow
from nx_direach.inputs.tables.columns import edge_columns, node_column, other_columns, read_stream
from nx_direach.inputs.tables.encoding import (
    EMPTY,
    are_alike,
    holds_floats,
    is_arrow_text,
    library_of,
    value_type,
)
from nx_direach.inputs.tables.lookalikes import refuse_unmatched_kinds, warn_of_lookalikes
from nx_direach.inputs.tables.number_columns import combining_rows, number_column
from nx_direach.inputs.tables.text_labels import TextLabels
from nx_direach.inputs.tables.times import TimeLabels
from nx_direach.inputs.tables.values import Reading, merged, read
from nx_direach.runtime.kernels import compiled_pass, work_follows
from nx_direach.runtime.signatures import Int32s


def from_edges(
    edges: Any,
    source: Hashable = "source",
    target: Hashable = "target",
    *,
    nodes: Any = None,
    edge_attr: Any = None,
) -> ReachGraph:
    """Which graph does this table of edges describe? Return it, prepared for queries.

    Parameters
    ----------
    edges : pandas, Polars or PyArrow table, Arrow stream, (m, 2) array, or iterable of pairs
        Each row is a directed edge, and repeats count once. A row with one empty end adds the
        other node and no edge. A stream, such as a DuckDB relation, is read to its end.
    source, target : column name
        The columns of a table in which edges start and end.
    nodes : iterable of nodes, optional
        Nodes to include even if no edge has them.
    edge_attr : column name, list of names, or True for all the other columns, optional
        The columns of numbers to keep as attributes of the edges. An empty cell means that the
        edge lacks the attribute. To read any other column's attribute gives a warning.

    Returns
    -------
    ReachGraph
        Its nodes are plain Python values: first `nodes`, then the others as the rows first
        mention them. Floats that are all whole become integers.

    Raises
    ------
    TypeError
        If the columns hold kinds of id that never match, such as text and numbers; if a value
        can't be a node, or can't be told from another in Python; if the table is lazy; or if
        a column of `edge_attr` holds text, or anything else but real numbers.
    ValueError
        If a column is missing, or holds floats too large to be exact ids; or if there is an
        `edge_attr`, and a pair is in several rows.
    OverflowError
        If a column of `edge_attr` holds an integer that does not fit in int64.

    Warns
    -----
    UserWarning
        If two ids differ only as ``"a"`` and ``"a "`` do, ``"1"`` and ``"1.0"``, or ``1`` and
        ``"1"``, or only in Unicode normal form (NFC and NFD). They stay two nodes. Letter case is
        significant, and gets no warning.

    See Also
    --------
    prepare : Makes the same from a NetworkX graph or an adjacency matrix.
    networkx.from_pandas_edgelist : Makes a graph that you can change, with attributes of any type.

    Notes
    -----
    Times stay pandas's or NumPy's times. Two times are one node if they are the same moment.
    ``0.0`` and ``-0.0`` are one node. 0.1 in 32 bits and in 64 bits are two, with a warning.
    An empty or blank string is a node, also with a warning.

    Times with a zone never match times without one, so such columns raise TypeError. So do lists,
    and the nanoseconds of Polars. Floats are too large from 2**53, or from 2**24 for float32.
    A repeated column name raises ValueError.

    Decimals in a column of `edge_attr` become floats.

    A record array counts as a table. A column that you pass to a query, such as `has_paths`, is
    read by the same rules.

    Examples
    --------
    >>> import nx_direach as nxd
    >>> graph = nxd.from_edges([("app", "web"), ("web", "tls"), ("docs", None)])
    >>> graph, list(graph)
    (<ReachGraph with 4 nodes and 2 edges>, ['app', 'web', 'tls', 'docs'])
    """
    edges = read_stream(edges)
    first, second = edge_columns(edges, source, target)
    others = other_columns(edges, source, target)
    kept = {name: number_column(edges, name) for name in attribute_names(edge_attr, others)}
    # Encoding both columns at once halves the time for text.
    groups = [[first, second]] if are_alike(first.rows, second.rows) else [[first], [second]]
    readings = list(map(read, groups))
    # Pairs have no columns whose types could have been guessed differently.
    if not isinstance(first.rows, list):
        refuse_unmatched_kinds(readings)
    reading = merged(readings if nodes is None else [*readings, read([node_column(nodes)])])
    warn_of_lookalikes(reading)

    codes = reading.codes
    n, m = len(reading.values), len(codes[0])
    order, tails, heads = (np.empty(size, np.int32) for size in (n, m, m))
    listed = codes[2] if nodes is not None else np.empty(0, np.int32)
    m = _number(listed, codes[0], codes[1], np.full(n, EMPTY, np.int32), order, tails, heads)
    labels = _labels(reading, order)
    labels.column_types = _column_types(reading)
    if kept:
        is_edge = (codes[0] != EMPTY) & (codes[1] != EMPTY)
        kept = {name: numbers.take(is_edge) for name, numbers in kept.items()}
        remedy = combining_rows(first, [source, target], list(kept))
        successors, kept = numbered_edges(labels, tails[:m], heads[:m], kept, remedy)
    else:
        successors = Adjacency.from_edges(n, tails[:m], heads[:m]).without_repeats()
    attributes = Attributes(kept, frozenset(others).difference(kept))
    return reach_graph(labels, Digraph(successors), directed=True, attributes=attributes)


def _labels(reading: Reading, order: Array) -> Labels:
    """To make an object of each integer or text would take longer than most jobs on the graph."""
    if is_arrow_text(reading.values):
        return TextLabels(reading.values.take(as_arrow(order)))
    nodes = reading.nodes.take(order)
    if nodes.dtype.kind in "iu" and len(nodes):
        return label_integers(nodes)
    return (TimeLabels if reading.has_times() else label)(nodes.tolist())


def _column_types(reading: Reading) -> tuple[str, bytes] | None:
    """Pickled, so that a pickle of the graph loads where the table's library is missing."""
    ends = zip(reading.columns[:2], reading.codes, strict=False)
    # The type of an empty column is arbitrary, and floats may be integers beside an empty cell.
    filled = [column.rows for column, codes in ends if codes.max(initial=EMPTY) != EMPTY]
    filled = filled if len(reading.values) else [reading.columns[0].rows]
    filled = [rows for rows in filled if not holds_floats(rows)] or filled
    if not filled or (library := library_of(filled[0])) in (None, "numpy"):
        return None
    try:
        return str(library), pickle.dumps(list(map(value_type, filled)))
    except (pickle.PicklingError, AttributeError, TypeError):
        return None


@work_follows("listed", "sources")
@compiled_pass
def _number(
    listed: Int32s,
    sources: Int32s,
    targets: Int32s,
    id_of: Int32s,
    order: Int32s,
    tails: Int32s,
    heads: Int32s,
) -> int:
    """Give each code an id at its first mention, and list the whole edges; return how many.

    NumPy would sort the first mentions, and a large table would take up to 1.7x as long.
    """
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
