"""Who is behind each row. Every person has a total weight of 1, which is what bounds their effect."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError
from dpviz.privacy.noise import Noise


class Individuals:
    """Each row stands for a count of people with one pickup each."""

    def __init__(self, counts: Ints) -> None:
        self._counts = counts
        self.size = int(counts.sum())
        self.weights: Floats = counts.astype(np.float64)

    def subsample(self, probability: float, noise: Noise) -> Floats:
        """The rows' weights once each person is kept independently."""
        return noise.keep(self._counts, probability).astype(np.float64)

    def one_pickup_each(self, noise: Noise) -> Ints:
        return self._counts

    def resample(self, people: int, rng: np.random.Generator) -> "Individuals":
        """A crowd of another size, drawn from this one with replacement."""
        return Individuals(rng.multinomial(people, self.weights / self.size))


class Regulars:
    """People with several pickups. A person's function is the mean over their pickups."""

    def __init__(self, visits: sparse.csr_array, copies: Ints | None = None) -> None:
        """`visits` counts each person's pickups in each row, and has no person without one."""
        self.visits = visits
        self._copies = np.ones(visits.shape[0], np.int64) if copies is None else copies
        self._pickups = visits.sum(axis=1)
        self.size = int(self._copies.sum())
        self.weights = self.weigh(self._copies)

    def subsample(self, probability: float, noise: Noise) -> Floats:
        """The rows' weights once each person is kept or dropped whole."""
        return self.weigh(noise.keep(self._copies, probability))

    def one_pickup_each(self, noise: Noise) -> Ints:
        """How many people each row holds when everyone keeps one of their pickups at random."""
        before = np.cumsum(self._pickups) - self._pickups
        drawn = np.repeat(before, self._copies) + noise.below(np.repeat(self._pickups, self._copies))
        entries = np.searchsorted(np.cumsum(self.visits.data), drawn, side="right")
        return np.bincount(self.visits.indices[entries], minlength=self.visits.shape[1])

    def resample(self, people: int, rng: np.random.Generator) -> "Regulars":
        """A crowd of another size, drawn from this one with replacement."""
        return Regulars(self.visits, rng.multinomial(people, self._copies / self.size))

    def weigh(self, present: Ints) -> Floats:
        return self.visits.T @ (present / self._pickups)


class Expected(Individuals):
    """An estimate of the people in each row, in fractions. An algorithm with noise gets one draw from it."""

    def __init__(self, weights: Floats) -> None:
        super().__init__(np.random.default_rng(0).multinomial(round(weights.sum()), weights / weights.sum()))
        self.weights = weights


Crowd = Individuals | Regulars


def crowd_of(rows: int, counts: Any, people: Iterable[Any] | None) -> Crowd:
    """Check the `counts` or `people` that a caller gave for `rows` rows."""
    if people is None:
        return Individuals(np.ones(rows, np.int64) if counts is None else _checked_counts(rows, counts))
    if counts is not None:
        raise InputError("Give counts or people, not both: a row is either several people or one pickup.")
    numbers: dict[Any, int] = {}
    try:
        labels = list(people)
        if len(labels) != rows or any(label is None or label != label for label in labels):
            raise TypeError
        owners = np.array([numbers.setdefault(label, len(numbers)) for label in labels], np.int64)
    except (TypeError, ValueError):
        raise InputError(f"people must name the person of each of the {rows:,} rows.") from None
    entries = np.ones(rows, np.int64), (owners, np.arange(rows))
    return Regulars(sparse.csr_array(entries, shape=(len(numbers), rows)))


def _checked_counts(rows: int, counts: Any) -> Ints:
    try:
        numbers = np.asarray(counts, np.float64)
    except (TypeError, ValueError):
        raise InputError("counts must be a list of whole numbers.") from None
    if numbers.shape != (rows,):
        raise InputError(f"counts must hold one number for each of the {rows:,} rows, not {numbers.shape}.")
    if not ((numbers >= 0) & (numbers == np.floor(numbers))).all() or numbers.sum() > 2**53:
        raise InputError("counts must be whole numbers of people: not negative, fractional, NaN or infinite.")
    return numbers.astype(np.int64)
