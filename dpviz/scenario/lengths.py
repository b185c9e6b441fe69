"""The lengths of a scenario in metres, with defaults from the region and never from the data."""

import math
from dataclasses import dataclass

from dpviz.geo.plane import rounded
from dpviz.geo.region import Region
from dpviz.scenario.record import WHOLE_REGION, Goal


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
