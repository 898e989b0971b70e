"""The graph for a query that starts from given nodes: a prepared one that holds what they reach.

That is a part of a NetworkX graph if they reach little. Otherwise it is the whole conversion, which
costs a count of the graph's edges at each call, and at first the converting too.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nx_direach.blocks.answer import Answer
from nx_direach.blocks.block import Targets
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.labels import Labels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.inputs.reached_part import reached_part
from nx_direach.live.costs import NODE_STEPS, LiveCosts
from nx_direach.live.nodes import all_nodes
from nx_direach.live.rows import is_readable, most_nodes
from nx_direach.planner.driver import count_searches
from nx_direach.queries.arguments import distinct, ids_of, node_ids
from nx_direach.queries.nodes import known_nodes, read_nodes
from nx_direach.results.axis import Axis
from nx_direach.results.layout import Found, Layout, OnPart
from nx_direach.searches.breadth_first import Measure

# A search for a part may take this share of the price of the whole, since it may be in vain.
_TRIAL_SHARE = 1 / 4


def as_graph(G: Any) -> Any:
    """A readable NetworkX graph, or else a prepared one, in which to look up a query's nodes."""
    return G if is_readable(G) else as_reach_graph(G)


def prepare_for(
    G: Any, options: Options, given: dict[str, Any], *, either_way: bool = False
) -> ReachGraph:
    """A prepared graph that has the `given` nodes, and all that the first of them reach.

    `given` has what `read_nodes` gives for each role, such as "source", or None for all nodes. With
    `either_way`, the graph may instead hold all that reaches the last of them. That is right only
    for an answer that depends on nothing but the paths between the given nodes.
    """
    part = part_for(G, options, given, either_way=either_way)
    return as_reach_graph(G) if part is None else part


def part_for(
    G: Any, options: Options, given: dict[str, Any], *, either_way: bool
) -> ReachGraph | None:
    """`prepare_for`, or None where that would give the whole graph."""
    # An explicit `diameter` or `depth` refers to the whole graph.
    is_shaped = options.diameter is not None or options.depth > 0
    if not is_readable(G) or is_shaped or next(iter(given.values())) is None:
        return None
    costs = LiveCosts(G)
    most_steps = min(_TRIAL_SHARE * costs.price_of_whole() / costs.step, most_nodes(G))
    named = {role: nodes for role, nodes in given.items() if nodes is not None}
    if NODE_STEPS * sum(map(len, named.values())) > most_steps:
        return None
    groups = [known_nodes(G, nodes, role) for role, nodes in named.items()]
    searches = [(groups[0], options.reverse)]
    if either_way and len(named) == len(given):
        searches.append((groups[-1], not options.reverse))
    others = list(dict.fromkeys(groups[0] + groups[-1]))
    if (found := reached_part(G, searches, others, options.cutoff, most_steps)) is None:
        return None
    part, steps = found
    costs.add_part(steps)
    return part


def graph_and_ids(
    G: Any,
    nodes: Any,
    role: str,
    options: Options,
    *,
    upwards: bool = False,
    either_way: bool = False,
) -> tuple[ReachGraph, Array]:
    """The graph that `prepare_for` gives for one argument, and the ids of its nodes.

    `role` is what errors call such a node. `upwards` is against the direction of `options`.
    """
    if nodes is None or not is_readable(G):
        graph = as_reach_graph(G)
        return graph, node_ids(graph, nodes, role)
    nodes, options = (
        read_nodes(G, nodes, role),
        replace(options, reverse=options.reverse != upwards),
    )
    graph = prepare_for(G, options, {role: nodes}, either_way=either_way)
    return graph, ids_of(graph, nodes, role)


@dataclass(slots=True)
class Scope:
    """The graph, rows and columns of a question about many sources.

    If the graph is a part, `whole` has all the nodes.
    """

    graph: ReachGraph
    rows: Array
    columns: Targets | None
    whole: Labels | None

    @classmethod
    def of(cls, G: Any, sources: Any, targets: Any, options: Options, either_way: bool) -> "Scope":
        G = as_graph(G)
        sources = None if sources is None else read_nodes(G, sources, "source")
        targets = None if targets is None else read_nodes(G, targets, "target")
        given = {"source": sources, "target": targets}
        return cls.within(
            G, prepare_for(G, options, given, either_way=either_way), sources, targets
        )

    @classmethod
    def within(cls, G: Any, graph: ReachGraph, sources: Any, targets: Any) -> "Scope":
        """For nodes that have been read, and the `graph` that was prepared from `G`."""
        if sources is None:
            rows = np.arange(len(graph), dtype=np.int32)
        else:
            rows = distinct(ids_of(graph, sources, "source"))
        columns = None if targets is None else Targets(distinct(ids_of(graph, targets, "target")))
        return cls(graph, rows, columns, all_nodes(G) if graph.is_part else None)

    def count_searches(self, measure: Measure) -> int:
        if self.columns is None:
            return len(self.rows)
        seeds = Adjacency.singletons(self.rows)
        return count_searches(self.graph.digraph, seeds, measure, self.columns)

    def found(self, answer: Answer, rows: Array) -> Found:
        """The `answer` for some of the `rows`, with their nodes."""
        labels = self.graph.labels
        columns = Axis(labels, None if self.columns is None else self.columns.ids)
        layout = Layout(answer, Axis(labels, rows), columns)
        return layout if self.whole is None else OnPart(layout, self.whole)
