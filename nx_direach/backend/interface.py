"""The backend as NetworkX's dispatcher sees it.

The dispatcher loads this module at the first call of any function, and looks a function up before
it asks whether to run it. So each function here is a stand-in that imports the real one,
and perhaps numba, only when it is called.
"""

import functools
import os
import sys
from collections.abc import Callable
from typing import Any

import networkx as nx

from _nx_direach import FUNCTIONS
from nx_direach.backend import fast_dispatch, graph_building, policy
from nx_direach.backend.fallback import check_call_being_converted
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.runtime.loading import load

Arguments = tuple[Any, ...]
Keywords = dict[str, Any]

_GRAPHS = nx.Graph, ReachGraph


def can_run(name: str, args: Arguments, kwargs: Keywords) -> bool | str:
    """True, or why not. A function refuses other arguments itself, with NotImplementedError."""
    is_graph = isinstance(args[0] if args else kwargs.get("G"), _GRAPHS)
    return is_graph or "this is neither a NetworkX graph nor a prepared one"


def should_run(name: str, args: Arguments, kwargs: Keywords) -> bool | str:
    """True, or the reason why NetworkX would be faster."""
    return policy.RULES[name](*args, **kwargs) or True


def convert_from_nx(G: nx.Graph, **_: Any) -> nx.Graph:
    """Hand over the live graph. Each function searches it, or converts it through our cache.

    The dispatcher's own cache misses some changes and warns at every hit. Detaching our part of
    it here makes the dispatcher store its entry in a dict that nobody keeps.
    """
    if cache := getattr(G, "__networkx_cache__", None):
        cache.get("backends", {}).pop("direach", None)
    return G


def convert_to_nx(result: Any, **_: Any) -> Any:
    """Turn a prepared graph into a NetworkX graph. Every other result is NetworkX's already."""
    if not isinstance(result, ReachGraph):
        return result
    check_call_being_converted(result)
    return graph_building.to_networkx(result)


@functools.cache
def implementation(name: str) -> Callable[..., Any]:
    """The function that does the work of NetworkX's function `name`."""
    return getattr(load(f"nx_direach.{FUNCTIONS[name].module}"), name)


def _stand_in(name: str) -> Callable[..., Any]:
    """A function that, at its first call, imports the real one and puts that in its own place."""

    def stand_in(*args: Any, **kwargs: Any) -> Any:
        if globals()[name] is stand_in:
            globals()[name] = implementation(name)
        return implementation(name)(*args, **kwargs)

    stand_in.__name__ = stand_in.__qualname__ = name
    return stand_in


globals().update({name: _stand_in(name) for name in FUNCTIONS})

# A program that NetworkX's own variables switch on runs none of our code before this.
if os.environ.get("NX_DIREACH_PATCH", "").strip().lower() not in ("", "0", "false"):
    fast_dispatch.install(sys.modules[__name__])
