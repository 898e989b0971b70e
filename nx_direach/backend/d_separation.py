"""NetworkX's test of d-separation, by Shachter's Bayes ball on the live graph."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from nx_direach.backend.cycles import is_acyclic
from nx_direach.live.rows import as_readable, rows_of
from nx_direach.runtime.originals import original

Nodes = set[Hashable] | frozenset[Hashable]


def is_d_separator(G: Any, x: Any, y: Any, z: Any) -> bool:
    graph, G = G, as_readable(G)
    groups = [{nodes} if nodes in G else nodes for nodes in (x, y, z)]
    if not _are_disjoint_nodes(G, groups):
        # NetworkX words the error, or knows what to make of another container.
        return original("is_d_separator")(G, x, y, z)
    if not is_acyclic(graph):
        raise nx.NetworkXError("graph should be directed acyclic")
    return not _is_connected(G, *groups)


def _are_disjoint_nodes(G: nx.DiGraph, groups: list[Any]) -> bool:
    if not all(isinstance(nodes, set | frozenset) for nodes in groups):
        return False
    union = set().union(*groups)
    return len(union) == sum(map(len, groups)) and all(node in G for node in union)


def _is_connected(G: nx.DiGraph, starts: Nodes, ends: Nodes, given: Nodes) -> bool:
    """Whether a ball from `starts` gets to `ends`. It enters each node at most once each way.

    A ball that comes up from a child goes on both ways, and one that comes down goes on down.
    A given node stops the first, and bounces the second back up.
    """
    up, down = rows_of(G, reverse=True), rows_of(G)
    risen, fallen = set(starts), set[Hashable]()
    rising, falling = list(starts), list[Hashable]()
    while rising or falling:
        to_parents = [node for node in rising if node not in given]
        to_children = to_parents + [node for node in falling if node not in given]
        to_parents += [node for node in falling if node in given]
        rising, falling = [], []
        for (row_of, shows), nodes, seen, reached in (
            (up, to_parents, risen, rising),
            (down, to_children, fallen, falling),
        ):
            for node in nodes:
                for other in row_of[node]:
                    if other not in seen and (shows is None or shows(node, other)):
                        if other in ends:
                            return True
                        seen.add(other)
                        reached.append(other)
    return False
