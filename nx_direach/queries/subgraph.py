"""How chosen nodes depend on each other."""

from typing import Any

import networkx as nx
import numpy as np

from nx_direach.algorithms.reduction import reduce_to
from nx_direach.graph.adjacency import Adjacency, Array, as_ids
from nx_direach.queries.arguments import check_options, distinct
from nx_direach.queries.scope import graph_and_ids
from nx_direach.results.exports import EDGE_BYTES, NODE_BYTES
from nx_direach.runtime.memory import require


def reachability_subgraph(G: Any, nodes: Any) -> nx.DiGraph:
    """How do these nodes depend on each other? Return a sparse graph that joins them as `G` does.

    Paths of `G` may pass through any node. Chosen nodes that all reach each other are joined in
    one cycle, and no other edge can be left out, so no graph with this reachability has fewer
    edges [1]_. If `G` is acyclic, the answer is the only one with so few.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    nodes : node, iterable of nodes, or None for all

    Returns
    -------
    networkx.DiGraph
        It has the nodes in the order given, and no attributes or self-loops.

    Raises
    ------
    NodeNotFound
        If a node is not in `G`.
    MemoryError
        If the answer would not fit in the setting ``max_memory``.

    See Also
    --------
    networkx.transitive_reduction : The same for all the nodes of a DAG.
    networkx.Graph.subgraph : Keeps only the edges that join two of the nodes directly.

    References
    ----------
    .. [1] A. V. Aho, M. R. Garey and J. D. Ullman, "The Transitive Reduction of a Directed Graph",
       SIAM Journal on Computing 1(2), 1972. https://doi.org/10.1137/0201008

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph(["ab", "bc", "cd", "de", "ae"])
    >>> list(nxd.reachability_subgraph(G, ["a", "c", "e"]).edges)
    [('a', 'c'), ('c', 'e')]
    """
    options = check_options()
    graph, ids = graph_and_ids(G, nodes, "node", options, either_way=True)
    ids = distinct(ids)
    subgraph = nx.DiGraph()
    if len(ids) == 0:
        return subgraph
    require(len(ids) * NODE_BYTES, options.max_memory, f"A subgraph of {len(ids):,} nodes")
    condensation = graph.digraph.condensation
    components, groups = condensation.components.restricted(ids)
    links = reduce_to(condensation.dag, as_ids(components), options, EDGE_BYTES)
    tails, heads = np.hstack([groups.leaders()[links], _cycles(groups.members)])
    order = np.lexsort((heads, tails))  # the same whatever the method and the threads
    ends = (graph.labels.take(ids[places[order]]) for places in (tails, heads))
    subgraph.add_nodes_from(graph.labels.take(ids))
    subgraph.add_edges_from(zip(*ends, strict=True))
    return subgraph


def _cycles(groups: Adjacency) -> Array:
    """Tails over heads: each entry of a row leads to the next, and the last to the first."""
    following = np.roll(groups.indices, -1)
    following[groups.indptr[1:] - 1] = groups.indices[groups.indptr[:-1]]
    return np.stack([groups.indices, following])[:, groups.indices != following]
