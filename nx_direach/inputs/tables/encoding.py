"""Columns as integer codes, mostly by the hash tables of whichever library holds them.

A library that is not loaded can't have made a column, so none is imported to check a type.
"""

import sys
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from importlib.util import find_spec
from itertools import count, groupby
from typing import Any, NamedTuple

import numpy as np

from nx_direach.graph.adjacency import MAX_NODES, Array, as_ids, check_node_count
from nx_direach.inputs.tables.arrow_arrays import (
    MANY_STRINGS,
    as_arrow,
    empty_cells,
    from_arrow,
    text_from_arrow,
)
from nx_direach.inputs.tables.text_codes import encode_text
from nx_direach.runtime.loading import kernels_work, load

EMPTY = -1

# Integers that lie this close are marked in an array. To hash or sort them takes 3x as long.
_MAX_SPAN_PER_ROW = 8
# Those that NumPy has too.
_POLARS_INTEGERS = {f"{kind}{bits}" for kind in ("Int", "UInt") for bits in (8, 16, 32, 64)}
_TOO_FINE = "Python's times have no nanoseconds, and no years beyond 9999; cast them to integers"


class TooFineError(TypeError):
    """A column of times that Python's own types can't hold."""


class Encoded(NamedTuple):
    """Row `i` holds ``values[codes[i]]``, or nothing if its code is EMPTY.

    Every value is used. Those in an array of numbers are distinct, and may include NaN.
    """

    codes: Array
    values: Any


def is_instance(value: Any, library: str, *classes: str) -> bool:
    module = sys.modules.get(library)
    return isinstance(value, tuple(getattr(module, name, ()) for name in classes))


def library_of(column: Any) -> str | None:
    for library, *classes in (
        ("pandas", "Series", "Index", "Categorical"),
        ("polars", "Series"),
        ("pyarrow", "Array", "ChunkedArray"),
        ("numpy", "ndarray"),
    ):
        if is_instance(column, library, *classes):
            return library
    return None


def is_categorical(column: Any) -> bool:
    match library_of(column):
        case "pandas":
            return is_instance(column.dtype, "pandas", "CategoricalDtype")
        case "polars":
            return is_instance(column.dtype, "polars", "Categorical", "Enum")
        case "pyarrow":
            return is_instance(column.type, "pyarrow", "DictionaryType")
    return False


def declared_ranks(column: Any) -> Array | None:
    """The place of each row's category, if the categories have an order of their own."""
    if is_instance(getattr(column, "dtype", None), "pandas", "ArrowDtype"):
        column = sys.modules["pyarrow"].array(column)
    if not is_categorical(column):
        return None
    match library_of(column):
        case "pandas" if column.dtype.ordered:
            return column.cat.codes.to_numpy()
        case "polars" if is_instance(column.dtype, "polars", "Enum"):
            return column.to_physical().fill_null(0).to_numpy()
        case "pyarrow" if column.type.ordered:
            whole = column.combine_chunks() if hasattr(column, "chunks") else column
            return whole.indices.fill_null(0).to_numpy()
    return None


def value_type(column: Any) -> Any:
    """The type of a column's values, in its own library. Polars's categories count as types."""
    if library_of(column) == "pyarrow":
        return column.type.value_type if is_categorical(column) else column.type
    if is_instance(column.dtype, "pandas", "CategoricalDtype"):
        return column.dtype.categories.dtype
    return column.dtype


def holds_floats(column: Any) -> bool:
    name = str(value_type(column)).lower() if library_of(column) else ""
    return name.startswith(("float", "double", "halffloat"))


def holds_objects(column: Any) -> bool:
    """Whether it is Python that tells the column's values apart."""
    return not library_of(column) or str(getattr(column, "dtype", "")).lower() == "object"


def are_alike(first: Any, second: Any) -> bool:
    """Whether two columns of a table can be joined end to end with no value changing."""
    if is_categorical(first) or is_categorical(second):
        return False
    if library_of(first) == "pyarrow":
        return first.type == second.type
    return getattr(first, "dtype", None) == getattr(second, "dtype", None)


def encode(*columns: Any) -> Encoded:
    """One column, or several that are alike, end to end. Unhashable values raise TypeError."""
    codes, values = encode_keeping_text(*columns)
    return Encoded(codes, as_numpy(values))


def encode_keeping_text(*columns: Any) -> Encoded:
    """The same, but values that are text may come as an Arrow array of large strings."""
    encoders: dict[str | None, Callable[[Any], tuple[Array, Any]]] = {
        "pandas": _encode_pandas,
        "polars": _encode_polars,
        "pyarrow": _encode_arrow,
        "numpy": _encode_numpy,
        None: _encode_lists,
    }
    codes, values = _encode_close_integers(columns) or encoders[library_of(columns[0])](columns)
    check_node_count(len(values))
    if holds_floats(values) and np.count_nonzero(values == 0) > 1:  # 0.0 and -0.0
        values, new_codes = np.unique(values, return_inverse=True)
        codes = recoded(codes, new_codes)
    return Encoded(as_ids(codes), values)


