"""How long does a project take, and which of its tasks can wait?"""

from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_direach.algorithms.timetable import Timetable
from nx_direach.graph.adjacency import Array
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.inputs.edge_numbers import as_numbers
from nx_direach.queries.arguments import check_options
from nx_direach.queries.cycle_errors import require_order
from nx_direach.queries.edge_weights import graph_and_numbers, why_lacking
from nx_direach.queries.roll_up_values import read_values
from nx_direach.results.schedule import Schedule
from nx_direach.runtime.memory import require
from nx_direach.runtime.warning import warn

_NODE_BYTES, _EDGE_BYTES = 64, 56


def critical_path(
    G: Any, durations: Any = None, *, lag: Hashable | None = None, reverse: bool = False
) -> Schedule:
    """When can each task start, how long does the whole take, and which tasks decide that?

    A node is a task. An edge leads from a task to one that must wait until it has finished. Each
    task starts as early as it can, and none before 0. Any number of tasks may run at once.
    This is the critical path method [1]_.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
        Self-loops are ignored.
    durations : mapping, pandas Series, table, array or str, optional
        A number for each task, in any form that `roll_up` takes its values. A missing one is 0.
    lag : name of an edge attribute, optional
        A further wait between the two tasks, or 0 if the edge lacks it. A negative one lets them
        overlap. A prepared graph must have kept it with ``edge_attr``. For a matrix, any name
        means its values.
    reverse : bool
        An edge leads from a task to one that it waits for, as to a dependency.

    Returns
    -------
    Schedule
        Its times are exact integers if all durations and lags are integers, and otherwise floats.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If there is a cycle other than a self-loop. The message lists it.
    networkx.NodeNotFound
        If `durations` names a node that is not in `G`.
    TypeError
        If a duration or lag is not a real number. Divide a ``timedelta`` by your unit first.
    ValueError
        If a duration is negative, a node has two, or a number is infinite; or if `lag` meets
        parallel edges.
    OverflowError
        If the length does not fit in a signed 64-bit integer, or in a float.
    MemoryError
        If the work exceeds the setting ``max_memory``.

    Warns
    -----
    UserWarning
        If neither `durations` nor `lag` is given, or either names an attribute that nothing has.

    See Also
    --------
    levels : With ``longest=True``, it counts the edges of longest paths.
    find_paths : The paths with the fewest edges.

    References
    ----------
    .. [1] J. E. Kelley and M. R. Walker, "Critical-Path Planning and Scheduling", Eastern Joint
       Computer Conference, 1959. https://doi.org/10.1145/1460299.1460318

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("dig", "build"), ("order", "build"), ("build", "paint")])
    >>> S = nxd.critical_path(G, {"dig": 5, "order": 2, "build": 10, "paint": 1})
    >>> S.length, S.path
    (16, ['dig', 'build', 'paint'])
    >>> S.start["build"], S.slack["order"]
    (5, 3)

    With lags alone, it is the longest path by the edges' weights:

    >>> roads = nx.DiGraph([("a", "b", {"km": 2}), ("b", "c", {"km": 2}), ("a", "c", {"km": 7})])
    >>> nxd.critical_path(roads, lag="km").path
    ['a', 'c']
    """
    options = check_options(reverse=reverse)
    graph, lags = _graph_and_lags(G, lag)
    edges = graph.digraph
    size = edges.n * _NODE_BYTES + edges.m * _EDGE_BYTES
    require(size, options.max_memory, f"A schedule of {edges.n:,} tasks")
    times = np.zeros(edges.n, np.int64) if durations is None else _durations(G, graph, durations)
    require_order(graph, "There is no schedule")
    if durations is None and lag is None and edges.m:
        warn(
            "with neither durations nor lag, no task takes any time. To count tasks, pass "
            "durations=dict.fromkeys(G, 1); for weights on the edges, pass their name as lag"
        )
    return Schedule(graph.labels, Timetable(edges, times, lags, options.reverse))


def _graph_and_lags(G: Any, lag: Hashable | None) -> tuple[ReachGraph, Array]:
    if lag is None:
        graph = as_reach_graph(G)
        return graph, np.zeros(graph.digraph.m, np.int64)
    graph, (lags, is_present) = graph_and_numbers(G, lag, "lag")
    if len(lags) and not is_present.any():
        warn(f"every lag counts as 0, since no edge has the attribute {lag!r}{why_lacking(G, lag)}")
    return graph, np.where(is_present, lags, 0)


def _durations(G: Any, graph: ReachGraph, durations: Any) -> Array:
    given = read_values(G, graph, durations, "sum", "durations")
    numbers = as_numbers(given.values, given.name, "pandas.to_numeric or a cast").values
    ids, numbers = given.ids, numbers.take(given.codes)
    if len(odd := np.flatnonzero((numbers < 0) | np.isinf(numbers))):
        node, number = graph.labels.node(ids.item(odd[0])), numbers.item(odd[0])
        raise ValueError(f"a duration must be finite and not negative, but {node!r} has {number}")
    if len(repeated := np.flatnonzero(np.bincount(ids) > 1)):
        raise ValueError(
            f"{given.name} has several durations for {graph.labels.node(repeated.item(0))!r}. "
            "Keep one row for each task, such as the longest or the sum"
        )
    times = np.zeros(len(graph), numbers.dtype)
    times[ids] = numbers
    return times
