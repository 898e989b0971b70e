"""How far each node is from a target, so that a walk for simple paths can keep out of dead ends.

A search backwards from the targets tells that. A caller who wants one path of a huge graph must not
wait for it, so it advances a few steps for each node that the walk enters.
"""

from collections.abc import Collection, Hashable, Iterator
from itertools import islice, repeat
from typing import Any

import networkx as nx

from nx_direach.live.account import NODE_STEPS
from nx_direach.live.cache import watch
from nx_direach.live.rows import Test, rows_of

# The steps that the search may take for each node entered.
_PACE = 12
# A row longer than this is cleared of its dead ends once, instead of at every visit.
_LONG_ROW = 16


class Guide:
    """`distances` is None until the search ends. It then has the nodes within `cutoff` hops."""

    def __init__(self, G: nx.Graph, source: Hashable, targets: set[Hashable], cutoff: Any) -> None:
        self._question = G, source, targets, cutoff
        self.restart()

    def restart(self) -> None:
        """Begin again, for the graph as it is now."""
        self.distances: dict[Hashable, int] | None = None
        self.has_changed = watch(self._question[0], closely=True)
        self._search = _search_back(*self._question)
        # Of each long row, the heads that lead to a target, with their places.
        self._useful: dict[Hashable, list[tuple[int, Hashable]]] = {}

    def enter(self, node: Hashable, row: Collection[Hashable]) -> Iterator[Hashable]:
        """Note that the walk enters `node`, and give it the heads of `row` to try."""
        if self.distances is None:
            self.distances = next(self._search)
        elif len(row) > _LONG_ROW:
            if node not in self._useful:
                self._useful[node] = [each for each in enumerate(row) if each[1] in self.distances]
            return self._without_dead_ends(node, iter(row))
        return iter(row)

    def _without_dead_ends(self, node: Hashable, row: Iterator[Hashable]) -> Iterator[Hashable]:
        search = self._search
        for place, head in self._useful[node]:
            yield head
            if self._search is not search:  # after a restart, any of the rest may be of use
                yield from islice(row, place + 1, None)
                return


def _search_back(
    G: nx.Graph, source: Hashable, targets: set[Hashable], cutoff: Any
) -> Iterator[dict[Hashable, int] | None]:
    """Yield None for every `_PACE` steps, and at last the distances."""
    # The forward test, since a filter on an undirected graph may show an edge one way only.
    row_of, shows = rows_of(G, reverse=True)[0], rows_of(G)[1]
    level, distance, steps = [node for node in targets if node in G], 0, 0
    found = dict.fromkeys([source, *level], 0)  # no simple path comes back to the source
    while level and (distance := distance + 1) < cutoff:
        heads, level = level, []
        for head in heads:
            row = row_of[head]
            pauses, steps = divmod(steps + NODE_STEPS + len(row), _PACE)
            yield from repeat(None, pauses)
            for tail in row:
                if tail not in found and (shows is None or _may_show(G, shows, tail, head)):
                    found[tail] = distance
                    level.append(tail)
    yield found


def _may_show(G: nx.Graph, shows: Test, tail: Hashable, head: Hashable) -> bool:
    """NetworkX may never ask a filter about this edge. If the walk gets there, it raises then."""
    try:
        return tail in G and shows(tail, head)
    except Exception:
        return True
