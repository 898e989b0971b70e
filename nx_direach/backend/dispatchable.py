"""The two queries that NetworkX lacks, added to its namespace as dispatchable functions.

``import nx_direach`` runs this module, so it loads nothing heavy.
"""

from collections.abc import Callable
from typing import Any

import networkx as nx

from nx_direach.backend import interface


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
) -> Any:
    """Return the nodes that each source reaches, as a read-only mapping of sets.

    This is `nx_direach.multi_source_reachability`, which describes the parameters.

    Examples
    --------
    >>> import networkx as nx, nx_direach
    >>> G = nx.DiGraph([("a", "b"), ("b", "c")])
    >>> sorted(nx.multi_source_reachability(G, ["b"], backend="direach")["b"])
    ['b', 'c']
    """
    return interface.implementation("multi_source_reachability")(**locals())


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
) -> Any:
    """For each path, map every node that it reaches to the last of its nodes that does so.

    This is `nx_direach.path_reachability`, which describes the parameters.

    Examples
    --------
    >>> import networkx as nx, nx_direach
    >>> G = nx.DiGraph([("a", "b"), ("a", "x"), ("b", "y")])
    >>> last = nx.path_reachability(G, [["a", "b"]], backend="direach")[0]
    >>> last["x"], last["y"]
    ('a', 'b')
    """
    return interface.implementation("path_reachability")(**locals())


def _prepare_matrix(G: Any) -> Any:
    """A GraphBLAS matrix names another backend as its own, so the dispatcher would refuse it."""
    if isinstance(G, nx.Graph):
        return G
    from nx_direach.graph.convert import prepare

    return prepare(G)


def _add_to_networkx(function: Callable[..., Any]) -> None:
    if not hasattr(nx, function.__name__):
        dispatched = nx.utils.argmap(_prepare_matrix, "G")(nx._dispatchable(function))
        dispatched.__module__ = "networkx"  # where pickle finds it
        setattr(nx, function.__name__, dispatched)


_add_to_networkx(multi_source_reachability)
_add_to_networkx(path_reachability)
