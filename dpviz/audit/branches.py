"""Exact distributions, by running the real code once for every way in which its noise could fall."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.privacy.noise import Noise, scores

Path = tuple[int, ...]
Asked = list[tuple[Ints, float]]


@dataclass(frozen=True)
class Script:
    """Stands in for the draws that have too many branches. Neighbours get the same."""

    count: int = 0  # about what Laplace noise answers, whatever it was asked
    pickup: float = 0.0  # how far down their pickups everyone stands; any second draw goes to the other end
    public_seed: int = 0


@dataclass(frozen=True, eq=False)
class Branch:
    outcome: Hashable
    chance: float
    asked: Asked  # the counts that went into Laplace noise, with its scale


class _ScriptedNoise:
    """Follows `path`, then takes the first branch of each fork and notes the others as `untried`."""

    def __init__(self, path: Path, public: np.random.Generator, script: Script) -> None:
        self.public = public
        self.chance = 1.0
        self.untried: list[Path] = []
        self.asked: Asked = []
        self._path, self._script = list(path), script
        self._depth, self._pickup = 0, script.pickup

    def pick(self, gains: Floats, beta: float) -> int:
        weights = np.exp(scores(gains, beta))
        return self._fork((weights / weights.sum()).tolist())

    def keep(self, counts: Ints, probability: float) -> Ints:
        return np.array([self._fork(_binomial(count, probability)) for count in counts.tolist()], np.int64)

    def below(self, counts: Ints) -> Ints:
        """The draws are independent, so everyone else may be taken to keep the same pickup in both inputs."""
        self._pickup, share = 0.99 - self._pickup, self._pickup
        return (share * counts).astype(np.int64)

    def laplace(self, counts: Ints, scale: float) -> Ints:
        self.asked.append((counts.copy(), scale))
        return self._script.count * (1 - np.arange(len(counts)) % 3 // 2) - np.arange(len(counts)) % 2

    def _fork(self, chances: Sequence[float]) -> int:
        if self._depth == len(self._path):
            self.untried += [(*self._path, branch) for branch in range(1, len(chances))]
            self._path.append(0)
        branch = self._path[self._depth]
        self._depth += 1
        self.chance *= chances[branch]
        return branch


def branches(mechanism: Callable[[Noise], Hashable], script: Script) -> list[Branch]:
    """Every way that a run can go. The public choices are fixed, as for an observer who knows them."""
    public = np.random.default_rng(script.public_seed)
    start = public.bit_generator.state
    found: list[Branch] = []
    paths: list[Path] = [()]
    while paths:
        public.bit_generator.state = start
        noise = _ScriptedNoise(paths.pop(), public, script)
        outcome = mechanism(noise), tuple((len(counts), scale) for counts, scale in noise.asked)
        found.append(Branch(outcome if noise.asked else outcome[0], noise.chance, noise.asked))
        paths += noise.untried
    return found


def distribution(run: Sequence[Branch]) -> dict[Hashable, float]:
    chances: dict[Hashable, float] = defaultdict(float)
    for branch in run:
        chances[branch.outcome] += branch.chance
    return dict(chances)


def _binomial(count: int, chance: float) -> list[float]:
    return [math.comb(count, k) * chance**k * (1 - chance) ** (count - k) for k in range(count + 1)]
