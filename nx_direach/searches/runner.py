"""What the driver asks of a method."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from nx_direach.blocks.block import GroupedBlock
from nx_direach.blocks.options import Options, Plan
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph, Grouping
from nx_direach.searches.breadth_first import Measure

# On a condensation that is hardly smaller, sorting each row again takes half as long again.
_LITTLE_SMALLER = 15 / 16

# Consecutive blocks, each with the plan that made it.
Blocks = Iterator[tuple[GroupedBlock, Plan]]


@dataclass(slots=True)
class Query:
    """A search from each row of `seeds`. For a distance, a row has one seed.

    It `is_listed` if the caller is likely to go through the vertices of each row.
    """

    graph: Digraph
    seeds: Adjacency
    measure: Measure
    options: Options
    is_listed: bool = False
    has_numbers: bool = field(init=False)
    # Whether the graph's own edges matter, which rules out a search of its condensation.
    counts_edges: bool = field(init=False)

    def __post_init__(self) -> None:
        self.has_numbers = self.measure is not Measure.NOTHING
        self.counts_edges = self.options.cutoff is not None or self.measure.is_distance

    def walked(self, condense: bool) -> tuple[Digraph, Grouping]:
        """The graph to walk, and how its vertices stand for the query's."""
        if not self.counts_edges and (condense or self.graph.is_condensed):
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
    # Narrow lanes, or several tiles, multiply the number of searches that `run` takes by this.
    lanes_per_word: int = 1
