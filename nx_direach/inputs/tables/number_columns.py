"""The columns that ``edge_attr`` names, and the remedies for their faults in each library."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_direach.graph.attributes import EdgeNumbers
from nx_direach.inputs.edge_numbers import as_numbers
from nx_direach.inputs.tables.columns import Column, named_column
from nx_direach.inputs.tables.encoding import encode, holds_objects, library_of, objects

_CONVERTING: dict[str | None, str] = {
    "pandas": "pandas.to_numeric(table[{name!r}])",
    "polars": "table.with_columns(polars.col({name!r}).cast(float))",
    "pyarrow": "table[{name!r}].cast('float64'), or in SQL a CAST to DOUBLE",
    "numpy": "table[{name!r}].astype(float)",
}
_COMBINING: dict[str | None, str] = {
    "pandas": "table.groupby({ends}, as_index=False)[{names}].sum()",
    "polars": "table.group_by({ends}).agg(polars.sum(*{names}))",
    "pyarrow": "table.group_by({ends}).aggregate({sums}).rename_columns({columns})"
    ", or in SQL a GROUP BY",
}


def number_column(table: Any, name: Hashable) -> EdgeNumbers:
    """A number for each row."""
    what, rows = named_column(table, name, "Name one of them in edge_attr")
    converting = _CONVERTING[library_of(rows)].format(name=name)
    if holds_objects(rows):  # 5 equals 5.0, so encoding would let the first row choose the type
        return as_numbers(objects(list(rows)), what, converting)
    try:
        codes, distinct = encode(rows)
    except TypeError as error:
        raise TypeError(f"edge_attr keeps only integers and floats, not {what}: {error}") from None
    values, is_present = as_numbers(distinct, what, converting)
    # An empty cell has the code -1, so it takes the entry that is added here.
    return EdgeNumbers(np.append(values, 0), np.append(is_present, False)).take(codes)


def combining_rows(column: Column, ends: list[Hashable], names: list[Hashable]) -> str:
    """What to do about a repeated pair, in the library of `column`."""
    call = _COMBINING.get(library_of(column.rows), _COMBINING["pandas"])
    sums = [(name, "sum") for name in names]
    call = call.format(ends=ends, names=names, sums=sums, columns=ends + names)
    return f"Drop the rows that don't apply, or combine them, as with {call}"
