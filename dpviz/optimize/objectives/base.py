"""What the climb needs from an objective."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from dpviz.arrays import Bools, Floats, Ints
from dpviz.privacy.noise import Noise


@dataclass(frozen=True)
class Pace:
    """How a climb moves: T rounds with a step of η = 1/T, or of η(1 − y) when it is measured."""

    rounds: int = 1
    measured: bool = False

    def steps(self, y: Floats) -> Floats:
        return (1 - y) / self.rounds if self.measured else np.full(len(y), 1 / self.rounds)


class Gains(Protocol):
    """The gains of one climb, in units of one person's whole range."""

    def of(self, sites: Ints, y: Floats, steps: Floats) -> Floats:
        """F(y + step · 1_u) − F(y) for each of `sites`, whose own coordinates are `y`."""

    def advance(self, site: int, y: float, step: float) -> None:
        """Take the step on one of the sites that `of` was last asked about."""

    def largest_gain(self) -> float:
        """A bound on the size of one person's gain at any pick. It does not depend on the people."""


class Swaps(Protocol):
    """What each move of a local search would change, starting from the given sites alone."""

    scale: float  # of the objective's values
    work: int  # done so far, in entries of a table read, so that a search can stop without a clock

    def toggle(self, site: int) -> float:
        """Open the site, or close it. Returns the change in value."""

    def prices(self, site: int | None) -> tuple[float, Floats]:
        """The change from closing `site`, and from also opening each closed site. None closes none."""

    def ceilings(self, chosen: Ints, among: Bools) -> Floats:
        """For each chosen site, a bound on its prices, if only the sites `among` may open."""


class Objective(ABC):
    """A sum over people of submodular functions on sets of sites."""

    size: int
    monotone: bool

    @abstractmethod
    def value(self, sites: Iterable[int]) -> float:
        """The sum over people. It reads the raw data, so it is not private."""

    @abstractmethod
    def gains(
        self, pace: Pace, rank: int, given: Iterable[int], rng: np.random.Generator, guarded: bool
    ) -> Gains:
        """Start a climb from the `given` sites. When `guarded`, nothing in the data may raise."""

    @abstractmethod
    def subsample(self, probability: float, noise: Noise) -> Self:
        """The same objective over the people who remain when each is kept independently."""

    def swaps(self, rank: int, given: Iterable[int]) -> Swaps:
        return PlainSwaps(self, given)

    def sample_counts(self, pace: Pace, rank: int) -> tuple[int | None, int | None]:
        """The samples that its gains use, and those that the paper asks for. Exact gains use none."""
        return None, None


class PlainSwaps:
    """Prices from the objective's values alone, which suits any objective and few sites."""

    _WORK_PER_VALUE = 100_000

    def __init__(self, objective: Objective, given: Iterable[int]) -> None:
        self._size, self._open = objective.size, frozenset(given)
        self._value = functools.lru_cache(2**16)(objective.value)
        self.scale = max(abs(self._value(self._open | {u})) for u in range(self._size))
        self.work = 0

    def toggle(self, site: int) -> float:
        before, self._open = self._open, self._open ^ {site}
        return self._value(self._open) - self._value(before)

    def prices(self, site: int | None) -> tuple[float, Floats]:
        now, rest = self._value(self._open), frozenset(u for u in self._open if u != site)
        self.work += self._WORK_PER_VALUE * self._size
        return self._value(rest) - now, np.array([self._value(rest | {u}) for u in range(self._size)]) - now

    def ceilings(self, chosen: Ints, among: Bools) -> Floats:
        return np.full(len(chosen), np.inf)
