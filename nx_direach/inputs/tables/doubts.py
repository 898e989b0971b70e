"""Ids that may be meant as one node and would count as two. No id is changed."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime, time
from decimal import Decimal
from numbers import Number
from typing import Any
from uuid import UUID

import numpy as np

from nx_direach.inputs.tables.columns import reading_as_text
from nx_direach.inputs.tables.encoding import is_instance, used_codes
from nx_direach.inputs.tables.times import DATES, DURATIONS, TIMES, ZONED_TIMES, moment
from nx_direach.inputs.tables.values import Reading
from nx_direach.runtime.notices import warn

_TYPES: dict[type, str] = {str: "text", bytes: "bytes", bool: "Booleans", Number: "numbers"}
_TYPES |= {UUID: "UUIDs", time: "times of day"}
# Of two kinds, the earlier is the one to convert.
_KINDS = [*_TYPES.values(), "periods", DURATIONS, DATES, TIMES, ZONED_TIMES]

# White space, and the invisible marks that editors and web pages leave.
_SPACES = (
    "\t\n\v\f\r\x1c\x1d\x1e\x1f \x85\xa0\u1680\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
    + "".join(map(chr, range(0x2000, 0x2010)))
)
# By character. An empty id starts with the NUL after it.
_IS_BLANK = np.zeros(2**16, bool)
_IS_BLANK[[0, *map(ord, _SPACES)]] = True
# So many ids at a time stay in the processor's cache.
_PIECE = 4096
_WHOLE_NUMBER = re.compile(r"(-?)0*([0-9]+)(\.0+)?")
_POINT_ZERO = re.compile(r"\0-?[0-9]+\.0+\0")


def refuse_unmatched_kinds(readings: list[Reading]) -> None:
    """Refuse the two ends of the edges if no id in one can be meant as an id in the other."""
    types = set[type]().union(*(reading.types for reading in readings))
    if len(types) == 1 and not readings[0].has_times():
        return
    kinds = {}
    for reading in readings:
        for column, codes in zip(reading.columns, reading.codes, strict=True):
            nodes = reading.nodes[used_codes(codes, len(reading.nodes))]
            found = _kinds_of(nodes if nodes.dtype == object else nodes[:1])
            if len(found) == 1 and (kind := found.pop()):
                kinds[kind] = column.name
    if len(kinds) > 1:
        kind, other = sorted(kinds, key=_KINDS.index)
        raise TypeError(
            f"{kinds[kind]} holds {kind} and {kinds[other]} holds {other}, so no id in one can "
            f"match an id in the other. To match them, {_remedy(readings[0], kind, other)}"
        )


def warn_of_lookalikes(reading: Reading) -> None:
    nodes = reading.nodes.tolist() if reading.nodes.dtype == object else []
    texts = nodes if reading.types == {str} else [node for node in nodes if isinstance(node, str)]
    hints = [_hints(texts[start : start + _PIECE]) for start in range(0, len(texts), _PIECE)]
    if any(is_padded for is_padded, _ in hints):
        margins = (text.replace(text.strip(_SPACES), "") for text in texts)
        spaces = "".join(sorted(set("".join(margins))))
        _warn_of_spaces(reading, texts, spaces)
        _warn_of_blanks(reading, texts, spaces)
    if any(has_point_zero for _, has_point_zero in hints):
        _warn_of_whole_numbers(reading, texts)
    if len(texts) < len(nodes) and (len(reading.types) > 1 or reading.has_times()):
        _warn_of_types(reading)


def _hints(texts: list[str]) -> tuple[bool, bool]:
    """Might an id be blank or padded, and might one be like "100.0"?

    The ends of the ids in one long string clear a clean table far sooner than a loop could.
    """
    joined = "\0" + "\0".join(texts) + "\0"
    encoding, kind = ("ascii", "u1") if joined.isascii() else ("utf-32-le", "<u4")
    characters = np.frombuffer(joined.encode(encoding, "surrogatepass"), kind)
    gaps = np.flatnonzero(characters == 0)
    firsts, lasts = characters.take(gaps[:-1] + 1), characters.take(gaps[1:] - 1)
    is_padded = any(_IS_BLANK.take(ends, mode="clip").any() for ends in (firsts, lasts))
    may_be_numbers = "." in joined and ((firsts <= ord("9")) & (lasts == ord("0"))).any()
    return is_padded, bool(may_be_numbers and _POINT_ZERO.search(joined))


def _warn_of_blanks(reading: Reading, texts: list[str], spaces: str) -> None:
    for blank in (text for text in texts if not text.strip(spaces)):
        shown = f"the blank text {blank!r}" if blank else "the empty string"
        warn(
            f"{_holder(reading, blank)} holds {shown}, which counts as a node. If it means no "
            "node, replace it with None"
        )
        return


def _warn_of_spaces(reading: Reading, texts: list[str], spaces: str) -> None:
    for pair in _sharing((text.strip(spaces), text) for text in texts):
        odd, plain = sorted(pair, key=len, reverse=True)
        if odd.strip(spaces):
            remedy = f"strip {spaces!r} from both ends of the ids in each column"
            return _warn_of_pair(reading, odd, plain, remedy)


def _warn_of_whole_numbers(reading: Reading, texts: list[str]) -> None:
    matches = filter(None, map(_WHOLE_NUMBER.fullmatch, texts))
    for pair in _sharing((match[1] + match[2], match[0]) for match in matches):
        plain, odd = sorted(pair, key=lambda text: text.count("."))
        if "." in odd:  # "007" and "7" may well be two ids
            remedy = (
                f"read ids as text: {reading_as_text(reading.columns[0])}. If the file itself has "
                f"the {odd[odd.index('.') :]!r}, remove that from the end of each whole number"
            )
            return _warn_of_pair(reading, odd, plain, remedy)


def _warn_of_types(reading: Reading) -> None:
    """Of ids that print alike, and differ in kind or in the width of their floats."""
    widths = {np.dtype(kind) for kind in reading.types if issubclass(kind, float | np.floating)}
    narrowest = min(widths, default=np.dtype(float))
    if len(_kinds_of(reading.nodes)) == 1 and len(widths) + (Decimal in reading.types) < 2:
        return
    with np.errstate(over="ignore"):
        spelt = [(_spelling(node, narrowest.type), node) for node in reading.nodes]
    for pair in _sharing(spelt):
        first, second = sorted(pair, key=lambda node: isinstance(node, str))
        kinds = {_kind_of(first), _kind_of(second)}
        if kinds == {"numbers"} and Decimal in map(type, pair):
            return _warn_of_pair(reading, first, second, "convert the floats to decimals, via text")
        if kinds == {"numbers"} and len(widths) > 1:
            return _warn_of_pair(reading, first, second, f"convert all ids to {narrowest}")
        if len(kinds) > 1 and None not in kinds:
            kind, other = sorted(map(str, kinds), key=_KINDS.index)
            return _warn_of_pair(reading, first, second, _remedy(reading, kind, other))


def _spelling(node: Any, float_type: Any) -> Any:
    if type(node) in (str, int):
        return str(node).strip(_SPACES).removesuffix(".0")
    if isinstance(node, datetime):
        return str(node.replace(tzinfo=None)).removesuffix(" 00:00:00")
    if isinstance(node, bytes):
        return node.decode(errors="surrogateescape")
    if _kind_of(node) is None:
        return node
    return str(float_type(node) if isinstance(node, float) else node).removesuffix(".0")


def _sharing(keyed: Iterable[tuple[Any, Any]]) -> Iterator[tuple[Any, Any]]:
    """Each node whose key an earlier one has, after the first of those."""
    first_of: dict[Any, Any] = {}
    for key, node in keyed:
        if (first := first_of.setdefault(key, node)) is not node:
            yield first, node


def _warn_of_pair(reading: Reading, node: Any, other: Any, remedy: str) -> None:
    warn(
        f"{_holder(reading, node)} holds {_shown(node)}, and {_shown(other)} is an id too. They "
        f"count as two nodes. If they are one, {remedy}"
    )


def _remedy(reading: Reading, kind: str, other: str) -> str:
    if (kind, other) == ("text", "numbers"):
        return (
            f"read ids as text: {reading_as_text(reading.columns[0])}. If there is no file, cast "
            "whole numbers to integers first and then to text, leaving empty cells empty"
        )
    if (kind, other) == (TIMES, ZONED_TIMES):
        return f"give the {TIMES} the zone in which they were recorded"
    return f"convert the {kind} to {other}"


def _shown(node: Any) -> str:
    if isinstance(node, str):
        return f"the text {node!r}"
    return f"the number {node}" if type(node) in (int, float) else repr(node)


def _holder(reading: Reading, node: Any) -> str:
    return reading.holder(next(i for i, each in enumerate(reading.nodes) if each is node)).name


def _kind_of(node: Any) -> str | None:
    if when := moment(node):
        return when.kind
    if is_instance(node, "pandas", "Period"):
        return "periods"
    return next((kind for base, kind in _TYPES.items() if isinstance(node, base)), None)


def _kinds_of(nodes: Iterable[Any]) -> set[str | None]:
    examples = {(type(node), getattr(node, "tzinfo", None) is None): node for node in nodes}
    return set(map(_kind_of, examples.values()))
