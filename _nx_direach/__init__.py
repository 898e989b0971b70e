"""What NetworkX reads about the backend on every import. Nothing heavy may load here."""

from typing import Any

_POINT_QUERY = "Takes over once the calls on an unchanged graph have paid for converting it."
_CLOSURE = "New edges may be listed in another order."
_TIES = "Of several lowest common ancestors, another than NetworkX's may be returned."
_REACH_COUNTS = "Directed graphs without `weight` only."

FUNCTIONS: dict[str, str] = {
    "all_pairs_lowest_common_ancestor": _TIES,
    "ancestors": _POINT_QUERY,
    "attracting_components": "",
    "condensation": "",
    "descendants": _POINT_QUERY,
    "descendants_at_distance": _POINT_QUERY,
    "global_reaching_centrality": _REACH_COUNTS,
    "has_path": _POINT_QUERY,
    "is_attracting_component": "",
    "is_directed_acyclic_graph": "",
    "is_semiconnected": "",
    "is_strongly_connected": "",
    "local_reaching_centrality": "Directed graphs without `weight` or `paths` only.",
    "lowest_common_ancestor": _TIES,
    "multi_source_reachability": "",
    "number_attracting_components": "",
    "number_strongly_connected_components": "",
    "path_reachability": "",
    "strongly_connected_components": "",
    "transitive_closure": _CLOSURE,
    "transitive_closure_dag": f"{_CLOSURE} A given `topo_order` must be a topological order.",
    "transitive_reduction": "Edges may be listed in another order.",
}


def get_info() -> dict[str, Any]:
    """Describe the backend to NetworkX."""
    return {
        "backend_name": "direach",
        "project": "nx-direach",
        "package": "nx_direach",
        "short_summary": "Fast reachability with shortcuts, GraphBLAS and compiled sweeps.",
        "default_config": {"method": "auto", "threads": None, "max_memory": None},
        "functions": {
            name: {"additional_docs": note} if note else {} for name, note in FUNCTIONS.items()
        },
    }
