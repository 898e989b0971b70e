"""NetworkX's immediate dominators, in its order."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from nx_direach.algorithms.dominators import dominance
from nx_direach.queries.arguments import check_options
from nx_direach.queries.scope import graph_and_ids

_LISTS_THE_START = nx.__version__.startswith(("3.4", "3.5"))


def immediate_dominators(G: Any, start: Hashable) -> dict[Hashable, Hashable]:
    if start not in G:
        raise nx.NetworkXError("start is not in G")
    graph, root = graph_and_ids(G, [start], "start", check_options())
    ids, dominators, _ = dominance(graph.digraph, root, reverse=False)
    answer = {start: start} if _LISTS_THE_START else {}
    answer.update(zip(graph.labels.take(ids), graph.labels.take(dominators), strict=True))
    return answer
