"""Repeated runs of one algorithm at one setting, and their statistics."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import stdtrit

from dpviz import limits
from dpviz.arrays import Floats, Ints
from dpviz.errors import require_whole
from dpviz.optimize.algorithms.base import TIME_LIMIT
from dpviz.optimize.algorithms.greedy import largest
from dpviz.optimize.method import Method
from dpviz.privacy.noise import QuickNoise
from dpviz.problem.problem import Problem, solve_problem

_MOST_REGULARS = 10_000_000  # the histogram draws a pickup for each of them, one by one


@dataclass(frozen=True)
class Trial:
    """One setting to try on a problem. None leaves the problem's own rank, or its own people."""

    method: Method
    rank: int | None = None
    people: int | None = None
    time_limit: float = TIME_LIMIT
    noiseless: bool = False  # the same algorithm with its privacy noise taken out

    def essentials(self) -> "Trial":
        """The same trial without what cannot affect it, so that a baseline is computed once."""
        spec = self.method.spec
        return Trial(
            self.method.essentials(),
            self.rank,
            self.people if spec.reads_data else None,
            self.time_limit if spec.timed else TIME_LIMIT,
            self.noiseless,
        )

    def require_fit(self, problem: Problem) -> None:
        ranked = problem if self.rank is None else problem.with_rank(self.rank)
        self.method.spec.require_fit(problem.objective.monotone, ranked.matroid)
        if self.people is not None:
            require_whole("people", self.people, at_least=1, at_most=most_people(problem))

    @property
    def varies(self) -> bool:
        """Whether two runs can differ."""
        return not self.method.spec.deterministic or self.people is not None


@dataclass(frozen=True, eq=False)
class Runs:
    """One entry for each run. Quality is always measured on all of the problem's people."""

    utility: Floats
    distance: Floats
    within_reach: Floats
    sites: tuple[tuple[int, ...], ...]
    finished: bool = True  # False when `optimal` ran out of time
    bound: float | None = None  # on the utility, from `optimal`

    def __len__(self) -> int:
        return len(self.utility)

    @property
    def nbytes(self) -> int:
        return sum(100 + 40 * len(sites) for sites in self.sites)

    @property
    def mean(self) -> float:
        return float(self.utility.mean())

    @cached_property
    def statistics(self) -> dict[str, Any]:
        """With the mean's standard error and 95% margin, and the range of the middle 80% of runs."""
        low, high = np.quantile(self.utility, [0.1, 0.9]).tolist()
        return {
            "mean": self.mean,
            "sem": float(self.utility.std(ddof=1)) / math.sqrt(len(self)) if len(self) > 1 else 0.0,
            "runs": len(self),
            "margin": margin_of(self.utility),
            "p10": low,
            "p90": high,
            "distance": distance if math.isfinite(distance := float(self.distance.mean())) else None,
            "within_reach": float(self.within_reach.mean()),
        }


class _Silence(QuickNoise):
    """No privacy at all: the best pick, every person and exact counts. Rounding stays random."""

    def pick(self, gains: Floats, beta: float) -> int:
        return largest(gains)

    def keep(self, counts: Ints, probability: float) -> Ints:
        return counts

    def laplace(self, counts: Ints, scale: float) -> Ints:
        return counts


def most_people(problem: Problem) -> int:
    """The largest crowd that a trial may draw."""
    return limits.ROWS if problem.demand.visits is None else max(_MOST_REGULARS, problem.people)


def margin_of(values: Floats, doubt: float = 0.05) -> float:
    """Half the width of Student's confidence interval for the mean."""
    if len(values) < 2:
        return 0.0
    return float(stdtrit(len(values) - 1, 1 - doubt / 2) * values.std(ddof=1)) / math.sqrt(len(values))


def run_trial(problem: Problem, trial: Trial, seed: int, numbers: range) -> Runs:
    """Run number i draws from (seed, i) alone, so results do not depend on how runs are shared out."""
    if trial.rank is not None:
        problem = problem.with_rank(trial.rank)
    noise = _Silence if trial.noiseless else QuickNoise
    results = [
        solve_problem(
            problem, trial.method, noise([seed, i, 1]), people=trial.people, time_limit=trial.time_limit
        )
        for i in numbers
    ]
    qualities = [problem.quality(result.sites) for result in results]
    bound = results[0].bound if trial.people is None else None
    return Runs(
        np.array([quality.utility for quality in qualities]),
        np.array([quality.distance for quality in qualities]),
        np.array([quality.within_reach for quality in qualities]),
        tuple(result.sites for result in results),
        all(result.finished for result in results),
        None if bound is None else bound / problem.people,
    )


def joined(parts: Sequence[Runs]) -> Runs:
    return Runs(
        np.concatenate([part.utility for part in parts]),
        np.concatenate([part.distance for part in parts]),
        np.concatenate([part.within_reach for part in parts]),
        tuple(sites for part in parts for sites in part.sites),
        all(part.finished for part in parts),
        parts[0].bound,
    )


GREEDY = Trial(Method("greedy"))
