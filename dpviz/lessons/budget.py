"""Why the budget need not be split: one person's gains over a whole run, and β as the rank grows."""

import functools
from dataclasses import replace

import numpy as np

from dpviz.arrays import Floats
from dpviz.lessons.town import HEIGHT, WIDTH, town
from dpviz.lessons.trace import traced
from dpviz.optimize.matroids import UniformMatroid
from dpviz.optimize.method import Method

# All three take whole steps, so that their β multiply gains of the same size.
SPLIT, SHARED, SUBSAMPLED = ALGORITHMS = ("dpg", "dpg-decomposable", "subsampled-greedy")
RANKS = (1, 2, 3, 5, 10, 20, 50, 100)
EPSILONS = (0.1, 0.3, 1.0, 3.0)
DELTA = 1e-6
_FOLLOWED = 6


def sharpness(algorithm: str, epsilon: float, rank: int) -> float:
    """β times the share of people kept, since subsampling shrinks the gains by that share on average."""
    found = Method(algorithm, epsilon, DELTA).calibration(rank)
    return found.beta * found.keep


def overtakes(epsilon: float) -> int:
    """The first rank at which the shared budget gives sharper picks than the split one."""
    ranks = range(1, RANKS[-1] + 1)
    return next(r for r in ranks if sharpness(SHARED, epsilon, r) > sharpness(SPLIT, epsilon, r))


@functools.cache
def personal_gains() -> Floats:
    """A few people × picks: what each gains from each of greedy's picks, on a fine grid of sites."""
    grid = np.stack(np.meshgrid(np.linspace(0, WIDTH, 15), np.linspace(0, HEIGHT, 14)), axis=-1)
    fine = replace(town(), sites=grid.reshape(-1, 2))
    trace = traced(fine.objective, UniformMatroid(len(fine.sites), RANKS[-1]), Method("greedy"))
    order = [pick.site for pick in trace.picks]
    people = [
        fine.alone(home).objective for home in np.linspace(0, len(fine.homes) - 1, _FOLLOWED, dtype=int)
    ]
    return np.diff([[person.value(order[:count]) for count in range(len(order) + 1)] for person in people])
