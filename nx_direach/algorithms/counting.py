"""The sizes of reachable sets. Each block is counted and dropped, so no closure is stored.

Sizes add up only where sets can't overlap. A child is *private* if it and all below it have one
parent each. A component with at most one other child needs no search, so paths, stars and trees,
whichever way they point, take linear time.
"""

import numpy as np

from nx_direach.blocks.block import Block
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.planner.driver import visit_blocks
from nx_direach.runtime.compiler import compiled_pass
from nx_direach.runtime.progress import Advance, silent

_NONE, _SEVERAL = -1, -2


def reach_counts(graph: Digraph, options: Options, advance: Advance = silent) -> Array:
    """How many ids each id reaches, itself included. Progress is counted in components."""
    condensation = graph.condensation
    dag, components = condensation.dag, condensation.components
    if options.method != "auto":
        return component_counts(graph, np.arange(dag.n), options, advance)[components.group_of]
    edges, ends = dag.edges(options.reverse), dag.edges(options.reverse).indices
    order = (0, dag.n, 1) if options.reverse else (dag.n - 1, -1, -1)
    counts, shared = components.sizes.astype(np.int64), np.empty(dag.n, np.int32)
    _add_private_parts(
        edges.indptr, ends, np.bincount(ends, minlength=dag.n), counts, shared, *order
    )
    searched = np.flatnonzero(shared == _SEVERAL)
    advance(dag.n - len(searched))
    counts[searched] = component_counts(graph, searched, options, advance)
    _add_shared_parts(counts, shared, *order)
    return counts[components.group_of]


def component_counts(
    graph: Digraph, components: Array, options: Options, advance: Advance = silent
) -> Array:
    """How many ids each of these components reaches. Neighbours in order share most work."""
    seeds = Adjacency.singletons(graph.condensation.components.leaders()[components])
    counts = np.empty(seeds.n, np.int64)

    def count(first_row: int, block: Block) -> None:
        counts[first_row : first_row + block.size] = block.counts()

    visit_blocks(graph, seeds, options, count, advance=advance)
    return counts


@compiled_pass
def _add_private_parts(
    indptr: Array,
    indices: Array,
    parents: Array,
    counts: Array,
    shared: Array,
    start: int,
    stop: int,
    step: int,
) -> None:
    """Count the private children, and note in `shared` the one other child."""
    for vertex in range(start, stop, step):
        other = _NONE
        for edge in range(indptr[vertex], indptr[vertex + 1]):
            child = indices[edge]
            if parents[child] == 1 and shared[child] == _NONE:
                counts[vertex] += counts[child]
            else:
                other = child if other == _NONE else _SEVERAL
        shared[vertex] = other


@compiled_pass
def _add_shared_parts(counts: Array, shared: Array, start: int, stop: int, step: int) -> None:
    for vertex in range(start, stop, step):
        if shared[vertex] >= 0:
            counts[vertex] += counts[shared[vertex]]
