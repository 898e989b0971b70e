"""A live graph's nodes as it lists them, without a pass over them at each call."""

from collections.abc import Hashable, Iterable

import networkx as nx

from nx_direach.graph.labels import HashedLabels, Labels, ScannedLabels, node_types
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live.cache import node_list_of, record_of
from nx_direach.live.rows import base_of, shows_all_nodes


def all_nodes(G: nx.Graph) -> Labels:
    """The nodes of `G` as they are now, listed again only when they change."""
    base = base_of(G)
    if not shows_all_nodes(G, base):
        return ScannedLabels(list(G))
    if isinstance(base, ReachGraph):
        return base.labels
    if (listed := node_list_of(base)) is None:
        return ScannedLabels(list(G))
    if listed.labels is None:
        record = record_of(base)
        listed.labels = record.graph.labels if record and record.graph else HashedLabels(base._node)
    return listed.labels


def are_own_nodes(G: nx.Graph, nodes: Iterable[Hashable]) -> bool:
    """Whether `nodes` are sure to be as `G` lists them, and not just equal to those.

    An edge or a caller may name the node 1 as 1.0, or as a NumPy integer.
    """
    if isinstance(base := base_of(G), ReachGraph):
        kinds = node_types(base.labels)
    else:
        kinds = listed.types if (listed := node_list_of(base)) else set(map(type, G))
    return kinds in ({int}, {str}) and kinds.issuperset(map(type, nodes))


def own_nodes(G: nx.Graph, nodes: list[Hashable]) -> list[Hashable]:
    """The same nodes, as the graph beneath any view lists them."""
    if are_own_nodes(G, nodes):
        return nodes
    whole = all_nodes(base_of(G))
    return whole.take(whole.find_all(nodes))
