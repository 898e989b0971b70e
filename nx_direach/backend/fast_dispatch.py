"""A fast path of a few lines in front of NetworkX's dispatcher, which `enable` puts in place.

It makes a program of small calls 2 to 10 times as fast.

With any backend installed, the dispatcher spends more on a small call than the call itself takes,
and no backend can avoid that through its interface. So `install` replaces the one attribute
``_dispatchable.__call__``. The replacement takes a call only if all of these hold:

- the call has no ``backend`` argument, and each of its graphs is NetworkX's own;
- the function has no priority of its own, and that of its kind names no other backend;
- NetworkX is not in its test mode, and the dispatcher is not logging its decisions.

The dispatcher would then choose between this backend and NetworkX by the function's rule in
`policy` alone, and so does the fast path. Every other call goes to the dispatcher. One thing
differs: the function's own errors keep their wording, as they do where no backend is installed.
"""

import re
from collections.abc import Callable
from logging import DEBUG, Logger
from types import ModuleType
from typing import Any

import networkx as nx
from networkx import Graph, config
from networkx.utils import backends

from nx_direach.backend.policy import RULES, live
from nx_direach.live.rows import NETWORKX_CLASSES
from nx_direach.runtime.originals import dispatchable

# The dispatchers that tests/backend/test_fast_dispatch.py compares with the fast path.
_VERSIONS = re.compile(r"3\.[4-7](?!\d)")
_DISPATCHERS = ("_dispatchable.__call__", "_dispatchable._call_if_any_backends_installed")
_ATTRIBUTES = {"name", "orig_func", "graphs", "list_graphs", "mutates_input", "_returns_graph"}

_THIS_BACKEND = ["direach"]

# What never changes about a dispatchable function: its name, its list in `backend_priority`, the
# positions of the arguments that are graphs, and our rule for it, if we have the function.
Facts = tuple[str, str, tuple[int, ...], Callable[..., str | None] | None]


def install(interface: ModuleType) -> None:
    """Put the fast path in front of NetworkX's own dispatcher, and of nothing else."""
    if _is_as_expected():
        backends._dispatchable.__call__ = _in_front_of(backends._dispatchable.__call__, interface)


def is_installed() -> bool:
    return getattr(backends._dispatchable.__call__, "__globals__", None) is globals()


def uninstall() -> None:
    """Take the fast path out, unless someone else's patch is now in front of it."""
    if is_installed():
        backends._dispatchable.__call__ = backends._dispatchable.__call__.dispatcher


def _in_front_of(dispatcher: Callable[..., Any], interface: ModuleType) -> Callable[..., Any]:
    is_logged = backends._logger.isEnabledFor
    known: dict[Any, Facts | None] = {}

    def fast_path(self: Any, /, *args: Any, backend: str | None = None, **kwargs: Any) -> Any:
        try:
            facts = known[self]
        except KeyError:
            facts = known[self] = _facts(self)
        if backend is not None or facts is None or self._is_testing or is_logged(DEBUG):
            return dispatcher(self, *args, backend=backend, **kwargs)
        name, kind, graphs, rule = facts

        priorities = config.backend_priority.__dict__
        priority = priorities[kind]
        if name in priorities or (priority != _THIS_BACKEND and (priority or rule)):
            return dispatcher(self, *args, **kwargs)

        for position in graphs:
            try:
                owner = args[position].__networkx_backend__
            except (AttributeError, IndexError):
                owner = None
            if owner != "networkx":
                return dispatcher(self, *args, **kwargs)

        if rule is None:
            # Unpacking no keywords would be a tenth of the fast path's time.
            return self.orig_func(*args, **kwargs) if kwargs else self.orig_func(*args)
        # That rule always takes these classes, and asking it would add a tenth to a small call.
        if rule is live and type(args[0]) in NETWORKX_CLASSES:
            first, second = getattr(interface, name), self.orig_func
        elif not isinstance(args[0], Graph):
            return dispatcher(self, *args, **kwargs)
        elif rule(*args, **kwargs) is None:
            first, second = getattr(interface, name), self.orig_func
        else:
            first, second = self.orig_func, getattr(interface, name)
        try:
            return first(*args, **kwargs) if kwargs else first(*args)
        except NotImplementedError:
            pass
        return second(*args, **kwargs)

    fast_path.dispatcher = dispatcher  # type: ignore[attr-defined]
    return fast_path


def _facts(function: Any) -> Facts | None:
    """None for a function whose every call needs the dispatcher."""
    # From version 3.5, NetworkX can declare a function that only backends implement.
    if "networkx" in dispatchable("has_path").backends and "networkx" not in function.backends:
        return None
    if function.list_graphs or (function.mutates_input and not function.graphs):
        return None
    kind = "generators" if function._returns_graph else "algos"
    if function.name.endswith("__new__") and "classes" in config.backend_priority:
        kind = "classes"
    return function.name, kind, tuple(function.graphs.values()), RULES.get(function.name)


def _is_as_expected() -> bool:
    try:
        dispatcher = backends._dispatchable.__call__
        return (
            _VERSIONS.match(nx.__version__) is not None
            and dispatcher.__globals__ is vars(backends)
            and dispatcher.__code__.co_qualname in _DISPATCHERS
            and vars(dispatchable("has_path")).keys() >= {*_ATTRIBUTES, "backends"}
            and vars(config.backend_priority).keys() >= {"algos", "generators"}
            and isinstance(backends._dispatchable._is_testing, bool)
            and isinstance(backends._logger, Logger)
        )
    except (AttributeError, TypeError):
        return False
