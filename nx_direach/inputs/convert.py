"""The one way in for every kind of graph."""

from typing import Any

import networkx as nx

from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.from_matrix import from_matrix
from nx_direach.inputs.from_networkx import from_networkx
from nx_direach.live.cache import checked_record


def prepare(G: Any) -> ReachGraph:
    """Return an immutable copy of `G`'s structure, ready for any number of queries.

    It keeps its condensation, shortcuts and pair index, each built when first needed. Later
    changes to `G` do not show in it.

    Parameters
    ----------
    G : NetworkX graph, ReachGraph, or square SciPy, NumPy or GraphBLAS matrix
        In a sparse matrix every stored entry is an edge, except a Boolean False. In a dense
        one every non-zero is.

    Notes
    -----
    A sparse matrix may have any format, and a GraphBLAS matrix any type. Its ``.T`` works too, but
    call ``.new()`` on any other GraphBLAS expression first. Entries may be unsorted or repeated,
    and repeats are not summed. The zeros that pad a DIA diagonal or a BSR block are not edges.

    The prepared graph keeps the shortcuts for the last four choices of options.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> prepared = nxd.prepare(nx.path_graph(3, nx.DiGraph))
    >>> prepared
    <ReachGraph with 3 nodes and 2 edges>
    >>> nx.descendants(prepared, 0)
    {1, 2}
    """
    return as_reach_graph(G, recount=True)


def as_reach_graph(G: Any, *, recount: bool) -> ReachGraph:
    """`prepare`, with `checked_record`'s choice of how closely to check a kept conversion."""
    if isinstance(G, ReachGraph):
        return G
    if not isinstance(G, nx.Graph):
        return from_matrix(G)
    record = checked_record(G, recount=recount)
    if record is None:
        return from_networkx(G)
    if record.graph is None:
        record.graph = from_networkx(G)
    return record.graph
