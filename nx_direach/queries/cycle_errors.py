"""The errors that list a cycle, for the questions that need a topological order."""

from collections.abc import Hashable

import networkx as nx
import numpy as np

from nx_direach.algorithms.first_cycle import first_cycle
from nx_direach.graph.adjacency import Array
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.queries.arguments import check_options

_SHOWN = 50


def cycle_below(graph: ReachGraph, ids: Array, reverse: bool) -> list[Hashable]:
    """A cycle that `ids` are known to reach, along its edges. It is no self-loop."""
    options = check_options(reverse=reverse, method="auto")
    cycle = first_cycle(graph.digraph, ids, options, counts_loops=False)
    assert cycle is not None
    return graph.labels.take(np.array(cycle[::-1] if reverse else cycle))


def no_longest_path(graph: ReachGraph, sources: Array, reverse: bool) -> Exception:
    cause = "There is no longest path, because a source reaches"
    return _cycle_error(cause, cycle_below(graph, sources, reverse), graph.directed)


def require_order(graph: ReachGraph, consequence: str, *, counts_loops: bool = False) -> None:
    """Raise the `consequence` of any cycle. Unless it `counts_loops`, a self-loop is none."""
    edges = graph.digraph
    if len(edges.order) < edges.n:
        cycle = cycle_below(graph, np.arange(edges.n), reverse=False)
    elif counts_loops and len(edges.self_loops):
        cycle = graph.labels.take(edges.self_loops[[0, 0]])
    else:
        return
    raise _cycle_error(f"{consequence}, because the graph has", cycle, graph.directed)


def _cycle_error(cause: str, cycle: list[Hashable], directed: bool) -> Exception:
    """`cycle` has its first node again at the end."""
    names = list(map(repr, cycle))
    if len(names) > _SHOWN + 2:
        names[_SHOWN:-1] = [f"... {len(names) - _SHOWN - 1:,} more"]
    message = f"{cause} the cycle {' -> '.join(names)}."
    if not directed:
        message += " An undirected edge leads both ways."
    return nx.NetworkXUnfeasible(message)
