"""The backend as NetworkX's dispatcher sees it.

The dispatcher loads this module at the first call of any function, and looks a function up before
it asks whether to run it. So each function here is a stand-in that imports the real one, and with
it numba, only when it is called.
"""

import functools
from collections.abc import Callable
from importlib import import_module
from typing import Any

import networkx as nx

from _nx_direach import FUNCTIONS
from nx_direach.backend import limits, policy
from nx_direach.graph.reach_graph import ReachGraph

Arguments = tuple[Any, ...]
Keywords = dict[str, Any]

_GRAPHS = nx.Graph, ReachGraph


def can_run(name: str, args: Arguments, kwargs: Keywords) -> bool | str:
    """True, or the reason why these arguments are beyond us."""
    if not isinstance(args[0] if args else kwargs.get("G"), _GRAPHS):
        return "this is neither a NetworkX graph nor a prepared one"
    limit = limits.LIMITS.get(name)
    try:
        return limit is None or limit(*args, **kwargs) or True
    except TypeError:
        return True  # the call itself reports arguments that don't fit the signature


def should_run(name: str, args: Arguments, kwargs: Keywords) -> bool | str:
    """True, or the reason why NetworkX would be faster."""
    try:
        return policy.reason_to_step_aside(name, *args, **kwargs) or True
    except TypeError:
        return "NetworkX reports the bad arguments"


def convert_from_nx(G: nx.Graph, **_: Any) -> nx.Graph:
    """Hand over the live graph. Each function converts it through `nx_direach.graph.cache`.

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
    from nx_direach.backend.building import to_networkx

    return to_networkx(result)


@functools.cache
def implementation(name: str) -> Callable[..., Any]:
    """The function that does the work of NetworkX's function `name`."""
    return getattr(import_module(f"nx_direach.{FUNCTIONS[name].module}"), name)


def _stand_in(name: str) -> Callable[..., Any]:
    def call(*args: Any, **kwargs: Any) -> Any:
        return implementation(name)(*args, **kwargs)

    call.__name__ = call.__qualname__ = name
    return call


globals().update({name: _stand_in(name) for name in FUNCTIONS})
