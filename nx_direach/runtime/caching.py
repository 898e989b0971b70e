"""Derived data that is built once, when first needed.

Each kind is a `cached_attribute` of its owner, or a `cached_function` of it. A value is stored only
when whole, so an interrupted build leaves nothing behind.
"""

import functools
import os
import threading
from collections.abc import Callable, Hashable
from typing import Any, Generic, Self, TypeVar, TypeVarTuple, overload

Value = TypeVar("Value")
Owner = TypeVar("Owner", bound="Caching")
Key = TypeVarTuple("Key")


class Caching:
    """An immutable object that caches what is derived from it. Pickles leave that out."""

    def lock(self, key: Hashable) -> threading.Lock:
        # A forked child must not wait for a lock that a thread of its parent held.
        locks = self.__dict__.setdefault("_locks", {})
        return locks.setdefault((os.getpid(), key), threading.Lock())

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in self.__dict__.copy().items()
            if name not in ("_locks", "_cached")
            and not isinstance(getattr(type(self), name, None), cached_attribute)
        }


class cached_attribute(Generic[Value]):
    """An attribute that the first thread to read it builds."""

    def __init__(self, build: Callable[[Any], Value]) -> None:
        self._build, self._name, self.__doc__ = build, build.__name__, build.__doc__

    @overload
    def __get__(self, owner: None, kind: type) -> Self: ...
    @overload
    def __get__(self, owner: Caching, kind: type) -> Value: ...
    def __get__(self, owner: Caching | None, kind: type) -> Self | Value:
        if owner is None:
            return self
        with owner.lock(self):
            if self._name not in owner.__dict__:
                owner.__dict__[self._name] = self._build(owner)
        return owner.__dict__[self._name]

    def is_built(self, owner: Caching) -> bool:
        return self._name in owner.__dict__


class cached_function(Generic[Owner, *Key, Value]):
    """A function whose first argument caches its result, for each value of the others."""

    def __init__(self, build: Callable[[Owner, *Key], Value]) -> None:
        self._build = build
        functools.update_wrapper(self, build)

    def __call__(self, owner: Owner, *key: *Key) -> Value:
        cached, home = owner.__dict__.setdefault("_cached", {}), (self, key)
        if home not in cached:
            with owner.lock(home):
                if home not in cached:
                    cached[home] = self._build(owner, *key)
        return cached[home]
