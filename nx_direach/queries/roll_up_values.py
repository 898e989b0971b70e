"""The values that a caller gives for nodes: in a mapping, a table, an array or an attribute."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import compress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import MISSING
from nx_direach.graph.reach_graph import ReachGraph, is_live
from nx_direach.inputs.tables.cells import as_list, encode_values, flattened
from nx_direach.inputs.tables.columns import Column, read_stream
from nx_direach.inputs.tables.encoding import (
    EMPTY,
    declared_ranks,
    holds_objects,
    is_instance,
    library_of,
    objects,
    recoded,
)
from nx_direach.inputs.tables.lookalikes import warn_of_lookalikes
from nx_direach.inputs.tables.missing import is_missing
from nx_direach.inputs.tables.values import Reading
from nx_direach.queries.arguments import column_ids
from nx_direach.queries.nodes import is_sparse, sparse_entries
from nx_direach.runtime.loading import load
from nx_direach.runtime.warning import warn

_FLOATS = {float, np.float64, np.float32}


class NodeValues(NamedTuple):
    """The node ``ids[i]`` has the value ``values[codes[i]]``. None of the values is missing.

    Ordered categories compare as their `ranks` do, one for each of the values. `name` is what
    messages call the values.
    """

    ids: Array
    codes: Array
    values: Array
    ranks: Array | None
    name: str


def read_values(G: Any, graph: ReachGraph, values: Any, how: str, argument: str) -> NodeValues:
    """For ``"distinct"``, a collection stands for its items, and equal values have one code.

    `argument` is the name by which the caller passed the values.
    """
    (ids, (name, column)), distinct = _ids_and_column(G, graph, values, argument), how == "distinct"
    if how == "sum" and holds_objects(column):  # 5 equals 5.0, but they give sums of two types
        column = as_list(column)
    if distinct:
        ids, column = flattened(ids, column)
    if isinstance(column, list) and not distinct:
        codes, found = np.arange(len(column), dtype=np.int32), _as_array(column)
    else:
        try:
            codes, found = encode_values(column)
        except TypeError as error:
            raise TypeError(
                f"{name} holds something that can't serve as a value: {error}"
            ) from None
    if not (is_present := _are_present(found)).all():
        codes = recoded(codes, np.where(is_present, is_present.cumsum() - 1, EMPTY))
        found = found[is_present]
    filled = codes != EMPTY
    ids, codes, ranks = ids[filled], codes[filled], None
    if how in ("min", "max") and (row_ranks := declared_ranks(column)) is not None:
        ranks = np.empty(len(found), np.int64)
        ranks[codes] = row_ranks[filled]
    if distinct and found.dtype == object:
        reading = Reading([Column(name, column)], [codes], found, set(map(type, found)))
        warn_of_lookalikes(reading, "value")
    return NodeValues(ids, codes, found, ranks, name)


def _ids_and_column(G: Any, graph: ReachGraph, values: Any, argument: str) -> tuple[Array, Column]:
    if isinstance(values, str):
        column = Column(f"attribute {values!r}", _attribute(G, values, argument))
        return np.arange(len(graph), dtype=np.int32), column
    if isinstance(values, np.ndarray) or is_sparse(values):
        ids, rows = _by_position(graph, values, argument)
        return ids, Column(argument, rows)
    nodes, column = _nodes_and_column(read_stream(values), argument)
    with suppress(nx.NodeNotFound):
        return column_ids(graph, nodes, "node"), column
    pairs = zip(as_list(nodes), as_list(column.rows), strict=True)
    is_kept = [not (_is_empty(node) and _is_empty(value)) for node, value in pairs]
    try:
        ids = column_ids(graph, _filtered(nodes, is_kept), "node")
    except nx.NodeNotFound as error:
        add = "with add_nodes_from" if is_live(G) else "with nodes= in from_edges"
        raise nx.NodeNotFound(
            f"{error}\nA node that is in no edge must be added to the graph, {add}. "
            f"Or leave it out of {argument}."
        ) from None
    return ids, Column(column.name, _filtered(column.rows, is_kept))


def _by_position(graph: ReachGraph, vector: Any, argument: str) -> tuple[Array, Array]:
    if vector.shape != (len(graph),):
        raise ValueError(
            f"an array of {argument} must have one for each of the {len(graph):,} nodes, in the "
            f"graph's order; got shape {vector.shape}"
        )
    ids = np.arange(len(graph), dtype=np.int32)
    if len(graph) and 0 in graph and len(graph) - 1 in graph:
        places = graph.labels.find_all(ids)
        if MISSING not in places and (places != ids).any():
            warn(
                f"an array of {argument} is read in the order of list(G), but the nodes are not "
                f"0, 1, 2, ... in that order. If position i means the node i, pass "
                f"dict(enumerate({argument})); if not, dict(zip(G, {argument}))"
            )
    if isinstance(vector, np.ndarray):
        return ids, vector
    places, entries = sparse_entries(vector)
    return ids[places], entries


def _nodes_and_column(values: Any, argument: str) -> tuple[Any, Column]:
    if isinstance(values, Mapping):
        return list(values), Column(argument, list(values.values()))
    if is_instance(values, "pandas", "Series"):
        name = argument if values.name is None else f"column {values.name!r}"
        return values.index.to_flat_index(), Column(name, values)
    columns = _named_columns(values, argument)
    if len(columns) != 2:
        raise ValueError(
            f"a table of {argument} must have two columns, node and value; got {len(columns)}. "
            "Select those two, in that order"
        )
    (_, nodes), (name, rows) = columns
    return nodes, Column(f"column {name!r}", rows)


def _is_empty(cell: Any) -> bool:
    """Python's and PyArrow's CSV readers give an empty cell as the empty string."""
    return not cell.strip() if isinstance(cell, str) else is_missing(cell)


def _filtered(column: Any, is_kept: list[bool]) -> Any:
    if isinstance(column, list):
        return list(compress(column, is_kept))
    if library_of(column) == "pyarrow":
        # Arrow can slice a column of any type, but it can't filter its views of text.
        whole = load("pyarrow").chunked_array(getattr(column, "chunks", [column]), column.type)
        runs = np.flatnonzero(np.diff([False, *is_kept, False])).reshape(-1, 2).tolist()
        chunks = [chunk for start, stop in runs for chunk in whole[start:stop].chunks]
        return load("pyarrow").chunked_array(chunks, column.type)
    return column[is_kept] if library_of(column) == "pandas" else column.filter(is_kept)


def _attribute(G: Any, name: str, argument: str) -> list[Any]:
    if not is_live(G):
        raise TypeError(
            f"{argument} names the node attribute {name!r}, but only a NetworkX graph has "
            "attributes on its nodes, and only until it is prepared. Pass a mapping from "
            f"node to value, such as nx.get_node_attributes(G, {name!r}) of the original"
        )
    if len(G) and not any(name in data for data in G.nodes.values()):
        warn(f"no node has the attribute {name!r}, so all {argument} are missing")
    return [value for _, value in G.nodes(data=name)]


def _named_columns(table: Any, argument: str) -> list[tuple[Any, Any]]:
    if is_instance(table, "pandas", "DataFrame"):
        return list(table.items())
    if is_instance(table, "polars", "DataFrame"):
        return list(table.to_dict().items())
    if is_instance(table, "pyarrow", "Table", "RecordBatch"):
        return list(zip(table.schema.names, table.columns, strict=True))
    raise TypeError(
        f"{argument} must be a mapping from node to value, a pandas Series indexed by node, a "
        "table with the two columns node and value, a NumPy array in the order of the nodes, or "
        f"an attribute's name; got {type(table).__name__}"
    )


def _as_array(values: list[Any]) -> Array:
    """Numbers of one kind become a typed array, which makes a roll-up 2x to 4x as fast."""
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
