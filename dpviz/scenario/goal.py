"""What a site is worth to a pickup: the objective, the distance and the lengths."""

import math
from dataclasses import dataclass

from scipy import sparse

from dpviz import limits
from dpviz.arrays import Floats
from dpviz.errors import require_choice, require_number
from dpviz.geo.distances import DISTANCES, Distance
from dpviz.geo.plane import rounded
from dpviz.geo.region import Region
from dpviz.geo.streets.travel import DIRECTIONS, TRAVELS
from dpviz.optimize.objectives.decay import DECAYS, LINEAR, STEP, Decay
from dpviz.optimize.objectives.facility import Doorstep, FacilityLocation

WHOLE_REGION = "region"
_BYTES_PER_PAIR = 36  # in the values, the solver's two indexes of them, and one run


@dataclass(frozen=True)
class Goal:
    """What a site is worth to a pickup. Lengths are metres, and None takes a default from the region."""

    objective: str = "nearest"
    metric: str = "l2"
    reach: float | str | None = None  # or WHOLE_REGION
    snap: float | None = None  # 0 leaves pickups where they are
    alpha: float = 0.3
    nuisance: float | None = None
    decay: str = "linear"
    travel: str | None = None  # along the scenario's streets, in place of the metric
    direction: str = "to-site"

    def __post_init__(self) -> None:
        require_choice("objective", self.objective, OBJECTIVES)
        require_choice("metric", self.metric, DISTANCES)
        require_choice("decay", self.decay, DECAYS)
        require_choice("direction", self.direction, DIRECTIONS)
        if self.travel is not None:
            require_choice("travel", self.travel, TRAVELS)
        if self.reach not in (None, WHOLE_REGION):
            require_number('reach, unless it is "region",', self.reach, at_least=1, at_most=1e8)
        if self.snap not in (None, 0):
            require_number("snap, unless it is 0,", self.snap, at_least=0.001, at_most=1e8)
        if self.nuisance is not None:
            require_number("nuisance", self.nuisance, at_least=1, at_most=1e8)
        require_number("alpha (α)", self.alpha, at_least=0, at_most=1)


@dataclass(frozen=True)
class Lengths:
    reach: float
    nuisance: float
    snap: float


@dataclass(frozen=True)
class Worth:
    """A goal in a region, with its defaults worked out. This is the nearest site, and others extend it."""

    lengths: Lengths
    distance: Distance
    alpha: float
    decay: Decay

    label = "Nearest site"
    caption = "Their nearest site counts, as far as the reach (monotone, as in the paper)."
    has_nuisance = False

    @property
    def monotone(self) -> bool:
        return True

    @property
    def radius(self) -> float:
        """Beyond it, no site matters to a pickup."""
        return self.lengths.reach

    @property
    def detail(self) -> float:
        """A map of the crowd must show features of this size."""
        return self.lengths.reach

    @property
    def meaning(self) -> str:
        return f"Utility is {self.decay.meaning}."

    def __str__(self) -> str:
        return f"nearest site, {self._reach}"

    @property
    def _reach(self) -> str:
        return f"a reach of {self.lengths.reach:,g} m {self.distance.phrase}" + (
            f", {self.decay.label.lower()}" * (self.decay != LINEAR)
        )

    @property
    def covers(self) -> bool:
        """Whether utility is the share of people covered."""
        return self.decay.covers and self.monotone

    def _values(self, decay: Decay, xy: Floats, sites: Floats, radius: float) -> sparse.csr_array:
        return decay.values(self.distance.within(xy, sites, radius), radius)

    def objective_at(self, xy: Floats, sites: Floats) -> FacilityLocation:
        """For one person at each of these places."""
        return FacilityLocation(self._values(self.decay, xy, sites, self.lengths.reach))

    def require_room(self, xy: Floats, sites: Floats) -> None:
        """Refuse values that would not fit in memory, judging from a sample of the points."""
        if _BYTES_PER_PAIR * len(xy) * len(sites) <= limits.MEMORY_BYTES:
            return
        sample = xy[:: max(1, len(xy) // 200)]
        limits.require_memory(
            _BYTES_PER_PAIR * self.distance.within(sample, sites, self.radius).nnz * len(xy) / len(sample),
            f"The values of {len(sites):,} sites to {len(xy):,} distinct places",
            "Use a coarser snap, a shorter reach or fewer sites.",
        )


class NotOnMyDoorstep(Worth):
    label = "Near, but not on my doorstep"
    caption = "The same, but a site very close by is also a nuisance (non-monotone)."
    has_nuisance = True

    @property
    def monotone(self) -> bool:
        return self.alpha == 0

    @property
    def radius(self) -> float:
        return self.lengths.reach if self.monotone else max(self.lengths.reach, self.lengths.nuisance)

    @property
    def detail(self) -> float:
        return self.lengths.reach if self.monotone else min(self.lengths.reach, 2 * self.lengths.nuisance)

    @property
    def meaning(self) -> str:
        quiet = f"Utility counts quiet too, so choosing no site scores {self.alpha:g}."
        return super().meaning if self.monotone else quiet

    def __str__(self) -> str:
        return f"doorstep, α = {self.alpha:g} within {self.lengths.nuisance:,g} m, {self._reach}"

    def objective_at(self, xy: Floats, sites: Floats) -> FacilityLocation:
        if self.monotone:
            return super().objective_at(xy, sites)
        values = self._values(self.decay, xy, sites, self.lengths.reach)
        return Doorstep(values, self._values(STEP, xy, sites, self.lengths.nuisance), alpha=self.alpha)


OBJECTIVES: dict[str, type[Worth]] = {"nearest": Worth, "doorstep": NotOnMyDoorstep}


def worth_in(region: Region, goal: Goal, streets: Distance | None = None) -> Worth:
    """Every default comes from the region, and never from the data."""
    kind, distance = OBJECTIVES[goal.objective], streets or DISTANCES[goal.metric]
    usual = max(1.0, rounded(math.sqrt(region.area) / 5))
    reach = distance.longest(region.corners) if goal.reach == WHOLE_REGION else float(goal.reach or usual)
    nuisance = goal.nuisance or max(1.0, rounded(min(reach, usual) / 5))
    # A thirtieth of the reach leaves greedy's choice as it is. A long reach must not coarsen the map,
    # and a nuisance radius needs a few lattice points across it.
    snap = min(reach / 30, usual / 30, nuisance / 4 if kind.has_nuisance else math.inf)
    return kind(
        Lengths(reach, nuisance, rounded(snap) if goal.snap is None else goal.snap),
        distance,
        goal.alpha,
        DECAYS[goal.decay],
    )
