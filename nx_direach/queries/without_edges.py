"""A graph in which searches stop at some nodes, or avoid them."""

from typing import Any

import numpy as np

from nx_direach.graph.adjacency import Adjacency, Array
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.reach_graph import ReachGraph, reach_graph
from nx_direach.inputs.prepare import prepare
from nx_direach.queries.arguments import node_ids
from nx_direach.runtime import settings
from nx_direach.runtime.kernels import compiled_pass, work_follows
from nx_direach.runtime.memory import require
from nx_direach.runtime.primitives import unsigned
from nx_direach.runtime.signatures import Bools, Int32s, Int64s


def without_edges(G: Any, *, leaving: Any = (), entering: Any = ()) -> ReachGraph:
    """Return a prepared graph that lacks the edges that leave or enter some nodes.

    Every query works on it. A search *stops at* the nodes in `leaving`: it finds them, and goes no
    further. It *avoids* the nodes that are in both.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
        An undirected edge counts as one edge each way.
    leaving, entering : node or iterable of nodes, optional
        Drop the edges that start, or that end, at these nodes. ``()`` always means no nodes; for
        a node that is the empty tuple, pass ``[()]``.

    Returns
    -------
    ReachGraph
        It is directed, and has all the nodes of `G`, in the same order. It keeps the numbers on
        the edges of a prepared graph.

    Raises
    ------
    networkx.NodeNotFound
        If a node is not in `G`.
    TypeError
        If `leaving` or `entering` is None, which could mean all nodes or none.
    MemoryError
        If the copy of the edges exceeds the setting ``max_memory``.

    See Also
    --------
    networkx.restricted_view : Hides nodes or single edges, without a copy. `prepare` takes it.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.path_graph(4, nx.DiGraph)
    >>> nxd.descendants(nxd.without_edges(G, leaving=2), 0)
    {1, 2}
    >>> nxd.descendants(nxd.without_edges(G, leaving=2, entering=2), 0)
    {1}
    """
    graph = prepare(G)
    edges, attributes = graph.digraph.successors, graph.attributes
    size = edges.indptr.nbytes + edges.indices.nbytes + 2 * edges.n
    size += sum(array.nbytes for numbers in attributes.kept.values() for array in numbers)
    require(size, settings.max_memory(), f"A copy of {edges.m:,} edges")
    masks = _all_but(graph, leaving, "leaving"), _all_but(graph, entering, "entering")
    indptr, indices = np.zeros_like(edges.indptr), np.empty_like(edges.indices)
    _copy_edges(edges.indptr, edges.indices, *masks, indptr, indices)
    if attributes.kept:
        attributes = attributes.take(masks[0].repeat(edges.degrees()) & masks[1][edges.indices])
    digraph = Digraph(Adjacency(indptr, indices[: indptr[-1]]))
    return reach_graph(graph.labels, digraph, True, graph.matrix_kind, attributes)


def _all_but(graph: ReachGraph, nodes: Any, name: str) -> Array:
    if nodes is None:
        raise TypeError(f"{name} must be a node or an iterable of nodes, not None; () names none")
    mask = np.ones(len(graph), bool)
    if not isinstance(nodes, tuple) or nodes:
        mask[node_ids(graph, nodes, f"`{name}` node")] = False
    return mask


@work_follows("indptr", "indices")
@compiled_pass
def _copy_edges(
    indptr: Int64s,
    indices: Int32s,
    may_leave: Bools,
    may_enter: Bools,
    new_indptr: Int64s,
    new_indices: Int32s,
) -> None:
    size = 0
    for tail in range(len(may_leave)):
        if may_leave[tail]:
            for edge in range(unsigned(indptr[tail]), unsigned(indptr[tail + 1])):
                head = new_indices[unsigned(size)] = indices[edge]
                size += may_enter[unsigned(head)]
        new_indptr[tail + 1] = size
