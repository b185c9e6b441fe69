"""Run an experiment, and the statistics of its runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dpviz import limits
from dpviz.arrays import Floats
from dpviz.errors import require_whole
from dpviz.geo.distances import DISTANCES
from dpviz.jobs.job import Progress, Task
from dpviz.optimize.algorithms.base import Instance
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.decay import LINEAR
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.paper.experiments import Experiment
from dpviz.paper.population import Population
from dpviz.privacy.noise import QuickNoise

RUNS_PER_TASK = 5
GAMMA = 0.05  # the chance that the proven floor fails


@dataclass(frozen=True)
class Estimate:
    mean: float
    sem: float  # the standard error of the mean; 0 for a single run


@dataclass(frozen=True, eq=False)
class Measured:
    experiment: Experiment
    utility: Floats  # runs × the experiment's xs × its algorithms

    @property
    def runs(self) -> int:
        return len(self.utility)

    def curve(self, algorithm: str) -> list[Estimate]:
        return [estimate_of(runs) for runs in self._of(algorithm).T]

    def lead(self, algorithm: str, other: str, xs: Sequence[int]) -> Estimate:
        """The mean difference over `xs`, taken within each run, where both saw the same pickups."""
        columns = [self.experiment.xs.index(x) for x in xs]
        return estimate_of((self._of(algorithm) - self._of(other))[:, columns].mean(axis=1))

    def floors(self) -> list[float]:
        """What Theorem 2 proves for `pcg` at each x. A yardstick below the optimum only lowers it."""
        experiment, floors = self.experiment, []
        for x, best in zip(experiment.xs, self.curve(experiment.yardstick), strict=True):
            matroid, unit = experiment.matroid_at(x), experiment.unit_at(x)
            method = experiment.method_at("pcg", x)
            floors.append(proven_floor(best.mean * unit, method, matroid.size, matroid.rank, GAMMA) / unit)
        return floors

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"algorithm": algorithm, "x": x, "mean": estimate.mean, "sem": estimate.sem, "runs": self.runs}
            for algorithm in self.experiment.algorithms
            for x, estimate in zip(self.experiment.xs, self.curve(algorithm), strict=True)
        ]

    def _of(self, algorithm: str) -> Floats:
        return self.utility[:, :, self.experiment.algorithms.index(algorithm)]


def measure(
    population: Population, runs: int, seed: int, progress: Progress = lambda share: None
) -> Measured:
    """On this thread alone: the runs are so small that more threads would only wait for one another."""
    parts, tasks = [], tasks_of(population, runs, seed)
    for task in tasks:
        parts.append(task.run(*task.arguments))
        progress(len(parts) / len(tasks))
    return Measured(population.experiment, np.concatenate(parts))


def tasks_of(population: Population, runs: int, seed: int) -> list[Task]:
    numbers = range(checked_runs(runs))
    parts = (numbers[first : first + RUNS_PER_TASK] for first in numbers[::RUNS_PER_TASK])
    key = population.experiment, population.label, seed
    return [Task((*key, part), utilities, (population, seed, part)) for part in parts]


def checked_runs(runs: int) -> int:
    return require_whole("runs", runs, at_least=1, at_most=limits.RUNS)


def utilities(population: Population, seed: int, numbers: range) -> Floats:
    """Run number i draws from (seed, i) alone, so results do not depend on how runs are shared out."""
    experiment = population.experiment
    table = np.empty((len(numbers), len(experiment.xs), len(experiment.algorithms)))
    for column, x in enumerate(experiment.xs):
        matroid = experiment.matroid_at(x)
        methods = [experiment.method_at(algorithm, x) for algorithm in experiment.algorithms]
        for row, number in enumerate(numbers):
            noise = QuickNoise([seed, number, x])
            drawn = noise.public.integers(len(population.points), size=experiment.people_at(x))
            points = population.points.take(drawn, axis=0)
            objective = FacilityLocation(
                LINEAR.values(
                    DISTANCES["l1"].within(points, experiment.sites, experiment.reach), experiment.reach
                )
            )
            for place, method in enumerate(methods):
                algorithm = experiment.rows.get(method.algorithm, method.spec)
                sites = algorithm.solve(Instance(objective, matroid), method, noise).sites
                table[row, column, place] = objective.value(sites) / experiment.unit_at(x)
    return table


def estimate_of(values: Floats) -> Estimate:
    sem = float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else 0.0
    return Estimate(float(values.mean()), sem)


def proven_floor(optimum: float, method: Method, size: int, rank: int, gamma: float = 0.05) -> float:
    """(1 − (1 + η)^−T) · OPT − (rT/β) · ln(nrT/γ), by the proof of Theorem 2 with exact gains.

    With probability 1 − γ over the picks, the mean over the rounding is at least this. At everyday
    sizes it is often below zero.
    """
    rounds = method.rounds
    beta = method.calibration(rank).beta
    share = 1 - (1 + 1 / rounds) ** -rounds
    return share * optimum - rank * rounds / beta * math.log(size * rank * rounds / gamma)
