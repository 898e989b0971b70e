"""What can each of these sources reach?"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from nx_direach.blocks.block import Targets
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import prepare
from nx_direach.planner.driver import count_searches, solve
from nx_direach.queries.arguments import check_options
from nx_direach.queries.axes import axes, rows_and_columns
from nx_direach.queries.nodes import distinct_nodes
from nx_direach.queries.streams import in_blocks
from nx_direach.queries.unconverted import may_stay_unconverted, unconverted_reachability
from nx_direach.results.views import Reachability
from nx_direach.runtime.memory import ASK_FOR_LESS, STREAM_IT
from nx_direach.runtime.progress import Advance, progress_bar, silent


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
    if sources is not None and not progress and may_stay_unconverted(G, options):
        sources = distinct_nodes(G, sources, "source")
        targets = None if targets is None else distinct_nodes(G, targets, "target")
        if (result := unconverted_reachability(G, sources, targets, options)) is not None:
            return result
    graph = prepare(G)
    rows, columns = rows_and_columns(graph, sources, targets)
    with progress_bar(progress, count_searches(len(rows), columns)) as advance:
        remedy = STREAM_IT if len(rows) > 1 else ASK_FOR_LESS
        return _reachability(graph, rows, columns, options, advance, remedy)


def iter_reachability(
    G: Any, sources: Any = None, targets: Any = None, *, progress: bool = False, **options: Any
) -> Iterator[Reachability]:
    """What does each source reach, if that is too much to hold? Yield it a block at a time.

    This takes the arguments of `multi_source_reachability`, and checks them at once. Each block
    has consecutive sources and fits the setting ``max_memory``, and so does its export to a table,
    NumPy or SciPy. All blocks export with one schema. Later changes to `G` do not show.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.path_graph(1000, nx.DiGraph)
    >>> sum(block.to_scipy().nnz for block in nxd.iter_reachability(G))
    500500
    """
    checked = check_options(**options)
    graph = prepare(G)
    rows, columns = rows_and_columns(graph, sources, targets)
    answer = partial(_reachability, graph, columns=columns, options=checked, is_block=True)
    return in_blocks(answer, graph.labels, rows, columns, checked.max_memory, progress)


def _reachability(
    graph: ReachGraph,
    rows: Array,
    columns: Targets | None,
    options: Options,
    advance: Advance = silent,
    remedy: str = ASK_FOR_LESS,
    is_block: bool = False,
) -> Reachability:
    seeds = Adjacency.singletons(rows)
    answer = solve(graph.digraph, seeds, options, targets=columns, advance=advance, remedy=remedy)
    answer.plan = options.explained(answer.plan)
    return Reachability(answer, *axes(graph.labels, rows, columns), is_block)
