"""The two columns that hold the ends of the edges, in whatever form the edges come."""

from collections.abc import Hashable, Iterable, Mapping, Set, Sized
from importlib.util import find_spec
from itertools import chain
from os import PathLike
from reprlib import repr as abridged
from types import SimpleNamespace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_direach.inputs.from_matrix import matrix_kind
from nx_direach.inputs.tables.encoding import is_instance, library_of
from nx_direach.runtime.loading import load

# The method that reads a lazy table: Polars, Dask, DuckDB before 1.1, and an Arrow dataset or file.
_READERS = ("collect", "compute", "to_df", "to_table", "read_all")
_SHOWN = 20
_NAME_THE_ENDS = "Name two of them as source and target"
# By default pandas and PyArrow would take an id such as NA for an empty cell.
_AS_TEXT: dict[str | None, str] = {
    "pandas": 'pandas.read_csv(file, dtype=str, keep_default_na=False, na_values=[""])',
    "polars": "polars.read_csv(file, infer_schema_length=0)",
    "pyarrow": "pyarrow.csv.read_csv(file, convert_options=pyarrow.csv.ConvertOptions("
    'column_types=dict.fromkeys(names, "string"), strings_can_be_null=True, null_values=[""]))',
}


class Column(NamedTuple):
    """`name` is what messages call it."""

    name: str
    rows: Any


def read_stream(edges: Any) -> Any:
    """A table of the rows of an Arrow stream, such as a DuckDB relation. Or else `edges`."""
    is_stream = hasattr(type(edges), "__arrow_c_stream__")
    if not is_stream or library_of(edges) or _column_names(edges) is not None:
        return edges
    if find_spec("pyarrow"):
        # PyArrow passes an optional argument, which DuckDB 1.1.0 refuses.
        stream = SimpleNamespace(__arrow_c_stream__=lambda *_, **__: edges.__arrow_c_stream__())
        return load("pyarrow").RecordBatchReader.from_stream(stream).read_all()
    if find_spec("polars"):
        return load("polars").DataFrame(edges)
    raise ModuleNotFoundError(
        f"to read an Arrow stream ({type(edges).__name__}), install PyArrow or Polars",
        name="pyarrow",
    )


def edge_columns(edges: Any, source: Hashable, target: Hashable) -> tuple[Column, Column]:
    if _column_names(edges) is not None:
        return named_column(edges, source), named_column(edges, target)
    _refuse_other_kinds(edges)
    if (source, target) != ("source", "target"):
        raise TypeError(
            f"source and target name the columns of a table, but edges is of type "
            f"{type(edges).__name__}; leave them out, and pass (source, target) pairs"
        )
    # A flat array is read as a list, of which each item should be a pair.
    if isinstance(edges, np.ndarray) and edges.ndim != 1:
        if edges.shape[1:] != (2,):
            raise ValueError(
                f"an array of edges must have the shape (m, 2); got {edges.shape}. "
                "For an adjacency matrix, call prepare"
            )
        ends = np.asarray(edges) if isinstance(edges, np.matrix) else edges
        return Column("column 0", ends[:, 0]), Column("column 1", ends[:, 1])
    flat = list(chain.from_iterable(_checked_pairs(list(edges))))
    sources, targets = flat[::2], flat[1::2]
    return Column("the pairs' first place", sources), Column("the pairs' second place", targets)


def other_columns(edges: Any, source: Hashable, target: Hashable) -> list[Hashable]:
    return [name for name in _column_names(edges) or () if name not in (source, target)]


def node_column(nodes: Any) -> Column:
    if not isinstance(nodes, Iterable) or isinstance(nodes, str | bytes):
        raise TypeError(f"nodes must be an iterable of nodes; got {abridged(nodes)}")
    if len(shape := getattr(nodes, "shape", (0,))) != 1:
        raise ValueError(f"nodes must be one column; got shape {shape}")
    return Column("nodes", nodes if library_of(nodes) else list(nodes))


def reading_as_text(column: Column) -> str:
    """The call that reads a CSV file with no id changed, in the library of `column`."""
    return _AS_TEXT.get(library_of(column.rows), _AS_TEXT["pandas"])


def _column_names(table: Any) -> list[Hashable] | None:
    if is_instance(table, "pandas", "DataFrame") or is_instance(table, "polars", "DataFrame"):
        return list(table.columns)
    if is_instance(table, "pyarrow", "Table", "RecordBatch"):
        return table.schema.names
    if isinstance(table, np.ndarray) and table.dtype.names and table.ndim == 1:
        return list(table.dtype.names)
    return None


def named_column(table: Any, name: Hashable, advice: str = _NAME_THE_ENDS) -> Column:
    if (names := _column_names(table)) is None:
        raise TypeError(
            f"edge_attr names the columns of a table, but edges is of type {type(table).__name__}. "
            "Make a table of the edges and their numbers"
        )
    if not isinstance(name, Hashable) or library_of(name):
        raise TypeError(f"source and target must each name a column; got a {type(name).__name__}")
    if names.count(name) > 1:
        raise ValueError(f"the table has {names.count(name)} columns named {name!r}")
    if name not in names:
        shown = ", ".join(map(repr, names[:_SHOWN])) + (", ..." if len(names) > _SHOWN else "")
        is_index = name is not None and name in getattr(getattr(table, "index", 0), "names", ())
        raise ValueError(
            f"the table has no column {name!r}; its columns are {shown or 'none'}. "
            + ("Call reset_index() first" if is_index else advice)
        )
    return Column(f"column {name!r}", table[name])


def _refuse_other_kinds(edges: Any) -> None:
    kind = type(edges).__name__
    if isinstance(edges, nx.Graph) or matrix_kind(edges) in ("scipy", "graphblas"):
        raise TypeError(f"edges is a graph already ({kind}); call prepare on it")
    for method in _READERS:
        if hasattr(type(edges), method):
            raise TypeError(f"edges is a lazy table ({kind}); call its {method}() first")
    if isinstance(edges, str | bytes | PathLike):
        advice = ". Read a file into a table first"
    elif isinstance(edges, Mapping) and not isinstance(edges, Set):  # G.edges is both
        advice = ". Make a table of a dict of columns, or an nx.DiGraph of a dict of neighbours"
    elif not isinstance(edges, Iterable) or hasattr(type(edges), "columns"):
        advice = ""
    else:
        return
    raise TypeError(
        "edges must be a pandas, Polars or PyArrow table, an (m, 2) array or an iterable of pairs; "
        f"got {kind}{advice}"
    )


def _checked_pairs(pairs: list[Any]) -> list[Any]:
    """Checking each type once, and not each pair, saves a third of the time to read a list."""
    wrong_kinds = {
        kind
        for kind in set(map(type, pairs))
        if issubclass(kind, str | bytes | Mapping | Set) or not issubclass(kind, Sized)
    }
    if wrong_kinds or set(map(len, pairs)) - {2}:
        place, wrong = next(
            (place, pair)
            for place, pair in enumerate(pairs)
            if type(pair) in wrong_kinds or len(pair) != 2
        )
        error = TypeError if type(wrong) in wrong_kinds else ValueError
        raise error(f"each edge must be a (source, target) pair; edge {place} is {abridged(wrong)}")
    return pairs
