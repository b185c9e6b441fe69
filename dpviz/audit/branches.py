"""Exact distributions, by running the real code once for every way in which its noise could fall."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.audit.loss import Distribution
from dpviz.privacy.noise import Noise, scores

Path = tuple[int, ...]


class _ScriptedNoise:
    """Follows `path`, then takes the first branch of each fork and notes the others as `untried`."""

    def __init__(self, path: Path, public: np.random.Generator) -> None:
        self.public = public
        self.chance = 1.0
        self.untried: list[Path] = []
        self._path = list(path)
        self._depth = 0

    def pick(self, gains: Floats, beta: float) -> int:
        weights = np.exp(scores(gains, beta))
        return self._fork((weights / weights.sum()).tolist())

    def keep(self, counts: Ints, probability: float) -> Ints:
        return np.array([self._fork(_binomial(count, probability)) for count in counts.tolist()], np.int64)

    def below(self, counts: Ints) -> Ints:
        return np.array([self._fork([1 / count] * count) for count in counts.tolist()], np.int64)

    def laplace(self, counts: Ints, scale: float) -> Ints:
        raise TypeError("Laplace noise has no end of branches. Audit it as the histogram is audited.")

    def _fork(self, chances: Sequence[float]) -> int:
        if self._depth == len(self._path):
            self.untried += [(*self._path, branch) for branch in range(1, len(chances))]
            self._path.append(0)
        branch = self._path[self._depth]
        self._depth += 1
        self.chance *= chances[branch]
        return branch


def distribution(mechanism: Callable[[Noise], Hashable], public_seed: int = 0) -> Distribution:
    """The chance of each outcome. The public choices are fixed, as for an observer who knows them."""
    public = np.random.default_rng(public_seed)
    start = public.bit_generator.state
    chances: dict[Hashable, float] = defaultdict(float)
    paths: list[Path] = [()]
    while paths:
        public.bit_generator.state = start
        noise = _ScriptedNoise(paths.pop(), public)
        outcome = mechanism(noise)
        chances[outcome] += noise.chance
        paths += noise.untried
    return dict(chances)


def _binomial(count: int, chance: float) -> list[float]:
    return [math.comb(count, k) * chance**k * (1 - chance) ** (count - k) for k in range(count + 1)]
