"""The public way to a prepared graph, which also accounts for the attributes of its source."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import networkx as nx

from nx_direach.graph.attributes import Attributes
from nx_direach.graph.reach_graph import ReachGraph, reach_graph
from nx_direach.inputs.convert import as_reach_graph
from nx_direach.inputs.edge_numbers import attribute_names
from nx_direach.inputs.from_matrix import from_matrix
from nx_direach.inputs.networkx_attributes import read_attributes


def prepare(G: Any, *, edge_attr: Any = None) -> ReachGraph:
    """Return a frozen copy of `G`, ready for any number of queries and NetworkX functions.

    It keeps its condensation, shortcuts and pair index, each built when first needed. Later
    changes to `G` do not show in it.

    Parameters
    ----------
    G : NetworkX graph, ReachGraph, or square SciPy, NumPy or GraphBLAS matrix
        In a sparse matrix every stored entry is an edge, except a Boolean False. In a dense
        one every non-zero is.
    edge_attr : name, list of names, or True for all, optional
        The attributes of edges to keep, which must be numbers. For a matrix, this is the name that
        its values get. All other attributes are dropped, and to read one gives a warning.

    Raises
    ------
    TypeError
        If an attribute to keep holds text, or anything else but real numbers.
    ValueError
        If there are attributes to keep, and parallel edges or repeated entries.
    OverflowError
        If an integer to keep does not fit in int64.

    See Also
    --------
    from_edges : Makes the same from a table of edges.
    ReachGraph : What you get.

    Notes
    -----
    A sparse matrix may have any format, and a GraphBLAS matrix any type. Its ``.T`` works too, but
    call ``.new()`` on any other GraphBLAS expression first. Entries may be unsorted or repeated,
    and repeats are not summed. The zeros that pad a DIA diagonal or a BSR block are not edges.
    Unless they are all 1, a matrix's values count as a dropped attribute called ``"weight"``.

    An attribute's values stay integers if they all are, and otherwise become floats. None and NaN
    mean that the edge lacks it.

    The prepared graph keeps the shortcuts for the last four choices of options.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> G = nx.DiGraph([(0, 1, {"km": 5}), (1, 2, {"km": 7}), (0, 2, {"km": 40})])
    >>> prepared = nxd.prepare(G, edge_attr="km")
    >>> prepared
    <ReachGraph with 3 nodes and 3 edges>
    >>> nx.descendants(prepared, 0), nx.dijkstra_path(prepared, 0, 2, weight="km")
    ({1, 2}, [0, 1, 2])
    """
    if not isinstance(G, nx.Graph):
        return from_matrix(G, edge_attr)
    graph = as_reach_graph(G)
    if graph is not G:
        attributes = read_attributes(G, graph, edge_attr)
    elif edge_attr is None:
        return graph
    else:
        attributes = _narrowed(graph.attributes, attribute_names(edge_attr, graph.attributes.kept))
    if not (attributes.kept or attributes.dropped or attributes.dropped_from_nodes):
        return graph
    return reach_graph(graph.labels, graph.digraph, graph.directed, graph.matrix_kind, attributes)


def _narrowed(attributes: Attributes, names: list[Hashable]) -> Attributes:
    if lacking := [name for name in names if name not in attributes.kept]:
        raise ValueError(
            f"this prepared graph has not kept the attribute {lacking[0]!r}. "
            "Pass edge_attr where it is first made"
        )
    dropped = attributes.dropped.union(attributes.kept).difference(names)
    return replace(
        attributes, kept={name: attributes.kept[name] for name in names}, dropped=dropped
    )
