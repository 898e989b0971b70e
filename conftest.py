import importlib.util
import sys

import pytest

# The search for doctests imports every module. This one is only for type checkers,
collect_ignore = ["tests/user_code.py"]
# and these need python-graphblas.
if importlib.util.find_spec("graphblas") is None:
    collect_ignore += [
        "nx_direach/runtime/python_graphblas.py",
    ]


@pytest.fixture(autouse=True)
def _kernels_are_called_as_declared():
    """Any other call would compile even after `python -m nx_direach.precompile`."""
    yield
    calls = getattr(sys.modules.get("nx_direach.runtime.compiler"), "undeclared_calls", [])
    undeclared, calls[:] = calls.copy(), []
    assert undeclared == []
