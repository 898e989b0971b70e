"""A prepared graph as a pandas, Polars or Arrow table, with a row for each edge."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.options import Plan
from nx_direach.graph.attributes import EdgeNumbers
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.tables.arrow_arrays import as_arrow
from nx_direach.results import tables
from nx_direach.results.pair_list import ListedPairs
from nx_direach.runtime import settings
from nx_direach.runtime.loading import load

# A number and its mark, and their copies in the table.
_NUMBER_BYTES = 18
_NO_SEARCH = Plan("bfs", "the edges themselves")


def to_pandas(graph: ReachGraph) -> Any:
    pairs, columns = _pairs_and_numbers(graph)
    table = tables.to_pandas(pairs, graph.labels, is_block=False, categorical=False)
    for name, (values, is_present) in columns.items():
        if is_present.all():
            table[name] = values
        elif values.dtype.kind == "f":
            table[name] = np.where(is_present, values, np.nan)
        else:
            table[name] = load("pandas").arrays.IntegerArray(values, ~is_present)
    return table


def to_polars(graph: ReachGraph) -> Any:
    pairs, columns = _pairs_and_numbers(graph)
    return tables.to_polars(pairs, graph.labels, categorical=False).with_columns(
        load("polars").Series(str(name), values).scatter(np.flatnonzero(~is_present), None)
        for name, (values, is_present) in columns.items()
    )


def to_arrow(graph: ReachGraph) -> Any:
    pairs, columns = _pairs_and_numbers(graph)
    table = tables.to_arrow(pairs, graph.labels, categorical=False)
    for name, (values, is_present) in columns.items():
        is_full = is_present.all()
        column = as_arrow(values) if is_full else load("pyarrow").array(values, mask=~is_present)
        table = table.append_column(str(name), column)
    return table


def _pairs_and_numbers(graph: ReachGraph) -> tuple[ListedPairs, Mapping[Hashable, EdgeNumbers]]:
    """The edges in the order of ``graph.edges``. The numbers are copies, for the table to own."""
    kept, edges = graph.attributes.kept, graph.digraph.successors
    if clashes := kept.keys() & {"source", "target"}:
        raise ValueError(
            f"the edge attribute {clashes.pop()!r} has the name of one of the table's columns of "
            "nodes; give it another name before the graph is prepared"
        )
    answer = Answer([], len(graph), False, _NO_SEARCH, "List them one by one with graph.edges")
    answer.require_pairs(edges.m, 8 + _NUMBER_BYTES * len(kept), settings.max_memory())
    tails, heads = edges.tails(), edges.indices
    wanted = (tails <= heads) | graph.directed
    pairs = ListedPairs(answer, tails[wanted], heads[wanted], include_source=True)
    return pairs, graph.attributes.take(wanted).kept
