"""Lists of new edges, and their merger with a graph's own."""

from collections.abc import Iterable

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, ranges
from nx_direach.runtime.memory import require

Edges = tuple[Array, Array]

BYTES_PER_EDGE = 48
FEWER_EDGES = "Pass a larger diameter, which needs fewer edges"


def require_edges(count: float, max_memory: int) -> None:
    require(count * BYTES_PER_EDGE, max_memory, "Just the first part of this shortcut", FEWER_EDGES)


def with_edges(rows: Adjacency, edges: Iterable[Edges], max_memory: int) -> Adjacency:
    """`rows`, each followed by those of `edges` that are new and are not loops."""
    all_tails, all_heads = [rows.tails()], [rows.indices]
    count = rows.m
    for tails, heads in edges:
        count += len(tails)
        require_edges(count, max_memory)
        is_proper = tails != heads
        all_tails.append(tails[is_proper])
        all_heads.append(heads[is_proper])
    merged = Adjacency.from_edges(rows.n, np.concatenate(all_tails), np.concatenate(all_heads))
    return merged.without_repeats()


def added_edges(before: Adjacency, after: Adjacency) -> Edges:
    """What `with_edges` has added."""
    own = before.degrees()
    added = after.degrees() - own
    tails = np.repeat(np.arange(before.n, dtype=np.int32), added)
    return tails, after.indices[ranges(after.indptr[:-1] + own, added)]
