"""Work arrays that are kept between calls, since new ones would cost each call O(n)."""

from collections.abc import Callable
from typing import Generic, TypeVar

Arrays = TypeVar("Arrays")


class WorkArrays(Generic[Arrays]):
    """A pool that threads may share. A call that fails puts nothing back, so all in it is clean."""

    def __init__(self, make: Callable[[], Arrays]) -> None:
        self._make = make
        self._idle: list[Arrays] = []

    def take(self) -> Arrays:
        try:
            return self._idle.pop()
        except IndexError:
            return self._make()

    def put_back(self, arrays: Arrays) -> None:
        self._idle.append(arrays)