def is_arrow_text(values: Any) -> bool:
    """Of the values that `encode_keeping_text` gives."""
    return not isinstance(values, np.ndarray)


def as_numpy(values: Any) -> Array:
    return text_from_arrow(values) if is_arrow_text(values) else values


def objects(values: Collection[Any]) -> Array:
    """A flat array of `values`, even if they are tuples."""
    return np.fromiter(values, object, len(values))


def recoded(codes: Array, new_codes: Array) -> Array:
    """``new_codes[codes]``, where EMPTY stays."""
    return np.append(as_ids(new_codes), np.int32(EMPTY))[codes]


def used_codes(codes: Array, size: int) -> Array:
    is_used = np.zeros(size + 1, bool)
    is_used[codes] = True
    return np.flatnonzero(is_used[:size])


def _compact(codes: Array, size: int) -> tuple[Array, Array]:
    """Codes without gaps, and the old code of each."""
    used = used_codes(codes, size)
    new_codes = np.empty(size + 1, np.int32)
    new_codes[used], new_codes[EMPTY] = np.arange(len(used)), EMPTY
    return new_codes.take(codes), used


def example_rows(codes: Array) -> Array:
    """A row that has each code."""
    rows = np.empty(codes.max(initial=EMPTY) + 2, np.int64)
    rows[codes] = np.arange(len(codes))
    return rows[:-1]


def _encode_close_integers(columns: Sequence[Any]) -> tuple[Array, Array] | None:
    """None for other columns, which need a hash table."""
    parts = list(filter(None, map(_integers, columns)))
    if len(parts) < len(columns):
        return None
    rows, is_empty = map(np.concatenate, zip(*parts, strict=True))
    if is_empty.all():
        return None
    rows[is_empty] = rows[is_empty.argmin()]  # what lies under an empty cell is arbitrary
    low, high = int(rows.min()), int(rows.max())
    if high - low >= _MAX_SPAN_PER_ROW * len(rows) or high >= 2**63:
        return None
    places = rows.astype(np.int64, copy=False)
    places -= low
    places[is_empty] = EMPTY
    codes, used = _compact(places, high - low + 1)
    return codes, used + low


def _integers(column: Any) -> tuple[Array, Array] | None:
    """The rows of a column of integers, and which of them are empty."""
    match library_of(column):
        case "numpy" if column.dtype.kind in "iu":
            mask = getattr(column, "mask", False)
            return np.asarray(column), np.broadcast_to(mask, column.shape)
        case "pandas" if column.dtype.kind in "iu":
            kind = f"{column.dtype.kind}8"
            return column.to_numpy(kind, na_value=0), np.asarray(column.isna())
        case "polars" if str(column.dtype) in _POLARS_INTEGERS:
            return column.fill_null(0).to_numpy(), column.is_null().to_numpy()
        case "pyarrow" if len(column) and sys.modules["pyarrow"].types.is_integer(column.type):
            whole = column.combine_chunks() if hasattr(column, "chunks") else column
            return from_arrow(whole), empty_cells(whole)
    return None


def _encode_lists(columns: Sequence[Sequence[Any]]) -> tuple[Array, Array]:
    distinct: dict[Any, None] = {}
    for column in columns:
        distinct.update(dict.fromkeys(column))
    code_of = dict(zip(distinct, count())).__getitem__
    codes = [np.fromiter(map(code_of, column), np.int32, len(column)) for column in columns]
    return np.concatenate(codes), objects(distinct)


def _encode_numpy(columns: Sequence[Array]) -> tuple[Array, Array]:
    kind = columns[0].dtype.kind
    if kind not in "iufmM":
        return _encode_lists([column.tolist() for column in columns])
    rows = np.concatenate([np.asarray(column) for column in columns])
    if any(getattr(column, "mask", np.False_).any() for column in columns):
        is_present = ~np.concatenate([np.ma.getmaskarray(column) for column in columns])
        codes = np.full(len(rows), EMPTY)
        codes[is_present], values = _encode_numpy([rows[is_present]])
        return codes, values
    values, codes = np.unique(rows, return_inverse=True)
    return codes, values if kind in "iuf" else objects(values)


def _encode_pandas(columns: Sequence[Any]) -> tuple[Array, Any]:
    pd, dtype = sys.modules["pandas"], columns[0].dtype
    if _is_in_arrow(dtype):
        return _encode_arrow([sys.modules["pyarrow"].array(column) for column in columns])
    if isinstance(dtype, pd.CategoricalDtype):
        codes, used = _compact(pd.Categorical(columns[0]).codes, len(dtype.categories))
        values = dtype.categories.take(used)
        if _is_in_arrow(values.dtype):
            inner_codes, values = _encode_pandas([values])
            return recoded(codes, inner_codes), values
    elif dtype == np.dtype(object) or getattr(dtype, "storage", None) == "python":
        # Given nothing but strings, pandas compares them only up to their first NUL.
        codes, values = pd.factorize(np.concatenate([*map(np.asarray, columns), [None]]))
        return codes[:-1], values
    else:
        codes, values = pd.concat(map(pd.Series, columns), ignore_index=True).factorize()
    return codes, values.to_numpy(None if values.dtype.kind in "iuf" else object)


