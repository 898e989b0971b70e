"""Lowest common ancestors of pairs of ids."""

from dataclasses import replace

import numpy as np

from nx_direach.algorithms.climbing import NO_ANCESTOR, TIE, climb, highest_shared
from nx_direach.algorithms.single import reach_table
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Dag
from nx_direach.planner.driver import solve

# A named method searches from both ids of this many pairs at once.
_SEARCHED_PAIRS = 256
# A step of a climb, with its heap, in steps of a plain search.
_CLIMB_COST = 3
# Comparing two rows of the table takes a step for this many ids.
_IDS_PER_STEP = 128


def common_ancestors(
    dag: Dag, firsts: Array, seconds: Array, options: Options, tell_ties: bool
) -> Array:
    """The highest id that reaches both ids of a pair, or NO_ANCESTOR.

    With `tell_ties`, a pair that has several lowest common ancestors gets TIE.
    Only the first pairs are answered, at least one, so that a caller can yield as it goes.
    """
    if options.method != "auto":
        return _search_both(dag, firsts, seconds, options, tell_ties)
    table = reach_table(dag, True)
    if table.rows is not None:
        return highest_shared(table.rows, firsts, seconds, tell_ties)
    found, work = climb(dag, firsts, seconds, tell_ties)
    spared = max(work * _CLIMB_COST - len(found) * dag.n / _IDS_PER_STEP, 0)
    table.pay(spared, dag, reverse=True, max_memory=options.max_memory)
    return found


def _search_both(
    dag: Dag, firsts: Array, seconds: Array, options: Options, tell_ties: bool
) -> Array:
    ids = np.column_stack([firsts, seconds])[:_SEARCHED_PAIRS].ravel()
    answer = solve(dag, Adjacency.singletons(ids), replace(options, reverse=True))

    def ancestors(row: int) -> Array:
        block, place = answer.locate(row)
        return block.row(place)

    def lowest(row: int) -> int:
        common = np.intersect1d(ancestors(row), ancestors(row + 1))
        if tell_ties and len(np.setdiff1d(common, dag.predecessors.take(common).indices)) > 1:
            return TIE
        return common.max(initial=NO_ANCESTOR)

    return np.array([lowest(row) for row in range(0, len(ids), 2)])
