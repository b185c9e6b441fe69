"""Measured greedy, guided away from a local optimum, after Buchbinder and Feldman (2019).

A poor local optimum has sites that do harm beside the best ones, so the climb does well to avoid it.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from dpviz.arrays import Ints
from dpviz.optimize.algorithms.base import Algorithm, Instance, Result
from dpviz.optimize.algorithms.climb import climb
from dpviz.optimize.algorithms.greedy import largest
from dpviz.optimize.algorithms.local_search import local_search
from dpviz.optimize.algorithms.rounding import thinned_round
from dpviz.optimize.objectives.base import Pace
from dpviz.privacy.noise import Noise

if TYPE_CHECKING:
    from dpviz.optimize.method import Method

_WITHHELD = 0.372  # the share of the rounds that gives 0.385 of the optimum, less O(η)


@dataclass(frozen=True)
class GuidedGreedy(Algorithm):
    def solve(self, instance: Instance, method: "Method", noise: Noise) -> Result:
        objective, matroid, watch = instance.objective, instance.matroid, instance.watch
        pace, rng = Pace(method.rounds, measured=True), noise.public
        local = local_search(objective, matroid, rng)
        elsewhere = ~np.isin(np.arange(matroid.size), local)

        def shortlist(t: int, options: Ints) -> Ints:
            return options[elsewhere[options]] if t < round(_WITHHELD * pace.rounds) else options

        gains = objective.gains(pace, matroid.rank, matroid.given, rng, guarded=False)
        rounds, y = climb(
            gains, matroid, pace, largest, skip=not objective.monotone, shortlist=shortlist, watch=watch
        )
        climbed = sorted(thinned_round(rounds, y, matroid, rng, watch))
        better = max(local, climbed, key=lambda sites: objective.value([*matroid.given, *sites]))
        samples, paper = objective.sample_counts(pace, matroid.rank)
        return self.result(instance, method, better, samples=samples, paper_samples=paper)
