"""The rows and columns of a question about many sources, and its division into blocks."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from nx_direach.blocks.block import Targets
from nx_direach.blocks.tiles import ROW_BYTES, capacity
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import Labels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.queries.arguments import distinct, node_ids
from nx_direach.results.rows import Axis
from nx_direach.runtime.keeper import kept_function
from nx_direach.runtime.progress import progress_bar

Result = TypeVar("Result")

# Larger blocks would stream no faster.
_BLOCK_BYTES = 1 << 27


def rows_and_columns(graph: ReachGraph, sources: Any, targets: Any) -> tuple[Array, Targets | None]:
    rows = node_ids(graph, sources, "source")
    rows = rows if sources is None else distinct(rows)
    return rows, None if targets is None else Targets(distinct(node_ids(graph, targets, "target")))


def axes(labels: Labels, rows: Array, columns: Targets | None) -> tuple[Axis, Axis]:
    return Axis(labels, rows), Axis(labels) if columns is None else _target_axis(columns, labels)


@kept_function
def _target_axis(targets: Targets, labels: Labels) -> Axis:
    return Axis(labels, targets.ids)


def rows_per_block(width: int, most_pairs: int) -> int:
    """As many as fit if every source reaches everything, in whole tiles where there is room."""
    width = max(width, 64)
    # Beyond 2**31 pairs, SciPy's indices would take more bytes.
    exportable = min(most_pairs, 2**31 - 1) // width
    rows = max(1, min(exportable, max(_BLOCK_BYTES * 8 // width, 512)))
    tile = max(size for size in (1, *(capacity(b, False) for b in ROW_BYTES)) if size <= rows)
    return rows - rows % tile


def in_blocks(
    answer: Callable[[Array], Result], rows: Array, step: int, progress: bool
) -> Iterator[Result]:
    with progress_bar(progress, len(rows)) as advance:
        for start in range(0, len(rows), step):
            block = rows[start : start + step]
            yield answer(block)
            advance(len(block))
