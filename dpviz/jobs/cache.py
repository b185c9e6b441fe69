"""Remember costly results within a bound on memory."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import cachetools

from dpviz import limits

T = TypeVar("T")

_SMALL = 4_096


class Cache:
    """A least-recently-used store, safe between threads. A value counts by its `nbytes` or its text."""

    def __init__(self, most_bytes: int) -> None:
        self._values: cachetools.LRUCache[Hashable, Any] = cachetools.LRUCache(most_bytes, self._size)
        self._changed = threading.Condition()
        self._under_way: set[Hashable] = set()

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The value for `key`. Threads that ask for the same one wait for a single computation."""
        with self._changed:
            self._changed.wait_for(lambda: key not in self._under_way)
            if key in self._values:
                known: T = self._values[key]
                return known
            self._under_way.add(key)
        try:
            value = compute()
            with self._changed:
                self._values[key] = value
            return value
        finally:
            with self._changed:
                self._under_way.discard(key)
                self._changed.notify_all()

    def peek(self, key: Hashable) -> Any:
        with self._changed:
            return self._values.get(key)

    def _size(self, value: Any) -> float:
        # One oversized value may stay, alone, since recomputing it at every click would be worse.
        size = len(repr(value)) if isinstance(value, dict | list) else getattr(value, "nbytes", 0)
        return min(_SMALL + size, self._values.maxsize)


FILES = Cache(limits.CACHED_FILES)  # pickups as they were read
PROBLEMS = Cache(limits.CACHED_PROBLEMS)  # merged pickups, and their values
GRIDS = Cache(limits.CACHED_GRIDS)  # what repeated runs on one problem share
RESULTS = Cache(limits.CACHED_RESULTS)  # finished runs, and pictures
