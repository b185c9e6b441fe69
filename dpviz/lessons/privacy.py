"""Why privacy? Two villages that differ only in where person X is, and what the chosen site tells."""

import functools
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats
from dpviz.lessons.town import WIDTH, Town
from dpviz.lessons.trace import chances, traced
from dpviz.optimize.matroids import UniformMatroid
from dpviz.optimize.method import Method

PLACES = {"home": (0.55, 3.1), "clinic": (WIDTH - 0.55, 3.1)}
EPSILONS = (10.0, 3.0, 1.0, 0.3, 0.1)
DELTA = 0.01  # far more than a real release should allow, so that it can be seen

_SITES = ((1.0, 2.5), (WIDTH / 2, 0.8), (WIDTH - 1.0, 2.5))
_WEST = ((0.4, 2.3), (1.55, 2.9), (1.6, 2.15), (0.45, 1.75), (1.25, 3.2), (1.65, 0.9), (1.9, 1.3))


@dataclass(frozen=True)
class Leak:
    method: Method
    outputs: dict[str, Floats]  # for each of Person X's places, the exact probability of each site

    @property
    def guess(self) -> float:
        """How often the best guess at X's place is right, from even odds and knowing everyone else."""
        return float(np.maximum(*self.outputs.values()).sum() / 2)


@functools.cache
def village(place: str) -> Town:
    """Person X is the last person. The others mirror each other, so that X breaks a tie."""
    east = [(WIDTH - x, y) for x, y in _WEST]
    return Town(np.array([*_WEST, *east, PLACES[place]]), np.array(_SITES), reach=2.5)


def leak(epsilon: float | None) -> Leak:
    """The choice of one site: by plain greedy if `epsilon` is None, and otherwise by one private pick."""
    method = Method("greedy") if epsilon is None else Method("dpg", epsilon, DELTA)
    outputs = {}
    for place in PLACES:
        (pick,) = traced(village(place).objective, UniformMatroid(len(_SITES), 1), method).picks
        outputs[place] = chances(pick, method, rank=1)
    return Leak(method, outputs)
