"""The matrices that products multiply by. GraphBLAS loads only when one is first needed."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array, offsets
from nx_direach.graph.digraph import Dag, Digraph
from nx_direach.runtime.caching import cached_function
from nx_direach.runtime.loading import load_graphblas
from nx_direach.runtime.threads import interruptible

# A call of GraphBLAS costs as much as following a hundred edges, and a band takes several.
_LEAST_BAND = 256
_PLACE_BITS = 31
# To pull costs less for each edge, but a vertex reads all its edges for each change among them,
# those from unreached vertices too. Where many seeds cross many bands, pushing takes up to half as
# long again.
_PULLED_BANDS = 64
# With more edges than this, one call of GraphBLAS may keep Ctrl-C waiting.
LONG_EDGES = 1 << 22


@dataclass(frozen=True)
class Bands:
    """Vertex v is in band ``places[v] >> shift``, of `count`. No edge leads to an earlier band.

    `frontier` tells what it means that they `are_pulled`.
    """

    places: Array
    shift: int
    count: int
    are_pulled: bool = False


@dataclass(frozen=True)
class Operand:
    """A + I, where A is the adjacency matrix of `graph` or, with `reverse`, its transpose.

    I is not stored: to multiply by it is to keep what B has. `levels_of` is a DAG with the same
    reachability, by whose levels the rows may be multiplied in bands.
    """

    graph: Digraph
    reverse: bool
    levels_of: Dag | None = None

    def bands(self, seeds: int, may_pull: bool = True) -> Bands:
        """One or two bands for each seed, as far as the graph's size allows.

        A vertex is multiplied again whenever another seed's search arrives. If the earlier bands
        have gone first, most searches enter its band together: six times faster on a deep graph.
        """
        dag = self.levels_of
        count = 1 if dag is None else min(2 * seeds - 1, (dag.n + dag.m) // _LEAST_BAND)
        if dag is None or count <= 1:
            return Bands(self.graph.ungrouped.group_of, _PLACE_BITS, 1)
        bits = (count - 1).bit_length()
        pulls = may_pull and min(count, dag.depth) >= _PULLED_BANDS
        return Bands(_places(dag, self.reverse, pulls), _PLACE_BITS - bits, 1 << bits, pulls)


@cached_function
def _places(dag: Dag, reverse: bool, pulls: bool) -> Array:
    """The share of all vertices and edges that come before each vertex's level.

    The edges that a vertex pulls come before it. So one with very many begins a band, and is not
    multiplied again for each change among them; and one that pushes very many ends its band.
    """
    levels = dag.depth - dag.levels if reverse else dag.levels
    weights = np.bincount(levels, dag.edges(reverse != pulls).degrees() + 1)
    shares = offsets(weights.astype(np.int64))
    places = (shares[1:] if pulls else shares[:-1]) * ((2**_PLACE_BITS - 1) / shares[-1])
    return places.astype(np.int32)[levels]


@cached_function
def adjacency_matrix(graph: Digraph, reverse: bool) -> Any:
    """A pointer to a Boolean matrix of the C library."""
    suitesparse = load_graphblas()

    def build() -> Any:
        rows = sorted_rows(graph, reverse)
        matrix = suitesparse.new("Matrix", suitesparse.lib.GrB_BOOL, graph.n, graph.n)
        suitesparse.fill_rows(matrix[0], rows.indptr, rows.indices, is_sorted=True)
        return matrix

    return interruptible(build) if graph.m > LONG_EDGES else build()


def sorted_rows(graph: Digraph, reverse: bool) -> Adjacency:
    """GraphBLAS wants each row in order, and two transposes are faster than its sort."""
    return graph.predecessors if reverse else graph.predecessors.transposed()
