"""Numbers, dates and times that are written as text, as in a CSV file read with no types."""

import re
from collections.abc import Sequence
from typing import Any

_CURRENCY = r"(?:[A-Z]{0,2}[$\xa2-\xa5\u20a0-\u20c0]|USD|EUR|GBP|CHF)"
_DIGITS = r"(?:\d+(?:[,'\u2019\s]\d{2,3})*|\d{1,3}(?:\.\d{3})+)"
_SIGN = r"[-+\u2212(]?"
# A decade, such as 1990s, is no number of seconds.
_UNIT = (
    r"(?:[kmc\xb5\u03bc]?(?:[gm]|(?<!\d{3}0)s)|m?[lL]|[kKMGT](?:i?B|Wh?|Hz)|\xb0[CF]?"
    r"|(?i:lbs?|oz|ft|in|mi|h|(?:byte|sec|second|min|minute|hr|hour|day|week|month|yr|year)s?))"
)
# Such as 95000, -1.5e3, 1,800.50, 1.800,50, $30, (30), 30 EUR, 30k, 5% and 9 kg.
_NUMERAL = re.compile(
    rf"{_SIGN}(?:{_CURRENCY}\s*{_SIGN})?(?:{_DIGITS}(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?"
    rf"\s*(?:%|[kKM]|{_CURRENCY}|{_UNIT})?[-)]?"
)
_NO_VALUE = re.compile(r"\W*(?:n\W?a|n\W?d|nan|nil|none|null|tb[acd]|unknown)?\W*", re.IGNORECASE)
_DECORATION = re.compile(rf"\s*{_CURRENCY}\s*|[,'\u2019\s](?=\d{{3}}\b)")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
# Such as 31/12/2019, 31.12.2019, 31 Dec 2019, December 31, 2019 and 2019-9-1, perhaps with a time.
_UNSORTABLE_DATE = re.compile(
    rf"(?:\d\d?[-./]\d\d?[-./]\d{{4}}|\d\d?/\d\d?/\d\d|\d\d?\.?[- ]{_MONTH}[- ]\d\d(?:\d\d)?"
    rf"|{_MONTH} (?:\d\d?,? )?\d{{4}}"
    r"|\d{4}[-./](?:\d[-./]\d\d?|\d\d[-./]\d))(?:,? \d\d?:.*)?",
    re.IGNORECASE,
)
# Such as 9:30, 1:02:03.5 and 9:30 PM.
_CLOCK = re.compile(r"\d+(?::\d\d){1,2}(?:\.\d+)?(?:\s*[ap]\.?m\.?)?", re.IGNORECASE)
# So many distinct texts stand for a column.
_SAMPLE = 1000


def example_numeral(texts: Sequence[Any]) -> Any:
    """One of the distinct texts that spells a number, if half of them do. Otherwise None."""
    return _example(_NUMERAL, texts)


def example_date(texts: Sequence[Any]) -> Any:
    """The same for dates that don't sort as text: they end with the year, or lack a zero."""
    return _example(_UNSORTABLE_DATE, texts)


def example_time(texts: Sequence[Any]) -> Any:
    """The same for times that don't sort as text: the hours differ in width, or have AM or PM."""
    if (example := _example(_CLOCK, texts)) is None:
        return None
    times = list(filter(_CLOCK.fullmatch, map(_stripped, texts)))
    widths = {time.index(":") for time in times}
    return example if len(widths) > 1 or any("m" in time.lower() for time in times) else None


def sort_as_numbers(texts: Sequence[Any]) -> bool:
    """Digits of one width, such as years or padded codes, have the same order either way."""
    return len(set(map(len, texts))) == 1 and all(text.isdigit() for text in texts)


def miscounted(texts: Sequence[Any]) -> list[Any]:
    """Among distinct numerals, a mark of an empty cell, or two spellings of one number."""
    spelling_of: dict[str, Any] = {}
    for text in texts:
        bare = _stripped(text)
        if bare and _NO_VALUE.fullmatch(bare):
            return [text]
        first = spelling_of.setdefault(_DECORATION.sub("", bare), text)
        if _stripped(first) != bare:
            return [first, text]
    return []


def _example(pattern: re.Pattern[str], texts: Sequence[Any]) -> Any:
    """Marks of an empty cell, such as "n/a", count neither for nor against."""
    sample = texts[:: len(texts) // _SAMPLE + 1]
    filled = [text for text in sample if not _NO_VALUE.fullmatch(_stripped(text))]
    matching = [text for text in filled if pattern.fullmatch(_stripped(text))]
    return matching[0] if matching and 2 * len(matching) >= len(filled) else None


def _stripped(text: str | bytes) -> str:
    """PyArrow reads a column as bytes if it is not UTF-8."""
    return (text.decode("cp1252", "replace") if isinstance(text, bytes) else text).strip()
