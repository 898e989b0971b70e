"""The nodes that columns stand for. Distinct ids stay distinct, or their column is refused.

Python works on the distinct values here, and not on the rows.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.inputs.tables.columns import Column, reading_as_text
from nx_direach.inputs.tables.encoding import (
    EMPTY,
    Encoded,
    as_numpy,
    encode,
    encode_keeping_text,
    holds_objects,
    is_arrow_text,
    objects,
    recoded,
)
from nx_direach.inputs.tables.missing import is_missing
from nx_direach.inputs.tables.times import TIME_TYPES, moment, unambiguous
from nx_direach.runtime.caching import Caching, cached_attribute


@dataclass
class Reading(Caching):
    """Row `i` of column `c` holds ``nodes[codes[c][i]]``, or nothing if its code is EMPTY.

    The nodes are distinct plain Python values. `types` are those that the values came in.
    `values` holds the nodes as they were encoded: text may still be in an Arrow array.
    """

    columns: list[Column]
    codes: list[Array]
    values: Any
    types: set[type]

    @cached_attribute
    def nodes(self) -> Array:
        return as_numpy(self.values)

    def holder(self, code: int) -> Column:
        """The first column that uses `code`."""
        pairs = zip(self.columns, self.codes, strict=True)
        return next(column for column, codes in pairs if (codes == code).any())

    def has_times(self) -> bool:
        return any(issubclass(kind, TIME_TYPES) for kind in self.types)


def read(columns: list[Column]) -> Reading:
    """One column, or several that are alike."""
    codes, values = _encoded(columns)
    if is_arrow_text(values):
        return Reading(columns, np.split(codes, len(columns)), values, {str})
    types = set(map(type, values)) if values.dtype == object else {values.dtype.type}
    are_objects = holds_objects(columns[0].rows)
    has_datetimes = any(issubclass(kind, datetime) for kind in types)
    if are_objects and has_datetimes and any(getattr(value, "tzinfo", None) for value in values):
        codes, values = encode(*(list(map(unambiguous, rows)) for _, rows in columns))
    parts = np.split(codes, len(columns))
    raw = Reading(columns, parts, values, types)
    # These are plain already, and the steps below would take up to 6x as long.
    if values.dtype.kind in "iu" or types <= {str, int}:
        return raw
    _refuse_inexact_floats(raw)
    is_present, plain = _plain_floats(values) if values.dtype.kind == "f" else _plain(values)
    distinct = encode(plain)
    new_codes = np.full(len(values), EMPTY, np.int32)
    new_codes[is_present] = distinct.codes
    if len(distinct.values) < len(plain):
        _refuse_lost_ids(raw, new_codes)
    if distinct.values.dtype == object:
        types |= set(map(type, distinct.values))
    reading = Reading(columns, [recoded(part, new_codes) for part in parts], distinct.values, types)
    return _once_each_moment(reading) if are_objects else reading


def read_one(rows: Any, name: str) -> tuple[list[Any], Array]:
    """A column's distinct nodes, with None last for any empty cell; and each row's place there."""
    reading = read([Column(name, rows)])
    [codes] = reading.codes
    return reading.nodes.tolist() + [None] * (EMPTY in codes), codes


def merged(readings: Sequence[Reading]) -> Reading:
    """The same columns, with one array of nodes for all."""
    if len(readings) == 1:
        return readings[0]
    parts = [reading.values for reading in readings]
    if not all(map(is_arrow_text, parts)):
        parts = [reading.nodes for reading in readings]
        # Objects take 4x as long, but NumPy would join signed and unsigned integers as floats.
        kind = np.int64 if all(np.can_cast(part.dtype, np.int64) for part in parts) else object
        parts = [part.astype(kind, copy=False) for part in parts]
    shared = encode_keeping_text(*parts)
    new_codes = np.split(shared.codes, np.cumsum([len(part) for part in parts[:-1]]))
    pairs = zip(readings, new_codes, strict=True)
    codes = [recoded(codes, new) for reading, new in pairs for codes in reading.codes]
    columns = [column for reading in readings for column in reading.columns]
    types = set[type]().union(*(reading.types for reading in readings))
    return _once_each_moment(Reading(columns, codes, shared.values, types))


def _encoded(columns: list[Column]) -> Encoded:
    try:
        return encode_keeping_text(*(column.rows for column in columns))
    except TypeError as error:
        for column in columns[:-1]:
            _encoded([column])
        is_nested = "unhashable" in str(error) and not isinstance(columns[-1].rows, list)
        hint = ". Explode a list, or pick one field of a struct" * is_nested
        message = f"{columns[-1].name} holds values that can't be nodes ({error}){hint}"
        raise TypeError(message) from None


def _refuse_lost_ids(raw: Reading, new_codes: Array) -> None:
    """Values of one type that were told apart must not become one node, save 0.0 and -0.0."""
    first_of: dict[tuple[type, int], int] = {}
    for code, (value, node) in enumerate(zip(raw.nodes, new_codes.tolist(), strict=True)):
        is_first = first_of.setdefault((type(value), node), code) == code
        if not (
            is_first or node == EMPTY or (isinstance(value, float | np.floating) and not value)
        ):
            raise TypeError(
                f"{raw.holder(code).name} holds distinct ids that are equal as Python values, such "
                f"as {value!r}. Convert the ids to text that tells them apart"
            )


def _refuse_inexact_floats(raw: Reading) -> None:
    """Several integers round to a large float, so ids may have merged already."""
    for kind in raw.types:
        if not issubclass(kind, float | np.floating):
            continue
        floats = raw.nodes
        if floats.dtype == object:
            floats = np.array([value if type(value) is kind else 0 for value in floats], kind)
        limit = 2.0 ** (min(np.finfo(floats.dtype).nmant, np.finfo(float).nmant) + 1)
        for code in np.flatnonzero(np.abs(floats) >= limit)[:1]:
            column, value = raw.holder(code), floats[code]
            cause = f"too large to be an exact id. Read ids as text: {reading_as_text(column)}"
            if np.isinf(value):
                cause = "no id. If it means no node, replace it with None"
            raise ValueError(f"{column.name} holds the float {value}, which is {cause}")


def _plain_floats(values: Array) -> tuple[Array, Array]:
    """`_plain` for an array of floats, in a third of the time."""
    is_present = ~np.isnan(values)
    values = values[is_present]
    return is_present, values.astype(float if (values % 1).any() else np.int64)


def _plain(values: Array) -> tuple[Array, Array]:
    """Which values mark no empty cell; and those, with floats as integers if all are whole."""
    nodes = list(map(_plain_value, values))
    is_present = np.fromiter((node is not None for node in nodes), bool, len(nodes))
    if all(node.is_integer() for node in nodes if type(node) is float):
        nodes = [int(node) if type(node) is float else node for node in nodes]
    return is_present, objects(nodes)[is_present]


def _plain_value(value: Any) -> Any:
    if hasattr(value, "as_py"):
        value = value.as_py()
    if is_missing(value):
        return None
    if isinstance(value, float | np.floating):
        return float(value)
    if isinstance(value, TIME_TYPES):  # NumPy's item() may give an integer
        return unambiguous(value)
    return value.item() if isinstance(value, np.generic) else value


def _once_each_moment(reading: Reading) -> Reading:
    # Python's equality is right for its own times, bar the repeated ones, and twice as fast.
    if not any(
        issubclass(kind, TIME_TYPES) for kind in reading.types - {date, datetime, timedelta}
    ):
        return reading
    new_codes, _ = encode([moment(node) or node for node in reading.nodes])
    _, firsts = np.unique(new_codes, return_index=True)
    codes = [recoded(codes, new_codes) for codes in reading.codes]
    return replace(reading, codes=codes, values=reading.nodes[firsts])
