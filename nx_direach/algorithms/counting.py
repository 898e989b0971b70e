"""The size or weight of reachable sets. Each block is added up and dropped; no closure is stored.

Totals add up only where sets can't overlap. A child is *private* if it and all below it have one
parent each. A component with at most one other child needs no search, so paths, stars and trees,
whichever way they point, take linear time: a hundredth as long on a path of 200,000.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Options
from nx_direach.blocks.sums import row_sums
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag, Digraph, Grouping
from nx_direach.planner.driver import visit_blocks
from nx_direach.runtime.kernels import compiled_pass, work_follows
from nx_direach.runtime.progress import Advance, silent
from nx_direach.runtime.signatures import Int32s, Int64s

_NONE, _SEVERAL = -1, -2


def reach_counts(graph: Digraph, options: Options, advance: Advance = silent) -> Array:
    """How many ids each id reaches, itself included. Progress is counted in components."""
    dag, components = graph.condensation.dag, graph.condensation.components
    counts = components.sizes.astype(np.int64)[None]
    _add_up(
        dag, counts, lambda ids: component_counts(graph, ids, options, advance), options, advance
    )
    return counts[0, components.group_of]


def component_counts(
    graph: Digraph, components: Array, options: Options, advance: Advance = silent
) -> Array:
    """How many ids each of these components reaches. Neighbours in order share most work."""
    seeds = Adjacency.singletons(graph.condensation.components.leaders()[components])
    counts = np.empty(seeds.n, np.int64)

    def count(first_row: int, block: GroupedBlock) -> None:
        counts[first_row : first_row + block.size] = block.counts()

    visit_blocks(graph, seeds, options, count, advance=advance)
    return counts


def reach_sums(dag: Dag, weights: Array, options: Options, advance: Advance = silent) -> Array:
    """For each row of int64 `weights`, the total over all that each vertex reaches."""

    @cache
    def weights_of(groups: Grouping) -> Array:
        return weights if groups.is_identity else weights.take(groups.leaders(), axis=1)

    def search(ids: Array) -> Array:
        sums = np.empty((len(weights), len(ids)), np.int64)

        def weigh(first_row: int, block: GroupedBlock) -> None:
            sums[:, first_row : first_row + block.size] = row_sums(block, weights_of(block.groups))

        visit_blocks(dag, Adjacency.singletons(ids), options, weigh, advance=advance)
        return sums

    totals = weights.copy()
    _add_up(dag, totals, search, options, advance)
    return totals


def _add_up(
    dag: Dag, totals: Array, search: Callable[[Array], Array], options: Options, advance: Advance
) -> None:
    """Turn rows of each vertex's own weight into totals. `search` gives those of some vertices."""
    if options.method != "auto":
        totals[:] = search(np.arange(dag.n))
        return
    edges = dag.edges(options.reverse)
    order = (0, dag.n, 1) if options.reverse else (dag.n - 1, -1, -1)
    parents, shared = np.bincount(edges.indices, minlength=dag.n), np.empty(dag.n, np.int32)
    for row in totals:
        _add_private_parts(edges.indptr, edges.indices, parents, row, shared, *order)
    searched = np.flatnonzero(shared == _SEVERAL)
    advance(dag.n - len(searched))
    totals[:, searched] = search(searched)
    for row in totals:
        _add_shared_parts(row, shared, *order)


@work_follows("indptr", "indices")
@compiled_pass
def _add_private_parts(
    indptr: Int64s,
    indices: Int32s,
    parents: Int64s,
    totals: Int64s,
    shared: Int32s,
    start: int,
    stop: int,
    step: int,
) -> None:
    """Add the private children, and note in `shared` the one other child."""
    for vertex in range(start, stop, step):
        other = _NONE
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            child = indices[edge]
            if parents[child] == 1 and shared[child] == _NONE:
                totals[vertex] += totals[child]
            else:
                other = child if other == _NONE else _SEVERAL
        shared[vertex] = other


@compiled_pass
def _add_shared_parts(totals: Int64s, shared: Int32s, start: int, stop: int, step: int) -> None:
    for vertex in range(start, stop, step):
        if shared[vertex] >= 0:
            totals[vertex] += totals[shared[vertex]]
