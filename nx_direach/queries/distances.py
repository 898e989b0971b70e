"""How far is each node from each of these sources?"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import networkx as nx

from nx_direach.blocks.block import Targets
from nx_direach.blocks.levels import DistanceAnswer
from nx_direach.blocks.options import Options
from nx_direach.blocks.widened import widened
from nx_direach.graph.adjacency import Array
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import prepare
from nx_direach.inputs.reached_part import Part
from nx_direach.planner.distances import CycleError, solve_distances, starts_from_targets
from nx_direach.queries.arguments import check_options
from nx_direach.queries.axes import axes, rows_and_columns
from nx_direach.queries.nodes import distinct_nodes
from nx_direach.queries.streams import in_blocks
from nx_direach.queries.unconverted import may_stay_unconverted, small_part
from nx_direach.results.pair_list import DISTANCE_BYTES
from nx_direach.results.views import Distances
from nx_direach.runtime.memory import ASK_FOR_LESS
from nx_direach.runtime.progress import Advance, progress_bar, silent

_SHOWN = 50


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

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph(["ab", "bc", "ac"])
    >>> nxd.multi_source_distances(G, ["a", "b"]).to_dict()
    {'a': {'a': 0, 'b': 1, 'c': 1}, 'b': {'b': 0, 'c': 1}}
    >>> nxd.multi_source_distances(G, longest=True)["a"]["c"]
    2
    """
    options, longest = _checked(cutoff, reverse, longest), bool(longest)
    if sources is not None and not progress and may_stay_unconverted(G, options):
        sources = distinct_nodes(G, sources, "source")
        targets = None if targets is None else distinct_nodes(G, targets, "target")
        if (part := small_part(G, sources, targets or [], options)) is not None:
            return _on_part(part, sources, targets, options, longest, G.is_directed())
    graph = prepare(G)
    rows, columns = rows_and_columns(graph, sources, targets)
    is_flipped = starts_from_targets(graph.digraph, len(rows), columns, longest)
    with progress_bar(progress, len(columns or ()) if is_flipped else len(rows)) as advance:
        return _distances(graph, columns, options, longest, rows, advance, _remedy(rows))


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

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.path_graph(1000, nx.DiGraph)
    >>> int(max(block.to_scipy().max() for block in nxd.iter_distances(G)))
    999
    """
    options = _checked(cutoff, reverse, longest)
    graph = prepare(G)
    rows, columns = rows_and_columns(graph, sources, targets)
    answer = partial(_distances, graph, columns, options, bool(longest), is_block=True)
    return in_blocks(
        answer, graph.labels, rows, columns, options.max_memory, progress, DISTANCE_BYTES
    )


def _checked(cutoff: Any, reverse: Any, longest: Any) -> Options:
    options = check_options(cutoff=cutoff, reverse=reverse)
    if longest and options.cutoff is not None:
        raise ValueError("longest=True can't take a cutoff; filter the distances that it gives")
    return options


def _distances(
    graph: ReachGraph,
    columns: Targets | None,
    options: Options,
    longest: bool,
    rows: Array,
    advance: Advance = silent,
    remedy: str = ASK_FOR_LESS,
    is_block: bool = False,
) -> Distances:
    job = partial(solve_distances, graph.digraph, rows, options)
    try:
        answer = job(longest=longest, targets=columns, advance=advance, remedy=remedy)
    except CycleError as error:
        raise _unfeasible(graph.labels.take(error.args[0]), graph.directed) from None
    return Distances(answer, *axes(graph.labels, rows, columns), is_block)


def _on_part(
    part: Part, sources: list[Any], targets: Any, options: Options, longest: bool, directed: bool
) -> Distances:
    """The edges of a part already point the way of the searches."""
    labels, forwards = part.labels, replace(options, reverse=False)
    rows = labels.find_all(sources)
    columns = None if targets is None else Targets(labels.find_all(targets))
    wanted = None if columns is None else Targets(part.vertices(columns.ids))
    job = partial(solve_distances, part.digraph, part.vertices(rows), forwards)
    try:
        answer = job(longest=longest, targets=wanted, remedy=_remedy(rows))
    except CycleError as error:
        cycle = labels.take(part.ids[error.args[0]])
        raise _unfeasible(cycle[::-1] if options.reverse else cycle, directed) from None
    reason = f"{answer.plan.reason}; only {part.digraph.n:,} of the nodes were converted"
    answer.plan = replace(answer.plan, reason=reason)
    if columns is None:
        blocks = widened(answer, part.ids, labels.n).blocks
        answer = DistanceAnswer(blocks, labels.n, True, answer.plan, answer.remedy)
    return Distances(answer, *axes(labels, rows, columns))


def _remedy(rows: Array) -> str:
    return "Take it in blocks with nx_direach.iter_distances" if len(rows) > 1 else ASK_FOR_LESS


def _unfeasible(cycle: list[Any], directed: bool) -> Exception:
    names = list(map(repr, cycle))
    if len(names) > _SHOWN + 2:
        names[_SHOWN:-1] = [f"... {len(names) - _SHOWN - 1:,} more"]
    return nx.NetworkXUnfeasible(
        f"There is no longest path, because a source reaches the cycle {' -> '.join(names)}."
        + " An undirected edge leads both ways." * (not directed)
    )
