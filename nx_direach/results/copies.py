"""The plain sets and dicts that an answer's rows keep, once they have been used enough.

Without them, a loop of `D[s][t]` takes six times as long, and one of `R[s] & R[t]` a hundred times.
"""

import weakref
from typing import Any, Protocol

from nx_direach.runtime import settings

# The slots of a hash table that has just grown fourfold, and an int object.
SET_ENTRY_BYTES = 150
SET_BYTES = 320
# Of what the answer leaves of the budget, copies may take this share. So may the rows themselves.
_SHARE = 1 / 4
# A loop that comes back to its rows seldom has more, and one that doesn't should not pile them up.
_MOST_VIEWS = 1 << 16
_VIEW_BYTES = 400


class Holder(Protocol):
    _copy: Any


class Copies:
    """The room for one answer's copies. When it is full, all are dropped and must be earned anew.

    Threads may miscount, which changes no answer.
    """

    def __init__(self, max_memory: int, answer_bytes: int) -> None:
        self._max_memory, self._answer_bytes = max_memory, answer_bytes
        self.most_views = min(self._room(max_memory) / _VIEW_BYTES, _MOST_VIEWS)
        # Rows refer to us, so a strong reference would leave the answer to the cycle collector.
        self._holders: list[weakref.ref[Holder]] = []
        self._used = 0

    def make_room(self, holder: Holder, entries: int) -> bool:
        """False if a copy with so many entries can never fit."""
        size = SET_BYTES + entries * SET_ENTRY_BYTES
        room = self._room(min(self._max_memory, settings.max_memory()))
        if size > room:
            return False
        if self._used + size > room:
            dropped, self._holders, self._used = self._holders, [], 0
            for reference in dropped:
                if (other := reference()) is not None:
                    other._copy = None
        self._holders.append(weakref.ref(holder))
        self._used += size
        return True

    def _room(self, max_memory: int) -> float:
        return (max_memory - self._answer_bytes) * _SHARE

    def __reduce__(self) -> tuple[Any, ...]:
        return Copies, (self._max_memory, self._answer_bytes)
