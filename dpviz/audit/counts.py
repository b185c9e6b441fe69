"""Audit the histogram by watching what it hands to the noise, from neighbouring files to sites.

Discrete Laplace noise of scale b on counts that differ by d in all loses exactly d / b. Both files get
the same noisy answers, so whatever else differs between their runs has gone round the noise.
"""

import functools
import itertools
import math
from collections.abc import Iterator

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.audit.loss import ADD_OR_REMOVE, REPLACE, Loss
from dpviz.audit.releases import (
    CORNER,
    FAR_CORNER,
    MIDDLE,
    OUTSIDE,
    SIDE,
    Person,
    Publish,
    Release,
    release_of,
)
from dpviz.optimize.method import Method
from dpviz.releases import record
from dpviz.scenario.record import Rules, Scenario, Sites

_ONE_PICKUP: tuple[Person, ...] = ([CORNER], [FAR_CORNER], [MIDDLE], [OUTSIDE])
_SEVERAL: tuple[Person, ...] = ([CORNER] * 5, [FAR_CORNER, MIDDLE, MIDDLE, OUTSIDE], [OUTSIDE] * 2)
_BASE = Scenario(rules=Rules(rank=2), sites=Sites(spacing=500))


class _Watcher:
    """Notes each question, and answers with counts that do not depend on it."""

    def __init__(self, answer: int, share: float) -> None:
        self.public = np.random.default_rng(0)
        self.asked: list[tuple[Ints, float]] = []
        self._answer, self._share = answer, share

    def below(self, counts: Ints) -> Ints:
        """The draws are independent, so everyone else may be taken to keep the same pickup in both files."""
        return (self._share * counts).astype(np.int64)

    def laplace(self, counts: Ints, scale: float) -> Ints:
        self.asked.append((counts.copy(), scale))
        return self._answer * (1 - np.arange(len(counts)) % 3 // 2) - np.arange(len(counts)) % 2

    def pick(self, gains: Floats, beta: float) -> int:
        raise TypeError("This audit prices Laplace noise alone, and the algorithm made a noisy pick.")

    def keep(self, counts: Ints, probability: float) -> Ints:
        raise TypeError("This audit prices Laplace noise alone, and the algorithm subsampled.")


def audit_counts(method: Method, publish: Publish | None = None) -> Iterator[Loss]:
    """One loss for each pair of neighbouring files. A broken variant brings its own way to `publish`."""
    for case, by_person in ("one pickup each", False), ("several pickups", True):
        for releases in _neighbourhoods(by_person, method):
            for first, second in itertools.combinations(releases, 2):
                loss = max(
                    _loss(publish or record.noisy_results, first, second, answer, share)
                    for answer, share in ((0, 0.0), (2_000, 0.99))  # the coarsest grid, and a finer one
                )
                neighbours = ADD_OR_REMOVE if first is releases[0] else REPLACE
                yield Loss(method, case, "counts", neighbours, loss, 0.0 if loss <= method.epsilon else None)


def _loss(publish: Publish, first: Release, second: Release, answer: int, share: float) -> float:
    ours, theirs = _Watcher(answer, share), _Watcher(answer, share)
    results = publish(first.plan, first.problem, ours), publish(second.plan, second.problem, theirs)
    shapes = [[(len(counts), scale) for counts, scale in watcher.asked] for watcher in (ours, theirs)]
    if results[0] != results[1] or shapes[0] != shapes[1]:
        return math.inf
    asked = zip(ours.asked, theirs.asked, strict=True)
    return float(sum(np.abs(a - b).sum() / scale for (a, scale), (b, _) in asked))


@functools.cache
def _neighbourhoods(by_person: bool, method: Method) -> list[list[Release]]:
    """For nobody, and for some random people: their file, and then each with one more person."""
    crowd = np.random.default_rng(0).uniform(0.004, SIDE - 0.004, (8, 3 if by_person else 1, 2)).tolist()
    joining = _SEVERAL if by_person else _ONE_PICKUP
    return [
        [release_of([person, *others], by_person, method, _BASE) for person in ([], *joining)]
        for others in (crowd[:0], crowd)
    ]
