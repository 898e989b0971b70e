"""What NetworkX reads about the backend on every import. Nothing heavy may load here."""

import os
from typing import Any, NamedTuple


class Function(NamedTuple):
    """One function that the backend implements."""

    # The module of nx_direach that has it.
    module: str
    # The rule in nx_direach.backend.policy that may leave a call to NetworkX.
    rule: str = "always"
    # Our note in NetworkX's help.
    note: str = ""


_EDGE_ORDER = "Edges may be listed in another order."
_NO_DEAD_ENDS = "Keeps to the nodes that can reach a target."

FUNCTIONS = {
    "all_pairs_lowest_common_ancestor": Function("backend.common_ancestors", "live"),
    "all_pairs_shortest_path_length": Function("backend.path_lengths", "live"),
    "all_simple_edge_paths": Function("backend.simple_paths", "live", _NO_DEAD_ENDS),
    "all_simple_paths": Function("backend.simple_paths", "live", _NO_DEAD_ENDS),
    "ancestors": Function("backend.descendants", "live"),
    "attracting_components": Function("backend.components", "condensing"),
    "bfs_edges": Function("backend.traversal", "if_filtered"),
    "bfs_tree": Function("backend.traversal", "live"),
    "condensation": Function("backend.components", "condensing", "Without `scc` only."),
    "descendants": Function("backend.descendants", "live"),
    "descendants_at_distance": Function("backend.descendants", "live"),
    "find_cycle": Function(
        "backend.cycles", "live", 'Directed graphs, with any orientation but "ignore".'
    ),
    "global_reaching_centrality": Function(
        "backend.centrality", "pass_for_each_node", "Directed graphs without `weight` only."
    ),
    "has_path": Function("backend.descendants", "live"),
    "immediate_dominators": Function("backend.dominators", "dominators"),
    "is_attracting_component": Function("backend.components", "condensing"),
    "is_d_separator": Function("backend.d_separation", "live"),
    "is_directed_acyclic_graph": Function("backend.cycles", "live"),
    "is_semiconnected": Function("backend.components", "if_due"),
    "is_strongly_connected": Function("backend.descendants", "live"),
    "local_reaching_centrality": Function(
        "backend.centrality", "live", "Directed graphs without `weight` or `paths` only."
    ),
    "lowest_common_ancestor": Function("backend.common_ancestors", "live"),
    "multi_source_reachability": Function("queries.networkx_namespace"),
    "number_attracting_components": Function("backend.components", "condensing"),
    "number_strongly_connected_components": Function("backend.components", "few_passes"),
    "path_reachability": Function("queries.networkx_namespace"),
    "shortest_path_length": Function(
        "backend.path_lengths", "unweighted", "Without `weight` only."
    ),
    "single_source_shortest_path_length": Function("backend.path_lengths", "live"),
    "single_target_shortest_path_length": Function("backend.path_lengths", "live"),
    "strongly_connected_components": Function("backend.components", "few_passes"),
    "topological_generations": Function("backend.topological", "if_filtered"),
    "topological_sort": Function("backend.topological", "if_filtered"),
    "transitive_closure": Function("backend.transitive", "closure", _EDGE_ORDER),
    "transitive_closure_dag": Function(
        "backend.transitive",
        "closure_of_dag",
        f"{_EDGE_ORDER} A given `topo_order` must be a topological order.",
    ),
    "transitive_reduction": Function("backend.transitive", "reduction", _EDGE_ORDER),
}


def variable_of(setting: str) -> str:
    return f"NX_DIREACH_{setting.upper()}"


def from_environment() -> dict[str, Any]:
    """The settings' starting values. A bad one is reported when it is used, not at import."""
    found: dict[str, Any] = {}
    for setting in "method", "threads", "max_memory":
        if text := os.environ.get(variable_of(setting), "").strip():
            try:
                found[setting] = int(float(text)) if float(text).is_integer() else text
            except ValueError:
                found[setting] = text
    return found


def get_info() -> dict[str, Any]:
    """Describe the backend to NetworkX."""
    return {
        "backend_name": "direach",
        "project": "nx-direach",
        "package": "nx_direach",
        "short_summary": "Fast reachability with shortcuts, GraphBLAS and compiled sweeps.",
        "default_config": {"method": "auto", "threads": None, "max_memory": None}
        | from_environment(),
        "functions": {
            name: {"additional_docs": function.note} if function.note else {}
            for name, function in FUNCTIONS.items()
        },
    }
