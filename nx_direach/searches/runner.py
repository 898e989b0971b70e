"""What the driver asks of a method."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Options
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph, Grouping

# Searching a condensation of this size saves less than sorting each row once more would cost.
_LITTLE_SMALLER = 15 / 16

# Consecutive blocks, each with the number of products that it took.
Blocks = Iterator[tuple[GroupedBlock, int]]


@dataclass(slots=True)
class Query:
    """A search from each row of `seeds`. A ranked one asks which seed is the last to arrive.

    It `is_listed` if the caller is likely to go through the vertices of each row.
    """

    graph: Digraph
    seeds: Adjacency
    ranked: bool
    options: Options
    is_listed: bool = False

    def walked(self, condense: bool) -> tuple[Digraph, Grouping]:
        """The graph to walk, and how its vertices stand for the query's.

        A hop limit counts the graph's own edges, so it rules out the condensation.
        """
        if self.options.cutoff is None and (condense or self.graph.is_condensed):
            condensation = self.graph.condensation
            if (
                condense
                or not self.is_listed
                or condensation.dag.n < self.graph.n * _LITTLE_SMALLER
            ):
                return condensation.dag, condensation.components
        return self.graph, self.graph.ungrouped


@dataclass(frozen=True)
class Runner:
    """A method made ready for one query.

    `run` takes a batch of seeds, renamed to `groups`, and needs `tiles` tiles of memory for it;
    0 if it can do without. A batch has the rows of one tile, times `stretch`.
    """

    groups: Grouping
    run: Callable[[Adjacency], Blocks]
    tiles: int
    stretch: int = 1
    diameter: int | None = None
    shortcut_edges: int = 0
