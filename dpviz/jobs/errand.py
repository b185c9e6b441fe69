"""One long computation on a thread of its own, which stops when nobody waits for it."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Generic, TypeVar

T = TypeVar("T")


class _Stopped(Exception):
    pass


class Errand(Generic[T]):
    """`work` must report its progress often, since that is where it can be stopped.

    When nobody has asked whether it is `done` for `patience` seconds, it is `abandoned`.
    """

    def __init__(self, work: Callable[[Callable[[float], None]], T], patience: float = math.inf) -> None:
        self.progress = 0.0
        self.cancelled = self.abandoned = False
        self._patience = patience
        self._wanted_until = time.monotonic() + patience
        self._outcome: Future[T | None] = Future()
        threading.Thread(target=self._run, args=[work], name="dpviz-errand", daemon=True).start()

    @property
    def done(self) -> bool:
        return self.wait(0)

    def wait(self, seconds: float) -> bool:
        self._wanted_until = time.monotonic() + seconds + self._patience
        return bool(wait([self._outcome], seconds).done)

    def result(self) -> T | None:
        """What the work gave, or None if it has not finished or was stopped. Its error is raised here."""
        return self._outcome.result() if self._outcome.done() else None

    def cancel(self) -> None:
        self.cancelled = self.cancelled or not self._outcome.done()

    def _run(self, work: Callable[[Callable[[float], None]], T]) -> None:
        try:
            self._outcome.set_result(work(self._report))
        except _Stopped:
            self._outcome.set_result(None)
        except Exception as error:
            self._outcome.set_exception(error)

    def _report(self, share: float) -> None:
        self.progress = share
        self.abandoned = not self.cancelled and time.monotonic() > self._wanted_until
        if self.cancelled or self.abandoned:
            raise _Stopped
