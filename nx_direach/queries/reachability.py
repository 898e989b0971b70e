"""What can each of these sources reach?"""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any

from nx_direach.blocks.options import Options, Plan
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.live import searches as live
from nx_direach.live.nodes import all_nodes, are_own_nodes
from nx_direach.live.rows import is_readable
from nx_direach.planner.driver import solve
from nx_direach.queries.arguments import check_options
from nx_direach.queries.nodes import known_nodes, read_nodes
from nx_direach.queries.scope import Scope
from nx_direach.queries.streams import in_blocks
from nx_direach.results.layout import Found, InSets
from nx_direach.results.views import Reachability
from nx_direach.runtime.memory import ASK_FOR_LESS, STREAM_IT
from nx_direach.runtime.progress import Advance, progress_bar, silent
from nx_direach.searches.breadth_first import Measure

_LIVE = Plan("bfs", "the searches cost less than converting the graph")


def multi_source_reachability(
    G: Any,
    sources: Any = None,
    targets: Any = None,
    *,
    cutoff: int | None = None,
    reverse: bool = False,
    method: str | None = None,
    diameter: int | None = None,
    depth: int = 0,
    cover: str = "greedy",
    seed: Any = None,
    progress: bool = False,
) -> Reachability:
    """What does each of these sources reach? A source reaches itself.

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
    method : {"auto", "shortcut", "products", "sweep", "bfs", "square"}, optional
        All give the same answer. By default, the setting ``nx.config.backends.direach.method``.
        ``"shortcut"`` is Elkin and Trehan's algorithm [1]_.
    diameter : int, optional
        The D of the shortcut. It selects ``"shortcut"``.
    depth : int
        The depth of recursion in building the shortcut, and no limit on hops. Above 0, it selects
        ``"shortcut"``, with a warning unless `method` or `diameter` is given too.
    cover : {"greedy", "flow"}
        How the shortcut finds its chains.
    seed : int, random number generator or None
        Decides the shortcut's sample, and so the number of products, but never the answer.
    progress : bool
        Show a progress bar. It needs tqdm.

    Returns
    -------
    Reachability
        A read-only mapping from each source to a read-only set.

    Raises
    ------
    networkx.NodeNotFound
        If a source or target is not in `G`.
    ValueError
        If an option is out of range, or the method can't take it.
    MemoryError
        If the answer exceeds the setting ``max_memory``. See `iter_reachability`.

    See Also
    --------
    networkx.multi_source_reachability : The same answer, by default with ``"shortcut"``.
    reachable_from : One set for all the sources together.
    descendants : One source, which it leaves out.
    iter_reachability : The same answer in blocks.
    nx_direach.matrix.reachability : A matrix in, and a matrix out.

    Notes
    -----
    `targets` also saves time if there are fewer targets than sources. The answer takes a bit for
    each source and strongly connected component, or 4 bytes per pair if that is far less. One that
    can't fit is refused as soon as its first rows show that.

    A matrix has the nodes 0 to n - 1, so a negative or fractional index is an unknown node. A graph
    may have up to 2,147,483,632 nodes. More raise ValueError, and so does a flow network or
    transitive reduction that would outgrow that limit.

    With a `cutoff`, the setting ``method="shortcut"`` runs as ``"products"``. The settings
    ``"sweep"`` and ``"square"`` run as ``"auto"``.

    The setting ``threads`` does not limit the table libraries, or BLAS. ``"square"`` goes over to
    BLAS once its matrix is dense. Each GraphBLAS product runs on one thread, and batches of sources
    run side by side. So forked workers don't hang in OpenMP.

    If a query is the first to use GraphBLAS, it starts the library in non-blocking mode. Both of
    python-graphblas's backends work: ``"suitesparse"`` and ``"suitesparse-vanilla"``.

    After Ctrl-C, a compiled pass that was under way finishes in the background.

    References
    ----------
    .. [1] M. Elkin and C. Trehan, "Faster Multi-Source Directed Reachability via Shortcuts and
       Matrix Multiplication". https://arxiv.org/abs/2401.05628

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([(0, 1), (1, 2), (3, 2)])
    >>> nxd.multi_source_reachability(G, [0, 3]).to_dict()
    {0: {0, 1, 2}, 3: {2, 3}}
    >>> nxd.multi_source_reachability(G, 2, cutoff=1, reverse=True)[2]
    {1, 2, 3}
    """
    options = check_options(
        cutoff=cutoff,
        reverse=reverse,
        method=method,
        diameter=diameter,
        depth=depth,
        cover=cover,
        seed=seed,
    )
    return answer_sources(G, sources, targets, options, progress)


def answer_sources(
    G: Any, sources: Any, targets: Any, options: Options, progress: bool
) -> Reachability:
    """`multi_source_reachability`, with its options checked."""
    if sources is None or targets is not None or progress or not _may_search_live(G, options):
        scope = Scope.of(G, sources, targets, options, either_way=True)
    else:
        sources = read_nodes(G, sources, "source")
        if (found := _search_live(G, sources, options)) is not None:
            return Reachability(found, options.max_memory)
        scope = Scope.within(G, as_reach_graph(G), sources, None)
    with progress_bar(progress, scope.count_searches(Measure.NOTHING)) as advance:
        remedy = STREAM_IT if len(scope.rows) > 1 else ASK_FOR_LESS
        return _reachability(scope, options, scope.rows, advance, remedy)


def _may_search_live(G: Any, options: Options) -> bool:
    return options.method == "auto" and is_readable(G)


def _search_live(G: Any, sources: Any, options: Options) -> Found | None:
    """Sets from the graph's own dicts, or None if those would cost more than its conversion.

    A dict of small answers comes several times sooner this way than through arrays.
    """
    sets = {source: {source} for source in known_nodes(G, sources, "source")}
    if not live.reach_each(G, sets.values(), options.reverse, options.cutoff):
        return None
    found = InSets(sets, all_nodes(G), options.explained(_LIVE))
    return found if are_own_nodes(G, chain.from_iterable(sets.values())) else found.with_whole_ids()


def iter_reachability(
    G: Any, sources: Any = None, targets: Any = None, *, progress: bool = False, **options: Any
) -> Iterator[Reachability]:
    """What does each source reach, if that is too much to hold? Yield it a block at a time.

    This takes the arguments of `multi_source_reachability`, and checks them at once. Each block
    has consecutive sources and fits the setting ``max_memory``, and so does its export to a table,
    NumPy or SciPy. All blocks export with one schema. Later changes to `G` do not show.

    See Also
    --------
    multi_source_reachability : The whole answer at once.
    descendant_counts : Only how many other nodes each reaches.
    nx_direach.dask.pairs : The pairs as a Dask table.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.path_graph(1000, nx.DiGraph)
    >>> sum(block.to_scipy().nnz for block in nxd.iter_reachability(G))
    500500
    """
    checked = check_options(**options)
    scope = Scope.of(G, sources, targets, checked, either_way=True)
    answer = partial(_reachability, scope, checked, is_block=True)
    return in_blocks(answer, scope, checked.max_memory, progress)


def _reachability(
    scope: Scope,
    options: Options,
    rows: Array,
    advance: Advance = silent,
    remedy: str = ASK_FOR_LESS,
    is_block: bool = False,
) -> Reachability:
    graph, seeds = scope.graph.digraph, Adjacency.singletons(rows)
    answer = solve(graph, seeds, options, targets=scope.columns, advance=advance, remedy=remedy)
    answer.plan = options.explained(answer.plan)
    return Reachability(scope.found(answer, rows), options.max_memory, is_block)
