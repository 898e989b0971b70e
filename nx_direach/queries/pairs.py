"""For each of many pairs of nodes: is there a path, and which?"""

from itertools import pairwise
from reprlib import repr as abridged
from typing import Any, NamedTuple

import numpy as np

from nx_direach.algorithms.pair_reachability import have_paths
from nx_direach.algorithms.shortest_paths import Allowance, shortest_paths
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import RangeLabels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.queries.arguments import check_options, ids_of
from nx_direach.queries.nodes import is_one_node, read_column
from nx_direach.queries.scope import as_graph, prepare_for
from nx_direach.results.rows import ReachedSet
from nx_direach.runtime.memory import collector_paused
from nx_direach.runtime.warning import warn

# A path's list, and the arrays that sort its pair.
_PATH_BYTES = 160
# An id on a path, its slot in the path's list and in a passing one; and a matrix's new int.
_ID_BYTES, _INT_BYTES = 28, 32


class _Side(NamedTuple):
    """One end of each pair, as `read_column` gives them."""

    nodes: Any
    codes: Array | None
    is_one_node: bool

    def ids(self, graph: ReachGraph, role: str) -> Array:
        ids = ids_of(graph, self.nodes, role)
        return ids if self.codes is None else ids[self.codes]


def has_paths(G: Any, sources: Any, targets: Any) -> Array:
    """Is there a path from ``sources[i]`` to ``targets[i]``? Answer for each pair.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    sources, targets : node or iterable of nodes
        Where each path starts and ends. A node reaches itself. One node on either side is paired
        with each on the other.

    Returns
    -------
    numpy.ndarray of bool

    Raises
    ------
    ValueError
        If `sources` and `targets` differ in length.
    NodeNotFound
        If a node is not in `G`.

    Notes
    -----
    Given enough pairs, this builds an index of 64 bytes for each strongly connected component.
    A prepared graph keeps it, and shares it with ``nx.has_path``. No index is built if the setting
    ``method`` names a method. At worst, the call passes over the graph once for every 512 sources.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> nxd.has_paths(G, ["a", "c", "b"], ["c", "a", "b"])
    array([ True, False,  True])
    >>> nxd.has_paths(G, "b", ["a", "c"])
    array([False,  True])
    """
    options = check_options()
    graph, tails, heads = _pairs(G, sources, targets, options)
    return have_paths(graph.digraph, tails, heads, options)


def find_paths(G: Any, sources: Any, targets: Any) -> list[list[Any] | None]:
    """By which path does ``sources[i]`` reach ``targets[i]``? Find one for each pair.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    sources, targets : node or iterable of nodes
        Where each path starts and ends, such as the columns of `Reachability.to_pandas`. One node
        on either side is paired with each on the other.

    Returns
    -------
    list
        For each pair a path with the fewest edges, as a list of nodes, or None if there is no
        path. The path from a node to itself is that node alone. Weights play no part.

    Raises
    ------
    ValueError
        If `sources` and `targets` differ in length.
    NodeNotFound
        If a node is not in `G`.
    MemoryError
        If the paths exceed the setting ``max_memory``.

    Notes
    -----
    This searches once for each distinct source, or each distinct target if those are fewer.
    So which of several shortest paths a pair gets may depend on the other pairs, and for a NetworkX
    graph on whether earlier calls have converted it. The choice is never random.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> nxd.find_paths(G, ["a", "c", "b"], ["c", "a", "b"])
    [['a', 'b', 'c'], None, ['b']]
    """
    options = check_options()
    graph, tails, heads = _pairs(G, sources, targets, options)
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


def _pairs(G: Any, sources: Any, targets: Any, options: Options) -> tuple[ReachGraph, Array, Array]:
    G = as_graph(G)
    starts, ends = _read_side(G, sources, "source"), _read_side(G, targets, "target")
    if starts.is_one_node or ends.is_one_node:
        starts, ends = _split_tuples(G, starts, ends)
    else:
        _warn_of_set(sources, "source")
        _warn_of_set(targets, "target")
    graph = prepare_for(G, options, {"source": starts.nodes, "target": ends.nodes}, either_way=True)
    tails, heads = starts.ids(graph, "source"), ends.ids(graph, "target")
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


def _read_side(graph: Any, nodes: Any, role: str) -> _Side:
    if nodes is None:
        raise TypeError(f"{role}s must be an iterable with a node for each pair; got None")
    return _Side(*read_column(graph, nodes, role), is_one_node(graph, nodes))


def _split_tuples(graph: Any, starts: _Side, ends: _Side) -> tuple[_Side, _Side]:
    """zip(*pairs) gives tuples of nodes. One that is a node too is split if the lengths match."""
    sides = [
        _Side(list(side.nodes[0]), None, False) if _may_list_nodes(graph, side) else side
        for side in (starts, ends)
    ]
    if len({len(side.nodes if side.codes is None else side.codes) for side in sides}) > 1:
        return starts, ends
    for role, side, split in zip(("source", "target"), (starts, ends), sides, strict=True):
        if split is not side:
            warn(
                f"{role}s is {abridged(side.nodes[0])}, which is both a node and a tuple of nodes. "
                "It is read as a node for each pair. To mean the one node, pass a list that has it "
                "for each pair"
            )
    return sides[0], sides[1]


def _may_list_nodes(graph: Any, side: _Side) -> bool:
    is_tuple = side.is_one_node and isinstance(side.nodes[0], tuple)
    return is_tuple and all(node in graph for node in side.nodes[0])


def _warn_of_set(nodes: Any, role: str) -> None:
    if isinstance(nodes, set | frozenset | ReachedSet) and len(nodes) > 1:
        warn(
            f"{role}s is a set, so it is paired with the other side in no particular order. Pass "
            "lists; or for every source with every target, call multi_source_reachability"
        )
