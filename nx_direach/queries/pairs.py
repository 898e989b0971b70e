"""For each of many pairs of nodes: is there a path, and which?

A few pairs of a NetworkX graph are searched in its own dicts. The code for all others is loaded
when first needed, since that takes as long as a hundred such searches.
"""

from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_direach.live import searches as live
from nx_direach.live.nodes import own_nodes
from nx_direach.live.rows import is_readable
from nx_direach.queries.pair_ends import Side, read_ends
from nx_direach.runtime import settings
from nx_direach.runtime.loading import load

_PREPARED = "nx_direach.queries.pairs_prepared"
# To find and convert a part costs as much as so many searches of it.
_PAIRS_FOR_A_PART = 16
# No path takes more for each of its nodes.
_MOST_BYTES = 200


def has_paths(G: Any, sources: Any, targets: Any) -> NDArray[Any]:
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

    See Also
    --------
    has_path : One pair, and a plain ``bool``.
    find_paths : The paths themselves.
    multi_source_reachability : Every source with every target, where this pairs them one to one.

    Notes
    -----
    Given enough pairs, this builds an index of 64 bytes for each strongly connected component.
    A prepared graph keeps it, and shares it with ``nx.has_path``. No index is built if the setting
    ``method`` names a method. At worst, the call passes over the graph once for every 512 sources.

    The index settles most pairs by their topological order and by landmarks, much as in [1]_.

    References
    ----------
    .. [1] K. Hanauer, C. Schulz and J. Trummer, "O'Reach: Even Faster Reachability in Large
       Graphs", SEA 2021. https://doi.org/10.4230/LIPIcs.SEA.2021.13

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> nxd.has_paths(G, ["a", "c", "b"], ["c", "a", "b"])
    array([ True, False,  True])
    >>> nxd.has_paths(G, "b", ["a", "c"])
    array([False,  True])
    """
    G, starts, ends = _read(G, sources, targets)
    part, paths = _part_or_paths(G, starts, ends)
    if paths is None:
        return load(_PREPARED).has_paths(part or G, starts, ends)
    return np.fromiter(map(bool, paths), bool, len(paths))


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

    See Also
    --------
    has_paths : Only whether there is a path, which is faster.
    multi_source_distances : Only the lengths, from each source to all targets.
    critical_path : The longest path, by durations or weights.

    Notes
    -----
    A few pairs of a NetworkX graph get a search each, from both ends. Otherwise this searches once
    for each distinct source, or each distinct target if those are fewer. So which of several
    shortest paths a pair gets may depend on the other pairs, and for a NetworkX graph on earlier
    calls. The choice is never random.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> nxd.find_paths(G, ["a", "c", "b"], ["c", "a", "b"])
    [['a', 'b', 'c'], None, ['b']]
    """
    G, starts, ends = _read(G, sources, targets)
    part, paths = _part_or_paths(G, starts, ends)
    if paths is None or _may_not_fit(paths):
        return load(_PREPARED).find_paths(part or G, starts, ends)
    nodes = iter(own_nodes(G, list(chain.from_iterable(paths))))
    return [list(islice(nodes, len(path))) or None for path in paths]


def _read(G: Any, sources: Any, targets: Any) -> tuple[Any, Side, Side]:
    G = G if is_readable(G) else load("nx_direach.inputs.convert").as_reach_graph(G)
    return G, *read_ends(G, sources, targets)


def _part_or_paths(G: Any, starts: Side, ends: Side) -> tuple[Any, list[list[Any]] | None]:
    """Of a live graph, at most one: a part to ask instead, or the paths, empty where none is."""
    count = ends.size if starts.is_one_node else starts.size
    are_paired = starts.is_one_node or ends.is_one_node or count == ends.size
    if not (are_paired and live.may_search(G) and live.may_pay_for_pairs(G, count)):
        return None, None
    tails, heads = starts.listed(count), ends.listed(count)
    if not all(map(G.__contains__, tails + heads)):
        return None, None  # the other way words the error
    # One search of a part serves all the pairs of a source, or of a target.
    most_ends = count // _PAIRS_FOR_A_PART
    are_shared = most_ends and min(len(set(tails)), len(set(heads))) <= most_ends
    if are_shared and (part := load(_PREPARED).small_part(G, starts, ends)):
        return part, None
    return None, live.paths_between(G, list(zip(tails, heads, strict=True)))


def _may_not_fit(paths: list[list[Any]]) -> bool:
    """Paths that Python has found so soon are far below any default budget."""
    size = _MOST_BYTES * sum(map(len, paths), len(paths))
    return settings.has_max_memory() and size > settings.max_memory()
