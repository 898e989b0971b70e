"""The arguments that we leave to NetworkX. Each check has its function's signature."""

from collections.abc import Callable
from typing import Any


def _condensation(G: Any, scc: Any = None) -> str | None:
    return None if scc is None else "the components are given"


def _has_path(G: Any, source: Any, target: Any) -> str | None:
    return "NetworkX takes None for all nodes" if source is None or target is None else None


def _transitive_closure(G: Any, reflexive: Any = False) -> str | None:
    if not isinstance(reflexive, bool) and reflexive in {True, False}:
        return "`reflexive` equals a bool but is not one, for which NetworkX adds no edge"
    return None


def _global_reaching_centrality(G: Any, weight: Any = None, normalized: Any = True) -> str | None:
    if weight is not None:
        return "with `weight`, the centrality depends on shortest paths"
    if not G.is_directed():
        return "on an undirected graph, the centrality depends on distances"
    return None


def _local_reaching_centrality(
    G: Any, v: Any, paths: Any = None, weight: Any = None, normalized: Any = True
) -> str | None:
    if paths is not None:
        return "with `paths`, nothing is left to search for"
    return _global_reaching_centrality(G, weight)


LIMITS: dict[str, Callable[..., str | None]] = {
    "condensation": _condensation,
    "global_reaching_centrality": _global_reaching_centrality,
    "has_path": _has_path,
    "local_reaching_centrality": _local_reaching_centrality,
    "transitive_closure": _transitive_closure,
}
