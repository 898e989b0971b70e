"""The numbers that a prepared graph keeps on its edges, and the names of what it has dropped."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import compress, repeat
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from nx_direach.graph.adjacency import Array


class EdgeNumbers(NamedTuple):
    """An int64 or a float64 for each edge, and whether the edge has it."""

    values: Array
    is_present: Array

    def take(self, edges: Array | slice) -> EdgeNumbers:
        return EdgeNumbers(self.values[edges], self.is_present[edges])


@dataclass(frozen=True, eq=False)
class Attributes:
    """The `kept` numbers are in the order of ``digraph.successors.indices``."""

    kept: Mapping[Hashable, EdgeNumbers] = field(default_factory=dict)
    dropped: frozenset[Hashable] = frozenset()
    dropped_from_nodes: frozenset[Hashable] = frozenset()

    def take(self, edges: Array) -> Attributes:
        """For a graph of these edges: a mask, or their places."""
        return replace(self, kept={name: each.take(edges) for name, each in self.kept.items()})

    def items_of(self, edges: Array | slice) -> Iterable[Iterable[tuple[Hashable, Any]]]:
        """For each of these edges, the names and values that it has. Something must be kept."""
        columns = {name: numbers.take(edges) for name, numbers in self.kept.items()}
        pairs = (zip(repeat(name), each.values.tolist()) for name, each in columns.items())
        items = zip(*pairs, strict=True)
        if all(each.is_present.all() for each in columns.values()):
            return items
        masks = zip(*(each.is_present.tolist() for each in columns.values()), strict=True)
        return map(compress, items, masks)


NO_ATTRIBUTES = Attributes()
