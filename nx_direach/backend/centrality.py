"""NetworkX's global reaching centrality, where it comes from counts of reachable nodes."""

from typing import Any

from nx_direach.algorithms.counting import reach_counts
from nx_direach.backend.searches import check_centrality
from nx_direach.inputs.convert import prepare
from nx_direach.queries.arguments import check_options


def global_reaching_centrality(G: Any, weight: Any = None, normalized: bool = True) -> float:
    check_centrality(G, weight)
    graph = prepare(G)
    local = (reach_counts(graph.digraph, check_options()) - 1) / (len(graph) - 1)
    # Python's sum, in node order, rounds exactly as NetworkX does.
    return sum((local.max() - local).tolist()) / (len(graph) - 1)
