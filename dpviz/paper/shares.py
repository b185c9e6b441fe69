"""Run every row of Table 1 in the simulated town, and measure its share of the true optimum."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats
from dpviz.jobs.job import Task
from dpviz.optimize.algorithms.base import Instance
from dpviz.optimize.method import Method
from dpviz.optimize.solver import solve_instance
from dpviz.paper.claims import standing_of
from dpviz.paper.guarantees import GUARANTEES, Guarantee
from dpviz.paper.measure import Estimate, estimate_of
from dpviz.paper.town import town
from dpviz.privacy.noise import QuickNoise

EPSILON, EPSILONS = 0.1, (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0, 10.0)
DELTA, ETA = 1e-6, 1 / 10
RUNS = 200


@dataclass(frozen=True, eq=False)
class Share:
    """One row's share of the optimum in each run, and that of random sites on the same problem."""

    row: Guarantee
    runs: Floats
    random_runs: Floats

    @property
    def measured(self) -> Estimate:
        return estimate_of(self.runs)

    @property
    def random(self) -> Estimate:
        return estimate_of(self.random_runs)

    def standing(self, other: Floats) -> str:
        """Against other runs. Runs of the same number share a seed, so differences are taken within each."""
        return standing_of(estimate_of(self.runs - other))


def tasks_at(epsilon: float, runs: int = RUNS) -> list[Task]:
    tasks = (task for row in GUARANTEES for task in _pair(row, epsilon, runs))
    return list({task.key: task for task in tasks}.values())


def shares_at(epsilon: float, finished: Mapping[Hashable, Floats], runs: int = RUNS) -> list[Share]:
    """Of the rows whose tasks have finished."""
    pairs = ((row, _pair(row, epsilon, runs)) for row in GUARANTEES)
    return [
        Share(row, finished[own.key], finished[random.key])
        for row, (random, own) in pairs
        if own.key in finished and random.key in finished
    ]


def best_rival(share: Share, shares: Sequence[Share]) -> Share | None:
    """The best of the other private rows that ran on the same problem."""
    rivals = [
        other
        for other in shares
        if other is not share
        and (other.row.monotone, other.row.limit) == (share.row.monotone, share.row.limit)
        and Method(other.row.algorithm).spec.private
    ]
    return max(rivals, key=lambda other: other.measured.mean, default=None)


def _pair(row: Guarantee, epsilon: float, runs: int) -> list[Task]:
    """Random sites, and the row's own algorithm. What ε cannot affect has the same key at every ε."""
    methods = (Method(name, epsilon, DELTA, ETA).essentials() for name in ("random", row.algorithm))
    settings = ((method, row.monotone, row.limit, runs) for method in methods)
    return [Task(("Table 1", *setting), _shares, setting) for setting in settings]


def _shares(method: Method, monotone: bool, limit: str, runs: int) -> Floats:
    problem = town(monotone, limit)
    instance = Instance(problem.objective, problem.matroid)
    results = (solve_instance(instance, method, QuickNoise(number)) for number in range(runs))
    return np.array([problem.objective.value(result.sites) for result in results]) / problem.optimum
