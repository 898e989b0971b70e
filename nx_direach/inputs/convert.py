"""The one way in for every kind of graph. Queries need no attributes, so this reads none."""

from typing import Any

import networkx as nx

from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.inputs.from_matrix import from_matrix
from nx_direach.inputs.from_networkx import from_networkx
from nx_direach.live.cache import checked_record


def as_reach_graph(G: Any, *, recount: bool = True) -> ReachGraph:
    """The structure of `G`. `recount` is `checked_record`'s, for a conversion that was kept."""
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
