"""A simulated town that is small enough to try every set of sites. Lengths are kilometres."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from dpviz.optimize.matroids import Matroid, PartitionMatroid, UniformMatroid
from dpviz.optimize.objectives.facility import Doorstep, FacilityLocation

PEOPLE, CLUSTERS = 10_000, 6
SIDE = 4  # with a candidate in the middle of each square kilometre
SITES, RANK = SIDE**2, 4
REACH, NUISANCE, ALPHA = 1.5, 0.5, 0.5
_SPREAD, _PITCH = 0.4, 0.125


@dataclass(frozen=True, eq=False)
class Town:
    objective: FacilityLocation
    matroid: Matroid
    optimum: float


@functools.cache
def town(monotone: bool, limit: str) -> Town:
    """The same people and candidates, for each kind of objective. The `limit` is "count" or "matroid"."""
    rng = np.random.default_rng(0)
    centres = rng.uniform(0.5, SIDE - 0.5, (CLUSTERS, 2))
    people = rng.normal(centres[rng.integers(CLUSTERS, size=PEOPLE)], _SPREAD).clip(0, SIDE)
    places, counts = np.unique((people / _PITCH).round() * _PITCH, axis=0, return_counts=True)
    sites = np.array(list(itertools.product(range(SIDE), repeat=2))) + 0.5
    distances = cdist(places, sites)
    values = np.maximum(0, 1 - distances / REACH)
    objective = (
        FacilityLocation(values, counts)
        if monotone
        else Doorstep(values, distances < NUISANCE, counts, alpha=ALPHA)
    )
    quarters = map(tuple, sites > SIDE / 2)
    matroid = UniformMatroid(SITES, RANK) if limit == "count" else PartitionMatroid(quarters, 1)
    sets = (chosen for size in range(RANK + 1) for chosen in itertools.combinations(range(SITES), size))
    return Town(objective, matroid, max(map(objective.value, filter(matroid.allows, sets))))
