"""NetworkX's questions about one node's descendants or ancestors. They start on the live graph."""

from collections.abc import Hashable
from numbers import Integral
from typing import Any

import networkx as nx

from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live import searches as live
from nx_direach.live.rows import as_readable, most_nodes, rows_of
from nx_direach.queries.one_node import is_reached, on_prepared, relatives, with_odd_type
from nx_direach.runtime.loading import load
from nx_direach.runtime.originals import original


def descendants(G: Any, source: Hashable) -> set[Hashable]:
    return relatives(G, source, False)


def ancestors(G: Any, source: Hashable) -> set[Hashable]:
    return relatives(G, source, True)


has_path = is_reached
has_path.__qualname__ = "has_path"  # for Python's errors about arguments


def descendants_at_distance(G: Any, source: Hashable, distance: Any) -> set[Hashable]:
    if source not in G:
        raise nx.NetworkXError(with_odd_type(f"The node {source} is not in the graph.", G, source))
    if not isinstance(distance, (int, Integral)):
        # NetworkX compares it with each level's number, so any value is allowed.
        G = as_readable(G) if isinstance(G, ReachGraph) else G
        return original("descendants_at_distance")(G, source, distance)
    hops = int(distance)
    is_live = live.may_search(G)
    if not 0 <= hops < (most_nodes(G) if is_live else len(G)):
        return set()
    found = live.within(G, {source: 0}, hops) if is_live else None
    return set(on_prepared().level(G, source, hops) if found is None else found)


def is_strongly_connected(G: Any) -> bool:
    if (n := len(G)) == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    if live.may_search(G):
        if n > 1 and not all(map(rows_of(G)[0].__getitem__, G)):
            return False  # a node without successors, which most real graphs have, spares a search
        for reverse in False, True:
            found = live.reach(G, (next(iter(G)),), reverse)
            if found is None:
                break
            if len(found) < n or reverse:
                return len(found) == n
    return load("nx_direach.backend.components").number_strongly_connected_components(G) == 1
