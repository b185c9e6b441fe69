"""The paper's proxy G: the mean of f over s random sets that are fixed before the climb.

Sample j holds site u while z_ju < y_u. Because the z are never drawn again, each person's picked gains
telescope, which the privacy proofs need.
"""

import functools
from collections.abc import Callable

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError
from dpviz.optimize.objectives.base import Pace

_REMEMBERED_VALUES = 2**24
_ROUNDING_SLACK = 1e-9


class ProxyGains:
    def __init__(
        self,
        values: Callable[[frozenset[int]], Floats],
        *,
        thresholds: Floats,
        given: frozenset[int],
        pace: Pace,
        monotone: bool,
        guarded: bool,
    ) -> None:
        """`values` gives each person's value of a set, in [0, 1]. `thresholds` is z, as sites × samples."""
        people = len(values(given))
        self._values = functools.lru_cache(_REMEMBERED_VALUES // (people + 128))(values)
        self._thresholds, self._pace = thresholds, pace
        self._monotone, self._guarded = monotone, guarded
        # Samples that hold the same sites share one entry of `_sets`.
        self._sets = [given]
        self._set_of_sample = np.zeros(thresholds.shape[1], np.int64)
        # An honest function never runs out: its picked gains sum to at most 1, or 2 in size (Lemma 2).
        self.allowance = np.full(people, 1.0 if monotone else 2.0)
        self._offered: dict[int, Floats] = {}

    def of(self, sites: Ints, y: Floats, steps: Floats) -> Floats:
        self._offered = {
            site: self._bounded(self._personal_gains(site, level, step), site)
            for site, level, step in zip(sites.tolist(), y, steps, strict=True)
        }
        return np.array([gains.sum() for gains in self._offered.values()], np.float64)

    def advance(self, site: int, y: float, step: float) -> None:
        # Charge the very gains that the pick used, even if a function would now answer differently.
        self.allowance -= np.abs(self._offered[site])
        touched = self._touched(site, y, step)
        before, which = np.unique(self._set_of_sample[touched], return_inverse=True)
        self._set_of_sample[touched] = len(self._sets) + which
        self._sets += [self._sets[number] | {site} for number in before]

    def largest_gain(self) -> float:
        """The largest share of the samples that any step can touch, which may be more than η."""
        y, largest = np.zeros(1), 1
        for _ in range(self._pace.rounds):
            step = self._pace.steps(y)
            largest = max(largest, self._touched(slice(None), y[0], step[0]).sum(axis=1).max())
            y = y + step
        return float(largest / self._thresholds.shape[1])

    def _touched(self, site: int | slice, y: float, step: float) -> np.ndarray:
        return (y <= self._thresholds[site]) & (self._thresholds[site] < y + step)

    def _personal_gains(self, site: int, y: float, step: float) -> Floats:
        numbers, repeats = np.unique(self._set_of_sample[self._touched(site, y, step)], return_counts=True)
        gains = np.zeros(len(self.allowance))
        for number, repeat in zip(numbers, repeats, strict=True):
            before = self._sets[number]
            gains += repeat * (self._values(before | {site}) - self._values(before))
        return gains / len(self._set_of_sample)

    def _bounded(self, gains: Floats, site: int) -> Floats:
        if self._guarded:
            return np.clip(gains, 0.0 if self._monotone else -self.allowance, self.allowance)
        if self._monotone and gains.min(initial=0.0) < -_ROUNDING_SLACK:
            raise InputError(
                f"functions[{gains.argmin()}] is declared monotone, but site {site} lowers it. "
                "Correct the function or pass monotone=False."
            )
        return gains
