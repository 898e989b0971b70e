"""The functions in `FUNCTIONS` that NetworkX lacks, added to its namespace as dispatchable ones.

``import nx_direach`` runs this module, so it loads nothing heavy.
"""

from typing import Any

import networkx as nx

from _nx_direach import FUNCTIONS
from nx_direach.backend import interface
from nx_direach.runtime.loading import load


def _dispatchable(name: str) -> Any:
    def function(G: Any, *args: Any, **kwargs: Any) -> Any:
        return interface.implementation(name)(G, *args, **kwargs)

    function.__name__ = function.__qualname__ = name
    function.__doc__ = f"This is `nx_direach.{name}`, which describes the parameters.\n"
    return nx.utils.argmap(_prepare_matrix, "G")(nx._dispatchable(function))


def _prepare_matrix(G: Any) -> Any:
    """A GraphBLAS matrix names another backend as its own, so the dispatcher would refuse it."""
    return G if isinstance(G, nx.Graph) else load("nx_direach.inputs.convert").prepare(G)


for _name, _function in FUNCTIONS.items():
    if _function.rule == "always":
        if not hasattr(nx, _name):
            setattr(nx, _name, _dispatchable(_name))
        # A pickle names this module, so a process that loads one need not have imported us.
        globals()[_name] = getattr(nx, _name)
