"""The least that searches on a DAG can cost, known without running them.

A search takes every vertex on any path from its seed, and looks at all their edges. On a deep
graph one path alone costs far more than that search's share of a tile.
"""

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.runtime.compiler import compiled_pass
from nx_direach.runtime.keeper import kept_function
from nx_direach.runtime.signatures import Int32s, Int64s
from nx_direach.searches.meter import STEPS_TO_FIND

_MOST_STEPS = 2**31 - 1


def least_steps(dag: Dag, seeds: Adjacency, reverse: bool) -> int:
    """The steps of a search from each row of `seeds`, at the least."""
    firsts = seeds.indices[seeds.indptr[:-1][seeds.degrees() > 0]]
    return int(dearest_paths(dag, reverse).take(firsts).sum(dtype=np.int64))


@kept_function
def dearest_paths(dag: Dag, reverse: bool) -> Array:
    """For each vertex, the most steps that a search spends on one path from it."""
    edges, steps = dag.edges(reverse), np.empty(dag.n, np.int32)
    _fill_steps(edges.indptr, edges.indices, reverse, steps)
    return steps


@compiled_pass
def _fill_steps(indptr: Int64s, indices: Int32s, ascending: bool, steps: Int32s) -> None:
    for done in range(len(steps)):
        vertex = done if ascending else len(steps) - 1 - done
        first, last, onward = indptr[vertex], indptr[vertex + 1], 0
        for edge in range(first, last):
            onward = max(onward, steps[indices[edge]])
        steps[vertex] = min(onward + 1 + STEPS_TO_FIND + last - first, _MOST_STEPS)
