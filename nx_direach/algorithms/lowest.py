"""The lowest of some ids, and their lowest common ancestors. A component is all equally low.

A few ids go to `ancestor_search`, which stops as soon as it can. Many ids, and any under a named
method, get whole searches through the planner.
"""

from dataclasses import replace

import numpy as np

from nx_direach.algorithms.ancestor_search import (
    NO_ANCESTOR,
    TIE,
    highest_shared,
    lowest_above_both,
    search_pairs,
)
from nx_direach.algorithms.closure_table import reach_table
from nx_direach.blocks.block import GroupedBlock, Targets
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array, as_ids
from nx_direach.graph.digraph import Dag, Digraph
from nx_direach.planner.driver import reach_from, solve, visit_blocks

# More ids than this may cost more one after another than together in a tile.
_FEW_IDS = 4
# A named method searches from both ids of this many pairs at once, three times as fast as singly.
_SEARCHED_PAIRS = 256
# A vertex or an edge in `search_pairs`, and an id in the two rows that `highest_shared` compares.
_STEP_COST, _COMPARED_ID_COST = 9, 0.025


def lowest_ids(graph: Digraph, ids: Array, options: Options) -> Array:
    """Those of `ids` that reach none of the others outside their own component."""
    dag, vertices = graph.condensation.dag, graph.condensation.components.group_of.take(ids)
    if _are_few(ids, options):
        lowest = lowest_above_both(dag, vertices, vertices, options.reverse)
        return ids[(vertices[:, None] == lowest).any(axis=1)]
    return ids[_is_lowest(dag, vertices, options)]


def lowest_common_ids(graph: Digraph, ids: Array, options: Options) -> Array:
    """The lowest of all the ids that reach every one of `ids`."""
    dag, components = graph.condensation.dag, graph.condensation.components
    vertices = components.group_of.take(ids)
    if _are_few(ids, options):
        # Whatever reaches all the ids so far reaches one of their lowest common ancestors.
        lowest = vertices[:1]
        for place in range(1, len(ids)):
            lowest = lowest_above_both(dag, lowest, vertices[place : place + 1], options.reverse)
        return components.members_of(lowest)
    common = _above_all(dag, np.unique(vertices), options)
    return components.members_of(common[_is_lowest(dag, common, options)])


def common_ancestors(
    dag: Dag, firsts: Array, seconds: Array, options: Options, tell_ties: bool
) -> Array:
    """The highest id that reaches both ids of a pair, or NO_ANCESTOR.

    With `tell_ties`, a pair that has several lowest common ancestors gets TIE.
    Only the first pairs are answered, at least one, so that a caller can yield as it goes.
    """
    if options.method != "auto":
        return _search_by_method(dag, firsts, seconds, options, tell_ties)
    table = reach_table(dag, True)
    if table.rows is not None:
        return highest_shared(table.rows, firsts, seconds, tell_ties)
    found, steps = search_pairs(dag, firsts, seconds, tell_ties)
    spared = max(steps * _STEP_COST - len(found) * dag.n * _COMPARED_ID_COST, 0)
    table.add_cost(spared, dag, reverse=True, max_memory=options.max_memory)
    return found


def _search_by_method(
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


def _are_few(ids: Array, options: Options) -> bool:
    return 0 < len(ids) <= _FEW_IDS and options.method == "auto"


def _is_lowest(dag: Dag, vertices: Array, options: Options) -> Array:
    """One search upwards from the parents of all the vertices finds those that lie above one."""
    parents = dag.edges(not options.reverse).take(vertices).indices
    if len(parents) == 0:
        return np.ones(len(vertices), bool)
    above = reach_from(dag, parents, _upwards(options))
    return above.take(above.searchsorted(vertices), mode="clip") != vertices


def _above_all(dag: Dag, vertices: Array, options: Options) -> Array:
    if len(vertices) == 0:
        return np.arange(dag.n)
    candidates = as_ids(reach_from(dag, vertices[:1], _upwards(options)))
    wanted, is_common = Targets(candidates), np.ones(len(candidates), bool)

    def strike_out(first_row: int, block: GroupedBlock) -> None:
        is_common[wanted.select(block).column_counts() < block.size] = False

    visit_blocks(dag, Adjacency.singletons(vertices[1:]), _upwards(options), strike_out)
    return candidates[is_common]


def _upwards(options: Options) -> Options:
    return replace(options, reverse=not options.reverse)
