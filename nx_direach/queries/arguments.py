"""The checks on what callers pass. Nothing reaches compiled code without going through here."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any

import numpy as np

from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array, as_ids, offsets
from nx_direach.graph.labels import MISSING
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.queries.nodes import is_collection, listed, read_column, read_nodes, unknown_nodes
from nx_direach.runtime import settings
from nx_direach.runtime.seeds import as_seed
from nx_direach.runtime.warning import warn

_NO_HOP_LIMIT = ("shortcut", "sweep", "square")
# Each level builds a shortcut of its own, and takes frames of Python's stack.
_MAX_DEPTH = 100


def check_options(
    *,
    cutoff: Any = None,
    reverse: Any = False,
    method: Any = None,
    diameter: Any = None,
    depth: Any = 0,
    cover: Any = "greedy",
    seed: Any = 0,
    **unknown: Any,
) -> Options:
    """Arguments and settings together. A call without a seed leaves global generators alone."""
    if unknown:
        raise TypeError(
            f"unexpected keyword argument {next(iter(unknown))!r}; the options are "
            "cutoff, reverse, method, diameter, depth, cover and seed"
        )
    cutoff = settings.hop_limit(cutoff)
    if diameter is not None:
        diameter = settings.whole_number(diameter, "diameter", 1)
    depth = settings.whole_number(depth, "depth", 0)
    if depth > _MAX_DEPTH:
        raise ValueError(f"depth must be at most {_MAX_DEPTH}; got {depth}")
    cover = settings.one_of(cover, settings.COVERS, "cover")
    if method is not None:
        method = settings.one_of(method, settings.METHODS, "method")

    shapes_shortcut = diameter is not None or depth > 0
    may_mean_hops = depth > 0 and method is None and diameter is None
    if method in (None, "auto") and shapes_shortcut:
        method = "shortcut"
    if method not in (None, "auto", "shortcut") and (shapes_shortcut or cover != "greedy"):
        raise ValueError(f'diameter, depth and cover are for method="shortcut", not {method!r}')
    if method in _NO_HOP_LIMIT and cutoff is not None:
        chosen = ", which diameter and depth select," if shapes_shortcut else ""
        raise ValueError(
            f"method {method!r}{chosen} does not count hops, so it can't take a cutoff; "
            "use 'products', 'bfs' or 'auto'"
        )
    if may_mean_hops:
        warn(
            f"depth={depth} is the depth of recursion in building a shortcut, and does not change "
            f"the answer. To limit the hops, pass cutoff={depth}; to keep the depth without this "
            'warning, add method="shortcut"'
        )
    if method is None:
        method = settings.method()
        if method in _NO_HOP_LIMIT and cutoff is not None:
            method = "products" if method == "shortcut" else "auto"
    resources = settings.threads(), settings.max_memory()
    return Options(cutoff, bool(reverse), method, diameter, depth, cover, as_seed(seed), *resources)


def node_ids(graph: ReachGraph, nodes: Any, role: str) -> Array:
    """The ids of one node, of any iterable of nodes, or for None of all. Repeats stay."""
    if nodes is None:
        return np.arange(len(graph), dtype=np.int32)
    return ids_of(graph, read_nodes(graph, nodes, role), role)


def column_ids(graph: ReachGraph, column: Any, role: str) -> Array:
    """An id for each row of a column or any iterable. An empty cell is an unknown node."""
    nodes, codes = read_column(graph, column, role)
    ids = ids_of(graph, nodes, role)
    return ids if codes is None else ids[codes]


def read_paths(graph: Collection[Any], paths: Any) -> list[Any]:
    """Each sequence of nodes as a list, a tuple or an integer array."""
    if not is_collection(paths):
        raise TypeError(f"paths must be an iterable of node sequences; got {paths!r}")
    rows = []
    for path in paths:
        if type(path) is not list and (
            not is_collection(path) or isinstance(path, set | frozenset)
        ):
            raise TypeError(f"each of the paths must be a sequence of nodes; got {path!r}")
        rows.append(listed(graph, path, "path node"))
    return rows


def path_ids(graph: ReachGraph, paths: Any) -> Adjacency:
    """A row of ids for each sequence of nodes."""
    return row_ids(graph, read_paths(graph, paths))


def row_ids(graph: ReachGraph, rows: list[Any]) -> Adjacency:
    """`path_ids` for what `read_paths` has given."""
    if all(type(row) is list for row in rows):  # one look-up for all is several times faster
        ids = ids_of(graph, list(chain.from_iterable(rows)), "path node")
    else:
        ids = np.concatenate([ids_of(graph, row, "path node") for row in rows])
    return Adjacency(offsets(np.fromiter(map(len, rows), np.int64, len(rows))), ids)


def distinct(ids: Array) -> Array:
    """The first occurrence of each id, in order."""
    if len(ids) < 2:
        return ids
    ordered = np.sort(ids)
    if not np.count_nonzero(ordered[1:] == ordered[:-1]):
        return ids
    return ids[np.sort(np.unique(ids, return_index=True)[1])]


def ids_of(graph: ReachGraph, nodes: Sequence[Any] | Array, role: str) -> Array:
    """The ids of what `read_nodes` has given."""
    ids = as_ids(graph.labels.find_all(nodes))
    if len(ids) and ids.item(ids.argmin()) == MISSING:
        raise unknown_nodes(
            [nodes[i] for i in np.flatnonzero(ids == MISSING).tolist()], role, graph
        )
    return ids
