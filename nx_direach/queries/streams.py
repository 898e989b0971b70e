"""An answer in blocks of sources, each of which fits the budget however it is exported."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from nx_direach.blocks.tiles import ROW_BYTES, capacity
from nx_direach.graph.adjacency import Array
from nx_direach.queries.scope import Scope
from nx_direach.results.tables import NUMBERS_BYTES, most_bytes
from nx_direach.results.views import Distances, Reachability
from nx_direach.runtime.progress import progress_bar

Result = TypeVar("Result", Reachability, Distances)

# Larger blocks would stream no faster.
_BLOCK_BYTES = 1 << 27


def in_blocks(
    answer: Callable[[Array], Result],
    scope: Scope,
    budget: int,
    progress: bool,
    distance_bytes: int = 0,
) -> Iterator[Result]:
    """Blocks have room for every pair as numbers. They shrink while their names take more."""
    rows, columns, labels = scope.rows, scope.columns, scope.whole or scope.graph.labels
    width = labels.n if columns is None else len(columns)
    step = largest = _rows_per_block(width, budget // (NUMBERS_BYTES + distance_bytes))

    def share_of_budget(sources: Array, counts: Array | int) -> float:
        return (most_bytes(labels, sources, counts) + counts * distance_bytes).sum() / budget

    with progress_bar(progress, len(rows)) as advance:
        while len(sources := rows[:step]):
            block = answer(sources)
            pairs = block._pairs(include_source=True)
            if (share := share_of_budget(pairs.sources, width)) > 1:
                share = share_of_budget(pairs.sources, pairs.counts())
            if share > 1 and len(sources) > 1:
                # With room to spare, so that few blocks are computed twice.
                step = _in_whole_tiles(int(len(sources) / share / 2))
            else:
                yield block
                advance(len(sources))
                rows = rows[step:]
                step = min(2 * step, largest) if share < 1 / 4 else step
            del block, pairs


def _rows_per_block(width: int, most_pairs: int) -> int:
    width = max(width, 64)
    # Beyond 2**31 pairs, SciPy's indices would take more bytes.
    exportable = min(most_pairs, 2**31 - 1) // width
    return _in_whole_tiles(min(exportable, max(_BLOCK_BYTES * 8 // width, 512)))


def _in_whole_tiles(rows: int) -> int:
    """At least one row, and whole tiles where there is room for one."""
    rows = max(rows, 1)
    tile = max(size for size in (1, *(capacity(b, False) for b in ROW_BYTES)) if size <= rows)
    return rows - rows % tile
