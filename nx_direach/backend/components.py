"""NetworkX's questions about strongly connected components, read off the condensation.

Our component ids are in topological order. NetworkX lists the same components backwards.
"""

from collections.abc import Callable, Collection, Hashable, Iterator
from itertools import filterfalse, islice, pairwise
from typing import Any

import networkx as nx
import numpy as np

from nx_direach.backend.fallback import leave_to_networkx
from nx_direach.backend.graph_building import labelled_edges, new_graph, require_graph
from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Dag
from nx_direach.graph.labels import RangeLabels
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.live.cache import watch
from nx_direach.live.rows import Computed, as_readable
from nx_direach.runtime.memory import collector_paused
from nx_direach.runtime.originals import original

# Ids become nodes for this many components at a time.
_BATCH = 4096


def strongly_connected_components(G: Any) -> Iterator[set[Hashable]]:
    graph = as_reach_graph(G)
    components = _members(graph, np.arange(_dag(graph).n))
    if G is graph:
        yield from components
        return
    has_changed = watch(G)
    for given, component in enumerate(components, 1):
        yield component
        if has_changed():
            yield from _remaining_components(G, graph, given)
            return


def number_strongly_connected_components(G: Any) -> int:
    return _dag(as_reach_graph(G)).n


def is_semiconnected(G: Any) -> bool:
    if len(G) == 0:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    # Every two components are comparable exactly when each has an edge to the next.
    edges = _dag(as_reach_graph(G)).successors
    return int(np.count_nonzero(edges.indices == edges.tails() + 1)) == edges.n - 1


def attracting_components(G: Any) -> Iterator[set[Hashable]]:
    graph = as_reach_graph(G)
    yield from _members(graph, _sinks(graph))


def number_attracting_components(G: Any) -> int:
    return len(_sinks(as_reach_graph(G)))


def is_attracting_component(G: Any) -> bool:
    return number_strongly_connected_components(G) == 1


def condensation(G: Any, scc: Any = None) -> nx.DiGraph:
    if scc is not None:
        return leave_to_networkx("condensation", G, scc, because="the components are given")
    graph = as_reach_graph(G)
    dag, edges = _dag(graph), graph.digraph.successors
    require_graph(dag.n, dag.m, "The condensation")
    number_of = dag.n - 1 - graph.digraph.condensation.components.group_of
    # Going through G's own edges, not the DAG's, gives NetworkX's order of edges too.
    tails, heads = number_of.repeat(edges.degrees()), number_of[edges.indices]
    crossing = tails != heads
    numbers = RangeLabels(dag.n)
    with collector_paused():
        C = new_graph(
            nx.DiGraph, range(dag.n), labelled_edges(numbers, tails[crossing], heads[crossing])
        )
        components = list(_members(graph, np.arange(dag.n)))
        for data, members in zip(C._node.values(), components, strict=True):
            data["members"] = members
        C.graph["mapping"] = {node: i for i, members in enumerate(components) for node in members}
    return C


def _dag(graph: ReachGraph) -> Dag:
    return graph.digraph.condensation.dag


def _sinks(graph: ReachGraph) -> Array:
    return np.flatnonzero(_dag(graph).successors.degrees() == 0)


def _members(graph: ReachGraph, components: Array) -> Iterator[set[Hashable]]:
    """The nodes of each of these components, from the last to the first."""
    members = graph.digraph.condensation.components.members
    for stop in range(len(components), 0, -_BATCH):
        rows = members.take(components[max(stop - _BATCH, 0) : stop])
        # Read backwards, each row is in the order in which NetworkX fills its set.
        nodes = graph.labels.take(rows.indices[::-1])
        for first, last in pairwise((rows.m - rows.indptr[::-1]).tolist()):
            yield set(nodes[first:last])


def _remaining_components(G: nx.DiGraph, before: ReachGraph, given: int) -> Iterator[set[Hashable]]:
    """NetworkX's components of `G`, which was `before` while the first `given` were yielded.

    They depend on which rows its search has open at the change. So its own code runs on the graph
    as it was, up to the same item, and from there each open row goes on in the graph as it is.
    """
    graph = _ChangingGraph(as_readable(before), G)
    # A write to an attribute counts as a change too. The search is three times as fast on `G`.
    components = original("strongly_connected_components")(G if _is_still(G, before) else graph)
    for _ in islice(components, given):
        pass
    graph.is_changed = True
    return components


def _is_still(G: nx.DiGraph, before: ReachGraph) -> bool:
    now = as_reach_graph(G)
    old, new = before.digraph.successors, now.digraph.successors
    same_edges = np.array_equal(old.indptr, new.indptr) and np.array_equal(old.indices, new.indices)
    return same_edges and before.labels.all() == now.labels.all()


class _ChangingGraph:
    """As much of a graph as a search reads: `old` until `is_changed` is set, and then `new`."""

    def __init__(self, old: nx.DiGraph, new: nx.DiGraph) -> None:
        self.is_changed = False
        self._old, self._new = old, new
        self._adj = Computed(self.__getitem__)

    def __len__(self) -> int:
        return len(self._old)

    def __iter__(self) -> Iterator[Hashable]:
        return self._old_then_new(self._old, lambda: self._new._node)

    def __getitem__(self, node: Hashable) -> Any:
        if self.is_changed:
            return self._new._adj[node]
        old = self._old._adj[node]
        return self._old_then_new(old, lambda: self._new._adj.get(node, old))

    def _old_then_new(
        self, old: Collection[Any], new: Callable[[], Collection[Any]]
    ) -> Iterator[Any]:
        read = set()
        for item in () if self.is_changed else old:
            yield item
            read.add(item)
            if self.is_changed:
                break
        if self.is_changed:
            # Whether NetworkX can go on in a filtered row depends on what the filter hides.
            if isinstance(new(), dict) and len(new()) != len(old):
                raise RuntimeError("dictionary changed size during iteration")
            yield from filterfalse(read.__contains__, new())
