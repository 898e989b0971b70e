"""The two arguments that name pairs: a source and a target for each."""

from collections.abc import Set
from reprlib import repr as abridged
from typing import Any, NamedTuple

from nx_direach.queries.nodes import is_one_node, read_column
from nx_direach.runtime.warning import warn


class Side(NamedTuple):
    """One end of each pair, as `read_column` gives them."""

    nodes: Any
    codes: Any
    is_one_node: bool

    @property
    def size(self) -> int:
        return len(self.nodes if self.codes is None else self.codes)

    def listed(self, count: int) -> list[Any]:
        """The node for each of `count` pairs."""
        nodes = self.nodes.tolist() if hasattr(self.nodes, "tolist") else list(self.nodes)
        if self.codes is not None:
            return [nodes[code] for code in self.codes.tolist()]
        return nodes * count if self.is_one_node else nodes


def read_ends(graph: Any, sources: Any, targets: Any) -> tuple[Side, Side]:
    """The caller must check that the nodes are in `graph`, and that the lengths agree."""
    starts, ends = _read_side(graph, sources, "source"), _read_side(graph, targets, "target")
    if starts.is_one_node or ends.is_one_node:
        return _split_tuples(graph, starts, ends)
    _warn_of_set(sources, "source")
    _warn_of_set(targets, "target")
    return starts, ends


def _read_side(graph: Any, nodes: Any, role: str) -> Side:
    if nodes is None:
        raise TypeError(f"{role}s must be an iterable with a node for each pair; got None")
    return Side(*read_column(graph, nodes, role), is_one_node(graph, nodes))


def _split_tuples(graph: Any, starts: Side, ends: Side) -> tuple[Side, Side]:
    """zip(*pairs) gives tuples of nodes. One that is a node too is split if the lengths match."""
    sides = [
        Side(list(side.nodes[0]), None, False) if _may_list_nodes(graph, side) else side
        for side in (starts, ends)
    ]
    if sides[0].size != sides[1].size:
        return starts, ends
    for role, side, split in zip(("source", "target"), (starts, ends), sides, strict=True):
        if split is not side:
            warn(
                f"{role}s is {abridged(side.nodes[0])}, which is both a node and a tuple of nodes. "
                "It is read as a node for each pair. To mean the one node, pass a list that has it "
                "for each pair"
            )
    return sides[0], sides[1]


def _may_list_nodes(graph: Any, side: Side) -> bool:
    is_tuple = side.is_one_node and isinstance(side.nodes[0], tuple)
    return is_tuple and all(node in graph for node in side.nodes[0])


def _warn_of_set(nodes: Any, role: str) -> None:
    # A dict's keys and a graph's nodes are sets with an order, and unlike our rows have no hash.
    is_set = isinstance(nodes, set) or (nodes.__hash__ is not None and isinstance(nodes, Set))
    if is_set and len(nodes) > 1:
        warn(
            f"{role}s is a set, so it is paired with the other side in no particular order. Pass "
            "lists; or for every source with every target, call multi_source_reachability"
        )
