"""Where greedy is trapped: the best single site shuts out the only site that a second crowd can use."""

import functools
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats
from dpviz.lessons.trace import traced
from dpviz.optimize.matroids import PartitionMatroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.facility import FacilityLocation

A, B, C = range(3)
VALUES = ((0.9, 1.0, 0.0), (0.0, 0.0, 0.9))  # of each site to each crowd
CROWD = 5_000
OBJECTIVE = FacilityLocation(VALUES, [CROWD, CROWD])
MATROID = PartitionMatroid(["West", "East", "East"], 1)

ALGORITHMS = ("greedy", "dpg-decomposable", "continuous-greedy", "pcg")
ROUNDS = (1, 2, 3, 5, 7, 10)
RUNS = 200


@dataclass(frozen=True)
class Outcome:
    shares: Floats  # how often each site is in the result
    utility: float  # the mean for each person


def outcome(algorithm: str, rounds: int) -> Outcome:
    return _outcome(Method(algorithm, epsilon=1.0, delta=1e-6, eta=1 / rounds).essentials())


def optimum() -> float:
    """The rule leaves only two ways to open two sites."""
    return max(_utility(A, B), _utility(A, C))


@functools.cache
def _outcome(method: Method) -> Outcome:
    seeds = range(RUNS if method.spec.private else 1)
    y = np.mean([traced(OBJECTIVE, MATROID, method, seed).picks[-1].y for seed in seeds], axis=0)
    # Rounding returns A with either B or C, each with probability y, so it need not be sampled.
    return Outcome(y, float(y[B] * _utility(A, B) + y[C] * _utility(A, C)))


def _utility(*sites: int) -> float:
    return OBJECTIVE.value(sites) / (CROWD * len(VALUES))
