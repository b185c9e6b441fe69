"""The small simulated town that most lessons share. Lengths are in kilometres."""

import functools
import itertools
import string
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats, Ints
from dpviz.geo.distances import DISTANCES
from dpviz.optimize.objectives.decay import LINEAR, STEP, Decay
from dpviz.optimize.objectives.facility import Doorstep, FacilityLocation

WIDTH, HEIGHT = 4.5, 4.2
DISTRICTS = ("West", "Centre", "East")  # strips of equal width

# Three neighbourhoods lie around site E, which is the best single site but not one of the best three.
_NEIGHBOURHOODS = (((1.0, 2.5), 100), ((3.5, 2.6), 90), ((2.3, 0.85), 80))
_SCATTERED = 30
_SITES = (
    *((0.55, 3.55), (1.0, 2.45), (0.7, 0.9)),
    *((2.25, 3.45), (2.25, 2.1), (2.3, 0.8)),
    *((3.95, 3.55), (3.5, 2.5), (3.8, 1.0)),
)


@dataclass(frozen=True, eq=False)
class Town:
    homes: Floats
    sites: Floats
    reach: float
    per_home: int = 1  # how many people each dot stands for

    @property
    def people(self) -> int:
        return self.per_home * len(self.homes)

    @property
    def counts(self) -> Ints:
        return np.full(len(self.homes), self.per_home)

    @property
    def districts(self) -> Ints:
        """The district of each site."""
        return (self.sites[:, 0] * len(DISTRICTS) / WIDTH).astype(np.int64)

    @functools.cached_property
    def objective(self) -> FacilityLocation:
        return FacilityLocation(self._values(LINEAR, self.reach), self.counts)

    def doorstep(self, radius: float, alpha: float) -> Doorstep:
        return Doorstep(
            self._values(LINEAR, self.reach), self._values(STEP, radius), self.counts, alpha=alpha
        )

    def alone(self, home: int) -> "Town":
        """The town as one person sees it."""
        return replace(self, homes=self.homes[[home]], per_home=1)

    def _values(self, decay: Decay, reach: float) -> sparse.csr_array:
        return decay.values(DISTANCES["l2"].within(self.homes, self.sites, reach), reach)


@functools.cache
def town(per_home: int = 1) -> Town:
    rng = np.random.default_rng(0)
    homes = [rng.normal(centre, 0.36, (people, 2)) for centre, people in _NEIGHBOURHOODS]
    homes.append(rng.random((_SCATTERED, 2)) * (WIDTH, HEIGHT))
    return Town(np.vstack(homes).clip(0.05, (WIDTH - 0.05, HEIGHT - 0.05)), np.array(_SITES), 2.5, per_home)


def best_of_size(objective: FacilityLocation, count: int) -> tuple[int, ...]:
    """The best set of exactly `count` sites, by trying them all."""
    return max(itertools.combinations(range(objective.size), count), key=objective.value)


def letter(site: int) -> str:
    return string.ascii_uppercase[site]


def letters(sites: Iterable[int]) -> str:
    """Sites by name, as in "A, B and C"."""
    *others, last = map(letter, sorted(sites))
    return f"{', '.join(others)} and {last}" if others else last
