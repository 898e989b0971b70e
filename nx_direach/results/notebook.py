"""What a notebook shows of an answer."""

from collections.abc import Collection, Hashable, Iterable
from html import escape

_WIDEST_CELL = 160


def html_summary(
    title: str, first_rows: Iterable[tuple[Hashable, Collection[Hashable]]], sources: int
) -> str:
    """A table of each of the first sources, how many nodes it reaches, and some of those."""
    rows = [_row("td", repr(source), f"{len(row):,}", repr(row)) for source, row in first_rows]
    if sources > len(rows):
        rows.append(_row("td", f"... {sources - len(rows):,} more", "", ""))
    head = _row("th", "source", "count", "reaches")
    return (
        f"<p>{escape(title)}</p><table><thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"
    )


def _row(tag: str, *cells: str) -> str:
    cut = (f"{cell[:_WIDEST_CELL]}..." if len(cell) > _WIDEST_CELL else cell for cell in cells)
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cut) + "</tr>"
