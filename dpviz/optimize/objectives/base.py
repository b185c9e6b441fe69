"""What the climb needs from an objective."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from dpviz.arrays import Floats, Ints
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

    def sample_counts(self, pace: Pace, rank: int) -> tuple[int | None, int | None]:
        """The samples that its gains use, and those that the paper asks for. Exact gains use none."""
        return None, None
