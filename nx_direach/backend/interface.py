"""The backend as NetworkX's dispatcher sees it.

The dispatcher loads this module at the first call of any function, and looks a function up before
it asks whether to run it. So each function here is a stand-in that imports the real one,
and perhaps numba, only when it is called.

The dispatcher sends a prepared graph to this backend alone. So every other function of NetworkX is
here too, and runs NetworkX's own code, but `can_run` refuses it without a prepared graph.
"""

import functools
import os
import sys
from collections.abc import Callable
from typing import Any

import networkx as nx

from _nx_direach import FUNCTIONS
from nx_direach.backend import fast_dispatch, policy
from nx_direach.backend.fallback import run_networkx
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.runtime.loading import load
from nx_direach.runtime.originals import dispatchable

Arguments = tuple[Any, ...]
Keywords = dict[str, Any]


def can_run(name: str, args: Arguments, kwargs: Keywords) -> bool | str:
    """True, or why not. A function refuses other arguments itself, with NotImplementedError."""
    if name in FUNCTIONS:
        is_graph = isinstance(args[0] if args else kwargs.get("G"), nx.Graph)
        return is_graph or "this is neither a NetworkX graph nor a prepared one"
    for given in (*args, *kwargs.values()) if kwargs else args:
        if isinstance(given, ReachGraph):
            return True
        # A list of nodes or edges may be long, and is not worth a pass.
        if type(given) is list and dispatchable(name).list_graphs and can_run(name, (*given,), {}):
            return True
    return False


def should_run(name: str, args: Arguments, kwargs: Keywords) -> bool | str:
    """True, or the reason why NetworkX would be faster."""
    return name not in FUNCTIONS or policy.RULES[name](*args, **kwargs) or True


def convert_from_nx(G: nx.Graph, **_: Any) -> nx.Graph:
    """Hand over the live graph. Each function searches it, or converts it through our cache.

    The dispatcher's own cache misses some changes and warns at every hit. Detaching our part of
    it here makes the dispatcher store its entry in a dict that nobody keeps.
    """
    if cache := getattr(G, "__networkx_cache__", None):
        cache.get("backends", {}).pop("direach", None)
    return G


def convert_to_nx(result: Any, **_: Any) -> Any:
    """Turn a prepared graph into a NetworkX graph. Every other result is NetworkX's already.

    The function may add an edge for a moment, so it gets rows of its own. The attributes stay
    read-only, since a write to a copy's would be lost.
    """
    if not isinstance(result, ReachGraph):
        return result
    G = result.__class__()
    G.graph = result.graph
    result.dicts.start_call()
    result.dicts.build(row_type=dict).give_to(G)
    return G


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


def __getattr__(name: str) -> Callable[..., Any]:
    """Any function that the dispatcher knows and the backend does not have."""
    try:
        dispatchable(name)
    except KeyError:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}") from None
    function = globals()[name] = functools.partial(run_networkx, name)
    return function


globals().update({name: _stand_in(name) for name in FUNCTIONS})

# A program that NetworkX's own variables switch on runs none of our code before this.
if os.environ.get("NX_DIREACH_PATCH", "").strip().lower() not in ("", "0", "false"):
    fast_dispatch.install(sys.modules[__name__])
