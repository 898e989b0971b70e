"""The ids of the nodes in a column of a table."""

from typing import Any

from nx_direach.graph.adjacency import Array
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.tables.encoding import EMPTY, encode, is_categorical
from nx_direach.queries.arguments import node_ids


def column_ids(graph: ReachGraph, column: Any, role: str) -> Array:
    """An id for each row of a column or any iterable. An empty cell is an unknown node."""
    if is_categorical(column):
        codes, values = encode(column)
        return node_ids(graph, values.tolist() + [None] * (EMPTY in codes), role)[codes]
    return node_ids(graph, column, role)
