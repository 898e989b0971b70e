"""Numbers, dates and times that are written as text, as in a CSV file read with no types.

No list could have every spelling that sorts wrongly. So we list the few that sort rightly.
"""

import re
from collections.abc import Sequence
from reprlib import Repr
from typing import Any

from nx_direach.runtime.warning import warn

TO_NUMBERS = (
    "Convert the text to numbers, as pandas.to_numeric or a cast does. First remove currency "
    'signs, units and thousands separators, and replace marks such as "n/a" with None'
)

# The *layout* of "2025-03-01" is "0000-00-00".
_DIGITS_TO_ZEROS = str.maketrans("123456789", "0" * 9)
# These sort rightly if all texts have one layout: 007, P1, 1990s, 2025Q1, 20250301T0930Z.
_ONE_WIDTH = re.compile(r"(?:[A-Za-z]+[-_]?)?0+s?|0000-?[QW]0+|0{8}T0+Z?")
# These do even if some are cut short, as 2025-03-01 is beside 2025-03-01T09:30.
_CLOCK = r"00:00(?::00(?:\.0+)?)?(?:Z| UTC)?"
_ISO = re.compile(rf"0000[-/]00(?:[-/]00(?:[T ]{_CLOCK})?)?|{_CLOCK}")
_OFFSET = re.compile(r":\d\d(?:\.\d+)?( ?[-+]\d\d(?::?\d\d)?)$")
# It decides only the words of a warning.
_LIKE_A_DATE = re.compile(r"\d([-./])\w+\1\d\d|\d:\d\d|[A-Za-z]{3}[ \d,]*\d{4}$")

_NUMERAL = re.compile(r"\W*\d[\d,.'\u2019\s]*\W*(?:[A-Za-z]{1,3})?")
_DECORATION = re.compile(r"\s*[$\xa2-\xa5\u20a0-\u20c0]\s*|[,'\u2019\s](?=\d{3}\b)")
# Marks of an empty cell, and a spreadsheet's errors, such as #DIV/0!.
_NO_VALUE = re.compile(
    r"\W*(?:n\W?a|n\W?d|nan|nil|none|null|tb[acd]|unknown)?\W*|#[a-z/0]+[!?]", re.IGNORECASE
)
# So many texts stand for a column.
_SAMPLE = 1000

_shown = Repr()
_shown.maxstring = 60


def warn_of_text_order(name: str, how: str, values: Sequence[str | bytes]) -> None:
    """Of a column of text, if its order as text may not be the one meant."""
    texts = list(map(_decoded, dict.fromkeys(values)))
    example = next(filter(re.compile(r"\d").search, texts), None)
    if example is not None and len(texts) > 1 and not _sort_rightly(texts):
        warn(
            f"{name} holds {_described(texts, example)}, and how={how!r} compares them by their "
            "letters, so '9' is more than '10'. Replace any text that means no value with None. "
            "Then convert the rest, as pandas.to_numeric, pandas.to_datetime(utc=True) or "
            "pandas.to_timedelta does. To compare by letters, or in an order of your own, make "
            "it ordered categories"
        )
    elif blanks := [text for text in texts if not text.strip()]:
        warn(
            f"{name} holds the blank text {blanks[0]!r}, which how={how!r} takes for the least "
            "value. If it means no value, replace it with None"
        )


def warn_of_miscount(name: str, values: Sequence[Any]) -> None:
    """Of a count of distinct numbers that takes in "n/a", or two spellings of one number."""
    sample = [_decoded(value).strip() for value in values[:: len(values) // _SAMPLE + 1]]
    are_numerals = [bool(_NUMERAL.fullmatch(t)) for t in sample if not _NO_VALUE.fullmatch(t)]
    if not any(are_numerals) or 2 * sum(are_numerals) < len(are_numerals):
        return
    spelling_of: dict[str, Any] = {}
    for value in values:
        bare = _decoded(value).strip()
        first = spelling_of.setdefault(_DECORATION.sub("", bare), value)
        if bare and _NO_VALUE.fullmatch(bare):
            counted = f"{_shown.repr(value)} as a value"
        elif _decoded(first).strip() != bare:
            counted = f"{_shown.repr(first)} apart from {_shown.repr(value)}"
        else:
            continue
        warn(f"{name} holds numbers as text, and how='distinct' counts {counted}. {TO_NUMBERS}")
        return


def _sort_rightly(texts: list[str]) -> bool:
    offset = found[1] if (found := _OFFSET.search(texts[0])) else ""
    if not all(text.endswith(offset) for text in texts):
        return False
    layouts = {text.removesuffix(offset).translate(_DIGITS_TO_ZEROS) for text in texts}
    longest = max(layouts, key=len)
    if len(layouts) == 1 and _ONE_WIDTH.fullmatch(longest):
        return True
    return all(_ISO.fullmatch(layout) and longest.startswith(layout) for layout in layouts)


def _described(texts: list[str], example: str) -> str:
    """Among ISO dates and times, the one that is unlike them is worth naming."""
    if not _LIKE_A_DATE.search(example):
        return f"numbers as text, such as {_shown.repr(example)}"
    if usual := next((text for text in texts[:_SAMPLE] if _sort_rightly([text])), None):
        for text in texts:
            if not _sort_rightly([usual, text]):
                return f"both {_shown.repr(usual)} and {_shown.repr(text)} as text"
    return f"dates or times as text, such as {_shown.repr(example)}"


def _decoded(value: Any) -> str:
    """PyArrow reads a column as bytes if it is not UTF-8."""
    return value.decode("cp1252", "replace") if isinstance(value, bytes) else str(value)
