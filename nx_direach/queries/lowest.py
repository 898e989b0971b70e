"""Which of these nodes are the lowest, and which are their lowest common ancestors?"""

from typing import Any

from nx_direach.algorithms.lowest import lowest_common_ids, lowest_ids
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.queries.arguments import check_options
from nx_direach.queries.scope import graph_and_ids
from nx_direach.runtime.warning import warn


def lowest_among(G: Any, nodes: Any, *, reverse: bool = False) -> set[Any]:
    """Which of these nodes reach none of the others? They are the most specific.

    Nodes that reach each other are equally low, so a cycle never empties the answer.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
        Its edges lead from ancestor to descendant, as in NetworkX.
    nodes : node or iterable of nodes
    reverse : bool
        Take edges to lead from descendant to ancestor, as in an ontology or a git history.

    Raises
    ------
    networkx.NodeNotFound
        If a node is not in `G`.

    See Also
    --------
    lowest_common_ancestors : Looks above the given nodes, where this chooses among them.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([("animal", "mammal"), ("mammal", "cat"), ("animal", "bird")])
    >>> sorted(nxd.lowest_among(G, ["animal", "cat", "bird"]))
    ['bird', 'cat']
    """
    options = check_options(reverse=reverse)
    graph, ids = graph_and_ids(G, nodes, "node", options, either_way=True)
    return set(graph.labels.take(lowest_ids(graph.digraph, ids, options)))


def lowest_common_ancestors(G: Any, nodes: Any, *, reverse: bool = False) -> set[Any]:
    """Of all the nodes that reach every one of `nodes`, which are the lowest?

    A node is its own ancestor. The answer may have several nodes, or none if `nodes` have no
    common ancestor. The arguments and errors are those of `lowest_among`. Empty `nodes` get a
    warning, and the lowest nodes of the whole graph.

    See Also
    --------
    lowest_among : Chooses among the given nodes, where this looks above them.
    networkx.lowest_common_ancestor : Takes two nodes, and gives only one of the lowest.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph(["ra", "rb", "ax", "bx", "ay", "by"])
    >>> sorted(nxd.lowest_common_ancestors(G, ["x", "y"]))
    ['a', 'b']
    >>> nxd.lowest_common_ancestors(G, ["a", "b", "x"])
    {'r'}
    """
    options = check_options(reverse=reverse)
    graph, ids = graph_and_ids(G, nodes, "node", options, upwards=True)
    if len(ids) == 0:
        warn(
            "no nodes were given. Every node is a common ancestor of none, so the answer is the "
            "lowest nodes of the whole graph. Check for an empty list first"
        )
        graph = as_reach_graph(G)
    return set(graph.labels.take(lowest_common_ids(graph.digraph, ids, options)))
