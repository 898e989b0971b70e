"""Which node of a path is the last to reach each node?"""

from typing import Any, cast

from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Array
from nx_direach.graph.reach_graph import is_live
from nx_direach.planner.driver import solve
from nx_direach.queries.arguments import check_options, read_paths, row_ids
from nx_direach.queries.scope import Scope, as_graph, prepare_for
from nx_direach.results.copies import Copies
from nx_direach.results.rows import LastReaching
from nx_direach.results.views import PathReachability
from nx_direach.searches.breadth_first import Measure


def path_reachability(
    G: Any,
    paths: Any,
    *,
    cutoff: int | None = None,
    method: str | None = None,
    diameter: int | None = None,
    depth: int = 0,
    cover: str = "greedy",
    seed: Any = None,
) -> PathReachability:
    """Which is the last node of each given sequence to reach each node of `G`?

    This is the problem PDR of [1]_. It does not find paths.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    paths : iterable of sequences of nodes
        They need not follow edges, and may share or repeat nodes. An empty one reaches nothing.
    cutoff, method, diameter, depth, cover, seed
        As in `multi_source_reachability`.

    Returns
    -------
    list
        A read-only mapping for each path. The list has the attribute ``plan``.

    Raises
    ------
    networkx.NodeNotFound
        If a path holds a node that is not in `G`.

    See Also
    --------
    find_paths : Finds paths.
    levels : The nearest source of each node, where this gives the last in a sequence.
    networkx.path_reachability : The same answer, by default with ``"shortcut"``.

    References
    ----------
    .. [1] M. Elkin and C. Trehan, "Faster Multi-Source Directed Reachability via Shortcuts and
       Matrix Multiplication". https://arxiv.org/abs/2401.05628

    Examples
    --------
    Which is the last release that needs each library?

    >>> import networkx as nx, nx_direach as nxd
    >>> needs = nx.DiGraph([("v1", "a"), ("v2", "b"), ("v1", "b")])
    >>> nxd.path_reachability(needs, [["v1", "v2"]])
    [{'v1': 'v1', 'a': 'v1', 'v2': 'v2', 'b': 'v2'}]
    """
    options = check_options(
        cutoff=cutoff, method=method, diameter=diameter, depth=depth, cover=cover, seed=seed
    )
    graph = as_graph(G)
    return answer_paths(graph, read_paths(graph, paths), options)


def answer_paths(G: Any, paths: list[Any], options: Options) -> PathReachability:
    """`path_reachability`, with its paths read and its options checked."""
    nodes = [node for path in paths for node in path] if is_live(G) else None
    graph = prepare_for(G, options, {"path node": nodes})
    seeds, scope = row_ids(graph, paths), Scope.within(G, graph, [], None)
    found = scope.found(solve(graph.digraph, seeds, options, Measure.LAST_SEED), seeds.indices)
    layout, ends = found.with_any_ids(), seeds.indptr.tolist()
    ids = cast(Array, layout.sources.ids)
    copies = Copies(options.max_memory, layout.answer.nbytes)
    result = PathReachability(
        LastReaching(layout.answer, row, layout.columns, copies, ids[ends[row] : ends[row + 1]])
        for row in range(seeds.n)
    )
    result.plan = options.explained(found.plan)
    return result
