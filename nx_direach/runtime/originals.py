"""NetworkX's own functions, whatever a program has bound to their names in ``networkx``."""

from collections.abc import Callable
from typing import Any

from networkx.utils.backends import _registered_algorithms


def dispatchable(name: str) -> Any:
    """NetworkX's function `name`, with the attributes that tell the dispatcher about it."""
    return _registered_algorithms[name]


def original(name: str) -> Callable[..., Any]:
    """NetworkX's own code for the function `name`, without the dispatcher."""
    return dispatchable(name).orig_func
