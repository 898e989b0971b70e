"""Where a question starts if it is given no nodes, and what it then misses."""

import numpy as np

from nx_direach.graph.adjacency import Array, as_ids
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.queries.cycle_errors import cycle_below
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.warning import warn


@cached_function
def roots_of(graph: Digraph, reverse: bool) -> Array:
    """The ids with no edge coming in but a self-loop."""
    tails, heads = graph.successors.tails(), graph.successors.indices
    is_root = np.ones(graph.n, bool)
    is_root[(tails if reverse else heads)[tails != heads]] = False
    return as_ids(is_root.nonzero()[0])


def warn_of_unreached(
    graph: ReachGraph, reached: Array, reverse: bool, lacking: str, remedy: str
) -> None:
    """Of any nodes that the roots miss. The way back from one can only end in a cycle."""
    if len(reached) == len(graph):
        return
    left_out = as_ids(np.delete(np.arange(len(graph)), reached))
    node = cycle_below(graph, left_out[:1], not reverse)[0]
    cause = f"they lie on or below a cycle that no root reaches. {node!r} is on such a cycle"
    if not graph.directed:
        cause = f"the graph is undirected: a node with an edge, such as {node!r}, is no root"
    warn(
        f"{len(left_out):,} of the {len(graph):,} nodes have no {lacking}, because {cause}. "
        + remedy
    )
