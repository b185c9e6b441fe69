"""A private continuous greedy whose rounds each draw a whole basis, after Rafiey and Yoshida (2020).

They draw from a covering of the matroid polytope, and this draws from its vertices.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dpviz import limits
from dpviz.arrays import Floats
from dpviz.errors import InputError
from dpviz.optimize.algorithms.base import Instance
from dpviz.optimize.algorithms.bases import basis_draw, can_draw
from dpviz.optimize.algorithms.greedy import Climb
from dpviz.optimize.matroids import Matroid
from dpviz.privacy.calibration import Calibration, Request, bounded_range_beta
from dpviz.privacy.noise import Noise

if TYPE_CHECKING:
    from dpviz.optimize.method import Method


def composed_draws(request: Request) -> Calibration:
    """Composition alone: a basis can count one person r times, so their scores need not sum to 1."""
    return Calibration(bounded_range_beta(request))


@dataclass(frozen=True, kw_only=True)
class BasisClimb(Climb):
    def solve_fractional(
        self, instance: Instance, method: "Method", noise: Noise
    ) -> tuple[list[list[int]], Floats]:
        matroid, pace = instance.matroid, self.pace(method)
        gains = instance.objective.gains(pace, matroid.rank, matroid.given, noise.public, guarded=True)
        beta = self.calibration(method, matroid.rank, largest_gain=gains.largest_gain()).beta
        draw, sites = basis_draw(matroid), matroid.options([])
        y, gradient = np.zeros(matroid.size), np.zeros(matroid.size)
        rounds = []
        for _ in range(pace.rounds):
            steps = pace.steps(y)
            gradient[sites] = gains.of(sites, y[sites], steps[sites])
            rounds.append(draw(gradient, beta, noise))
            for u in rounds[-1]:
                # `advance` charges people the gains last asked for, and each step lowers the next one's.
                gains.of(np.array([u]), y[[u]], steps[[u]])
                gains.advance(u, y[u], steps[u])
                y[u] += steps[u]
        return rounds, y

    def calibration(
        self, method: "Method", rank: int, monotone: bool = True, largest_gain: float | None = None
    ) -> Calibration:
        """(ε, δ) for T draws. Assumes that a person's gain at each site lies in [0, g], with g = η if exact.

        Their score of a basis then lies in [0, rg], so replacing them moves the scores over a range of 2rg.
        """
        assert self.calibrate is not None
        spread = 2 * max(1, rank) * (1 / method.rounds if largest_gain is None else largest_gain)
        return self.calibrate(Request(method.epsilon, method.delta, method.rounds, spread))

    @cached_property
    def uses(self) -> frozenset[str]:
        return frozenset({"epsilon", "delta", "eta"})  # it has one proof, so no choice of accounting

    def fits(self, monotone: bool, matroid: Matroid) -> bool:
        return super().fits(monotone, matroid) and can_draw(matroid)

    def require_fit(self, monotone: bool, matroid: Matroid) -> None:
        if monotone and not can_draw(matroid):
            raise InputError(
                f"The algorithm {self.name} draws a whole set of sites at once. Under operators or a test of "
                f"your own it must list the sets, and here there are more than {limits.ENUMERATED_BASES:,} "
                "to try. Use pcg, which takes any matroid."
            )
        super().require_fit(monotone, matroid)
