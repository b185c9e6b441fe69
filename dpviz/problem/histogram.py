"""The noisy histogram: pure ε, after which anything computed from the counts is free.

One twentieth of ε buys a noisy number of people, which sets the size of the cells. The rest buys a
noisy count for every cell. Each person is in one cell, so replacing one moves the counts by 2 in all.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from dpviz.arrays import Floats, Ints
from dpviz.geo.containment import prepared
from dpviz.geo.lattice import Demand
from dpviz.geo.region import Region
from dpviz.geo.sites import grid_over
from dpviz.jobs.cache import Cache
from dpviz.optimize.objectives.crowd import Crowd
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.privacy.noise import Noise
from dpviz.problem.problem import Problem, objective_at

COUNT_SHARE = 0.05
_FEWEST_CELLS, _MOST_CELLS = 16, 8_192
_LARGEST_SCALE = 1e15  # noise must fit in 64-bit counts
_GRIDS = Cache(2**28)


@dataclass(frozen=True, eq=False)
class NoisyHistogram:
    """Private: it may be published, or tuned on, at no further cost."""

    pitch: float
    xy: Floats  # the centres of the cells, in the region's plane
    counts: Ints  # some are negative


@dataclass(frozen=True, eq=False)
class _Sized:
    objective: FacilityLocation
    nbytes: int


def noisy_histogram(problem: Problem, crowd: Crowd, epsilon: float, noise: Noise) -> NoisyHistogram:
    """Count `crowd`, which stands at the problem's places."""
    count_scale, cell_scale = 1 / COUNT_SHARE / epsilon, 2 / (1 - COUNT_SHARE) / epsilon
    if count_scale > _LARGEST_SCALE:  # nothing can be learnt at this ε, so read nothing
        pitch = _pitch(problem.region, _FEWEST_CELLS)
        xy = cells(problem.region, pitch)
        return NoisyHistogram(pitch, xy, np.ones(len(xy), np.int64))
    people = float(noise.laplace(np.array([crowd.size]), count_scale)[0])
    pitch = _pitch(problem.region, min(max(people * epsilon / 8, _FEWEST_CELLS), _MOST_CELLS))
    xy = cells(problem.region, pitch)
    home = _GRIDS.get((problem.valuation.key, "homes", pitch), lambda: _homes(problem.demand, xy))
    counts = np.bincount(home, crowd.one_pickup_each(noise), len(xy)).astype(np.int64)
    return NoisyHistogram(pitch, xy, noise.laplace(counts, cell_scale))


def objective_on(problem: Problem, histogram: NoisyHistogram, *, clip: bool = False) -> FacilityLocation:
    """The scenario's objective with the noisy counts for people. Clipping at 0 favours empty areas."""

    def build() -> _Sized:
        objective = objective_at(histogram.xy, problem.candidates, problem.scenario.goal, problem.lengths)
        return _Sized(objective, objective.table.nbytes)

    unweighted = _GRIDS.get((problem.valuation.key, "values", histogram.pitch), build).objective
    counts = histogram.counts.clip(min=0) if clip else histogram.counts
    return unweighted.reweighted(counts.astype(np.float64))


@functools.lru_cache(128)
def cells(region: Region, pitch: float) -> Floats:
    """The centres of the cells that meet the region."""
    xy = grid_over(region, pitch)
    squares = shapely.box(*(xy - pitch / 2).T, *(xy + pitch / 2).T)
    return xy[shapely.intersects(prepared(region.flat), squares)]


def _pitch(region: Region, count: float) -> float:
    """The side of about `count` cells, from a ladder of sizes so that repeated runs share their grids."""
    return float(2 ** (round(4 * math.log2(math.sqrt(region.area / count))) / 4))


def _homes(demand: Demand, xy: Floats) -> Ints:
    # The nearest centre, so that a place snapped just outside the region still has exactly one cell.
    return np.asarray(KDTree(xy).query(demand.xy)[1])
