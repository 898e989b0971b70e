"""How far is each node from the nearest of these sources, and which is that?"""

from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.queries.arguments import check_options
from nx_direach.queries.cycle_errors import no_longest_path
from nx_direach.queries.roots import roots_of, warn_of_unreached
from nx_direach.queries.scope import Scope
from nx_direach.results.node_levels import LEVEL_BYTES, Levels
from nx_direach.runtime.memory import require
from nx_direach.searches.breadth_first import CycleError, Measure, longest_from_roots, search_piece


def levels(G: Any, sources: Any = None, *, longest: bool = False, reverse: bool = False) -> Levels:
    """What is each node's level, and which source is it nearest to?

    A node's level is the fewest edges from any source, so a source is at 0. One search finds all
    levels. Nodes that no source reaches are left out.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    sources : node or iterable of nodes, optional
        The roots by default, in the graph's order. A root has no edge coming in but its own
        self-loop. An undirected edge leads both ways, so neither of its ends is a root.
    longest : bool
        Give the most edges from any source, not the fewest. Self-loops are ignored. A source that
        another source reaches is then not at 0.
    reverse : bool
        Follow edges backwards. The roots are then the nodes with no edge going out.

    Returns
    -------
    Levels
        A read-only mapping from node to ``int``. Its ``nearest`` has the source that gave each
        level: of several, the first in `sources`.

    Raises
    ------
    networkx.NodeNotFound
        If a source is not in `G`.
    networkx.NetworkXUnfeasible
        With `longest`, if a source reaches a cycle other than a self-loop. The message lists it.
    MemoryError
        If the answer exceeds the setting ``max_memory``.

    Warns
    -----
    UserWarning
        If `sources` is None and nodes are left out, because no root reaches their cycle.

    See Also
    --------
    multi_source_distances : The distances from each source separately.
    critical_path : Longest paths by durations or weights.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph(["ab", "bc", "ac", "cd"])
    >>> nxd.levels(G), nxd.levels(G, longest=True)
    ({'a': 0, 'b': 1, 'c': 1, 'd': 2}, {'a': 0, 'b': 1, 'c': 2, 'd': 3})
    >>> nxd.levels(G, ["b", "a"]).nearest
    {'a': 'a', 'b': 'b', 'c': 'b', 'd': 'b'}
    """
    options = check_options(reverse=reverse)
    if sources is None:
        graph, whole = as_reach_graph(G), None
        ids = roots_of(graph.digraph, options.reverse)
    else:
        scope = Scope.of(G, sources, None, options, either_way=False)
        graph, ids, whole = scope.graph, scope.rows, scope.whole
    if sources is None and longest and len(graph.digraph.order) == len(graph):
        reached = np.arange(len(graph), dtype=np.int32)
        entries, origins = longest_from_roots(graph.digraph, ids, options.reverse)
    else:
        reached, entries, origins = _searched(graph, ids, longest, options.reverse)
    count = len(reached)
    require(count * LEVEL_BYTES, options.max_memory, f"A level for each of {count:,} nodes")
    if sources is None:
        remedy = "To choose where the levels start, pass sources"
        warn_of_unreached(graph, reached, options.reverse, "level", remedy)
    if whole is None:
        return Levels(graph.labels, ids, reached, entries, origins)
    # The search has reached all of a part. Its nodes get the ids and the order of the whole.
    whole_ids = whole.find_all(graph.labels.all())
    order = whole_ids.argsort()
    return Levels(whole, whole_ids[ids], whole_ids[order], entries[order], origins[order])


def _searched(graph: ReachGraph, ids: Array, longest: bool, reverse: bool) -> tuple[Array, ...]:
    measure = Measure.MOST_EDGES if longest else Measure.FEWEST_EDGES
    try:
        piece = search_piece(graph.digraph, Adjacency.one_row(ids), None, reverse, measure)
    except CycleError:
        raise no_longest_path(graph, ids, reverse) from None
    assert piece.entries is not None and piece.origins is not None
    return piece.found.indices, piece.entries, piece.origins
