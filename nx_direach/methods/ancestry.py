"""Lowest common ancestors of pairs of ids."""

from dataclasses import replace

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.kernels.ancestry import NO_ANCESTOR, climb
from nx_direach.methods.driver import solve
from nx_direach.methods.options import Options

# A named method searches from both ids of this many pairs at once.
_SEARCHED_PAIRS = 256


def common_ancestors(dag: Dag, firsts: Array, seconds: Array, options: Options) -> Array:
    """The highest id that reaches both ids of a pair, or NO_ANCESTOR.

    Only the first pairs are answered, at least one, so that a caller can yield as it goes.
    """
    if options.method == "auto":
        return climb(dag, firsts, seconds)
    ids = np.column_stack([firsts, seconds])[:_SEARCHED_PAIRS].ravel()
    answer = solve(dag, Adjacency.singletons(ids), replace(options, reverse=True))

    def ancestors(row: int) -> Array:
        block, place = answer.locate(row)
        return block.row(place)

    shared = (np.intersect1d(ancestors(row), ancestors(row + 1)) for row in range(0, len(ids), 2))
    return np.array([common.max(initial=NO_ANCESTOR) for common in shared])
