"""The transitive reduction, as pair queries.

An edge is redundant exactly when a path of two or more edges joins its ends. Such paths are the
plain paths of a graph with three copies of each vertex, for no edge taken, one, and more.
"""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, check_node_count
from nx_direach.graph.digraph import Dag
from nx_direach.methods.options import Options
from nx_direach.methods.pairs import have_paths


def essential_edges(dag: Dag, options: Options) -> Array:
    """For each entry of ``dag.successors.indices``, whether the transitive reduction keeps it."""
    check_node_count(3 * dag.n)
    tails, heads = 3 * dag.successors.tails(), 3 * dag.successors.indices
    steps = (
        np.concatenate([tails, tails + 1, tails + 2]),
        np.concatenate([heads + 1, heads + 2, heads + 2]),
    )
    detours = Dag(Adjacency.from_edges(3 * dag.n, *steps))
    return ~have_paths(detours, tails, heads + 2, options)
