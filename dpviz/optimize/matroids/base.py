"""What the climb and the rounding need from a matroid. All of it follows from the independence test."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError, require_whole
from dpviz.optimize.selection import checked_sites

NOT_A_MATROID = (
    "The independence test does not describe a matroid: every subset of an allowed set must be allowed, "
    "and a smaller allowed set must be able to grow by some site of a larger one."
)

Nesting = list[tuple[Ints, int]]
"""Groups of sites with their capacities. Each comes before any that holds it, and the last holds all."""


class Matroid(ABC):
    """`size` sites, of which at most `rank` can be chosen together."""

    size: int
    rank: int
    given: tuple[int, ...] = ()  # sites in every result, which are never picked
    only_a_count = False  # whether the number of sites is the only limit

    def is_independent(self, sites: Iterable[int]) -> bool:
        """Whether these sites may be chosen together."""
        return self.allows(checked_sites(sites, self.size))

    @abstractmethod
    def allows(self, sites: Sequence[int]) -> bool:
        """The independence test, on distinct and valid site numbers."""

    def options(self, chosen: Sequence[int], among: Ints | None = None) -> Ints:
        """The sites, in order, that can join the independent set `chosen`."""
        sites = range(self.size) if among is None else among.tolist()
        return np.array([u for u in sites if u not in chosen and self.allows([*chosen, u])], np.int64)

    def exchange(self, first: set[int], second: set[int], leaving: int, offered: list[int]) -> int:
        """A site `offered` by the basis `second` that can trade places with `leaving` of `first`."""
        for site in self.options(list(first - {leaving}), np.array(offered)).tolist():
            if self.allows([*(second - {site}), leaving]):
                return int(site)
        raise InputError(NOT_A_MATROID)

    def inequalities(self) -> tuple[sparse.csr_array, Floats] | None:
        """A and b such that the independent sets are the 0/1 points x with A · (x, extra) ≤ b, if known."""
        return None

    def nesting(self) -> Nesting | None:
        """The limits that make up this matroid, if it is known to be laminar."""
        return None


class CustomMatroid(Matroid):
    """Any matroid, given by a test that takes a frozenset of sites and says whether it is allowed."""

    def __init__(self, size: int, independent: Callable[[frozenset[int]], bool]) -> None:
        self.size = require_whole("size", size, at_least=1)
        if not callable(independent):
            raise InputError("independent must be a function from a frozenset of sites to True or False.")
        self._test = independent
        if not self.allows([]):
            raise InputError(NOT_A_MATROID)
        basis: list[int] = []
        for site in range(self.size):
            if self.allows([*basis, site]):
                basis.append(site)
        self.rank = len(basis)

    def allows(self, sites: Sequence[int]) -> bool:
        return bool(self._test(frozenset(sites)))


def checked_capacities(capacities: Mapping[Any, int] | int, labels: Iterable[Any], kind: str) -> list[int]:
    """The capacity of each label, from a mapping or from one number for all."""
    if not isinstance(capacities, Mapping):
        return [require_whole("capacities", capacities) for _ in labels]
    checked = []
    for label in labels:
        if label not in capacities:
            raise InputError(f"capacities has no entry for the {kind} {label!r}. Give every {kind} one.")
        checked.append(require_whole(f"capacities[{label!r}]", capacities[label]))
    return checked


def marked(mask: np.ndarray, among: Ints | None) -> Ints:
    """The sites where `mask` is set, out of `among` or out of all."""
    return mask.nonzero()[0] if among is None else among[mask[among]]
