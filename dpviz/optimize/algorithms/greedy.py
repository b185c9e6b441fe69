"""The algorithms that are a climb: subsample, calibrate, climb and round."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.optimize.algorithms.base import Algorithm, Instance, Result
from dpviz.optimize.algorithms.climb import climb
from dpviz.optimize.algorithms.rounding import swap_round, thinned_round
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.objectives.base import Objective, Pace
from dpviz.privacy.calibration import Calibrate, Calibration, Request
from dpviz.privacy.noise import Noise

if TYPE_CHECKING:
    from dpviz.optimize.method import Method

_TIE = 1e-9  # gains this close differ only by rounding


@dataclass(frozen=True, kw_only=True)
class Climb(Algorithm):
    calibrate: Calibrate | None = None
    measured: bool = False
    shortlists: bool = False  # each pick sees a random 1/r of the sites, which suits a count limit alone

    def solve(self, instance: Instance, method: "Method", noise: Noise) -> Result:
        rounds, y = self.solve_fractional(instance, method, noise)
        matroid, watch = instance.matroid, instance.watch
        if self.measured:
            chosen = thinned_round(rounds, y, matroid, noise.public, watch)
        else:
            chosen = swap_round(rounds, matroid, noise.public, watch) if len(rounds) > 1 else set(rounds[0])
        samples, paper = instance.objective.sample_counts(self.pace(method), matroid.rank)
        return self.result(instance, method, chosen, samples=samples, paper_samples=paper)

    def solve_fractional(
        self, instance: Instance, method: "Method", noise: Noise
    ) -> tuple[list[list[int]], Floats]:
        """All of a run that reads the data."""
        objective, matroid, pace = instance.objective, instance.matroid, self.pace(method)
        if self.private:
            # How many people are kept never depends on the size of a step, so it can be settled first.
            keep = self.calibration(method, matroid.rank, objective.monotone).keep
            objective = objective.subsample(keep, noise) if keep < 1 else objective
        gains = objective.gains(pace, matroid.rank, matroid.given, noise.public, guarded=self.private)
        choose = largest
        if self.private:
            beta = self.calibration(method, matroid.rank, objective.monotone, gains.largest_gain()).beta

            def choose(gain: Floats) -> int:
                return noise.pick(gain, beta)

        def shortlist(t: int, options: Ints) -> Ints:
            return np.sort(noise.public.permutation(options)[: math.ceil(matroid.size / matroid.rank)])

        return climb(
            gains,
            matroid,
            pace,
            choose,
            skip=self.shortlists or not objective.monotone,
            shortlist=shortlist if self.shortlists else None,
            watch=instance.watch,
        )

    def pace(self, method: "Method") -> Pace:
        return Pace(method.rounds, self.measured)

    def calibration(
        self, method: "Method", rank: int, monotone: bool = True, largest_gain: float | None = None
    ) -> Calibration:
        """The β of a private climb. One person's gain is at most `largest_gain` in size: η, if exact."""
        assert self.calibrate is not None
        spread = (2 if monotone else 4) * (1 / method.rounds if largest_gain is None else largest_gain)
        picks = max(1, rank) * method.rounds
        return self.calibrate(
            Request(method.epsilon, method.delta, picks, spread, method.accounting == "tight")
        )


@dataclass(frozen=True)
class Random(Algorithm):
    def solve(self, instance: Instance, method: "Method", noise: Noise) -> Result:
        basis: list[int] = []
        while len(options := instance.matroid.options(basis)):
            basis.append(int(options[noise.public.integers(len(options))]))
        return self.result(instance, method, basis)


def greedy(objective: Objective, matroid: Matroid, rng: np.random.Generator) -> list[int]:
    """Plain greedy's picks, for the algorithms that build on it."""
    gains = objective.gains(Pace(), matroid.rank, matroid.given, rng, guarded=False)
    return climb(gains, matroid, Pace(), largest, skip=not objective.monotone)[0][0]


def largest(gain: Floats) -> int:
    """The first of the best options. Skip is listed first, so greedy stops when no site helps."""
    return int((gain >= gain.max() - _TIE).argmax())
