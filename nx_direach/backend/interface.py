"""The backend as NetworkX's dispatcher sees it.

The dispatcher loads this module at the first call of any function, and looks a function up before
it asks whether to run it. So each function here is a stand-in that imports the real one,
and perhaps numba, only when it is called.
"""

import functools
import os
import sys
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import networkx as nx

from _nx_direach import COMPILED_GENERATORS, FUNCTIONS, UNWRAPPED
from nx_direach.backend import policy, route
from nx_direach.graph.networkx_view import networkx_view
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.live.kernels import do_without_kernels
from nx_direach.runtime.loading import KernelError, load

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
    return load("nx_direach.backend.building").to_networkx(result)


@functools.cache
def implementation(name: str) -> Callable[..., Any]:
    """The function that does the work of NetworkX's function `name`."""
    return getattr(load(f"nx_direach.{FUNCTIONS[name].module}"), name)


def _stand_in(name: str) -> Callable[..., Any]:
    """The function `name`, which NetworkX answers if compiled code that nobody asked for fails.

    It also answers what we refuse for a prepared graph, which no other backend could take.
    """

    def call(G: Any, *args: Any, **kwargs: Any) -> Any:
        try:
            return implementation(name)(G, *args, **kwargs)
        except KernelError as error:
            do_without_kernels(G, error)
        except NotImplementedError:
            if not isinstance(G, ReachGraph):
                raise
            G = networkx_view(G)
        return getattr(nx, name).orig_func(G, *args, **kwargs)

    def stream(G: Any, *args: Any, **kwargs: Any) -> Iterator[Any]:
        # NetworkX may have to read an argument again.
        args, kwargs = tuple(map(_kept, args)), {key: _kept(each) for key, each in kwargs.items()}
        items = call(G, *args, **kwargs)
        return _resumed(G, items, lambda: getattr(nx, name).orig_func(G, *args, **kwargs))

    def make_way(*args: Any, **kwargs: Any) -> Any:
        if globals()[name] is make_way:
            globals()[name] = implementation(name)
        return implementation(name)(*args, **kwargs)

    function = make_way if name in UNWRAPPED else stream if name in COMPILED_GENERATORS else call
    function.__name__ = function.__qualname__ = name
    return function


def _kept(argument: Any) -> Any:
    return list(argument) if isinstance(argument, Iterator) else argument


def _resumed(G: Any, items: Iterator[Any], again: Callable[[], Iterator[Any]]) -> Iterator[Any]:
    """If a kernel fails midway, NetworkX's generator has the other items, in the same order."""
    given = 0
    try:
        for item in items:
            yield item
            given += 1
        return
    except KernelError as error:
        do_without_kernels(G, error)
    yield from islice(again(), given, None)


globals().update({name: _stand_in(name) for name in FUNCTIONS})

# A program that NetworkX's own variables switch on runs none of our code before this.
if os.environ.get("NX_DIREACH_PATCH", "").strip().lower() not in ("", "0", "false"):
    route.install(sys.modules[__name__])
