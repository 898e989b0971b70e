"""The values that a caller gives for nodes: in a mapping, a Series, a table or an attribute."""

from collections.abc import Mapping
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.tables.encoding import (
    EMPTY,
    declared_ranks,
    encode,
    holds_objects,
    is_instance,
    objects,
    recoded,
)
from nx_direach.inputs.tables.missing import is_missing
from nx_direach.queries.arguments import node_ids
from nx_direach.queries.columns import column_ids
from nx_direach.runtime.notices import warn

_COLLECTIONS = (set, frozenset, list, np.ndarray)
_FLOATS = {float, np.float64, np.float32}


class NodeValues(NamedTuple):
    """The node ``ids[i]`` has the value ``values[codes[i]]``. None of the values is missing.

    Ordered categories compare as their `ranks` do, one for each of the values.
    """

    ids: Array
    codes: Array
    values: Array
    ranks: Array | None


def read_values(G: Any, graph: ReachGraph, values: Any, how: str) -> NodeValues:
    """For ``"distinct"``, a set or list stands for its items, and equal values have one code."""
    (ids, column), distinct = _ids_and_column(G, graph, values), how == "distinct"
    if how == "sum" and holds_objects(column):  # 5 equals 5.0, but they give sums of two types
        column = _as_list(column)
    if distinct and _may_hold_collections(column):
        ids, column = _flattened(ids, _as_list(column))
    if isinstance(column, list) and not distinct:
        codes, found = np.arange(len(column), dtype=np.int32), _as_array(column)
    else:
        try:
            codes, found = encode(column)
        except TypeError as error:
            raise TypeError(f"values holds something that can't be rolled up: {error}") from None
    if not (is_present := _are_present(found)).all():
        codes = recoded(codes, np.where(is_present, is_present.cumsum() - 1, EMPTY))
        found = found[is_present]
    filled = codes != EMPTY if codes.min(initial=0) == EMPTY else slice(None)
    ids, codes, ranks = ids[filled], codes[filled], None
    if how in ("min", "max") and (row_ranks := declared_ranks(column)) is not None:
        ranks = np.empty(len(found), np.int64)
        ranks[codes] = row_ranks[filled]
    return NodeValues(ids, codes, found, ranks)


def _ids_and_column(G: Any, graph: ReachGraph, values: Any) -> tuple[Array, Any]:
    if isinstance(values, str):
        return np.arange(len(graph), dtype=np.int32), _attribute(G, values)
    if isinstance(values, Mapping):
        return node_ids(graph, list(values), "node"), list(values.values())
    if is_instance(values, "pandas", "Series"):
        return column_ids(graph, values.index.to_flat_index(), "node"), values
    columns = _columns_of(values)
    if len(columns) != 2:
        raise ValueError(
            f"a table of values must have two columns, node and value; got {len(columns)}. "
            "Select those two, in that order"
        )
    return column_ids(graph, columns[0], "node"), columns[1]


def _attribute(G: Any, name: str) -> list[Any]:
    if not isinstance(G, nx.Graph):
        raise TypeError(
            f"values names the node attribute {name!r}, but only a NetworkX graph has attributes. "
            "Pass a mapping from node to value"
        )
    if len(G) and not any(name in data for data in G.nodes.values()):
        warn(f"no node has the attribute {name!r}, so there is nothing to roll up")
    return [value for _, value in G.nodes(data=name)]


def _columns_of(table: Any) -> list[Any]:
    if is_instance(table, "pandas", "DataFrame"):
        return [column for _, column in table.items()]
    if is_instance(table, "polars", "DataFrame"):
        return table.get_columns()
    if is_instance(table, "pyarrow", "Table", "RecordBatch"):
        return table.columns
    raise TypeError(
        "values must be a mapping from node to value, a pandas Series indexed by node, a table "
        f"with the two columns node and value, or an attribute's name; got {type(table).__name__}"
    )


def _may_hold_collections(column: Any) -> bool:
    """A column of any other type keeps to its library's faster encoder."""
    if isinstance(column, list):
        return True
    kind = str(column.dtype if hasattr(column, "dtype") else column.type).lower()
    return kind == "object" or "list" in kind or kind.startswith("array")


def _as_list(column: Any) -> list[Any]:
    if isinstance(column, list):
        return column
    return column.to_pylist() if hasattr(column, "to_pylist") else column.to_list()


def _flattened(ids: Array, cells: list[Any]) -> tuple[Array, list[Any]]:
    if not any(issubclass(kind, _COLLECTIONS) for kind in set(map(type, cells))):
        return ids, cells
    groups = [cell if isinstance(cell, _COLLECTIONS) else (cell,) for cell in cells]
    return ids.repeat(list(map(len, groups))), list(chain.from_iterable(groups))


def _as_array(values: list[Any]) -> Array:
    """Numbers of one kind become a typed array; anything else stays as it is."""
    kinds = set(map(type, values))
    if kinds <= _FLOATS:
        return np.fromiter(values, np.float64 if values else np.int64, len(values))
    if kinds <= {int, np.int64}:
        try:
            return np.fromiter(values, np.int64, len(values))
        except OverflowError:
            pass
    return objects(values)


def _are_present(values: Array) -> Array:
    if values.dtype != object:
        return values == values
    return ~np.fromiter(map(is_missing, values.tolist()), bool, len(values))
