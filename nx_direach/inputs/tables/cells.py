"""A column of values, not of ids: its cells as a list, the items in them, and their codes."""

from collections.abc import Collection, Mapping, Set
from importlib.util import find_spec
from itertools import chain
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.inputs.tables.encoding import (
    Encoded,
    TooFineError,
    encode,
    example_rows,
    holds_objects,
    is_instance,
    library_of,
    objects,
)
from nx_direach.inputs.tables.times import comparable, has_doubtful_times, moment
from nx_direach.runtime.loading import load


def as_list(column: Any) -> list[Any]:
    if isinstance(column, list):
        return column
    if isinstance(column, np.ndarray):  # `tolist` makes integers of some times
        return list(column) if column.dtype.kind in "mM" else column.tolist()
    if library_of(column) == "polars" and _has_nanoseconds(column):
        return as_list(_exact_times(column))
    return column.to_pylist() if hasattr(column, "to_pylist") else column.to_list()


def flattened(ids: Array, column: Any) -> tuple[Array, Any]:
    """A row for each item of a cell that is a set, a list or an array, and the rows' ids."""
    dtype = getattr(column, "dtype", getattr(column, "type", None))
    if is_instance(dtype, "polars", "List", "Array"):  # as Python's lists, these drop nanoseconds
        column = column.arr.to_list() if is_instance(dtype, "polars", "Array") else column
        sizes = column.list.len().fill_null(0)
        return ids.repeat(sizes.to_numpy()), column.filter(sizes > 0).explode()
    is_arrow_list = "list" in str(dtype).lower() and library_of(column) != "polars"
    if not (holds_objects(column) or is_arrow_list):
        return ids, column  # its library's encoder is twice as fast as one for lists
    cells = as_list(column)
    if not (kinds := set(filter(_is_collection, set(map(type, cells))))):
        return ids, cells
    groups = [_items(cell) if type(cell) in kinds else (cell,) for cell in cells]
    return ids.repeat(list(map(len, groups))), list(chain.from_iterable(groups))


def encode_values(column: Any) -> Encoded:
    """Like `encode`, but two times have one code exactly if they are the same moment."""
    try:
        codes, values = encode(column)
    except TooFineError:
        if not _has_nanoseconds(column):
            raise
        return encode(_exact_times(column))
    if not (holds_objects(column) and has_doubtful_times(values.tolist())):
        return Encoded(codes, values)
    cells = as_list(column)
    codes, _ = encode([moment(cell) or comparable(cell) for cell in cells])
    return Encoded(codes, objects(cells)[example_rows(codes)])


def _is_collection(kind: type) -> bool:
    """Text and tuples are values in their own right, and a mapping or a table is an error."""
    if issubclass(kind, Mapping | bytearray) or hasattr(kind, "columns"):
        return False
    is_array = kind.__hash__ is None and hasattr(kind, "__len__") and hasattr(kind, "__iter__")
    return is_array or issubclass(kind, Set)


def _items(cell: Any) -> Collection[Any]:
    return as_list(cell) if library_of(cell) in ("polars", "pyarrow", "numpy") else cell


def _has_nanoseconds(column: Any) -> bool:
    if library_of(column) == "polars":
        is_fine = str(column.dtype) == "Time" or getattr(column.dtype, "time_unit", None) == "ns"
        return is_fine and (column.to_physical() % 1000 != 0).any()
    return library_of(column) == "pyarrow" and getattr(column.type, "unit", None) == "ns"


def _exact_times(column: Any) -> Any:
    """A Polars or Arrow column of nanoseconds, as one of pandas or else of NumPy."""
    if library_of(column) == "polars":
        kind, zone = str(column.dtype), getattr(column.dtype, "time_zone", None)
        counts = column.to_physical()
    else:
        kind, zone = str(column.type), getattr(column.type, "tz", None)
        counts = column.cast("int64")
    not_a_time = np.iinfo(np.int64).min
    unit = "M8[ns]" if kind.startswith(("Datetime", "timestamp")) else "m8[ns]"
    times = np.asarray(counts.fill_null(not_a_time)).view(unit)
    if not find_spec("pandas"):
        return times
    series = load("pandas").Series(times)
    return series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series