def _is_in_arrow(pandas_type: Any) -> bool:
    return str(getattr(pandas_type, "storage", "")).startswith("pyarrow")


def _encode_polars(columns: Sequence[Any]) -> tuple[Array, Any]:
    pl, dtype = sys.modules["polars"], columns[0].dtype
    if dtype.is_nested() or dtype in (pl.Object, pl.Null, pl.Boolean, pl.Decimal):
        return _encode_lists([column.to_list() for column in columns])
    rows = pl.concat(columns, rechunk=False)
    if dtype == pl.String and len(rows) > MANY_STRINGS and find_spec("pyarrow"):
        load("pyarrow")
        return _encode_arrow([rows.to_arrow()])
    if is_categorical(rows):
        codes = rows.to_physical().cast(pl.Int64).fill_null(EMPTY).to_numpy()
        codes, _ = _compact(codes, codes.max(initial=EMPTY) + 1)
        return codes, objects(rows.gather(example_rows(codes)).to_list())
    values = rows.unique().drop_nulls()
    if values.is_empty():
        return np.full(len(rows), EMPTY), objects(())
    has_nanoseconds = dtype == pl.Time or getattr(dtype, "time_unit", None) == "ns"
    if has_nanoseconds and (values.to_physical() % 1000 != 0).any():
        raise TooFineError(_TOO_FINE)
    places = pl.int_range(len(values), dtype=pl.Int32, eager=True)
    codes = rows.replace_strict(values, places, default=EMPTY, return_dtype=pl.Int32).to_numpy()
    if dtype.is_float() or str(dtype) in _POLARS_INTEGERS:
        return codes, values.to_numpy()  # as objects, integers take half as long again
    with suppress(OverflowError, ValueError, pl.exceptions.PanicException):
        return codes, objects(values.to_list())
    raise TooFineError(_TOO_FINE)


def _encode_arrow(columns: Sequence[Any]) -> tuple[Array, Any]:
    pa = sys.modules["pyarrow"]
    chunks = [chunk for column in columns for chunk in getattr(column, "chunks", [column])]
    rows = pa.chunked_array(chunks, columns[0].type)
    if rows.null_count == len(rows):
        return np.full(len(rows), EMPTY), objects(())
    if isinstance(rows.type, pa.BaseExtensionType):
        storage = pa.chunked_array([chunk.storage for chunk in chunks])
        codes, _ = _encode_arrow([storage])
        return codes, objects(list(rows.take(example_rows(codes))))
    if pa.types.is_run_end_encoded(rows.type):
        return _encode_arrow([load("pyarrow.compute").run_end_decode(rows)])
    is_text = rows.type in (pa.string(), pa.large_string())
    if is_text and MANY_STRINGS < len(rows) <= MAX_NODES and kernels_work():
        return encode_text(rows)
    try:
        if is_categorical(rows):
            return _encode_dictionaries(rows.chunks)
        coded = rows.dictionary_encode().chunks
        codes, values = _indices(coded), coded[-1].dictionary
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return _encode_lists([rows.to_pylist()])
    if pa.types.is_integer(values.type) or pa.types.is_floating(values.type):
        return codes, from_arrow(values)
    if is_text:
        return codes, values.cast(pa.large_string())
    with suppress(OverflowError, ValueError):
        nodes = values.to_pylist()
        if not pa.types.is_temporal(values.type) or pa.array(nodes, values.type).equals(values):
            return codes, objects(nodes)
    raise TooFineError(_TOO_FINE)


def _encode_dictionaries(chunks: list[Any]) -> tuple[Array, Any]:
    """Slices share a dictionary, which Arrow's `unify_dictionaries` would go through for each."""
    codes, used_values, size = [], [], 0
    for _, group in groupby(filter(len, chunks), lambda chunk: _location(chunk.dictionary)):
        slices = list(group)
        own_codes, used = _compact(_indices(slices), len(slices[0].dictionary))
        codes.append(recoded(own_codes, size + np.arange(len(used))))
        size += len(used)
        used_values.append(slices[0].dictionary.take(as_arrow(used)))
    # Even one dictionary may repeat a value, and hold null.
    inner_codes, values = _encode_arrow(used_values)
    return recoded(np.concatenate(codes), inner_codes), values


def _location(array: Any) -> tuple[Any, ...]:
    return array.offset, len(array), [buffer and buffer.address for buffer in array.buffers()]


def _indices(chunks: list[Any]) -> Array:
    pa = sys.modules["pyarrow"]
    indices = pa.concat_arrays([chunk.indices for chunk in chunks]).cast(pa.int32())
    return from_arrow(indices.fill_null(as_arrow(np.array([EMPTY], np.int32))[0]))
