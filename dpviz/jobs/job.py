"""The one way to run work in the background: tasks, whose results can be read as they arrive."""

import functools
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Hashable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

from dpviz.jobs.cache import RESULTS, Cache
from dpviz.jobs.pool import FairPool

T = TypeVar("T")
Progress = Callable[[float], Any]

POOL = FairPool()


@dataclass(frozen=True, eq=False)
class Task:
    key: Hashable  # equal for tasks that give the same result
    run: Callable[..., Any]
    arguments: tuple[Any, ...]


@dataclass(frozen=True)
class Stage:
    """Tasks that can run together."""

    tasks: Sequence[Task]
    share: float | None = None  # of the whole work that lies behind, if other stages may follow


# Work of several stages yields each one, is sent its results by key, and returns its own.
Work = Generator[Stage, dict[Hashable, Any], T]


@dataclass(frozen=True)
class Workers:
    """Where tasks run: on this machine's threads, or on a cluster."""

    start: Callable[[Task], Future[Any]]
    width: int  # how many tasks to have under way at once
    known: Callable[[Hashable], Any] = lambda key: None
    not_before: float = -math.inf  # by `time.monotonic`; tasks start when the job is next asked after that


def on_threads(owner: Hashable = None, pool: FairPool = POOL, finished: Cache = RESULTS) -> Workers:
    """Run on this machine, taking turns with other owners and reusing finished tasks."""

    def start(task: Task) -> Future[Any]:
        return pool.submit(owner, lambda: finished.get(task.key, lambda: task.run(*task.arguments)))

    return Workers(start, 2 * pool.workers, finished.peek)


def at_once(tasks: Sequence[Task]) -> Work[None]:
    yield Stage(tasks)


class Job(Generic[T]):
    """When nobody has asked whether it is `done` for `patience` seconds, it pauses until somebody does."""

    def __init__(self, work: Work[T], workers: Workers | None = None, patience: float = math.inf) -> None:
        self._work: Work[T] | None = work
        self._workers, self._patience = workers or on_threads(), patience
        self._stage = Stage(())
        self._waiting: deque[Task] = deque()
        self._under_way: set[Future[Any]] = set()
        self._finished: Any = None  # the results of this stage, by key
        self._result: T | None = None
        self._error: BaseException | None = None
        self._changed = threading.Condition()
        self._feeding = self.cancelled = False
        self.wait(0)

    @property
    def progress(self) -> float:
        if self._stage.share is not None:
            return self._stage.share
        return len(self._finished) / len(self._stage.tasks) if self._stage.tasks else 1.0

    @property
    def done(self) -> bool:
        return self.wait(0)

    def finished(self, tasks: Sequence[Task]) -> list[Any]:
        return [*self.by_key(tasks).values()]

    def by_key(self, tasks: Sequence[Task]) -> dict[Hashable, Any]:
        """The results so far of these tasks of the latest stage, in order. An error is raised here."""
        with self._changed:
            self.result()
            return {task.key: self._finished[task.key] for task in tasks if task.key in self._finished}

    def result(self) -> T | None:
        """What the work returned, or None until then. An error is raised here."""
        if self._error:
            raise self._error
        return self._result

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until the job is done or the time is up, and say whether it is done."""
        with self._changed:
            self._wanted_until = (
                time.monotonic() + (math.inf if seconds is None else seconds) + self._patience
            )
            self._feed()
            return self._changed.wait_for(lambda: self._work is None and not self._under_way, seconds)

    def finish(self, progress: Progress | None = None) -> Self:
        try:
            while not self.wait(0.2):
                if progress:
                    progress(self.progress)
        except BaseException:
            self.cancel()
            raise
        return self

    def cancel(self) -> None:
        """Drop the tasks that have not started. Finished ones stay readable."""
        with self._changed:
            self.cancelled, self._work = self.cancelled or self._work is not None, None
            for task in list(self._under_way):
                task.cancel()
            self._changed.notify_all()

    def _feed(self) -> None:
        if self._feeding:  # a task that is done already calls back at once
            return
        self._feeding = True
        try:
            while self._work and len(self._under_way) < self._workers.width:
                if not self._waiting and not self._under_way:
                    self._begin(self._work.send(self._finished))
                elif self._waiting and self._workers.not_before <= time.monotonic() <= self._wanted_until:
                    future = self._workers.start(task := self._waiting.popleft())
                    self._under_way.add(future)
                    future.add_done_callback(functools.partial(self._arrive, task))
                else:
                    break
        except StopIteration as end:
            self._result, self._work = end.value, None
        except Exception as error:
            self._fail(error)
        finally:
            self._feeding = False

    def _begin(self, stage: Stage) -> None:
        known = {task.key: self._workers.known(task.key) for task in stage.tasks}
        self._stage, self._finished = stage, {key: value for key, value in known.items() if value is not None}
        self._waiting.extend(task for task in stage.tasks if task.key not in self._finished)

    def _arrive(self, task: Task, future: Future[Any]) -> None:
        with self._changed:
            self._under_way.discard(future)
            try:
                self._finished[task.key] = future.result()
            except Exception as error:
                if not (self.cancelled and future.cancelled()):
                    self._fail(error)
            self._feed()
            self._changed.notify_all()

    def _fail(self, error: BaseException) -> None:
        self._error, self._work = self._error or error, None
        self._under_way.clear()  # their results are of no use now, and may never come
