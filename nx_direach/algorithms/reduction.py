"""Transitive reductions: of a DAG, and of its reachability among chosen vertices.

An edge is redundant exactly when a path of two or more edges joins its ends. Such paths are the
plain paths of a graph with three copies of each vertex, for no edge taken, one, and more. So the
reduction is a batch of pair queries.
"""

from dataclasses import replace

import numpy as np

from nx_direach.algorithms.pair_reachability import have_paths
from nx_direach.algorithms.reduction_sweep import reduce_by_sweeps
from nx_direach.blocks.block import Targets
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array, check_node_count
from nx_direach.graph.digraph import Dag
from nx_direach.planner.driver import solve
from nx_direach.runtime.memory import require

# What the three copies and the queries take, without the index and the tiles.
_BYTES_PER_VERTEX = 24
_BYTES_PER_EDGE = 48


def essential_edges(dag: Dag, options: Options) -> Array:
    """For each entry of ``dag.successors.indices``, whether the transitive reduction keeps it."""
    tails, heads = dag.successors.tails(), dag.successors.indices
    # A detour needs another way out of the tail, and another way into the head.
    essential = (dag.successors.degrees() == 1)[tails] | (np.bincount(heads) == 1)[heads]
    doubtful = ~essential
    if doubtful.any():
        size = dag.n * _BYTES_PER_VERTEX + dag.m * _BYTES_PER_EDGE
        require(size, options.max_memory, "The transitive reduction")
        options = replace(options, max_memory=options.max_memory - size)
        copies = _three_copies(dag.n, tails, heads)
        starts, ends = 3 * tails[doubtful], 3 * heads[doubtful] + 2
        essential[doubtful] = ~have_paths(copies, starts, ends, options)
    return essential


def reduce_to(dag: Dag, chosen: Array, options: Options, bytes_per_edge: int) -> Array:
    """The fewest edges that give the reachability among `chosen`, which must be ascending.

    They come as a row of tails over a row of heads, as places in `chosen`. `bytes_per_edge` is
    what the caller will need for each.
    """
    if len(chosen) < dag.n:
        if options.method == "auto":
            return reduce_by_sweeps(
                dag, chosen, options.threads, options.max_memory, bytes_per_edge
            )
        dag = _closure_among(dag, chosen, options)
    essential = essential_edges(dag, options)
    require(int(essential.sum()) * bytes_per_edge, options.max_memory, "This subgraph")
    return np.stack([dag.successors.tails()[essential], dag.successors.indices[essential]])


def _three_copies(n: int, tails: Array, heads: Array) -> Dag:
    """Copy k of vertex v has the id ``3 * v + k``, which keeps the order topological."""
    check_node_count(3 * n)
    tails = np.add.outer(np.array([0, 1, 2], np.int32), 3 * tails).ravel()
    heads = np.add.outer(np.array([1, 2, 2], np.int32), 3 * heads).ravel()
    return Dag(Adjacency.from_edges(3 * n, tails, heads))


def _closure_among(dag: Dag, chosen: Array, options: Options) -> Dag:
    answer = solve(dag, Adjacency.singletons(chosen), options, targets=Targets(chosen))
    rows, _ = answer.entries(options.max_memory, bytes_per_entry=_BYTES_PER_EDGE)
    tails, heads = rows.tails(), rows.indices
    return Dag(Adjacency.from_edges(rows.n, tails[tails != heads], heads[tails != heads]))
