"""All of a graph's nodes as one plain column of pandas, Polars or Arrow, with no value changed.

The column has the type of the table that the graph came from, so that the two can be joined.
Unless `as_given`, numbers take 64 bits instead, and a bare offset becomes UTC: Polars can't read
a file that has one.
"""

import pickle
from contextlib import suppress
from decimal import Decimal
from typing import Any
from uuid import UUID

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import Labels, node_types
from nx_direach.inputs.tables.arrow_arrays import as_arrow, text_as_arrow, text_from_arrow
from nx_direach.inputs.tables.encoding import objects
from nx_direach.inputs.tables.text_labels import TextLabels
from nx_direach.inputs.tables.times import DATES, ZONED_TIMES
from nx_direach.results.node_arrays import (
    are_all,
    are_integers,
    is_text,
    numbers,
    times,
)
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.loading import load

_FAILURES = (NotImplementedError, OverflowError, TypeError, ValueError)
# The most that Polars and DuckDB read.
_DECIMAL_DIGITS = 38


def given_types(labels: Labels, library: str) -> list[Any]:
    """The types of the columns that the nodes came from, if those were of this library."""
    source, pickled = labels.column_types or (None, b"")
    return pickle.loads(pickled) if source == library else []


@cached_function
def pandas_column(labels: Labels, as_given: bool) -> Any:
    column = _pandas_values(labels)
    for kind in _preferred_types(labels, "pandas", as_given):
        # On the way to Parquet, objects would lose their nanoseconds, or overflow a signed integer.
        is_fragile = "[ns" in str(column.dtype) or column.dtype == np.uint64
        if kind == column.dtype or (kind == np.dtype(object) and is_fragile):
            break
        if kind == np.dtype(object):
            return load("pandas").Series(objects(labels.all()), dtype=object)
        with suppress(*_FAILURES), np.errstate(all="ignore"):
            if _are_equal(cast := column.astype(kind), column):
                cast.array.take(np.arange(min(labels.n, 1)))  # not every type can be gathered
                return cast
    return column


@cached_function
def polars_column(labels: Labels, as_given: bool) -> Any:
    pl, column = load("polars"), polars_values(labels)
    for kind in _preferred_types(labels, "polars", as_given):
        with suppress(pl.exceptions.PolarsError, *_FAILURES):
            is_plain = kind not in (pl.Categorical, pl.Enum, pl.Object)
            if is_plain and (cast := column.cast(kind)).cast(column.dtype).equals(column):
                return cast
    return column


@cached_function
def arrow_column(labels: Labels, as_given: bool) -> Any:
    column = arrow_values(labels)
    for kind in _preferred_types(labels, "pyarrow", as_given):
        if kind == column.type:
            break
        with suppress(*_FAILURES):
            if (cast := column.cast(kind)).cast(column.type).equals(column):
                cast.take(as_arrow(np.arange(min(labels.n, 1))))  # not every type can be gathered
                return cast
    return column


def polars_values(labels: Labels, ids: Array | None = None) -> Any:
    """All nodes; or those with these `ids`, if the nodes are text."""
    pl = load("polars")
    with suppress(pl.exceptions.PolarsError, *_FAILURES):
        if is_text(labels):
            return pl.Series(_texts(labels, ids), dtype=pl.String)
        if (values := numbers(labels)) is not None:
            return pl.Series(values)
        nodes: list[Any] = labels.all()
        if found := times(labels):
            column = pl.Series(found.values)
            if found.kind == ZONED_TIMES:
                return column.dt.replace_time_zone("UTC").dt.convert_time_zone(found.zone or "UTC")
            return column
        if are_all(labels, UUID):  # as Polars itself reads them
            return pl.Series([node.bytes for node in nodes])
        if (scale := _decimal_scale(labels, nodes)) is not None:
            digits = pl.Series([f"{Decimal(node):f}" for node in nodes])
            return digits.cast(pl.Decimal(_DECIMAL_DIGITS, scale))
        if node_types(labels) == {int, float} and list(map(float, nodes)) == nodes:
            return pl.Series(list(map(float, nodes)))
        # Polars may panic at a mixture of types, or at tuples that hold one.
        if len(node_types(labels)) == 1 and not are_all(labels, tuple, frozenset, Decimal):
            values = pl.Series(nodes)
            if values.dtype != pl.Object and values.to_list() == nodes:
                return values
    raise _unfit(labels, "Polars")


