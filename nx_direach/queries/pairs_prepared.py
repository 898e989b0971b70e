"""The questions of `pairs`, put to a prepared graph or to the conversion of a live one."""

from itertools import pairwise
from typing import Any

import numpy as np

from nx_direach.algorithms.pair_reachability import have_paths
from nx_direach.algorithms.shortest_paths import Allowance, shortest_paths
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import RangeLabels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.queries.arguments import check_options, ids_of
from nx_direach.queries.pair_ends import Side
from nx_direach.queries.scope import part_for, prepare_for
from nx_direach.runtime.memory import collector_paused

# A path's list, and the arrays that sort its pair.
_PATH_BYTES = 160
# An id on a path, its slot in the path's list and in a passing one; and a matrix's new int.
_ID_BYTES, _INT_BYTES = 28, 32


def small_part(G: Any, starts: Side, ends: Side) -> ReachGraph | None:
    given = {"source": starts.nodes, "target": ends.nodes}
    return part_for(G, check_options(), given, either_way=True)


def has_paths(G: Any, starts: Side, ends: Side) -> Array:
    options = check_options()
    graph, tails, heads = _pairs(G, starts, ends, options)
    return have_paths(graph.digraph, tails, heads, options)


def find_paths(G: Any, starts: Side, ends: Side) -> list[list[Any] | None]:
    options = check_options()
    graph, tails, heads = _pairs(G, starts, ends, options)
    id_bytes = _ID_BYTES + _INT_BYTES * isinstance(graph.labels, RangeLabels)
    allowance = Allowance(options.max_memory, len(tails), _PATH_BYTES, id_bytes)
    paths = np.full(len(tails), None)
    found = shortest_paths(graph.digraph, tails, heads, options, allowance)
    with collector_paused():
        for places, ids in found:
            nodes = graph.labels.take(ids.indices)
            lists = (nodes[start:stop] for start, stop in pairwise(ids.indptr.tolist()))
            paths[places] = np.fromiter(lists, object, ids.n)
    return paths.tolist()


def _pairs(G: Any, starts: Side, ends: Side, options: Options) -> tuple[ReachGraph, Array, Array]:
    graph = prepare_for(G, options, {"source": starts.nodes, "target": ends.nodes}, either_way=True)
    tails, heads = _ids(graph, starts, "source"), _ids(graph, ends, "target")
    if starts.is_one_node:
        tails = tails.repeat(len(heads))
    elif ends.is_one_node:
        heads = heads.repeat(len(tails))
    if len(tails) != len(heads):
        raise ValueError(
            f"sources and targets must have the same length; got {len(tails):,} and "
            f"{len(heads):,}. To pair one node with many, pass it without a list"
        )
    return graph, tails, heads


def _ids(graph: ReachGraph, side: Side, role: str) -> Array:
    ids = ids_of(graph, side.nodes, role)
    return ids if side.codes is None else ids[side.codes]
