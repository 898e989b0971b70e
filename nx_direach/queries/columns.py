"""The ids of the nodes in a column of a table."""

from typing import Any

from nx_direach.graph.adjacency import Array
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.tables.encoding import is_categorical
from nx_direach.inputs.tables.values import read_one
from nx_direach.queries.arguments import node_ids


def column_ids(graph: ReachGraph, column: Any, role: str) -> Array:
    """An id for each row of a column or any iterable. An empty cell is an unknown node."""
    if not is_categorical(column):
        return node_ids(graph, column, role)
    nodes, codes = read_one(column, f"{role}s")
    return node_ids(graph, nodes, role)[codes]
