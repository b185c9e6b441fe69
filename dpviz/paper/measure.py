"""Run an experiment, and the statistics of its runs."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dpviz import limits
from dpviz.arrays import Floats
from dpviz.errors import require_whole
from dpviz.geo.distances import site_values
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.optimize.solver import calibrate, run, solve_fractional
from dpviz.paper.experiments import Experiment, round_in_order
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
        return [_estimate(runs) for runs in self._of(algorithm).T]

    def lead(self, algorithm: str, other: str, xs: Sequence[int]) -> Estimate:
        """The mean difference over `xs`, taken within each run, where both saw the same pickups."""
        columns = [self.experiment.xs.index(x) for x in xs]
        return _estimate((self._of(algorithm) - self._of(other))[:, columns].mean(axis=1))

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
    population: Population, runs: int, seed: int, progress: Callable[[float], None] = lambda share: None
) -> Measured:
    parts = []
    for numbers in tasks(runs):
        parts.append(utilities(population, seed, numbers))
        progress(numbers.stop / runs)
    return Measured(population.experiment, np.concatenate(parts))


def tasks(runs: int) -> list[range]:
    require_whole("runs", runs, at_least=1, at_most=limits.RUNS)
    return [range(first, min(first + RUNS_PER_TASK, runs)) for first in range(0, runs, RUNS_PER_TASK)]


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
            objective = FacilityLocation(site_values(points, experiment.sites, experiment.reach, "l1"))
            values = [_value(experiment, objective, matroid, method, noise) for method in methods]
            table[row, column] = np.array(values) / experiment.unit_at(x)
    return table


def _value(
    experiment: Experiment, objective: FacilityLocation, matroid: Matroid, method: Method, noise: QuickNoise
) -> float:
    if method.algorithm == "optimal":  # of three sites, where an integer program would take far longer
        sets = itertools.combinations(range(matroid.size), matroid.rank)
        return max(objective.value(sites) for sites in sets if matroid.is_independent(sites))
    if method.algorithm == "pcg" and experiment.authors_rounding:
        _, y = solve_fractional(objective, matroid, method.spec, method, noise)
        return objective.value(round_in_order(y, noise.public))
    if row := experiment.rows.get(method.algorithm):
        (sites,), _ = solve_fractional(objective, matroid, row, method, noise)
        return objective.value(sites)
    return objective.value(run(objective, matroid, method, noise).sites)


def _estimate(values: Floats) -> Estimate:
    sem = float(values.std(ddof=1)) / math.sqrt(len(values)) if len(values) > 1 else 0.0
    return Estimate(float(values.mean()), sem)


def proven_floor(optimum: float, method: Method, size: int, rank: int, gamma: float = 0.05) -> float:
    """(1 − (1 + η)^−T) · OPT − (rT/β) · ln(nrT/γ), by the proof of Theorem 2 with exact gains.

    With probability 1 − γ over the picks, the mean over the rounding is at least this. At everyday
    sizes it is often below zero.
    """
    rounds = method.pace.rounds
    beta = calibrate(method.spec, method, rank, monotone=True).beta
    share = 1 - (1 + 1 / rounds) ** -rounds
    return share * optimum - rank * rounds / beta * math.log(size * rank * rounds / gamma)
