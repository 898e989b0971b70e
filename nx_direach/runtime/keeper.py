"""Derived data that is built once, when first needed."""

import os
import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

Value = TypeVar("Value")


class Keeper:
    """An immutable object that keeps what is derived from it.

    A value is stored only when whole, so an interrupted build leaves nothing behind. Pickles
    leave the kept values out.
    """

    def __init__(self) -> None:
        self.__dict__.update(_kept={}, _locks={})

    def keep(self, key: Hashable, build: Callable[[], Value]) -> Value:
        """The value kept under `key`. The first thread to ask builds it."""
        kept: dict[Hashable, Value] = self.__dict__["_kept"]
        if key not in kept:
            with self.lock(key):
                if key not in kept:
                    kept[key] = build()
        return kept[key]

    def has(self, key: Hashable) -> bool:
        return key in self.__dict__["_kept"]

    def lock(self, key: Hashable) -> threading.Lock:
        # A forked child must not wait for a lock that a thread of its parent held.
        return self.__dict__["_locks"].setdefault((os.getpid(), key), threading.Lock())

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_kept": {}, "_locks": {}}
