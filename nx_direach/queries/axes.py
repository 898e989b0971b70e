"""The rows and columns of a question about many sources."""

from typing import Any

from nx_direach.blocks.block import Targets
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import Labels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.queries.arguments import distinct, node_ids
from nx_direach.results.rows import Axis
from nx_direach.runtime.keeper import kept_function


def rows_and_columns(graph: ReachGraph, sources: Any, targets: Any) -> tuple[Array, Targets | None]:
    rows = node_ids(graph, sources, "source")
    rows = rows if sources is None else distinct(rows)
    return rows, None if targets is None else Targets(distinct(node_ids(graph, targets, "target")))


def axes(labels: Labels, rows: Array, columns: Targets | None) -> tuple[Axis, Axis]:
    return Axis(labels, rows), Axis(labels) if columns is None else _target_axis(columns, labels)


@kept_function
def _target_axis(targets: Targets, labels: Labels) -> Axis:
    return Axis(labels, targets.ids)
