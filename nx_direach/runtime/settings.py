"""The settings in ``nx.config.backends.direach``, checked as they are read."""

import numbers
from typing import Any

import networkx as nx

from nx_direach.runtime.memory import default_budget
from nx_direach.runtime.threads import available_cores

METHODS = ("auto", "shortcut", "products", "sweep", "bfs", "square")
COVERS = ("greedy", "flow")


def method() -> str:
    return one_of(nx.config.backends.direach.method, METHODS, "the setting method")


def threads() -> int:
    value = nx.config.backends.direach.threads
    return available_cores() if value is None else whole_number(value, "the setting threads", 1)


def max_memory() -> int:
    value = nx.config.backends.direach.max_memory
    return default_budget() if value is None else whole_number(value, "the setting max_memory", 1)


def one_of(value: Any, choices: tuple[str, ...], name: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")
    return value


def whole_number(value: Any, name: str, least: int) -> int:
    """`value` as an int. Floats such as 2e9 pass if they are whole."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number; got {value!r}")
    if value < least or value == float("inf") or value % 1 != 0:
        raise ValueError(f"{name} must be a whole number, at least {least}; got {value!r}")
    return int(float(value)) if not isinstance(value, numbers.Integral) else int(value)
