"""Nearest-site objectives, whose gains are exact."""

import copy
from collections.abc import Iterable
from typing import Any, Self

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError, require_choice, require_number
from dpviz.optimize.objectives.base import Objective, Pace
from dpviz.optimize.objectives.crowd import Crowd, crowd_of
from dpviz.optimize.objectives.decay import DECAYS
from dpviz.optimize.objectives.swaps import ExactSwaps
from dpviz.optimize.objectives.values import checked_matrix, costs_within, stored_values
from dpviz.optimize.selection import checked_sites
from dpviz.privacy.noise import Noise


class FacilityLocation(Objective):
    """Each person gets the value of their best chosen site. This is monotone.

    `values` is rows × sites in [0, 1], dense or SciPy sparse. A row is one person, unless `counts`
    gives the number of people in each row, or `people` names the person whose pickup each row is.
    A person with several rows gets the mean over them, and all of them are protected together.
    """

    def __init__(self, values: Any, counts: Any = None, *, people: Iterable[Any] | None = None) -> None:
        self.table = stored_values(values)
        self.size = self.table.size
        self.monotone = True
        self.alpha = 0.0
        self._nuisance: sparse.csr_array | None = None
        self.crowd = crowd_of(self.table.rows, counts, people)
        self.weigh(self.crowd.weights)

    @staticmethod
    def from_costs(
        costs: Any, reach: float, counts: Any = None, *, decay: str = "linear"
    ) -> "FacilityLocation":
        """From what it costs each row to use each site, in any unit. Infinity or NaN means no route.

        A site is worth nothing beyond the `reach`, which must not be taken from private data. Within it,
        its value follows the `decay`: "linear", "step" or "exponential".
        """
        reach, shape = require_number("reach", reach, above=0), DECAYS[require_choice("decay", decay, DECAYS)]
        return FacilityLocation(shape.values(costs_within(costs, reach), reach, np.float64), counts)

    def value(self, sites: Iterable[int]) -> float:
        chosen = checked_sites(sites, self.size)
        served = np.einsum("p,p->", self.weights, self.table.best(chosen))
        quiet = self.total - self.annoyed[chosen].sum()
        return float((1 - self.alpha) * served + self.alpha * quiet)

    @property
    def nbytes(self) -> int:
        return self.table.nbytes

    def weigh(self, weights: Floats) -> None:
        self.weights = weights
        self.total = float(weights.sum())
        self.sums = self.table.sums(weights)
        self.annoyed = np.zeros(self.size) if self._nuisance is None else self._nuisance.T @ weights

    def reweighted(self, weights: Floats) -> Self:
        other = copy.copy(self)
        other.weigh(weights)
        return other

    def with_crowd(self, crowd: Crowd) -> Self:
        other = self.reweighted(crowd.weights)
        other.crowd = crowd
        return other

    def subsample(self, probability: float, noise: Noise) -> Self:
        return self.reweighted(self.crowd.subsample(probability, noise))

    def gains(
        self, pace: Pace, rank: int, given: Iterable[int], rng: np.random.Generator, guarded: bool
    ) -> "ExactGains":
        gains = ExactGains(self, pace)
        for site in given:
            gains.advance(site, 0.0, 1.0)
        return gains

    def swaps(self, rank: int, given: Iterable[int]) -> ExactSwaps:
        return ExactSwaps(self, rank, given)


class Doorstep(FacilityLocation):
    """Near, but not on my doorstep. This is not monotone, unless `alpha` is 0.

    `nearby` is rows × sites, and 1 where a site is a nuisance to a row. A row gets 1 − `alpha` times
    its best value, plus `alpha` times the share of its nuisance sites that are not chosen.
    """

    def __init__(
        self,
        values: Any,
        nearby: Any,
        counts: Any = None,
        *,
        alpha: float = 0.5,
        people: Iterable[Any] | None = None,
    ) -> None:
        super().__init__(values, counts, people=people)
        near = sparse.csr_array(checked_matrix("nearby", nearby), dtype=np.float64)
        if near.shape != (self.table.rows, self.size):
            raise InputError(
                f"nearby must have the shape of values, {(self.table.rows, self.size)}, not {near.shape}."
            )
        near.data /= np.repeat(np.maximum(1.0, near.sum(axis=1)), np.diff(near.indptr))
        self._nuisance = near
        self.alpha = require_number("alpha", alpha, at_least=0, at_most=1)
        self.monotone = self.alpha == 0
        self.weigh(self.weights)


class ExactGains:
    """With θ = step / (1 − y), the gain of u is θ · Σ_p w_p H[p, u], less the nuisance that it adds."""

    def __init__(self, objective: FacilityLocation, pace: Pace) -> None:
        self._objective = objective
        self._pace = pace
        self._extra = objective.table.fresh()
        self.sums = objective.sums.copy()

    def of(self, sites: Ints, y: Floats, steps: Floats) -> Floats:
        served = steps / (1 - y) * self.sums[sites]
        alpha = self._objective.alpha
        return (1 - alpha) * served - alpha * steps * self._objective.annoyed[sites] if alpha else served

    def advance(self, site: int, y: float, step: float) -> None:
        theta = min(1.0, step / (1 - y))  # rounding could push a site's last step past 1
        self._objective.table.step(self._extra, self._objective.weights, site, theta, self.sums)

    def largest_gain(self) -> float:
        return 1 / self._pace.rounds
