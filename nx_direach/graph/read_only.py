"""The dicts that a prepared graph hands to NetworkX: real ones for speed, which refuse a write.

Since none can change, all edges without attributes share one.
"""

import sys
from collections.abc import Hashable
from typing import Any, NoReturn

import networkx as nx

from nx_direach.runtime.warning import callers_frame, warn

# To find the caller takes ten times as long as a read, so a long loop is traced only now and then.
_READS_TRACED = 1000


def refuse_write(*args: Any, **kwargs: Any) -> NoReturn:
    raise nx.NetworkXError(
        "Frozen graph can't be modified: a prepared graph's attributes and rows are read-only. "
        "Its copy() is an ordinary NetworkX graph, which you can change"
    )


class ReadOnlyDict(dict[Any, Any]):
    """A call that would change nothing passes, as ``G.graph.pop("id", None)`` in a writer does."""

    __slots__ = ()

    __setitem__ = __delitem__ = __ior__ = popitem = refuse_write

    def update(self, *args: Any, **kwargs: Any) -> None:
        if dict(*args, **kwargs):
            refuse_write()

    def pop(self, key: Any, *default: Any) -> Any:
        return refuse_write() if key in self else super().pop(key, *default)

    def setdefault(self, key: Any, default: Any = None) -> Any:
        return self[key] if key in self else refuse_write()

    def clear(self) -> None:
        if self:
            refuse_write()

    def __copy__(self) -> dict[Any, Any]:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> dict[Any, Any]:
        # Within a larger structure, the edges that share this dict would share a writable copy.
        return self if memo else {key: _thawed(value) for key, value in self.items()}

    def __reduce__(self) -> tuple[Any, ...]:
        return ReadOnlyDict, (self.copy(),)


def _thawed(value: Any) -> Any:
    return value.copy() if isinstance(value, dict) else value


EMPTY_DICT = ReadOnlyDict()


class Dropped:
    """The attributes of nodes, or of edges, that a graph's source had and the graph lacks."""

    def __init__(self, names: frozenset[Hashable], are_of_edges: bool) -> None:
        self.names, self._are_of_edges = names, are_of_edges
        self.start_call()

    def start_call(self) -> None:
        """Warn again, even of what the same line has read before."""
        self._reads: dict[Hashable, int] = {}
        self._last_warned: dict[Hashable, tuple[Any, int]] = {}

    def note_read(self, name: Hashable) -> None:
        """Warn once for a line of the caller's, however many edges that line reads."""
        reads = self._reads[name] = self._reads.get(name, 0) + 1
        if reads > _READS_TRACED and reads % _READS_TRACED:
            return
        frame = callers_frame(sys._getframe())[0]
        line = frame.f_code, frame.f_lineno
        if self._last_warned.get(name) != line:
            warn(self._message(name))
            self._last_warned[name] = line

    def _message(self, name: Hashable) -> str:
        if self._are_of_edges:
            return (
                f"the edge attribute {name!r} is read, but this prepared graph has dropped it, so "
                f"every edge counts as lacking it. To keep its numbers, pass edge_attr={name!r} "
                "to from_edges or prepare"
            )
        return (
            f"the node attribute {name!r} is read, but this prepared graph has dropped it, so "
            "every node counts as lacking it. Use the NetworkX graph that has it: edge_attr keeps "
            "only numbers on edges"
        )


class WatchedDict(ReadOnlyDict):
    """Attributes that report a look-up of a dropped one."""

    __slots__ = ("dropped",)
    dropped: Dropped

    def get(self, name: Any, default: Any = None) -> Any:
        if name in self.dropped.names:
            self.dropped.note_read(name)
        return dict.get(self, name, default)

    def __contains__(self, name: Any) -> bool:
        if name in self.dropped.names:
            self.dropped.note_read(name)
        return dict.__contains__(self, name)

    def __missing__(self, name: Any) -> NoReturn:
        self.get(name)
        raise KeyError(name)
