"""How far is each node from each of these sources?"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.planner.driver import solve
from nx_direach.queries.arguments import check_options
from nx_direach.queries.cycle_errors import no_longest_path
from nx_direach.queries.scope import Scope
from nx_direach.queries.streams import in_blocks
from nx_direach.results.pair_list import DISTANCE_BYTES
from nx_direach.results.views import Distances
from nx_direach.runtime.memory import ASK_FOR_LESS
from nx_direach.runtime.progress import Advance, progress_bar, silent
from nx_direach.searches.breadth_first import CycleError, Measure


def multi_source_distances(
    G: Any,
    sources: Any = None,
    targets: Any = None,
    *,
    cutoff: int | None = None,
    reverse: bool = False,
    longest: bool = False,
    progress: bool = False,
) -> Distances:
    """How many edges lead from each of these sources to each node that it reaches?

    A source is at 0. Weights play no part.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    sources : node or iterable of nodes, optional
        All nodes by default. Repeats count once.
    targets : node or iterable of nodes, optional
        Report only these nodes. Memory then follows sources x targets.
    cutoff : int, optional
        Follow at most this many edges.
    reverse : bool
        Follow edges backwards.
    longest : bool
        Give the most edges on any path, not the fewest. Self-loops are ignored.
    progress : bool
        Show a progress bar. It needs tqdm.

    Returns
    -------
    Distances
        A read-only mapping from each source to a read-only mapping from target to ``int``.

    Raises
    ------
    networkx.NodeNotFound
        If a source or target is not in `G`.
    networkx.NetworkXUnfeasible
        With `longest`, if a source reaches a cycle other than a self-loop. The message lists it.
    ValueError
        If `cutoff` is out of range, or comes with `longest`.
    MemoryError
        If the answer exceeds the setting ``max_memory``. See `iter_distances`.

    See Also
    --------
    levels : One distance for each node, from the nearest of all the sources.
    find_paths : The paths themselves.
    iter_distances : The same answer in blocks.

    Notes
    -----
    The answer takes 4 bytes for each source and node, or 8 bytes per pair if that is far less.

    Where it pays, 64 sources share one breadth-first search, as in [1]_.

    References
    ----------
    .. [1] M. Then and others, "The More the Merrier: Efficient Multi-Source Graph Traversal",
       Proceedings of the VLDB Endowment 8(4), 2014.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph(["ab", "bc", "ac"])
    >>> nxd.multi_source_distances(G, ["a", "b"]).to_dict()
    {'a': {'a': 0, 'b': 1, 'c': 1}, 'b': {'b': 0, 'c': 1}}
    >>> nxd.multi_source_distances(G, longest=True)["a"]["c"]
    2
    """
    options, measure = _checked(cutoff, reverse, longest)
    scope = _scope(G, sources, targets, options, measure)
    with progress_bar(progress, scope.count_searches(measure)) as advance:
        return _distances(scope, options, measure, scope.rows, advance, _remedy(scope.rows))


def iter_distances(
    G: Any,
    sources: Any = None,
    targets: Any = None,
    *,
    cutoff: int | None = None,
    reverse: bool = False,
    longest: bool = False,
    progress: bool = False,
) -> Iterator[Distances]:
    """How far is each node from each source, if that is too much to hold? Yield it in blocks.

    This takes the arguments of `multi_source_distances`, and checks them at once. Each block has
    consecutive sources and fits the setting ``max_memory``, and so does its export to a table,
    NumPy or SciPy. All blocks export with one schema. Later changes to `G` do not show. With
    `longest`, the first block that reaches a cycle raises.

    See Also
    --------
    multi_source_distances : The whole answer at once.
    nx_direach.dask.pairs : The pairs as a Dask table.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.path_graph(1000, nx.DiGraph)
    >>> int(max(block.to_scipy().max() for block in nxd.iter_distances(G)))
    999
    """
    options, measure = _checked(cutoff, reverse, longest)
    scope = _scope(G, sources, targets, options, measure)
    answer = partial(_distances, scope, options, measure, is_block=True)
    return in_blocks(answer, scope, options.max_memory, progress, DISTANCE_BYTES)


def _checked(cutoff: Any, reverse: Any, longest: Any) -> tuple[Options, Measure]:
    options = check_options(cutoff=cutoff, reverse=reverse)
    if longest and options.cutoff is not None:
        raise ValueError("longest=True can't take a cutoff; filter the distances that it gives")
    return options, Measure.MOST_EDGES if longest else Measure.FEWEST_EDGES


def _scope(G: Any, sources: Any, targets: Any, options: Options, measure: Measure) -> Scope:
    """Any cycle that a source reaches rules out longest paths, even one that leads to no target."""
    return Scope.of(G, sources, targets, options, either_way=measure is Measure.FEWEST_EDGES)


def _distances(
    scope: Scope,
    options: Options,
    measure: Measure,
    rows: Array,
    advance: Advance = silent,
    remedy: str = ASK_FOR_LESS,
    is_block: bool = False,
) -> Distances:
    job = scope.graph.digraph, Adjacency.singletons(rows), options, measure
    try:
        answer = solve(*job, targets=scope.columns, advance=advance, remedy=remedy)
    except CycleError:
        raise no_longest_path(scope.graph, rows, options.reverse) from None
    return Distances(scope.found(answer, rows), options.max_memory, is_block)


def _remedy(rows: Array) -> str:
    return "Take it in blocks with nx_direach.iter_distances" if len(rows) > 1 else ASK_FOR_LESS
