"""Calls that are left to NetworkX, and a warning if one names data that a prepared graph lacks."""

import inspect
import sys
from types import FrameType
from typing import Any

from networkx.utils import backends

from nx_direach.graph.networkx_view import networkx_view, warn_of_attribute
from nx_direach.graph.reach_graph import ReachGraph
from nx_direach.runtime.originals import dispatchable, original
from nx_direach.runtime.warning import warn

# Functions that ask the dispatcher for all attributes don't declare which parameters name one.
_UNDECLARED = {"weight", "distance", "attr", "matching_weight", "edge_match"}
# These are called for the sake of the weights, so even a default of "weight" means them.
_ABOUT_WEIGHTS = ("networkx.algorithms.shortest_paths", "networkx.algorithms.tree")


def leave_to_networkx(name: str, G: Any, *args: Any, because: str) -> Any:
    """Refuse a call. No other backend could take a prepared graph, so there we call NetworkX."""
    if not isinstance(G, ReachGraph):
        raise NotImplementedError(because)
    _warn_of_attributes(G, dispatchable(name), (G, *args), {})
    return original(name)(networkx_view(G), *args)


def check_call_being_converted(graph: ReachGraph) -> None:
    """Warn about the call for which the dispatcher is converting a prepared graph, if any.

    It tells a backend nothing about that call, so we read its frame.
    """
    frame: FrameType | None = sys._getframe(2)
    while frame is not None and frame.f_globals is vars(backends):
        if frame.f_code.co_name == "_convert_arguments":
            call = frame.f_locals
            if {"self", "args", "kwargs"}.issubset(call):
                _warn_of_attributes(graph, call["self"], call["args"], call["kwargs"])
            return
        frame = frame.f_back


def _warn_of_attributes(graph: ReachGraph, function: Any, args: Any, kwargs: Any) -> None:
    """A default reaches us just as if it had been passed, so it needs more cause for a warning."""
    signature, checked = inspect.signature(function.orig_func), _attribute_parameters(function)
    for name, value in signature.bind(*args, **kwargs).arguments.items():
        if name not in checked:
            continue
        default = signature.parameters[name].default
        is_default = value is default or (isinstance(value, str) and value == default)
        if callable(value) and not is_default and graph.dropped:
            warn(
                f"{name} is a function, which gets an empty dict for each edge: a prepared graph "
                f"has no attributes, and has dropped {min(graph.dropped)!r}. If the function "
                "reads one, use a NetworkX graph that has it"
            )
        elif not is_default or _is_about_weights(function) or str(value) in graph.dropped:
            warn_of_attribute(name, value)


def _attribute_parameters(function: Any) -> set[str]:
    """The parameters whose values name attributes of nodes or edges."""
    names = set(_UNDECLARED if function.preserve_edge_attrs else ())
    for declared in function.edge_attrs, function.node_attrs:
        names.update([declared.strip("[]")] if isinstance(declared, str) else declared or ())
    return names


def _is_about_weights(function: Any) -> bool:
    return function.__module__.startswith(_ABOUT_WEIGHTS)
