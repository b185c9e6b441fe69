"""From the rounds of a climb to one set of sites. Nothing here reads private data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError
from dpviz.optimize.matroids.base import NOT_A_MATROID, Matroid


@dataclass(frozen=True)
class Swap:
    """One swap, for a lesson to replay. The two sets are as they stand after it."""

    round: int  # the round being merged into those before it
    kept: int
    dropped: int
    merged: frozenset[int]
    incoming: frozenset[int]


def swap_round(
    bases: Sequence[Sequence[int]],
    matroid: Matroid,
    rng: np.random.Generator,
    watch: Callable[[Swap], None] | None = None,
) -> set[int]:
    """Merge bases into one that holds each site with probability equal to its share of them.

    This is swap rounding (Chekuri, Vondrák and Zenklusen 2010). It loses no value in expectation.
    """
    if any(len(basis) != matroid.rank for basis in bases):
        raise InputError(NOT_A_MATROID)
    # Any order of swaps is valid. A random one keeps the result from depending on how sites are numbered.
    priority = rng.random(matroid.size).item
    merged = set(bases[0])
    for k in range(1, len(bases)):
        incoming = set(bases[k])
        while merged != incoming:
            ours = min(merged - incoming, key=priority)
            theirs = matroid.exchange(merged, incoming, ours, sorted(incoming - merged, key=priority))
            if rng.random() < k / (k + 1):
                changed, kept, dropped = incoming, ours, theirs
            else:
                changed, kept, dropped = merged, theirs, ours
            changed.remove(dropped)
            changed.add(kept)
            if watch:
                watch(Swap(k, kept, dropped, frozenset(merged), frozenset(incoming)))
    return merged


def thinned_round(
    rounds: Sequence[Sequence[int]],
    y: Floats,
    matroid: Matroid,
    rng: np.random.Generator,
    watch: Callable[[Swap], None] | None = None,
) -> set[int]:
    """Round a measured climb, so that each site u is in the result with probability y_u."""
    size = matroid.size
    bases = [[*picked, *range(size, size + matroid.rank - len(picked))] for picked in rounds]
    merged = swap_round(bases, WithSkips(matroid), rng, watch)
    share = np.bincount(np.concatenate(bases).astype(np.int64), minlength=size) / len(rounds)
    return {u for u in sorted(merged) if u < size and rng.random() * share[u] < y[u]}


class WithSkips(Matroid):
    """A matroid with r free dummies added and cut back to rank r, so that a round with skips is a basis."""

    def __init__(self, matroid: Matroid) -> None:
        self._real = matroid
        self.size, self.rank = matroid.size + matroid.rank, matroid.rank

    def allows(self, sites: Sequence[int]) -> bool:
        return len(sites) <= self.rank and self._real.allows([u for u in sites if u < self._real.size])

    def options(self, chosen: Sequence[int], among: Ints | None = None) -> Ints:
        among = np.arange(self.size) if among is None else among
        if len(chosen) >= self.rank:
            return among[:0]
        first_dummy = self._real.size
        real = self._real.options([u for u in chosen if u < first_dummy], among[among < first_dummy])
        dummies = [u for u in among[among >= first_dummy].tolist() if u not in chosen]
        return np.append(real, np.array(dummies, np.int64))
