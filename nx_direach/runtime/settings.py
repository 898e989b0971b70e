"""The settings in ``nx.config.backends.direach``, checked as they are read."""

import math
import numbers
import os
from typing import Any

from networkx import config

from _nx_direach import from_environment, variable_of
from nx_direach.runtime.memory import default_budget

METHODS = ("auto", "shortcut", "products", "sweep", "bfs", "square")
COVERS = ("greedy", "flow")

_STARTING_VALUES = from_environment()


def method() -> str:
    value = _read("method", "auto")
    return value if value == "auto" else one_of(value, METHODS, _origin("method", value))


def threads() -> int:
    value = _read("threads")
    return available_cores() if value is None else _amount("threads", value)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def max_memory() -> int:
    value = _read("max_memory")
    return default_budget() if value is None else _amount("max_memory", value)


def has_max_memory() -> bool:
    return _read("max_memory") is not None


def _read(setting: str, default: Any = None) -> Any:
    """A program may replace ``nx.config.backends``, even with one that lacks our settings."""
    try:
        return getattr(config.backends.direach, setting)
    except AttributeError:
        return _STARTING_VALUES.get(setting, default)


def _amount(setting: str, value: Any) -> int:
    if type(value) is int and value >= 1:
        return value
    if isinstance(value, str) and value == _STARTING_VALUES.get(setting):
        raise ValueError(f"{_origin(setting, value)} must be a whole number; got {value!r}")
    return whole_number(value, _origin(setting, value), 1)


def _origin(setting: str, value: Any) -> str:
    if setting in _STARTING_VALUES and value == _STARTING_VALUES[setting]:
        return f"the environment variable {variable_of(setting)}"
    return f"the setting {setting}"


def one_of(value: Any, choices: tuple[str, ...], name: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")
    return value


def hop_limit(cutoff: Any) -> int | None:
    """The argument `cutoff`, where infinity is no limit."""
    if cutoff is None or (isinstance(cutoff, float) and cutoff == math.inf):
        return None
    return whole_number(cutoff, "cutoff", 0)


def whole_number(value: Any, name: str, least: int) -> int:
    """`value` as an int. Floats such as 2e9 pass if they are whole."""
    if type(value) is int and value >= least:
        return value
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a whole number; got {value!r}")
    if value < least or value == float("inf") or value % 1 != 0:
        raise ValueError(f"{name} must be a whole number, at least {least}; got {value!r}")
    return int(float(value)) if not isinstance(value, numbers.Integral) else int(value)
