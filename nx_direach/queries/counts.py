"""How many nodes does each node reach, and how many reach it?"""

from typing import Any

from nx_direach.algorithms.counting import reach_counts
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.queries.arguments import check_options
from nx_direach.runtime.progress import progress_bar


def descendant_counts(G: Any, *, progress: bool = False) -> dict[Any, int]:
    """How many other nodes does each node reach?

    This gives ``{node: len(nx.descendants(G, node))}``, exactly, without storing the closure.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square SciPy, NumPy or GraphBLAS matrix
    progress : bool
        Show a progress bar. It needs tqdm.

    See Also
    --------
    ancestor_counts : The same, for what reaches each node.
    roll_up : Adds up a value instead, and includes the node itself.

    Notes
    -----
    This takes linear time on a tree, and nearly that if each node reaches little. At worst it
    passes over the graph once for every 512 nodes.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.descendant_counts(nx.DiGraph(["ab", "ba", "bc"]))
    {'a': 2, 'b': 2, 'c': 0}
    """
    return _counts(G, reverse=False, progress=progress)


def ancestor_counts(G: Any, *, progress: bool = False) -> dict[Any, int]:
    """How many other nodes reach each node?

    This gives ``{node: len(nx.ancestors(G, node))}``. It takes the arguments of
    `descendant_counts`.

    See Also
    --------
    descendant_counts : The same, for what each node reaches.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> nxd.ancestor_counts(nx.DiGraph(["ab", "ba", "bc"]))
    {'a': 1, 'b': 1, 'c': 2}
    """
    return _counts(G, reverse=True, progress=progress)


def _counts(G: Any, *, reverse: bool, progress: bool) -> dict[Any, int]:
    options = check_options(reverse=reverse)
    graph = as_reach_graph(G)
    with progress_bar(progress, graph.digraph.condensation.dag.n) as advance:
        counts = reach_counts(graph.digraph, options, advance)
    return dict(zip(graph, (counts - 1).tolist(), strict=True))
