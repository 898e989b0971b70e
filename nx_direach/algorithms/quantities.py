"""Sums in which a value counts once for each path to it, times the quantities along that path."""

import numpy as np

from nx_direach.graph.adjacency import Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.propagation import PLUS_TIMES, integer_type, propagate


def sums_over_paths(
    graph: Digraph, ids: Array, numbers: Array, quantities: Array, include_own: bool, reverse: bool
) -> Array:
    """For each id of a graph without cycles, where ``ids[i]`` has ``numbers[i]``.

    The numbers are float64, int64 or Python's integers. `quantities` has one for each edge.
    """
    edges = graph.successors

    def totals(numbers: Array, quantities: Array) -> Array:
        own = np.zeros(graph.n, numbers.dtype)
        np.add.at(own, ids, numbers)
        return propagate(edges, graph.order, PLUS_TIMES, own, quantities, backwards=not reverse)

    with np.errstate(over="ignore", invalid="ignore"):
        # No number on the way is larger than the largest total of sizes.
        floats = numbers.astype(np.float64)
        most = totals(np.where(np.isinf(floats), 0, abs(floats)), np.abs(quantities, dtype=float))
        if not np.isfinite(most).all():
            raise OverflowError(
                "a sum is too large for a float. Each value counts once for each path to it, and "
                "paths multiply wherever they split and rejoin"
            )
        is_float = "f" in (numbers.dtype.kind, quantities.dtype.kind)
        numbers = floats if is_float else numbers.astype(integer_type(most.max(initial=0)))
        found = totals(numbers, quantities)
        if include_own:
            return found
        # To subtract each id's own value would lose the digits of small floats beside it.
        takers, givers = edges.tails(), edges.indices
        if reverse:
            takers, givers = givers, takers
        others = np.zeros_like(found)
        np.add.at(others, takers, found.take(givers) * quantities)
        return others
