"""Background work on all cores, shared fairly between visitors."""

import os
import threading
from collections import Counter, deque
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from typing import Any, TypeVar

T = TypeVar("T")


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
