"""Utility as one parameter varies."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dpviz import limits
from dpviz.analysis.runs import Runs, Trial, most_people
from dpviz.analysis.trials import Trials
from dpviz.errors import InputError, require_choice, require_whole
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from dpviz.problem.problem import Problem

PARAMETERS = ("epsilon", "delta", "eta", "rank", "people")


@dataclass(frozen=True)
class Sweep:
    """Each of `algorithms` at each of `values` of the parameter `over`, with the rest as in `base`."""

    base: Method
    over: str
    values: tuple[float, ...]
    algorithms: tuple[str, ...]

    def __post_init__(self) -> None:
        require_choice("over", self.over, PARAMETERS)
        require_whole("The number of values", len(self.values), at_least=1, at_most=limits.SWEEP_VALUES)
        if not self.algorithms:
            raise InputError("algorithms is empty. Name at least one, such as pcg.")
        if self.over in ("epsilon", "delta", "eta"):  # even where no listed algorithm uses it
            for value in self.values:
                Method(**{self.over: value})  # type: ignore[arg-type]

    def trial(self, algorithm: str, value: float) -> Trial:
        if self.over in ("rank", "people"):
            whole = int(value) if isinstance(value, float) and value.is_integer() else value
            count = require_whole(self.over, whole, at_least=1, at_most=limits.ROWS)
            method = replace(self.base, algorithm=algorithm)
            return Trial(method, rank=count) if self.over == "rank" else Trial(method, people=count)
        return Trial(replace(self.base, algorithm=algorithm, **{self.over: value}))  # type: ignore[arg-type]

    @property
    def trials(self) -> list[Trial]:
        """Those without noise come first, since every chart is read against them."""
        trials = [self.trial(algorithm, value) for value in self.values for algorithm in self.algorithms]
        return sorted(trials, key=lambda trial: trial.method.spec.private)

    def affects(self, algorithm: str) -> bool:
        """Whether the swept parameter can change what this algorithm chooses."""
        spec = ALGORITHMS[algorithm]
        return self.over in ("rank", *spec.uses) or (self.over == "people" and spec.reads_data)

    def curve(self, job: Trials, algorithm: str) -> list[tuple[float, Runs]]:
        """The values that have results so far, with them."""
        points = [(value, job.runs(self.trial(algorithm, value))) for value in self.values]
        return [(value, runs) for value, runs in points if runs is not None]

    def rows(self, job: Trials) -> list[dict[str, Any]]:
        return [
            row_of(algorithm, self.over, value, runs)
            for algorithm in self.algorithms
            for value, runs in self.curve(job, algorithm)
        ]


def row_of(algorithm: str, over: str, value: float, runs: Runs) -> dict[str, Any]:
    return {
        "algorithm": algorithm,
        over: int(value) if over in ("rank", "people") else value,
        **runs.statistics,
        **({"finished": runs.finished, "bound": runs.bound} if ALGORITHMS[algorithm].timed else {}),
    }


def epsilon_range(problem: Problem) -> tuple[float, ...]:
    """Values of ε over which the curves rise. What matters is ε times the people for each site."""
    return _rising(max(1, problem.matroid.rank) / problem.people)


def usual_values(problem: Problem, over: str) -> tuple[float, ...]:
    """The values that show what a parameter does on this problem."""
    if over == "delta":
        return 1e-12, 1e-10, 1e-8, 1e-6, 1e-4, 1e-2
    if over == "eta":
        return tuple(1 / rounds for rounds in (20, 10, 7, 5, 3, 2, 1))
    if over == "rank":
        most = problem.with_rank(len(problem.candidates)).matroid.rank
        new = np.linspace(1, min(most, max(8, 2 * problem.matroid.rank)), 8).round()
        ranks = {*map(int, new), problem.matroid.rank}
        return tuple(sorted(rank + len(problem.matroid.given) for rank in ranks))
    if over == "people":
        most = most_people(problem)
        one_each = min(max(problem.matroid.rank / problem.scenario.method.epsilon, 10), most / 10_000)
        return tuple(int(people) for people in _rising(one_each) if people <= most)
    return epsilon_range(problem)


def _rising(start: float) -> tuple[float, ...]:
    """Ones and threes, from a little below `start` to thousands of times as much."""
    middle = math.log10(start)
    exponents = range(math.floor(2 * (middle - 0.2)), math.ceil(2 * (middle + 3.7)) + 1)
    return tuple(float(f"{3 if half % 2 else 1}e{half // 2}") for half in exponents)
