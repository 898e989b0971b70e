"""The part of a NetworkX graph that some nodes reach, converted without the rest.

A part is read from the live graph at each call, so it can't be stale.
"""

from collections.abc import Hashable, Sequence
from math import inf

import networkx as nx

from nx_direach.graph.digraph import Digraph
from nx_direach.graph.labels import HashedLabels
from nx_direach.graph.reach_graph import ReachGraph, reach_graph
from nx_direach.inputs.from_networkx import convert_rows
from nx_direach.live.loops import deepen
from nx_direach.live.nodes import own_nodes
from nx_direach.live.rows import rows_of

Nodes = list[Hashable]
# Distinct nodes to start from, and whether to go against the edges.
Search = tuple[Nodes, bool]

# Searches that compete take turns, with a limit on steps that starts here and grows by this factor.
_FIRST_LIMIT, _GROWTH = 256, 8


def reached_part(
    G: nx.Graph, searches: Sequence[Search], others: Nodes, cutoff: int | None, most_steps: float
) -> tuple[ReachGraph, int] | None:
    """Run the searches in turns, and convert what the first to finish has reached.

    The part also has any `others` that were not reached, without edges. Return it and that search's
    steps; or None if each search takes more than `most_steps`.
    """
    limit = min(_FIRST_LIMIT, most_steps) if len(searches) > 1 else most_steps
    while True:
        for starts, reverse in searches:
            if found := _part(G, starts, reverse, others, inf if cutoff is None else cutoff, limit):
                return found
        if limit == most_steps:
            return None
        limit = min(limit * _GROWTH, most_steps)


def _part(
    G: nx.Graph, starts: Nodes, reverse: bool, others: Nodes, cutoff: float, limit: float
) -> tuple[ReachGraph, int] | None:
    row_of, shows = rows = rows_of(G, reverse)
    distances = dict.fromkeys(starts, 0)
    try:
        last, steps = deepen(G, rows, distances, cutoff, limit)
    except KeyError:  # a malformed graph, of which the whole conversion tells
        return None
    if last is None:
        return None
    # No edge that leaves the last frontier is within the cutoff.
    nodes = list(distances)
    read = nodes[: len(nodes) - len(last)]
    heads = list(map(row_of.__getitem__, read))
    if shows is not None:
        heads = [[v for v in row if shows(u, v)] for u, row in zip(read, heads, strict=True)]
    nodes += [node for node in others if node not in distances]
    heads += [()] * (len(nodes) - len(heads))
    labels, edges = convert_rows(HashedLabels(own_nodes(G, nodes)), heads)
    part = reach_graph(labels, Digraph(edges.transposed() if reverse else edges), G.is_directed())
    part.is_part = True
    return part, steps
