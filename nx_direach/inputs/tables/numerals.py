"""Numbers, dates and times that are written as text, as in a CSV file read with no types."""

import re
from collections import Counter
from collections.abc import Sequence
from reprlib import repr as abridged
from typing import Any

from nx_direach.graph.adjacency import Array
from nx_direach.runtime.warning import warn

TO_NUMBERS = (
    "Convert the text to numbers, as pandas.to_numeric or a cast does. First remove currency "
    'signs, units and thousands separators, and replace marks such as "n/a" with None'
)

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
# Marks of an empty cell, and a spreadsheet's errors, such as #DIV/0!.
_NO_VALUE = re.compile(
    r"\W*(?:n\W?a|n\W?d|nan|nil|none|null|tb[acd]|unknown)?\W*|#[a-z/0]+[!?]", re.IGNORECASE
)
_DECORATION = re.compile(rf"\s*{_CURRENCY}\s*|[,'\u2019\s](?=\d{{3}}\b)")
_MONTH = (
    r"(?<![a-z])(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|(?:nov|dec)(?:ember)?)(?![a-z])"
)
# A date with the year last, one that names its month, or a time with AM or PM.
_UNSORTABLE_DATE = re.compile(
    r"(?:(?:\d\d?[-./]){1,2}\d{4}|\d\d?/\d\d?/\d\d|\d\d[-.]\d\d[-.]\d\d)(?:,? \d\d?:.*)?"
    rf"|(?=.*\d).*{_MONTH}.*|.*\d:\d\d\s*[ap]\.?m\.?",
    re.IGNORECASE,
)

# The *layout* of "CAD 9,500" is "CAD 0,000", and its *shape* is "CAD 0".
_DIGITS_TO_ZEROS = str.maketrans("123456789", "0" * 9)
_NUMBER_IN_LAYOUT = re.compile(r"0+(?:,000)*")
_FRACTION_OF_SECOND = re.compile(r"(?<=:00)\.0+")
_STARTS_WITH_NUMBER = re.compile(r"\W*(?:[A-Z]{3} |Rs\.? ?)?0")

# So many texts stand for a column.
_SAMPLE = 1000

# Some of a column's rows, and some of its distinct texts. Neither has marks of an empty cell.
Samples = list[list[Any]]


def warn_of_text_order(name: str, how: str, values: Array, codes: Array) -> None:
    """Of a column ``values[codes]`` of text, if its order as text may not be the one meant."""
    texts = list(dict.fromkeys(values.tolist()))
    samples = _samples(texts, values, codes)
    by_letters = f"and how={how!r} compares them by their letters"
    if (numeral := _example(_NUMERAL, samples)) is not None:
        if not _sort_as_numbers(texts):
            warn(
                f"{name} holds numbers as text, such as {abridged(numeral)}, {by_letters}, so '9' "
                f"is more than '10'. {TO_NUMBERS}"
            )
    elif (date := _example(_UNSORTABLE_DATE, samples)) is not None:
        warn(
            f"{name} holds dates or times as text, such as {abridged(date)}, {by_letters}, not by "
            "the calendar or the clock. Convert the text, as pandas.to_datetime does when given "
            "its format"
        )
    elif odd := _unlike_the_rest(texts, samples):
        warn(
            f"{name} holds both {abridged(odd[0])} and {abridged(odd[1])}, {by_letters}, not by "
            "their numbers. Replace any text that means no value with None. Then convert the "
            "rest, as pandas.to_numeric, pandas.to_datetime or pandas.to_timedelta does, or make "
            "it ordered categories"
        )
    elif blanks := [text for text in texts if not text.strip()]:
        warn(
            f"{name} holds the blank text {blanks[0]!r}, which how={how!r} takes for the least "
            "value. If it means no value, replace it with None"
        )


def warn_of_miscount(name: str, values: Array, codes: Array) -> None:
    """Of a count of distinct numbers that takes in "n/a", or two spellings of one number."""
    if _example(_NUMERAL, _samples(texts := values.tolist(), values, codes)) is None:
        return
    spelling_of: dict[str, Any] = {}
    for text in texts:
        bare = _stripped(text)
        first = spelling_of.setdefault(_DECORATION.sub("", bare), text)
        if bare and _NO_VALUE.fullmatch(bare):
            counted = f"{abridged(text)} as a value"
        elif _stripped(first) != bare:
            counted = f"{abridged(first)} apart from {abridged(text)}"
        else:
            continue
        warn(f"{name} holds numbers as text, and how='distinct' counts {counted}. {TO_NUMBERS}")
        return


def _samples(texts: Sequence[Any], values: Array, codes: Array) -> Samples:
    """A few words may outnumber the distinct numbers, and one word may fill most of the rows."""
    rows = values[codes[:: len(codes) // _SAMPLE + 1]].tolist()
    return [
        [text for text in sample if not _NO_VALUE.fullmatch(_stripped(text))]
        for sample in (rows, texts[:: len(texts) // _SAMPLE + 1])
    ]


def _example(pattern: re.Pattern[str], samples: Samples) -> Any:
    """A text that matches, if half of a sample do. Otherwise None."""
    for sample in samples:
        matching = [text for text in sample if pattern.fullmatch(_stripped(text))]
        if matching and 2 * len(matching) >= len(sample):
            return matching[0]
    return None


def _sort_as_numbers(texts: Sequence[Any]) -> bool:
    """Digits of one width, such as years or padded codes, have the same order either way."""
    return len(set(map(len, texts))) == 1 and all(text.isdigit() for text in texts)


def _unlike_the_rest(texts: Sequence[Any], samples: Samples) -> tuple[Any, Any] | None:
    """A usual text and an odd one, if half have one shape that starts with a number.

    The odd one has numbers of other widths, as "10 days" has beside "9 days". Or it is no such
    value at all, as "n/a" or "pending" among dates.
    """
    for sample in filter(None, samples):
        [(shape, count)] = Counter(map(_shape, map(_layout, sample))).most_common(1)
        if 2 * count < len(sample) or not _STARTS_WITH_NUMBER.match(shape):
            continue
        examples = {_layout(text): text for text in texts}
        usual, *others = (text for layout, text in examples.items() if _shape(layout) == shape)
        others += [
            text
            for layout, text in examples.items()
            if not layout.startswith(shape[0])
            and (shape.count("0") > 1 or _NO_VALUE.fullmatch(_stripped(text)))
        ]
        if others:
            return usual, others[0]
    return None


def _layout(text: str | bytes) -> str:
    """Fractions of a second are left out, since they sort rightly whatever their widths."""
    layout = _decoded(text).translate(_DIGITS_TO_ZEROS)
    return _FRACTION_OF_SECOND.sub("", layout) if ":00." in layout else layout


def _shape(layout: str) -> str:
    return _NUMBER_IN_LAYOUT.sub("0", layout)


def _decoded(value: Any) -> str:
    """PyArrow reads a column as bytes if it is not UTF-8."""
    return value.decode("cp1252", "replace") if isinstance(value, bytes) else str(value)


def _stripped(value: Any) -> str:
    return _decoded(value).strip()
