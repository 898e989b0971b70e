"""NetworkX's breadth-first edges and tree, in its order, from the live graph."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import chain
from typing import Any

import networkx as nx
from networkx.classes.coreviews import FilterMultiAdjacency

from nx_direach.live.rows import Computed, Rows, Table, as_readable, most_nodes, rows_of
from nx_direach.live.searches import COUNT_STEPS

Edge = tuple[Hashable, Hashable]
Sort = Callable[[Iterator[Hashable]], Iterable[Hashable]]


def bfs_edges(
    G: Any,
    source: Hashable,
    reverse: bool = False,
    depth_limit: Any = None,
    sort_neighbors: Sort | None = None,
) -> Iterator[Edge]:
    G = as_readable(G)
    rows = rows_of(G, reverse, lasting=True)
    if sort_neighbors is not None:
        rows = _sorted(rows, sort_neighbors)
    if type(G._adj) is dict:
        return _edges(G, source, rows[0], depth_limit)
    return _view_edges(G, source, rows, depth_limit)


def bfs_tree(
    G: Any,
    source: Hashable,
    reverse: bool = False,
    depth_limit: Any = None,
    sort_neighbors: Sort | None = None,
) -> nx.DiGraph:
    edges = bfs_edges(G, source, reverse, depth_limit, sort_neighbors)
    tree = nx.DiGraph()
    tree.add_node(source)
    nodes, successors, predecessors = tree._node, tree._succ, tree._pred
    for parent, child in edges:
        successors[parent][child] = data = {}  # type: ignore[var-annotated]
        nodes[child], successors[child], predecessors[child] = {}, {}, {parent: data}
    return tree


def _sorted(rows: Rows, sort: Sort) -> Rows:
    row_of, shows = rows

    def sorted_row(node: Hashable) -> Any:
        row = row_of[node]
        return sort(iter(row) if shows is None else (v for v in row if shows(node, v)))

    return Computed(sorted_row), None


def _edges(G: nx.Graph, source: Hashable, row_of: Table, depth_limit: Any) -> Iterator[Edge]:
    """As in NetworkX, a row is opened when its node is found, so a later change to it raises.

    `_view_edges` would serve too, but its bookkeeping makes it slower than NetworkX here.
    """
    seen, n = {source}, len(G._node)
    if source not in G._node:
        G.neighbors(source)  # raises NetworkX's error
    level, unread, depth = [source], deque([iter(row_of[source])]), 0
    depth_limit = n if depth_limit is None else depth_limit
    while level and depth < depth_limit:
        parents, level = level, []
        depth += 1
        for parent in parents:
            for child in unread.popleft():
                if child not in seen:
                    seen.add(child)
                    level.append(child)
                    unread.append(iter(row_of[child]))
                    yield parent, child
            if len(seen) == n:
                return


def _view_edges(G: nx.Graph, source: Hashable, rows: Rows, depth_limit: Any) -> Iterator[Edge]:
    """The same through filters. A filtered multigraph opens a row only when it is first read."""
    seen = {source}
    if source not in G:
        G.neighbors(source)  # raises NetworkX's error
    row_of, shows = rows
    opened: Any = chain if type(G._adj) is FilterMultiAdjacency else iter
    level, depth = [(source, row := row_of[source], opened(row))], 0
    # In a dense graph, a few rows may reach every node. Counting a view's nodes must be earned.
    n, steps = most_nodes(G), 0
    worth_counting = 0 if shows is None else COUNT_STEPS * n
    depth_limit = n if depth_limit is None else depth_limit
    while level and depth < depth_limit:
        parents, level = level, []
        depth += 1
        for parent, row, children in parents:
            for child in children:
                if child not in seen and (shows is None or shows(parent, child)):
                    seen.add(child)
                    level.append((child, below := row_of[child], opened(below)))
                    yield parent, child
            if len(seen) == n:
                return
            if worth_counting:
                steps += len(row)
                if steps > worth_counting:
                    n, worth_counting = len(seen.union(G)), 0  # some may have been removed
