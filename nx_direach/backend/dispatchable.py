"""The two functions that we add to NetworkX's namespace, as its users see them.

``import nx_direach`` runs this module, so it loads nothing heavy. A pickle of either function
names it, so a process that loads one need not have imported us.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import networkx as nx

from nx_direach.runtime.loading import load

if TYPE_CHECKING:
    from nx_direach.results.views import PathReachability, Reachability

Function = TypeVar("Function", bound=Callable[..., Any])


def _in_networkx(function: Function) -> Function:
    name = function.__name__
    if not hasattr(nx, name):
        setattr(nx, name, nx.utils.argmap(_prepare_matrix, "G")(nx._dispatchable(function)))
    return getattr(nx, name)


def _prepare_matrix(G: Any) -> Any:
    """A GraphBLAS matrix names another backend as its own, so the dispatcher would refuse it."""
    return G if isinstance(G, nx.Graph) else load("nx_direach.inputs.convert").as_reach_graph(G)


@_in_networkx
def multi_source_reachability(
    G: Any,
    sources: Any = None,
    targets: Any = None,
    *,
    cutoff: int | None = None,
    reverse: bool = False,
    method: str | None = None,
    diameter: int | None = None,
    depth: int = 0,
    cover: str = "greedy",
    seed: Any = None,
    progress: bool = False,
) -> "Reachability":
    """Find the nodes that each source reaches, by Elkin and Trehan's algorithm.

    It adds shortcut edges to the graph, and multiplies by its matrix over LOR.LAND in GraphBLAS.
    That is Algorithm 1 of [1]_, or with a `depth` its Algorithm 2.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square matrix
    sources, targets : node or iterable of nodes, optional
        Where to start, and which nodes to report. Each is all nodes by default.
    cutoff : int, optional
        The most edges to follow.
    reverse : bool
        Whether to go against the edges.
    method : {"shortcut", "products", "auto", "sweep", "bfs", "square"}, optional
        Unless ``nx.config.backends.direach.method`` names one, it is ``"shortcut"``, or under a
        `cutoff` ``"products"``. If that can't run, ``"auto"`` does, and ``plan.reason`` says why.
    diameter, depth, cover, seed : optional
        The shortcut's D, its depth of recursion, its chain cover (``"greedy"`` or ``"flow"``) and
        the seed of its sample. None of them changes the answer. The default method uses the seed 0,
        and so leaves NumPy's generator alone.
    progress : bool
        Whether to show a tqdm bar.

    Returns
    -------
    nx_direach.Reachability
        For each source, the set of nodes that it reaches, itself included.

    Raises
    ------
    NodeNotFound
        If `G` lacks a source or a target.

    See Also
    --------
    nx_direach.multi_source_reachability : The same answer, by whichever method is fastest.

    References
    ----------
    .. [1] M. Elkin and C. Trehan, "Faster Multi-Source Directed Reachability via Shortcuts and
       Matrix Multiplication". https://arxiv.org/abs/2401.05628

    Examples
    --------
    >>> import networkx as nx, nx_direach
    >>> R = nx.multi_source_reachability(nx.DiGraph([(0, 1), (1, 2)]), [1, 2])
    >>> R.to_dict(), R.plan.method
    ({1: {1, 2}, 2: {2}}, 'shortcut')
    """
    return load("nx_direach.queries.networkx_namespace").multi_source_reachability(**locals())


@_in_networkx
def path_reachability(
    G: Any,
    paths: Any,
    *,
    cutoff: int | None = None,
    method: str | None = None,
    diameter: int | None = None,
    depth: int = 0,
    cover: str = "greedy",
    seed: Any = None,
) -> "PathReachability":
    """Find the last node of each path that reaches each node, by Elkin and Trehan's algorithm.

    It adds shortcut edges to the graph, and multiplies by its matrix over MAX.MIN in GraphBLAS.
    That solves the problem PDR of [1]_.

    Parameters
    ----------
    G : NetworkX graph, prepared graph, or square matrix
    paths : iterable of sequences of nodes
        Any sequences will do, whether or not edges join their nodes.
    cutoff, method, diameter, depth, cover, seed : optional
        As in `networkx.multi_source_reachability`, with the same default method.

    Returns
    -------
    list
        For each path, a mapping from each node that it reaches to the last of its nodes that does.
        The list's ``plan`` says which method ran.

    Raises
    ------
    NodeNotFound
        If `G` lacks a node of a path.

    See Also
    --------
    nx_direach.path_reachability : The same answer, by whichever method is fastest.
    nx_direach.find_paths : Finds paths, which this does not.

    References
    ----------
    .. [1] M. Elkin and C. Trehan, "Faster Multi-Source Directed Reachability via Shortcuts and
       Matrix Multiplication". https://arxiv.org/abs/2401.05628

    Examples
    --------
    >>> import networkx as nx, nx_direach
    >>> nx.path_reachability(nx.DiGraph(["ab", "ax", "by"]), [["a", "b"]])
    [{'a': 'a', 'b': 'b', 'x': 'a', 'y': 'b'}]
    """
    return load("nx_direach.queries.networkx_namespace").path_reachability(**locals())
