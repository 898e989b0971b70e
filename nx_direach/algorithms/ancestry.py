"""Lowest common ancestors of pairs of ids."""

from dataclasses import replace

import numpy as np

from nx_direach.algorithms.climbing import NO_ANCESTOR, climb, highest_shared
from nx_direach.algorithms.single import reach_table
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.planner.driver import solve

# A named method searches from both ids of this many pairs at once.
_SEARCHED_PAIRS = 256
# A step of a climb, with its heap, in steps of a plain search.
_CLIMB_COST = 3


def common_ancestors(dag: Dag, firsts: Array, seconds: Array, options: Options) -> Array:
    """The highest id that reaches both ids of a pair, or NO_ANCESTOR.

    Only the first pairs are answered, at least one, so that a caller can yield as it goes.
    """
    if options.method != "auto":
        return _search_both(dag, firsts, seconds, options)
    table = reach_table(dag, True)
    if table.rows is not None:
        return highest_shared(table.rows, firsts, seconds)
    found, work = climb(dag, firsts, seconds)
    table.pay(work * _CLIMB_COST, dag, reverse=True, max_memory=options.max_memory)
    return found


def _search_both(dag: Dag, firsts: Array, seconds: Array, options: Options) -> Array:
    ids = np.column_stack([firsts, seconds])[:_SEARCHED_PAIRS].ravel()
    answer = solve(dag, Adjacency.singletons(ids), replace(options, reverse=True))

    def ancestors(row: int) -> Array:
        block, place = answer.locate(row)
        return block.row(place)

    shared = (np.intersect1d(ancestors(row), ancestors(row + 1)) for row in range(0, len(ids), 2))
    return np.array([common.max(initial=NO_ANCESTOR) for common in shared])
