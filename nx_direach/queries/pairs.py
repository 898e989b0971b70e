"""For each of many pairs of nodes: is there a path, and which?"""

from itertools import pairwise
from typing import Any

import numpy as np

from nx_direach.algorithms.pairs import have_paths
from nx_direach.algorithms.shortest_paths import Allowance, shortest_paths
from nx_direach.graph.adjacency import Array
from nx_direach.graph.labels import RangeLabels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import prepare
from nx_direach.queries.arguments import check_options
from nx_direach.queries.columns import column_ids
from nx_direach.results.rows import ReachedSet
from nx_direach.runtime.memory import collector_paused
from nx_direach.runtime.notices import warn

# A path's list, and the arrays that sort its pair.
_PATH_BYTES = 160
# An id on a path, its slot in the path's list and in a passing one; and a matrix's new int.
_ID_BYTES, _INT_BYTES = 28, 32


def has_paths(G: Any, sources: Any, targets: Any) -> Array:
    """Is there a path from ``sources[i]`` to ``targets[i]``? Answer for each pair.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    sources, targets : iterable of nodes
        Where each path starts and ends. A node reaches itself.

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
    A prepared graph keeps it, and shares it with ``nx.has_path``.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> nxd.has_paths(G, ["a", "c", "b"], ["c", "a", "b"])
    array([ True, False,  True])
    """
    options = check_options()
    graph = prepare(G)
    return have_paths(graph.digraph, *_pairs(graph, sources, targets), options)


def find_paths(G: Any, sources: Any, targets: Any) -> list[list[Any] | None]:
    """By which path does ``sources[i]`` reach ``targets[i]``? Find one for each pair.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    sources, targets : iterable of nodes
        Where each path starts and ends, such as the columns of `Reachability.to_pandas`.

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
    So which of several shortest paths a pair gets may depend on the other pairs.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> nxd.find_paths(G, ["a", "c", "b"], ["c", "a", "b"])
    [['a', 'b', 'c'], None, ['b']]
    """
    options = check_options()
    graph = prepare(G)
    tails, heads = _pairs(graph, sources, targets)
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


def _pairs(graph: ReachGraph, sources: Any, targets: Any) -> tuple[Array, Array]:
    tails, heads = _ends(graph, sources, "source"), _ends(graph, targets, "target")
    if len(tails) != len(heads):
        raise ValueError(
            f"sources and targets must have the same length; got {len(tails):,} and {len(heads):,}"
        )
    return tails, heads


def _ends(graph: ReachGraph, nodes: Any, role: str) -> Array:
    if nodes is None:
        raise TypeError(f"{role}s must be an iterable with a node for each pair; got None")
    if isinstance(nodes, set | frozenset | ReachedSet) and len(nodes) > 1 and nodes not in graph:
        warn(
            f"{role}s is a set, so it is paired with the other side in no particular order. Pass "
            "lists; or for every source with every target, call multi_source_reachability"
        )
    # zip(*pairs) gives tuples of nodes, and such a tuple may happen to be a node itself.
    if isinstance(nodes, tuple) and nodes in graph and all(node in graph for node in nodes):
        nodes = list(nodes)
    return column_ids(graph, nodes, role)
