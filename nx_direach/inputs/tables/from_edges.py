"""A prepared graph from a table of edges."""

import pickle
from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import label
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.tables.columns import edge_columns, node_column
from nx_direach.inputs.tables.doubts import refuse_unmatched_kinds, warn_of_lookalikes
from nx_direach.inputs.tables.encoding import EMPTY, are_alike, holds_floats, library_of, value_type
from nx_direach.inputs.tables.times import TimeLabels
from nx_direach.inputs.tables.values import Reading, merged, read
from nx_direach.runtime.compiler import compiled_pass
from nx_direach.runtime.signatures import Int32s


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
        If the columns hold kinds of id that never match, such as text and numbers; if a value
        can't be a node, or can't be told from another in Python; or if the table is lazy.
    ValueError
        If a column is missing, or holds floats too large to be exact ids.

    Warns
    -----
    UserWarning
        If two ids differ only as ``"a"`` and ``"a "`` do, ``"1"`` and ``"1.0"``, or ``1`` and
        ``"1"``. They stay two nodes. Letter case is significant, and gets no warning.

    Examples
    --------
    >>> import nx_direach as nxd
    >>> graph = nxd.from_edges([("app", "web"), ("web", "tls"), ("docs", None)])
    >>> graph, list(graph)
    (<ReachGraph with 4 nodes and 2 edges>, ['app', 'web', 'tls', 'docs'])
    """
    first, second = edge_columns(edges, source, target)
    groups = [[first, second]] if are_alike(first.rows, second.rows) else [[first], [second]]
    readings = list(map(read, groups))
    # Pairs have no columns whose types could have been guessed differently.
    if not isinstance(first.rows, list):
        refuse_unmatched_kinds(readings)
    reading = merged(readings if nodes is None else [*readings, read([node_column(nodes)])])
    warn_of_lookalikes(reading)

    codes = reading.codes
    n, m = len(reading.nodes), len(codes[0])
    order, tails, heads = (np.empty(size, np.int32) for size in (n, m, m))
    listed = codes[2] if nodes is not None else np.empty(0, np.int32)
    m = _number(listed, codes[0], codes[1], np.full(n, EMPTY, np.int32), order, tails, heads)
    successors = Adjacency.from_edges(n, tails[:m], heads[:m]).without_repeats()
    labels = (TimeLabels if reading.has_times() else label)(reading.nodes[order].tolist())
    labels.column_types = _column_types(reading)
    return ReachGraph(labels, Digraph(successors), directed=True)


def _column_types(reading: Reading) -> tuple[str, bytes] | None:
    """Pickled, so that a pickle of the graph loads where the table's library is missing."""
    ends = zip(reading.columns[:2], reading.codes, strict=False)
    # The type of an empty column is arbitrary, and floats may be integers beside an empty cell.
    filled = [column.rows for column, codes in ends if codes.max(initial=EMPTY) != EMPTY]
    filled = filled if len(reading.nodes) else [reading.columns[0].rows]
    filled = [rows for rows in filled if not holds_floats(rows)] or filled
    if not filled or (library := library_of(filled[0])) in (None, "numpy"):
        return None
    try:
        return str(library), pickle.dumps(list(map(value_type, filled)))
    except (pickle.PicklingError, AttributeError, TypeError):
        return None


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
