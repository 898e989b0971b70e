"""The switch that sends unchanged NetworkX code to this backend."""

import threading
from contextlib import AbstractContextManager, ExitStack
from typing import Any, Self

import networkx as nx

from nx_direach.backend import interface, route


class _Switch(ExitStack):
    """What undoes one `enable`.

    Blocks in two threads may end out of order. Then the earlier is undone only after the later.
    """

    has_ended = False

    def __enter__(self) -> Self:
        _blocks.append(self)
        return self

    def __exit__(self, *error: Any) -> None:
        self.has_ended = True
        if self not in _blocks:  # it was closed without a `with`
            super().__exit__(None, None, None)
        with _lock:
            while _blocks and _blocks[-1].has_ended:
                ExitStack.__exit__(_blocks.pop(), None, None, None)


_blocks: list[_Switch] = []
_lock = threading.Lock()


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

    Examples
    --------
    >>> import networkx as nx, nx_direach as nxd
    >>> with nxd.enable():
    ...     len(nx.transitive_closure_dag(nx.path_graph(100, nx.DiGraph)).edges)
    4950
    """
    config, undo = nx.config, _Switch()
    for kind in "algos", "generators":
        before = config.backend_priority[kind]
        undo.callback(_set_priority, kind, before)
        _set_priority(kind, ["direach", *(name for name in before if name != "direach")])
    undo.callback(setattr, config, "warnings_to_ignore", config.warnings_to_ignore)
    config.warnings_to_ignore = {*config.warnings_to_ignore, "cache"}
    if patch:
        undo.callback(route.install(interface))
    return undo


def _set_priority(kind: str, backends: list[str]) -> None:
    nx.config.backend_priority[kind] = backends  # which may be a new object by the end of a block
