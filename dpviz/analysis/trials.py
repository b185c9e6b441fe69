"""Many runs of several trials, as tasks for a job."""

import itertools
import math
from collections.abc import Iterable

from dpviz import limits
from dpviz.analysis.runs import Runs, Trial, joined, run_trial
from dpviz.errors import require_whole
from dpviz.jobs.cache import RESULTS
from dpviz.jobs.job import Job, Task, Workers, at_once
from dpviz.problem.problem import Problem

RUNS_PER_TASK = 10


class Trials(Job[None]):
    """`runs` runs of each trial."""

    def __init__(
        self,
        problem: Problem,
        trials: Iterable[Trial],
        runs: int,
        seed: int,
        workers: Workers | None = None,
        patience: float = math.inf,
    ) -> None:
        self._tasks = {trial: tasks_of(problem, trial, runs, seed) for trial in map(Trial.essentials, trials)}
        super().__init__(at_once(in_turns(self._tasks.values())), workers, patience)

    def runs(self, trial: Trial) -> Runs | None:
        """The runs of a trial that have finished so far, if any."""
        tasks = self._tasks[trial.essentials()]
        if not (found := self.by_key(tasks)):
            return None
        return RESULTS.get((tasks[0].key, *found), lambda: joined([*found.values()]))  # with its statistics

    def whole(self, trial: Trial) -> Runs:
        """All the runs of a trial, once the job is done."""
        return joined(self.finished(self._tasks[trial.essentials()]))


def tasks_of(problem: Problem, trial: Trial, runs: int, seed: int) -> list[Task]:
    """What cannot run is refused now, and not from the background."""
    require_whole("runs", runs, at_least=1, at_most=limits.RUNS)
    trial.require_fit(problem)
    numbers = range(runs if trial.varies else 1)
    parts = (numbers[first : first + RUNS_PER_TASK] for first in numbers[::RUNS_PER_TASK])
    stem = repr((problem.key, trial, seed))  # as text, whose hash Python keeps
    return [Task((stem, part), run_trial, (problem, trial, seed, part)) for part in parts]


def in_turns(tasks: Iterable[list[Task]]) -> list[Task]:
    """Every trial gets its first few runs before any gets more."""
    return [task for turn in itertools.zip_longest(*tasks) for task in turn if task]
