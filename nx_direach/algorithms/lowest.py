"""The lowest of some ids, and their lowest common ancestors. A component is all equally low."""

from dataclasses import replace

import numpy as np

from nx_direach.blocks.block import GroupedBlock, Targets
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array, as_ids
from nx_direach.graph.digraph import Dag, Digraph
from nx_direach.planner.driver import reach_from, visit_blocks


def lowest_ids(graph: Digraph, ids: Array, options: Options) -> Array:
    """Those of `ids` that reach none of the others outside their own component."""
    components = graph.condensation.components.group_of[ids]
    return ids[_is_lowest(graph.condensation.dag, components, options)]


def lowest_common_ids(graph: Digraph, ids: Array, options: Options) -> Array:
    """The lowest of all the ids that reach every one of `ids`."""
    dag, components = graph.condensation.dag, graph.condensation.components
    common = _common_ancestors(dag, np.unique(components.group_of[ids]), options)
    return components.members_of(common[_is_lowest(dag, common, options)])


def _is_lowest(dag: Dag, vertices: Array, options: Options) -> Array:
    """One search upwards from the parents of all the vertices finds those that lie above one."""
    parents = dag.edges(not options.reverse).take(vertices).indices
    if len(parents) == 0:
        return np.ones(len(vertices), bool)
    above = reach_from(dag, parents, _upwards(options))
    return above.take(above.searchsorted(vertices), mode="clip") != vertices


def _common_ancestors(dag: Dag, vertices: Array, options: Options) -> Array:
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
