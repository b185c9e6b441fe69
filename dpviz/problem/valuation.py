"""What each candidate is worth to the pickups, and the plane that they stand on."""

import functools
import math
import uuid
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np
import shapely

from dpviz.arrays import Bools, Floats, Ints
from dpviz.geo.canvases import canvas_over, finest_pitch, near_sites
from dpviz.geo.containment import prepared
from dpviz.geo.lattice import Demand
from dpviz.geo.region import Region
from dpviz.geo.sites import grid_over
from dpviz.jobs import cache
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.privacy.survey.canvas import Canvas
from dpviz.scenario.candidates import Candidates
from dpviz.scenario.goal import Worth

T = TypeVar("T")


_FINE_SIGNAL = 10_000
_MOST_POINTS, _MOST_PAIRS = 500_000, 20_000_000  # of a canvas, and of its points with sites


@dataclass(frozen=True, eq=False)
class Valuation:
    """It is also the `Terrain` of algorithms that need a map."""

    candidates: Candidates
    worth: Worth
    demand: Demand
    objective: FacilityLocation
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def nbytes(self) -> int:
        return self.demand.nbytes + self.objective.nbytes

    @property
    def area(self) -> float:
        return self.candidates.region.area

    @property
    def places(self) -> Floats:
        return self.demand.xy

    @functools.cached_property
    def within_radius(self) -> Bools:
        return self._served(self.places)

    def share_served(self, sites: int) -> float:
        canvas = self._canvas(fine=False)
        return min(1.0, sites * math.pi * (self.worth.lengths.reach / canvas.pitch) ** 2 / len(canvas.points))

    def placed(self, signal: float) -> tuple[Canvas, Ints]:
        canvas = self._canvas(fine=signal >= _FINE_SIGNAL)
        return canvas, self.remembered(("points", canvas.pitch), lambda: canvas.homes(self.places))

    def objective_on(self, canvas: Canvas) -> FacilityLocation:
        def value() -> FacilityLocation:
            # On a canvas that is coarse beside the reach, a point that no site serves stands for its site.
            xy, sites = canvas.xy, self.candidates.xy
            own = np.searchsorted(canvas.points, canvas.homes(sites))
            lost = ~self._served(xy[own])
            xy[own[lost]] = sites[lost]
            return self.objective_at(xy)

        return self.remembered(("canvas values", canvas.pitch), value)

    def cells(self, pitch: float) -> Floats:
        return _cells(self.candidates.region, pitch)

    def objective_at(self, xy: Floats) -> FacilityLocation:
        return self.worth.objective_at(xy, self.candidates.xy)

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        return cache.GRIDS.get((self.key, key), compute)

    def _served(self, xy: Floats) -> Bools:
        return self.worth.distance.closest(xy, self.candidates.xy, self.worth.radius) >= 0

    def _canvas(self, fine: bool) -> Canvas:
        region = self.candidates.region
        pitch = min(self.worth.detail, math.sqrt(region.area) / 5) / (8 if fine else 4)
        served = len(self.candidates) * min(math.pi * self.worth.radius**2, region.area)
        pitch = max(pitch, finest_pitch(region, _MOST_POINTS), math.sqrt(served / _MOST_PAIRS))

        def lay() -> Canvas:
            whole = canvas_over(region, pitch)
            return near_sites(whole, self._served(whole.xy), self.candidates.xy)

        return self.remembered(("canvas", pitch), lay)


@functools.lru_cache(128)
def _cells(region: Region, pitch: float) -> Floats:
    xy = grid_over(region, pitch)
    squares = shapely.box(*(xy - pitch / 2).T, *(xy + pitch / 2).T)
    return xy[shapely.intersects(prepared(region.flat), squares)]
