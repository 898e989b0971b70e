"""A directed graph on the ids 0..n-1, and its condensation."""

from dataclasses import dataclass

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, as_ids
from nx_direach.graph.components import strong_components
from nx_direach.graph.order import generations
from nx_direach.graph.propagation import MAX_PLUS, propagate
from nx_direach.runtime.break_even import BreakEven
from nx_direach.runtime.caching import Caching, cached_attribute


class Digraph(Caching):
    """Edges without repeats, and everything that queries derive from them."""

    def __init__(self, successors: Adjacency) -> None:
        self.successors = successors
        self.n = successors.n
        self.m = successors.m
        # The cost of searches that the condensation would have shortened.
        self.not_condensing = BreakEven()

    @cached_attribute
    def predecessors(self) -> Adjacency:
        return self.successors.transposed()

    @cached_attribute
    def predecessor_places(self) -> Array:
        """Where each entry of `predecessors` is among those of `successors`."""
        return Adjacency.from_edges(self.n, self.successors.indices, np.arange(self.m)).indices

    def edges(self, reverse: bool) -> Adjacency:
        return self.predecessors if reverse else self.successors

    @cached_attribute
    def condensation(self) -> "Condensation":
        return _condense(self.successors)

    def condense(self) -> None:
        """Build the condensation now, for searches to use from here on."""
        _ = self.condensation

    @cached_attribute
    def ungrouped(self) -> "Grouping":
        return Grouping.singletons(self.n)

    @property
    def is_condensed(self) -> bool:
        return Digraph.condensation.is_built(self)

    @cached_attribute
    def self_loops(self) -> Array:
        """The ids that have an edge to themselves."""
        heads = self.successors.indices
        return heads[heads == self.successors.tails()]

    @cached_attribute
    def order(self) -> Array:
        """A topological order, but for self-loops. It lacks the ids on or after any other cycle."""
        return generations(self.successors, self.self_loops).indices

    @property
    def has_long_cycles(self) -> bool:
        """Other than self-loops."""
        return self.condensation.dag.n < self.n

    @property
    def is_acyclic(self) -> bool:
        return not self.has_long_cycles and len(self.self_loops) == 0


class Dag(Digraph):
    """A graph whose every edge goes to a higher id."""

    @property
    def condensation(self) -> "Condensation":
        return Condensation(self.ungrouped, self)

    @property
    def is_condensed(self) -> bool:
        return True

    @cached_attribute
    def levels(self) -> Array:
        """The number of edges on a longest path to each vertex."""
        order, zeros = np.arange(self.n, dtype=np.int32), np.zeros(self.n, np.int64)
        return propagate(self.successors, order, MAX_PLUS, zeros, 1).astype(np.int32)

    @cached_attribute
    def depth(self) -> int:
        """The number of edges on a longest path."""
        return int(self.levels.max(initial=0))


class Grouping(Caching):
    """A partition of ids into groups. `members` has a row for each group."""

    def __init__(self, group_of: Array, members: Adjacency, is_identity: bool = False) -> None:
        self.group_of, self.members, self.is_identity = group_of, members, is_identity
        self.are_single = members.n == members.m

    @classmethod
    def singletons(cls, n: int) -> "Grouping":
        ids = np.arange(n, dtype=np.int32)
        return cls(ids, Adjacency.singletons(ids), is_identity=True)

    @cached_attribute
    def sizes(self) -> Array:
        return self.members.degrees().astype(np.int32)

    def renamed(self, rows: Adjacency) -> Adjacency:
        """`rows` with the group of each entry in its place."""
        return rows if self.is_identity else rows.renamed(self.group_of)

    def leaders(self) -> Array:
        """One member of each group."""
        return self.members.indices[self.members.indptr[:-1]]

    def members_of(self, groups: Array) -> Array:
        if self.are_single:
            return self.members.indices.take(groups)
        return self.members.take(groups).indices

    def members_in_order(self, groups: Array) -> Array:
        """The members of `groups`, which are in order themselves."""
        return groups if self.is_identity else np.sort(self.members_of(groups))

    def restricted(self, ids: Array) -> tuple[Array, "Grouping"]:
        """The groups that hold `ids`, in order, and the partition that they make of its places."""
        kept, group_of = np.unique(self.group_of[ids], return_inverse=True)
        members = Adjacency.from_edges(len(kept), group_of, np.arange(len(ids)))
        return kept, Grouping(as_ids(group_of), members)


@dataclass(frozen=True, eq=False)
class Condensation:
    """The strongly connected components, and the edges between them."""

    components: Grouping
    dag: Dag


def _condense(edges: Adjacency) -> Condensation:
    found = strong_components(edges)
    return Condensation(Grouping(found.component_of, found.members), Dag(found.edges))
