"""Background work on all cores, shared fairly between visitors."""

import math
import os
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
_LONGEST_WAIT_SECONDS = 1.5


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class FairPool:
    """Threads that take one task from each owner in turn, so a long queue delays nobody else's.

    When slow tasks hold every worker, an owner with nothing under way gets one of the `spare` threads.
    """

    def __init__(self, workers: int | None = None, spare: int = 1) -> None:
        self.workers = workers or cores()
        self._spare = spare
        self._threads = 0
        self._queues: dict[Hashable, deque[tuple[Future[Any], Callable[[], Any]]]] = {}
        self._under_way: Counter[Hashable] = Counter()
        self._lock = threading.Lock()
        self._calm = threading.Condition()
        self.urgent = 0  # how many callers it is giving way to

    @contextmanager
    def giving_way(self) -> Iterator[None]:
        """Meanwhile, each task is held back for a moment, so that the caller has the interpreter."""
        with self._calm:
            self.urgent += 1
        try:
            yield
        finally:
            with self._calm:
                self.urgent -= 1
                self._calm.notify_all()

    def submit(self, owner: Hashable, task: Callable[[], T]) -> Future[T]:
        future: Future[T] = Future()
        with self._lock:
            newcomer = owner not in self._queues and owner not in self._under_way
            self._queues.setdefault(owner, deque()).append((future, task))
            if self._threads < self.workers + self._spare * newcomer:
                self._threads += 1
                threading.Thread(target=self._work, name="dpviz-worker", daemon=True).start()
        return future

    def _work(self) -> None:
        while True:
            with self._calm:
                self._calm.wait_for(lambda: not self.urgent, _LONGEST_WAIT_SECONDS)
            with self._lock:
                # The least served owner, and of those the one who has waited longest.
                owner = min(self._queues, key=self._under_way.__getitem__, default=None)
                if not self._queues or (self._threads > self.workers and self._under_way[owner]):
                    self._threads -= 1
                    return
                queue = self._queues.pop(owner)
                future, task = queue.popleft()
                if queue:
                    self._queues[owner] = queue
                self._under_way[owner] += 1
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(task())
                except Exception as error:
                    future.set_exception(error)
            with self._lock:
                self._under_way -= Counter([owner])


class Turns:
    """Callers go one at a time, in order. A slow one holds the next up for only `seconds`."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._lock = seconds, threading.Lock()
        self._last: tuple[threading.Event, threading.Event] | None = None

    @contextmanager
    def turn(self) -> Iterator[None]:
        started, done = threading.Event(), threading.Event()
        with self._lock:
            before, self._last = self._last, (started, done)
        try:
            if before:
                before[0].wait()
                before[1].wait(self._seconds)
        finally:
            started.set()
        try:
            yield
        finally:
            done.set()


class Huddle:
    """Keeps the main thread, and so the threads that it starts, on one core until `seconds` after a crowd.

    Busy threads pass the interpreter to and fro, and that costs far more between cores. Only Linux can do it.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds, self._until, self._lock = seconds, -math.inf, threading.Lock()
        self._all: set[int] | None = None  # the cores to go back to

    def update(self, crowded: bool) -> None:
        if not hasattr(os, "sched_setaffinity"):
            return
        main, now = os.getpid(), time.monotonic()
        with self._lock, suppress(OSError):
            self._until = now + self._seconds if crowded else self._until
            if crowded and self._all is None:
                self._all = os.sched_getaffinity(main)
                os.sched_setaffinity(main, {sorted(self._all)[main % len(self._all)]})
            elif self._all and now > self._until:
                for thread in Path("/proc/self/task").iterdir():  # with those of compiled libraries
                    with suppress(OSError):  # it may have ended
                        os.sched_setaffinity(int(thread.name), self._all)
                self._all = None
