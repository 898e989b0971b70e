"""Ids, or values to count, that may be meant as one and would count as two. None is changed."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, time
from decimal import Decimal
from numbers import Number
from typing import Any, NamedTuple
from uuid import UUID

import numpy as np

from nx_direach.inputs.tables.arrow_arrays import joined_text
from nx_direach.inputs.tables.columns import reading_as_text
from nx_direach.inputs.tables.encoding import is_arrow_text, is_instance, used_codes
from nx_direach.inputs.tables.times import DATES, DURATIONS, TIMES, ZONED_TIMES, moment
from nx_direach.inputs.tables.values import Reading
from nx_direach.runtime.warning import warn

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
_WHOLE_NUMBER = re.compile(r"(-?)0*([0-9]+)(\.0+)?")
_POINT_ZERO = re.compile(r"\0-?[0-9]+\.0+\0")

# The odd one, the plain one, and how to make them one.
Lookalike = tuple[Any, Any, str]


class Hints(NamedTuple):
    """Might a text be blank or padded, be like "100.0", or not be in Unicode's composed form?"""

    padding: bool
    point_zero: bool
    unnormalized: bool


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


def warn_of_lookalikes(reading: Reading, noun: str = "id") -> None:
    """One warning for each way to look alike. `noun` is "id", or "value" for values to count."""
    if is_arrow_text(reading.values) and not any(_hints(joined_text(reading.values, "\0"))):
        return
    nodes = reading.nodes.tolist() if reading.nodes.dtype == object else []
    # Not asking each node its type, here and above, halves the time to read a tree of text ids.
    texts = nodes if reading.types == {str} else [node for node in nodes if isinstance(node, str)]
    hints = _hints("\0".join(texts))
    unit = "node" if noun == "id" else noun
    found: list[Iterator[Lookalike]] = []
    if hints.padding:
        found.append(_padded(texts, noun))
    if hints.point_zero:
        found.append(_whole_numbers(reading, texts, noun))
    if hints.unnormalized:
        found.append(_normal_forms(texts, noun))
    if len(texts) < len(nodes) and (len(reading.types) > 1 or reading.has_times()):
        found.append(_other_types(reading, noun))
    for odd, plain, remedy in filter(None, (next(each, None) for each in found)):
        # Two normal forms print alike, unless their characters are escaped.
        show = ascii if _differ_in_form(odd, plain) else repr
        warn(
            f"{_holder(reading, odd)} holds {_shown(odd, show)}, and {_shown(plain, show)} is "
            f"{'an' if noun == 'id' else 'a'} {noun} too. They count as two {unit}s. If they are "
            f"one, {remedy}"
        )
    blanks = (text for text in texts if not text.strip(_SPACES))
    if hints.padding and (blank := next(blanks, None)) is not None:
        shown = f"the blank text {blank!r}" if blank else "the empty string"
        warn(
            f"{_holder(reading, blank)} holds {shown}, which counts as a {unit}. If it means no "
            f"{unit}, replace it with None"
        )


def _hints(joined: str) -> Hints:
    """Look at the texts joined by NULs. With loops, a clean table takes twice as long."""
    joined = f"\0{joined}\0"
    encoding, kind = ("ascii", "u1") if joined.isascii() else ("utf-32-le", "<u4")
    characters = np.frombuffer(joined.encode(encoding, "surrogatepass"), kind)
    gaps = np.flatnonzero(characters == 0)
    firsts, lasts = characters.take(gaps[:-1] + 1), characters.take(gaps[1:] - 1)
    may_be_numbers = "." in joined and ((firsts <= ord("9")) & (lasts == ord("0"))).any()
    return Hints(
        padding=any(_IS_BLANK.take(end, mode="clip").any() for end in (firsts, lasts)),
        point_zero=bool(may_be_numbers and _POINT_ZERO.search(joined)),
        unnormalized=not unicodedata.is_normalized("NFC", joined),
    )


def _padded(texts: list[str], noun: str) -> Iterator[Lookalike]:
    margins = (text.replace(text.strip(_SPACES), "") for text in texts)
    spaces = "".join(sorted(set("".join(margins))))
    for pair in _sharing((text.strip(spaces), text) for text in texts):
        odd, plain = sorted(pair, key=len, reverse=True)
        if odd.strip(spaces):
            yield odd, plain, f"strip {spaces!r} from both ends of the {noun}s in each column"


def _whole_numbers(reading: Reading, texts: list[str], noun: str) -> Iterator[Lookalike]:
    matches = filter(None, map(_WHOLE_NUMBER.fullmatch, texts))
    for pair in _sharing((match[1] + match[2], match[0]) for match in matches):
        plain, odd = sorted(pair, key=lambda text: text.count("."))
        if "." in odd:  # "007" and "7" may well be two ids
            remedy = (
                f"read ids as text: {reading_as_text(reading.columns[0])}. If the file itself has "
                f"the {odd[odd.index('.') :]!r}, remove that from the end of each whole number"
            )
            yield odd, plain, remedy if noun == "id" else "convert the text to numbers"


def _normal_forms(texts: list[str], noun: str) -> Iterator[Lookalike]:
    for pair in _sharing((_composed(text), text) for text in texts):
        plain, odd = sorted(pair, key=lambda text: not unicodedata.is_normalized("NFC", text))
        if _differ_in_form(odd, plain):
            remedy = (
                f'give the {noun}s one Unicode form, as unicodedata.normalize("NFC", text) does'
            )
            yield odd, plain, remedy


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip(_SPACES))


def _differ_in_form(first: Any, second: Any) -> bool:
    if not (isinstance(first, str) and isinstance(second, str)):
        return False
    return first.strip(_SPACES) != second.strip(_SPACES) and _composed(first) == _composed(second)


def _other_types(reading: Reading, noun: str) -> Iterator[Lookalike]:
    """Nodes that print alike, and differ in kind or in the width of their floats."""
    widths = {np.dtype(kind) for kind in reading.types if issubclass(kind, float | np.floating)}
    narrowest = min(widths, default=np.dtype(float))
    if len(_kinds_of(reading.nodes)) == 1 and len(widths) + (Decimal in reading.types) < 2:
        return  # spelling out a column of times would take 3x as long
    with np.errstate(over="ignore"):
        spelt = [(_spelling(node, narrowest.type), node) for node in reading.nodes]
    for pair in _sharing(spelt):
        first, second = sorted(pair, key=lambda node: isinstance(node, str))
        kinds = {_kind_of(first), _kind_of(second)}
        if kinds == {"numbers"} and Decimal in map(type, pair):
            yield first, second, "convert the floats to decimals, via text"
        elif kinds == {"numbers"} and len(widths) > 1:
            yield first, second, f"convert all {noun}s to {narrowest}"
        elif len(kinds) > 1 and None not in kinds:
            kind, other = sorted(map(str, kinds), key=_KINDS.index)
            yield first, second, _remedy(reading, kind, other, noun)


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


def _remedy(reading: Reading, kind: str, other: str, noun: str = "id") -> str:
    if (kind, other, noun) == ("text", "numbers", "id"):
        return (
            f"read ids as text: {reading_as_text(reading.columns[0])}. If there is no file, cast "
            "whole numbers to integers first and then to text, leaving empty cells empty"
        )
    if (kind, other) == (TIMES, ZONED_TIMES):
        return f"give the {TIMES} the zone in which they were recorded"
    return f"convert the {kind} to {other}"


def _shown(node: Any, show: Callable[[str], str]) -> str:
    if isinstance(node, str):
        return f"the text {show(node)}"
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
