"""Through which node must every path to each node pass?"""

from typing import Any

from nx_direach.algorithms.dominators import dominance
from nx_direach.graph.adjacency import Adjacency
from nx_direach.graph.digraph import Digraph
from nx_direach.graph.reach_graph import ReachGraph, reach_graph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.queries.arguments import check_options, distinct, node_ids
from nx_direach.queries.roots import roots_of, warn_of_unreached
from nx_direach.runtime.memory import require

_NODE_BYTES, _EDGE_BYTES = 100, 12


def dominator_tree(G: Any, roots: Any = None, *, reverse: bool = False) -> ReachGraph:
    """Which nodes can be reached only through each node?

    A node *dominates* another if every path from the roots to the other passes through it. The
    nearest such node is the *immediate dominator*. So a node's descendants in this tree are what
    the roots would no longer reach without it.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
        It may have cycles.
    roots : node or iterable of nodes, optional
        By default, as in `levels`, the nodes with no edge coming in but their own self-loop.
    reverse : bool
        Follow edges backwards, which gives post-dominators. The roots are then by default the
        nodes with no edge going out. The tree's edges still lead from the dominator.

    Returns
    -------
    ReachGraph
        It has all the nodes of `G`, in the same order, and an edge to each from its immediate
        dominator. No edge leads to a root, to a node that is not reached, or to one that several
        roots reach by separate paths.

    Raises
    ------
    networkx.NodeNotFound
        If a root is not in `G`.
    MemoryError
        If the work exceeds the setting ``max_memory``.

    Warns
    -----
    UserWarning
        If `roots` is None and nodes are not reached, because no root reaches their cycle.

    See Also
    --------
    roll_up : On this tree, it gives each node's retained size.
    lowest_common_ancestors : Nodes on some path to each given node, where a dominator is on all.

    Notes
    -----
    This is Lengauer and Tarjan's algorithm [1]_. It takes O(m log n) steps on any graph.

    References
    ----------
    .. [1] T. Lengauer and R. E. Tarjan, "A Fast Algorithm for Finding Dominators in a Flowgraph",
       ACM TOPLAS 1(1), 1979.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph({"app": ["web", "db"], "web": ["tls"], "db": ["tls", "sql"]})
    >>> tree = nxd.dominator_tree(G)
    >>> list(tree.edges)
    [('app', 'web'), ('app', 'db'), ('app', 'tls'), ('db', 'sql')]
    >>> nxd.descendants(tree, "db")  # what only db brings in
    {'sql'}
    """
    options, graph = check_options(reverse=reverse), as_reach_graph(G)
    edges = graph.digraph
    ids = roots_of(edges, options.reverse) if roots is None else node_ids(graph, roots, "root")
    size = edges.n * _NODE_BYTES + edges.m * _EDGE_BYTES
    require(size, options.max_memory, f"A dominator tree of {edges.n:,} nodes")
    found = dominance(edges, distinct(ids), options.reverse)
    if roots is None:
        remedy = "To choose where the paths start, pass roots"
        warn_of_unreached(graph, found.reached, options.reverse, "dominator", remedy)
    # By way of a row for each node, so that its children come in the graph's order.
    children = Adjacency.from_edges(edges.n, found.ids, found.dominators).transposed()
    return reach_graph(graph.labels, Digraph(children), True, graph.matrix_kind)
