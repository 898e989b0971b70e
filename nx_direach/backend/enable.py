"""The switch that sends unchanged NetworkX code to this backend."""

from contextlib import AbstractContextManager, ExitStack

import networkx as nx

from nx_direach.backend import interface, route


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
    config, undo = nx.config, ExitStack()
    for kind in "algos", "generators":
        before = config.backend_priority[kind]
        undo.callback(setattr, config.backend_priority, kind, before)
        config.backend_priority[kind] = ["direach", *(name for name in before if name != "direach")]
    undo.callback(setattr, config, "warnings_to_ignore", config.warnings_to_ignore)
    config.warnings_to_ignore = {*config.warnings_to_ignore, "cache"}
    if patch:
        undo.callback(route.install(interface))
    return undo