def arrow_values(labels: Labels, ids: Array | None = None) -> Any:
    """All nodes; or those with these `ids`, if the nodes are text."""
    pa = load("pyarrow")
    with suppress(*_FAILURES):
        if is_text(labels):
            texts = _texts(labels, ids)
            texts = text_as_arrow(texts) if isinstance(texts, list) else texts
            return texts.cast(pa.string()) if texts.buffers()[2].size < 2**31 else texts
        if isinstance(values := numbers(labels), np.ndarray):
            return as_arrow(values)
        nodes: list[Any] = labels.all()
        if found := times(labels):
            column = pa.array(found.values)
            if found.kind == ZONED_TIMES:
                return column.cast(pa.timestamp(column.type.unit, found.zone or "UTC"))
            return column
        if are_all(labels, UUID):
            kind = pa.uuid() if hasattr(pa, "uuid") else pa.binary(16)  # from PyArrow 18
            return pa.array([node.bytes for node in nodes], kind)
        if (scale := _decimal_scale(labels, nodes)) is not None:
            return pa.array(list(map(Decimal, nodes)), pa.decimal128(_DECIMAL_DIGITS, scale))
        if (values := pa.array(nodes)).to_pylist() == nodes:
            return values
    raise _unfit(labels, "Arrow")


def pandas_text(labels: Labels, ids: Array | None = None) -> Any:
    """All nodes, which are text, or those with these `ids`."""
    pd, texts = load("pandas"), _texts(labels, ids)
    if not isinstance(texts, list):
        kind = pd.Series(dtype=str).dtype  # before pandas 3, object
        if hasattr(kind, "__from_arrow__"):
            return pd.Series(kind.__from_arrow__(texts))
        texts = text_from_arrow(texts)
    if node_types(labels) <= {str}:
        with suppress(UnicodeError):  # as in a file name that is not UTF-8
            return pd.Series(texts, dtype=str)
    return pd.Series(texts, dtype=object)


def _texts(labels: Labels, ids: Array | None) -> Any:
    """In an Arrow array if the labels have one, and otherwise in a list."""
    if isinstance(labels, TextLabels):
        return labels.texts if ids is None else labels.texts.take(as_arrow(ids))
    return labels.all() if ids is None else labels.take(ids)


def _pandas_values(labels: Labels) -> Any:
    pd = load("pandas")
    if (values := numbers(labels)) is not None:
        return pd.Series(values)
    if (found := times(labels)) and found.kind != DATES:
        column = pd.Series(found.values)
        if found.kind == ZONED_TIMES:
            return column.dt.tz_localize("UTC").dt.tz_convert(found.zone or "UTC")
        return column
    if is_text(labels):
        return pandas_text(labels)
    return pd.Series(objects(found.values.tolist() if found else labels.all()), dtype=object)


def _are_equal(cast: Any, column: Any) -> bool:
    """Whether a cast in pandas has changed no value. Lists are slow, but trust no library."""
    if cast.dtype.kind in "iu" and column.dtype.kind in "iu":
        return np.array_equal(cast.to_numpy(), column.to_numpy())
    return cast.dtype.type is column.dtype.type is str or cast.tolist() == column.tolist()


def _preferred_types(labels: Labels, library: str, as_given: bool) -> list[Any]:
    found = times(labels)
    has_bare_offset = found and found.kind == ZONED_TIMES and not found.zone
    if as_given or not (are_integers(labels) or has_bare_offset):
        return given_types(labels, library)
    return []


def _decimal_scale(labels: Labels, nodes: list[Any]) -> int | None:
    """The digits after the point, if decimals hold the nodes. Parquet has no wider integers."""
    if not node_types(labels) <= {Decimal, int}:
        return None
    decimals = list(map(Decimal, nodes))
    if not all(map(Decimal.is_finite, decimals)):
        return None
    scale = max(0, *(-int(number.as_tuple().exponent) for number in decimals))
    whole_digits = max(0, *(number.adjusted() + 1 for number in decimals))
    return scale if whole_digits + scale <= _DECIMAL_DIGITS else None


def _unfit(labels: Labels, library: str) -> TypeError:
    kinds = " and ".join(sorted({kind.__name__ for kind in node_types(labels)}))
    limit = " but not all valid Unicode" if is_text(labels) else ""
    return TypeError(
        f"no {library} column can hold this graph's nodes, which are of type {kinds}{limit}. "
        "Call to_pandas(), or name the nodes all by strings or all by 64-bit integers"
    )
