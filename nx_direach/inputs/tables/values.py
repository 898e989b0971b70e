"""The nodes that a column's values stand for, and the doubts about them.

All of this works on distinct values, never on rows.
"""

import sys
from collections.abc import Sequence
from datetime import date, datetime
from numbers import Number
from typing import Any
from uuid import UUID

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.inputs.tables.encoding import EMPTY, Encoded, encode, objects, recoded, used_codes
from nx_direach.runtime.notices import warn

# What is often read as text from one place, and as itself from another.
_KINDS: dict[type, str] = {str: "text", Number: "numbers", bytes: "bytes", UUID: "UUIDs"}
_KINDS |= {datetime: "times", date: "dates"}


class InexactFloatError(ValueError):
    """A float is so large that several integers round to it."""

    def __init__(self, code: int, value: Any) -> None:
        super().__init__(
            f"holds the float {value}, which is too large to be an exact id. Read ids as text, or "
            "as integers that may be empty, such as pandas's Int64"
        )
        self.code = code


def as_nodes(column: Encoded) -> Encoded:
    """The same rows, with distinct plain Python values, and EMPTY for every kind of nothing."""
    codes, values = column
    if values.dtype.kind == "f":
        is_present = ~np.isnan(values)
        if (is_inexact := np.abs(values) >= _exact_below(values.dtype)).any():
            raise InexactFloatError(code := int(is_inexact.argmax()), values[code])
        values = values[is_present]
        if not (values % 1).any():
            values = values.astype(np.int64)
    elif values.dtype != object or set(map(type, values)) <= {str, int}:
        return column
    else:
        values = objects([_plain(code, value) for code, value in enumerate(values)])
        is_present = np.fromiter((value is not None for value in values), bool, len(values))
        values = values[is_present]
        if all(value.is_integer() for value in values if type(value) is float):
            values = objects([int(value) if type(value) is float else value for value in values])
    # Values that the library told apart may be equal in Python, as 0.0 and -0.0 are.
    distinct = encode(values)
    new_codes = np.full(len(is_present), EMPTY, np.int32)
    new_codes[is_present] = distinct.codes
    return Encoded(recoded(codes, new_codes), distinct.values)


def _exact_below(kind: Any) -> float:
    return 2.0 ** (min(np.finfo(kind).nmant, np.finfo(float).nmant) + 1)


def _plain(code: int, value: Any) -> Any:
    """`value` in a type of Python's own, or None if it marks an empty cell."""
    if type(value) in (str, int, tuple):
        return value
    if hasattr(value, "as_py"):
        value = value.as_py()
    if value is getattr(sys.modules.get("pandas"), "NA", None) or value != value:
        return None
    if isinstance(value, float | np.floating):
        if abs(float(value)) >= _exact_below(
            type(value) if isinstance(value, np.floating) else float
        ):
            raise InexactFloatError(code, value)
        return float(value)
    is_time = isinstance(value, np.datetime64 | np.timedelta64)  # item() may give an integer
    return value.item() if isinstance(value, np.generic) and not is_time else value


def check_nodes(values: Array, codes: dict[str, Array], are_typed: bool) -> None:
    """Warn of doubtful nodes. `codes` holds each column's codes under its name.

    If the first two columns `are_typed`, refuse types whose values can never match.
    """
    if values.dtype != object:
        return
    nodes = values.tolist()
    if "" in (texts := _texts(nodes)):
        code = next(code for code, node in enumerate(nodes) if isinstance(node, str) and not node)
        warn(
            f"{holder_of(code, codes)} holds the empty string, which counts as a node. If it "
            "means no node, replace it with None"
        )
    if len(texts) == len(nodes):
        return
    kinds = {
        kind: name
        for name, column in list(codes.items())[:2]
        if (kind := _kind_of(values[used_codes(column, len(values))].tolist()))
    }
    if are_typed and len(kinds) > 1:
        (kind, name), (other_kind, other) = sorted(kinds.items(), key=lambda k: k[0] != "text")
        raise TypeError(
            f"{name} holds {kind} and {other} holds {other_kind}, so no id in one can match an id "
            "in the other. Convert one of them to the other's type"
        )
    spellings = set(texts)
    for code, node in enumerate(nodes):
        if isinstance(node, Number) and str(node) in spellings:
            warn(
                f"{holder_of(code, codes)} holds the number {node}, and the text {str(node)!r} is "
                "an id too. They count as two nodes; if they are one, convert all ids to one type"
            )
            break


def holder_of(code: int, codes: dict[str, Array]) -> str:
    """The name of the first column that uses `code`."""
    return next(name for name, column in codes.items() if (column == code).any())


def _texts(nodes: list[Any]) -> list[str]:
    if set(map(type, nodes)) == {str}:
        return nodes
    return [node for node in nodes if isinstance(node, str)]


def _kind_of(nodes: Sequence[Any]) -> str | None:
    """The one kind that all `nodes` are of, if any."""
    types = set(map(type, nodes))
    for base, kind in _KINDS.items():
        if types and all(issubclass(each, base) for each in types):
            return kind
    return None
