"""What a site is worth to a pickup: the objective, the distance and the lengths."""

import math
from dataclasses import dataclass

from dpviz.errors import require_choice, require_number
from dpviz.geo.plane import rounded
from dpviz.geo.region import Region

METRICS = ("l2", "l1")
OBJECTIVES = ("nearest", "doorstep")
WHOLE_REGION = "region"


@dataclass(frozen=True)
class Goal:
    """What a site is worth to a pickup. Lengths are metres, and None takes a default from the region."""

    objective: str = "nearest"
    metric: str = "l2"
    reach: float | str | None = None  # or WHOLE_REGION
    snap: float | None = None  # 0 leaves pickups where they are
    alpha: float = 0.3
    nuisance: float | None = None

    def __post_init__(self) -> None:
        require_choice("objective", self.objective, OBJECTIVES)
        require_choice("metric", self.metric, METRICS)
        if self.reach not in (None, WHOLE_REGION):
            require_number('reach, unless it is "region",', self.reach, at_least=1, at_most=1e8)
        if self.snap not in (None, 0):
            require_number("snap, unless it is 0,", self.snap, at_least=0.001, at_most=1e8)
        if self.nuisance is not None:
            require_number("nuisance", self.nuisance, at_least=1, at_most=1e8)
        require_number("alpha (α)", self.alpha, at_least=0, at_most=1)

    @property
    def monotone(self) -> bool:
        return self.objective == "nearest" or self.alpha == 0


@dataclass(frozen=True)
class Lengths:
    reach: float
    nuisance: float
    snap: float


def default_reach(region: Region) -> float:
    return max(1.0, rounded(math.sqrt(region.area) / 5))


def lengths_of(region: Region, goal: Goal) -> Lengths:
    usual = default_reach(region)
    reach = region.span(goal.metric) if goal.reach == WHOLE_REGION else float(goal.reach or usual)
    nuisance = goal.nuisance or max(1.0, rounded(min(reach, usual) / 5))
    # A thirtieth of the reach leaves greedy's choice as it is. A long reach must not coarsen the map,
    # and a nuisance radius needs a few lattice points across it.
    snap = min(reach / 30, usual / 30, nuisance / 4 if goal.objective == "doorstep" else math.inf)
    return Lengths(reach, nuisance, rounded(snap) if goal.snap is None else goal.snap)
