"""What the driver asks of a method."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Options, Plan
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph, Grouping

# On a condensation that is hardly smaller, sorting each row again takes half as long again.
_LITTLE_SMALLER = 15 / 16

# Consecutive blocks, each with the plan that made it.
Blocks = Iterator[tuple[GroupedBlock, Plan]]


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


@dataclass(slots=True)
class Runner:
    """A method made ready for one query."""

    # A tile has a row for each of the `vertices`, and a thread needs memory for `tiles` of them.
    vertices: int
    tiles: int
    # Answers all of some seeds, of which there are no more than a tile holds.
    run: Callable[[Adjacency], Blocks]
    # Takes any number of seeds, and a tile's capacity. Answers the first, until a tile is cheaper.
    search: Callable[[Adjacency, int], Blocks] | None = None
    # Whether seeds that would fit in one tile are better shared among threads.
    is_divisible: bool = False
    # Narrow lanes multiply the number of paths that a tile holds by this.
    lanes_per_word: int = 1
