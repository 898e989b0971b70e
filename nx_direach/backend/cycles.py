"""NetworkX's questions about cycles, by one depth-first search of the live graph.

A prepared graph answers from its condensation, 20 times as fast as a search of its rows.
"""

from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import Any

import networkx as nx

from nx_direach.backend.fallback import leave_to_networkx
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live import searches as live
from nx_direach.live.cache import checked_record
from nx_direach.live.rows import Rows, as_readable, rows_of
from nx_direach.runtime.loading import kernels_work, load, loading_cost


def find_cycle(G: Any, source: Any = None, orientation: str | None = None) -> list[tuple[Any, ...]]:
    graph, G = G, as_readable(G)
    if not G.is_directed() or orientation not in (None, "original", "reverse"):
        reason = "the search must follow the edges of a directed graph one way"
        return leave_to_networkx("find_cycle", graph, source, orientation, because=reason)
    reverse = orientation == "reverse"
    if isinstance(graph, ReachGraph):
        roots = None if source is None else G.nbunch_iter(source)
        cycle = load("nx_direach.backend.prepared").cycle_from(graph, roots, reverse)
    else:
        cycle = _first_cycle(rows_of(G, reverse), G.nbunch_iter(source))
    if cycle is None:
        raise nx.NetworkXNoCycle("No cycle found.")
    edges: list[tuple[Any, ...]] = [edge[::-1] if reverse else edge for edge in pairwise(cycle)]
    if G.is_multigraph():
        edges = [(u, v, next(iter(G._adj[u][v]))) for u, v in edges]
    if orientation is not None:
        edges = [(*edge, "reverse" if reverse else "forward") for edge in edges]
    return edges


def is_directed_acyclic_graph(G: Any) -> bool:
    if not G.is_directed():
        return False
    if not live.may_search(G):
        return load("nx_direach.inputs.convert").as_reach_graph(G).digraph.is_acyclic
    return is_acyclic(G)


def is_acyclic(G: Any, recount: bool = True) -> bool:
    """The answer for a prepared or readable graph, which is remembered until that changes.

    That makes a loop of `is_d_separator` 20 times as fast.
    """
    if isinstance(G, ReachGraph):
        return G.digraph.is_acyclic
    record = checked_record(G, recount=recount)
    if record is None:
        return _first_cycle(rows_of(G), G) is None
    # A conversion answers 15 times as fast, on 80,000 commits.
    if record.graph is not None and not loading_cost() and kernels_work():
        return record.graph.digraph.is_acyclic
    if record.is_acyclic is None:
        record.is_acyclic = _first_cycle(rows_of(G), G) is None
    return record.is_acyclic


def _first_cycle(rows: Rows, roots: Iterable[Hashable]) -> list[Hashable] | None:
    """The nodes of the first cycle that the search closes, with the first again at the end."""
    row_of, shows = rows
    finished: set[Hashable] = set()
    # The path, in order. Each node has the rest of its parent's row, to go on with after it.
    path: dict[Hashable, Any] = {}
    for root in roots:
        if root in finished:
            continue
        parent, children = root, iter(row_of[root])
        path[root] = None
        while True:
            for child in children:
                if child not in finished and (shows is None or shows(parent, child)):
                    if child in path:
                        nodes = list(path)
                        return [*nodes[nodes.index(child) :], child]
                    if row := row_of[child]:
                        path[child] = parent, children
                        parent, children = child, iter(row)
                        break
                    finished.add(child)
            else:
                finished.add(parent)
                if (above := path.popitem()[1]) is None:
                    break
                parent, children = above
    return None
