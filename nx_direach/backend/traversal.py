"""NetworkX's breadth-first edges and tree, in its order, from the live graph."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import chain
from typing import Any

import networkx as nx
from networkx.classes.coreviews import FilterMultiAdjacency

from nx_direach.live.loops import COUNT_STEPS
from nx_direach.live.rows import Computed, Rows, as_readable, most_nodes, rows_of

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
    return _edges(G, source, rows, depth_limit)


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
    # NetworkX's `bfs_tree` takes half as long again, most of it in `add_edges_from`.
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


def _edges(G: nx.Graph, source: Hashable, rows: Rows, depth_limit: Any) -> Iterator[Edge]:
    """As in NetworkX, a row is opened when its node is found, so a later change to it raises.

    A filtered multigraph opens a row only when it is first read.
    """
    seen = {source}
    if source not in G:
        G.neighbors(source)  # raises NetworkX's error
    row_of, shows = rows
    opened: Any = chain if type(G._adj) is FilterMultiAdjacency else iter
    level, unread, depth = [source], deque([opened(row_of[source])]), 0
    # To stop once all nodes are seen is 5 times as fast on a dense view. But counting a view's
    # nodes is a pass over them, so it waits until the open rows would take as long to read.
    n = most_nodes(G)
    steps_until_count = 0 if shows is None else COUNT_STEPS * n
    depth_limit = n if depth_limit is None else depth_limit
    while level and depth < depth_limit:
        parents, level = level, []
        depth += 1
        for parent in parents:
            for child in unread.popleft():
                if child not in seen and (shows is None or shows(parent, child)):
                    seen.add(child)
                    level.append(child)
                    unread.append(opened(row := row_of[child]))
                    if (
                        steps_until_count
                        and (steps_until_count := steps_until_count - len(row)) <= 0
                    ):
                        n, steps_until_count = len(seen.union(G)), 0  # some may have been removed
                    yield parent, child
            if len(seen) == n:
                return
