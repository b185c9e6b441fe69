"""The noisy map: survey where people are, estimate the crowd, and search the estimate for sites."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from dpviz.optimize.algorithms.base import Algorithm, Estimate, Instance, Result
from dpviz.optimize.algorithms.local_search import local_search
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.privacy.noise import Noise
from dpviz.privacy.survey.measure import survey

if TYPE_CHECKING:
    from dpviz.optimize.method import Method

_SHARP_SIGNAL = 200  # ε times the people, from which the estimate deserves more than one descent
_EFFORT = 250_000


@dataclass(frozen=True)
class NoisyMap(Algorithm):
    def solve(self, instance: Instance, method: "Method", noise: Noise) -> Result:
        terrain, objective, matroid = instance.terrain, instance.objective, instance.matroid
        assert terrain is not None and isinstance(objective, FacilityLocation)
        # One secret draw serves every count, and those whom no site could serve enter none.
        people = objective.crowd.one_pickup_each(noise) * terrain.within_radius
        # Sites that can serve little of the region are of use only to a dense crowd, so look for one.
        boldness = terrain.share_served(max(1, matroid.rank)) ** -0.25
        found = survey(people, terrain.placed, method.epsilon, noise, boldness)

        expected = terrain.objective_on(found.canvas).reweighted(found.crowd.ravel()[found.canvas.points])
        effort = _EFFORT * (found.people * method.epsilon >= _SHARP_SIGNAL)
        chosen = local_search(expected, matroid, noise.public, effort)
        utility = expected.value([*matroid.given, *chosen]) / expected.total
        return self.result(instance, method, chosen, estimate=Estimate(found.people, utility))
