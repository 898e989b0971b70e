"""Fast reachability on directed graphs, and the NetworkX backend ``direach``.

>>> import networkx as nx, nx_direach as nxd
>>> G = nx.DiGraph([("app", "web"), ("web", "tls"), ("db", "tls")])
>>> R = nxd.multi_source_reachability(G, ["app", "db"])  # what does each reach?
>>> sorted(R["app"]), "web" in R["db"]
(['app', 'tls', 'web'], False)
>>> nxd.multi_source_distances(G)["app"]["tls"]  # how far?
2
>>> with nxd.enable():  # NetworkX's own functions, faster
...     nx.has_path(G, "app", "tls")
True

Importing this package adds `multi_source_reachability` and `path_reachability` to NetworkX.
"""

from typing import TYPE_CHECKING, Any

import nx_direach.backend.dispatchable  # noqa: F401
from nx_direach.runtime.loading import load as _load

if TYPE_CHECKING:
    from nx_direach import dask as dask
    from nx_direach import matrix, theory
    from nx_direach.backend.enable import enable
    from nx_direach.graph.reach_graph import ReachGraph
    from nx_direach.inputs.prepare import prepare
    from nx_direach.inputs.tables.from_edges import from_edges
    from nx_direach.queries.counts import ancestor_counts, descendant_counts
    from nx_direach.queries.critical_path import critical_path
    from nx_direach.queries.distances import iter_distances, multi_source_distances
    from nx_direach.queries.dominators import dominator_tree
    from nx_direach.queries.levels import levels
    from nx_direach.queries.lowest import lowest_among, lowest_common_ancestors
    from nx_direach.queries.one_node import ancestors, descendants, has_path
    from nx_direach.queries.pairs import find_paths, has_paths
    from nx_direach.queries.path_reachability import path_reachability
    from nx_direach.queries.reachability import (
        iter_reachability,
        multi_source_reachability,
    )
    from nx_direach.queries.reachable_from import reachable_from
    from nx_direach.queries.roll_up import roll_up
    from nx_direach.queries.shortcuts import chain_cover, shortcut
    from nx_direach.queries.subgraph import reachability_subgraph
    from nx_direach.queries.without_edges import without_edges
    from nx_direach.results.node_levels import Levels
    from nx_direach.results.schedule import Schedule
    from nx_direach.results.views import Distances, Reachability

    __version__: str

# `dask` is public too, but a star import must neither need it nor hide the real Dask.
__all__ = [
    "Distances",
    "Levels",
    "ReachGraph",
    "Reachability",
    "Schedule",
    "ancestor_counts",
    "ancestors",
    "chain_cover",
    "critical_path",
    "descendant_counts",
    "descendants",
    "dominator_tree",
    "enable",
    "find_paths",
    "from_edges",
    "has_path",
    "has_paths",
    "iter_distances",
    "iter_reachability",
    "levels",
    "lowest_among",
    "lowest_common_ancestors",
    "matrix",
    "multi_source_distances",
    "multi_source_reachability",
    "path_reachability",
    "prepare",
    "reachability_subgraph",
    "reachable_from",
    "roll_up",
    "shortcut",
    "theory",
    "without_edges",
]

# NetworkX imports this package at its first dispatch of any function, so names load on demand.
_SUBMODULES = ("dask", "matrix", "theory")
_HOMES = {
    "Distances": "results.views",
    "Levels": "results.node_levels",
    "ReachGraph": "graph.reach_graph",
    "Reachability": "results.views",
    "Schedule": "results.schedule",
    "ancestor_counts": "queries.counts",
    "ancestors": "queries.one_node",
    "chain_cover": "queries.shortcuts",
    "critical_path": "queries.critical_path",
    "descendant_counts": "queries.counts",
    "descendants": "queries.one_node",
    "dominator_tree": "queries.dominators",
    "enable": "backend.enable",
    "find_paths": "queries.pairs",
    "from_edges": "inputs.tables.from_edges",
    "has_path": "queries.one_node",
    "has_paths": "queries.pairs",
    "iter_distances": "queries.distances",
    "iter_reachability": "queries.reachability",
    "levels": "queries.levels",
    "lowest_among": "queries.lowest",
    "lowest_common_ancestors": "queries.lowest",
    "multi_source_distances": "queries.distances",
    "multi_source_reachability": "queries.reachability",
    "path_reachability": "queries.path_reachability",
    "prepare": "inputs.prepare",
    "reachability_subgraph": "queries.subgraph",
    "reachable_from": "queries.reachable_from",
    "roll_up": "queries.roll_up",
    "shortcut": "queries.shortcuts",
    "without_edges": "queries.without_edges",
}


def _public(name: str) -> Any:
    if name in _SUBMODULES:
        return _load(f"{__name__}.{name}")
    if name == "__version__":
        return _load("importlib.metadata").version("nx-direach")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_load(f"{__name__}.{_HOMES[name]}"), name)
    return value


if not TYPE_CHECKING:  # a type checker that saw this would pass any misspelt name
    __getattr__ = _public


def __dir__() -> list[str]:
    return sorted({*__all__, *_SUBMODULES})
