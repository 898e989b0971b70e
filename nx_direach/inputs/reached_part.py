"""The part of a NetworkX graph that some nodes reach, converted without the rest."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import networkx as nx
import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import PartialLabels
from nx_direach.inputs.from_networkx import convert_rows
from nx_direach.live.rows import Rows, most_nodes, rows_of

# To find a node costs twice as much as to convert one, so a search in vain adds a quarter.
_SMALL_PART = 1 / 8
# Of many starts, one in so many go first, and may find this share of a small part.
_MANY_STARTS, _PILOT_STEP, _PILOT_SHARE = 64, 32, 1 / 4


@dataclass(frozen=True)
class Part:
    """Vertex v of `digraph` is the whole graph's ``ids[v]``. The ids ascend."""

    labels: PartialLabels
    ids: Array
    digraph: Digraph

    def vertices(self, ids: Array) -> Array:
        return self.ids.searchsorted(ids).astype(np.int32)


def reached_part(
    G: nx.Graph,
    starts: list[Hashable],
    others: list[Hashable],
    reverse: bool,
    cutoff: int | None,
) -> Part | None:
    """The edges that searches from `starts` follow, turned round if they go in `reverse`.

    The part has the `others` too. It is None if it would not be small.
    """
    row_of, shows = rows = rows_of(G, reverse)
    most = most_nodes(G) * _SMALL_PART - len(others)
    pilots = starts[::_PILOT_STEP] if len(starts) >= _MANY_STARTS else []
    try:
        if len(starts) > most or explore(rows, pilots, cutoff, most * _PILOT_SHARE) is None:
            return None
        found = explore(rows, starts, cutoff, most)
    except KeyError:  # a malformed graph, of which the whole conversion tells
        return None
    if found is None:
        return None
    reached, rim = found
    labels = PartialLabels(list(G), reached.union(others))
    ids = labels.mentioned()
    nodes, inner = labels.take(ids), reached.difference(rim)
    lists = [row_of[node] if node in inner else () for node in nodes]
    if shows is not None:
        lists = [[v for v in row if shows(u, v)] for u, row in zip(nodes, lists, strict=True)]
    return Part(labels, ids, convert_rows(nodes, lists)[1])


def explore(
    rows: Rows, starts: Iterable[Hashable], cutoff: int | None, most: float
) -> tuple[set[Hashable], list[Hashable]] | None:
    """All that `starts` reach, and those of them `cutoff` hops away; or None if over `most`."""
    (row_of, shows), seen, hops = rows, set(starts), 0
    level = list(seen)
    while level and hops != cutoff:
        parents, level, hops = level, [], hops + 1
        for parent in parents:
            if len(seen) > most:
                return None
            for child in row_of[parent]:
                if child not in seen and (shows is None or shows(parent, child)):
                    seen.add(child)
                    level.append(child)
    return None if len(seen) > most else (seen, level)
