"""The switch that sends unchanged NetworkX code to this backend."""

import os
import threading
import weakref
from contextlib import AbstractContextManager
from typing import Any, Self

import networkx as nx

from nx_direach.backend import fast_dispatch, interface

_PRIORITIES = "algos", "generators"


class _Switch:
    """One call of `enable`, which remembers the settings that it found.

    Blocks may end in any order. One is undone when no block that took effect later is still open,
    and that undoes all later switches too. One of those takes effect again if it is entered.
    """

    def __init__(self, patch: bool) -> None:
        self._patch = patch
        with _lock:
            self._turn_on()

    def __enter__(self) -> Self:
        with _lock:
            if self not in _in_effect:
                self._turn_on()
            _open_blocks[self] = _open_blocks.get(self, 0) + 1
        return self

    def __exit__(self, *error: Any) -> None:
        self.close()

    def close(self) -> None:
        with _lock:
            if self in _in_effect:
                _open_blocks[self] = max(_open_blocks.get(self, 0) - 1, 0)
                _undo_ended_blocks()

    def _turn_on(self) -> None:
        config = nx.config
        self._priorities = {kind: config.backend_priority[kind] for kind in _PRIORITIES}
        self._ignored, self._was_patched = config.warnings_to_ignore, fast_dispatch.is_installed()
        _in_effect[self] = None
        for kind, names in self._priorities.items():
            others = [name for name in names if name != "direach"]
            config.backend_priority[kind] = ["direach", *others]
        config.warnings_to_ignore = {*self._ignored, "cache"}
        if self._patch:
            fast_dispatch.install(interface)

    def restore(self) -> None:
        for kind, names in self._priorities.items():
            nx.config.backend_priority[kind] = names
        nx.config.warnings_to_ignore = self._ignored
        if not self._was_patched:
            fast_dispatch.uninstall()


# In the order in which they took effect. A switch that nobody keeps can never end, and drops out.
_in_effect = weakref.WeakKeyDictionary[_Switch, None]()
# How many blocks are open on each switch that has been entered and is not yet undone.
_open_blocks: dict[_Switch, int] = {}
_lock = threading.RLock()


def _undo_ended_blocks() -> None:
    later = []
    for switch in reversed(list(_in_effect)):
        if _open_blocks.get(switch):
            return
        later.append(switch)
        if switch in _open_blocks:
            switch.restore()
            del _open_blocks[switch]
            while later:
                del _in_effect[later.pop()]


def _renew_lock() -> None:
    """A child process inherits the lock without the thread that may be holding it."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)


def enable(*, patch: bool = True) -> AbstractContextManager[object]:
    """Let NetworkX's functions run on this backend wherever that is faster.

    This puts ``"direach"`` first in ``nx.config.backend_priority.algos`` and ``.generators``, and
    adds ``"cache"`` to ``nx.config.warnings_to_ignore``. It takes effect at once, in all threads.

    Parameters
    ----------
    patch : bool, default True
        Also put a few lines in front of NetworkX's dispatcher, ``_dispatchable.__call__``. They
        reach its decision sooner, which makes small calls several times as fast. With False,
        NetworkX's code is left as it is.

    Returns
    -------
    context manager
        Ignore it to leave the backend on. A ``with`` block undoes all of this at its end.
        Blocks may overlap in any way, in any threads: the last to end restores everything.

    See Also
    --------
    prepare : Gives a graph on which NetworkX's functions use this backend without a setting.

    Notes
    -----
    **The patch.** ``NX_DIREACH_PATCH=1`` applies it too. A function that the backend does not have
    then costs under a microsecond more per call. Nothing is patched on an unknown version of
    NetworkX, or on one that is patched already. NetworkX's own dispatcher still gets a call if:

    - it has ``backend=``, or another backend's graph;
    - the priorities have changed, or name another backend;
    - NetworkX is in its test mode, or the logger ``networkx`` is at ``DEBUG``.

    **Methods.** If ``nx.config.backends.direach.method`` names a method, every search for reachable
    nodes uses it. It has no effect on traversals, cycles, paths and lengths.

    **Subclasses.** NetworkX answers for a subclass that overrides how nodes, neighbours, edges or
    degrees are read. If ``backend="direach"`` converts such a graph, the edges are those that
    ``neighbors`` gives. NetworkX also builds the closures of a subclass that overrides ``copy``,
    ``add_nodes_from`` or ``add_edges_from``.

    **Mocks.** The backend does not make the inner calls that NetworkX makes. So a mock of
    ``nx.bfs_edges`` does not change ``nx.descendants``. Nor does replacing a method on one graph,
    or on ``nx.DiGraph`` itself.

    **Order.** Sets, and the ``mapping`` of a condensation, may iterate in another order. That can
    show in what is built on them, such as the order of ``nx.simple_cycles``.

    **Filtered views.** The functions for simple paths also call a filter on edges that the source
    never gets to, and ignore what it raises there. They may miss paths if a filter starts to show
    more while they run. If a view changes, a generator of components goes on where NetworkX may
    raise.

    **Simple paths.** The search skips nodes that reach no target within the ``cutoff``. On a graph
    with cycles it can still meet dead ends, where a path's own nodes block the way.

    **Changing graphs.** You may query a graph from inside one of its own bulk methods. The
    converted graph is left out of pickles and deep copies. ``G.__networkx_cache__ = None`` turns
    caching off for one graph. ``nx.is_d_separator`` checks an unchanged graph for cycles only once.
    If NetworkX does not report a change of edges, that check can go out of date as a conversion
    can. On over 1,000 nodes, calls about one node or pair skip the count of edges, for up to one
    call per 250 nodes. An exception that reaches a prompt or a notebook makes the next call count.

    **Memory.** A closure, reduction or condensation counts about 160 bytes per edge against the
    setting ``max_memory``. Python's cyclic garbage collector is paused while one is built.

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> with nxd.enable():
    ...     len(nx.transitive_closure_dag(nx.path_graph(100, nx.DiGraph)).edges)
    4950
    """
    return _Switch(patch)
