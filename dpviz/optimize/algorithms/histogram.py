"""The noisy histogram: pure ε, after which anything computed from the counts is free.

One twentieth of ε buys a noisy number of people, which sets the size of the cells. The rest buys a
noisy count for every cell. Each person is in one cell, so replacing one moves the counts by 2 in all.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial import KDTree

from dpviz.arrays import Floats, Ints
from dpviz.optimize.algorithms.base import Algorithm, Instance, Result, Terrain
from dpviz.optimize.algorithms.greedy import greedy
from dpviz.optimize.objectives.crowd import Crowd
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.privacy.noise import Noise

if TYPE_CHECKING:
    from dpviz.optimize.method import Method

COUNT_SHARE = 0.05
_FEWEST_CELLS, _MOST_CELLS = 16, 8_192
_LARGEST_SCALE = 1e15  # noise must fit in 64-bit counts


@dataclass(frozen=True, eq=False)
class NoisyHistogram:
    """Private: it may be published, or tuned on, at no further cost."""

    pitch: float
    xy: Floats  # the centres of the cells
    counts: Ints  # some are negative


@dataclass(frozen=True)
class Histogram(Algorithm):
    def solve(self, instance: Instance, method: "Method", noise: Noise) -> Result:
        terrain, objective = instance.terrain, instance.objective
        assert terrain is not None and isinstance(objective, FacilityLocation)
        histogram = noisy_histogram(terrain, objective.crowd, method.epsilon, noise)
        cells = terrain.remembered(("values", histogram.pitch), lambda: terrain.objective_at(histogram.xy))
        # Negative counts stay, since clipping them favours empty areas.
        noisy = cells.reweighted(histogram.counts.astype(np.float64))
        return self.result(instance, method, greedy(noisy, instance.matroid, noise.public))


def noisy_histogram(terrain: Terrain, crowd: Crowd, epsilon: float, noise: Noise) -> NoisyHistogram:
    """Count `crowd`, which stands at the terrain's places."""
    count_scale, cell_scale = 1 / COUNT_SHARE / epsilon, 2 / (1 - COUNT_SHARE) / epsilon
    if count_scale > _LARGEST_SCALE:  # nothing can be learnt at this ε, so read nothing
        xy = terrain.cells(pitch := _pitch(terrain.area, _FEWEST_CELLS))
        return NoisyHistogram(pitch, xy, np.ones(len(xy), np.int64))
    people = float(noise.laplace(np.array([crowd.size]), count_scale)[0])
    xy = terrain.cells(
        pitch := _pitch(terrain.area, min(max(people * epsilon / 8, _FEWEST_CELLS), _MOST_CELLS))
    )
    # The nearest centre, so that a place snapped just outside the region still has exactly one cell.
    home = terrain.remembered(("homes", pitch), lambda: KDTree(xy).query(terrain.places)[1])
    counts = np.bincount(home, crowd.one_pickup_each(noise), len(xy)).astype(np.int64)
    return NoisyHistogram(pitch, xy, noise.laplace(counts, cell_scale))


def _pitch(area: float, count: float) -> float:
    """The side of about `count` cells, from a ladder of sizes so that repeated runs share their grids."""
    return float(2 ** (round(4 * math.log2(math.sqrt(area / count))) / 4))
