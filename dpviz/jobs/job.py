"""Many trials in the background, with results that can be read as they arrive."""

import functools
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Future
from dataclasses import dataclass

from dpviz import limits
from dpviz.analysis.runs import Runs, Trial, joined, run_trial
from dpviz.errors import require_whole
from dpviz.jobs.cache import Cache
from dpviz.jobs.pool import FairPool
from dpviz.problem.problem import Problem

RUNS_PER_TASK = 10

POOL = FairPool()
_FINISHED = Cache(2**27)


@dataclass(frozen=True)
class Submit:
    """Where `run_trial` runs: on this machine's threads, or on a cluster."""

    start: Callable[[Problem, Trial, int, range], Future[Runs]]
    width: int  # how many tasks to have under way at once
    known: Callable[[Problem, Trial, int, range], Runs | None] = lambda *task: None


def on_threads(owner: Hashable = None, pool: FairPool = POOL, finished: Cache = _FINISHED) -> Submit:
    """Run on this machine, taking turns with other owners and reusing finished tasks."""

    def start(problem: Problem, trial: Trial, seed: int, numbers: range) -> Future[Runs]:
        task = functools.partial(run_trial, problem, trial, seed, numbers)
        return pool.submit(owner, lambda: finished.get((problem.key, trial, seed, numbers), task))

    return Submit(start, 2 * pool.workers, lambda problem, *task: finished.peek((problem.key, *task)))


class Job:
    """`runs` runs of each trial. Every trial gets its first few before any gets more.

    When nobody has asked whether it is `done` for `patience` seconds, it pauses until somebody does.
    """

    def __init__(
        self,
        problem: Problem,
        trials: Iterable[Trial],
        runs: int,
        seed: int,
        submit: Submit | None = None,
        patience: float = math.inf,
    ) -> None:
        require_whole("runs", runs, at_least=1, at_most=limits.RUNS)
        self._submit, self._seed, self._patience = submit or on_threads(), seed, patience
        self._parts: dict[Trial, dict[int, Runs]] = {trial.essentials(): {} for trial in trials}
        for trial in self._parts:  # refuse now, and not from the background
            trial.require_fit(problem)
        self._waiting: deque[tuple[Problem, Trial, range]] = deque()
        self._tasks = 0
        for first in range(0, runs, RUNS_PER_TASK):
            for trial, parts in self._parts.items():
                if numbers := range(first, min(first + RUNS_PER_TASK, runs if trial.varies else 1)):
                    self._tasks += 1
                    if known := self._submit.known(problem, trial, seed, numbers):
                        parts[first] = known
                    else:
                        self._waiting.append((problem, trial, numbers))
        self._under_way: set[Future[Runs]] = set()
        self._error: BaseException | None = None
        self._changed = threading.Condition()
        self._feeding = self.cancelled = False
        self._attend()

    @property
    def progress(self) -> float:
        return sum(map(len, self._parts.values())) / self._tasks if self._tasks else 1.0

    @property
    def done(self) -> bool:
        return self.wait(0)

    def runs(self, trial: Trial) -> Runs | None:
        """The runs of a trial that have finished so far, if any. A task's error is raised here."""
        with self._changed:
            if self._error:
                raise self._error
            parts = sorted(self._parts[trial.essentials()].items())
        return joined([part for _, part in parts]) if parts else None

    def whole(self, trial: Trial) -> Runs:
        """All the runs of a trial, once the job is done."""
        runs = self.runs(trial)
        assert runs is not None
        return runs

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until the job is done or the time is up, and say whether it is done."""
        with self._changed:
            self._attend(math.inf if seconds is None else seconds)
            return self._changed.wait_for(lambda: not self._waiting and not self._under_way, seconds)

    def finish(self, progress: Callable[[float], None] | None = None) -> "Job":
        try:
            while not self.wait(0.2):
                if progress:
                    progress(self.progress)
        except BaseException:
            self.cancel()
            raise
        return self

    def cancel(self) -> None:
        """Drop the tasks that have not started. Finished runs stay readable."""
        with self._changed:
            self.cancelled = self.cancelled or bool(self._waiting or self._under_way)
            self._waiting.clear()
            for task in list(self._under_way):
                task.cancel()
            self._changed.notify_all()

    def _attend(self, seconds: float = 0) -> None:
        with self._changed:
            self._wanted_until = time.monotonic() + seconds + self._patience
            self._feed()

    def _feed(self) -> None:
        if self._feeding:  # a task that is done already calls back at once
            return
        self._feeding = True
        try:
            while (
                self._waiting
                and len(self._under_way) < self._submit.width
                and time.monotonic() <= self._wanted_until
            ):
                problem, trial, numbers = self._waiting.popleft()
                task = self._submit.start(problem, trial, self._seed, numbers)
                self._under_way.add(task)
                task.add_done_callback(functools.partial(self._arrive, trial, numbers.start))
        except Exception as error:
            self._fail(error)
        finally:
            self._feeding = False

    def _arrive(self, trial: Trial, first: int, task: Future[Runs]) -> None:
        with self._changed:
            self._under_way.discard(task)
            try:
                self._parts[trial][first] = task.result()
            except Exception as error:
                if not (self.cancelled and task.cancelled()):
                    self._fail(error)
            self._feed()
            self._changed.notify_all()

    def _fail(self, error: BaseException) -> None:
        self._error = self._error or error
        self._waiting.clear()
        self._under_way.clear()  # their results are of no use now, and may never come
