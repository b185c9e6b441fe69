"""Pickups and a scenario, joined into an objective and a matroid."""

import uuid
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dpviz.arrays import Floats
from dpviz.geo import distances
from dpviz.geo.lattice import Demand, merge_pickups
from dpviz.geo.region import Region
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.objectives.crowd import Individuals, Regulars
from dpviz.optimize.objectives.facility import Doorstep, FacilityLocation
from dpviz.reading import Pickups, Source, open_pickups
from dpviz.scenario.candidates import Candidates, candidates_of
from dpviz.scenario.goal import Goal, Lengths, lengths_of
from dpviz.scenario.record import Scenario
from dpviz.scenario.rules import matroid_of

Progress = Callable[[float], Any]


@dataclass(frozen=True)
class Quality:
    """How well some sites serve the people in the region, each person counting once. Not private."""

    utility: float  # the mean value, from 0 to 1
    distance: float  # the mean, in metres, to the nearest site; infinite with no site
    within_reach: float  # the share with a site within reach


@dataclass(frozen=True, eq=False)
class Valuation:
    """What each candidate is worth to the pickups."""

    demand: Demand
    objective: FacilityLocation
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def nbytes(self) -> int:
        return self.demand.nbytes + self.objective.table.nbytes


@dataclass(frozen=True, eq=False)
class Problem:
    scenario: Scenario
    candidates: Candidates
    lengths: Lengths
    matroid: Matroid
    valuation: Valuation

    @property
    def region(self) -> Region:
        return self.candidates.region

    @property
    def demand(self) -> Demand:
        return self.valuation.demand

    @property
    def objective(self) -> FacilityLocation:
        return self.valuation.objective

    @property
    def people(self) -> int:
        """In the region. Without a person column, each pickup is one."""
        return self.objective.crowd.size

    @property
    def weights(self) -> Floats:
        """The people at each of the demand's places."""
        return self.objective.crowd.weights

    @property
    def key(self) -> Hashable:
        """Equal for problems that give the same results, to cache by. It holds nothing large."""
        sites = self.scenario.sites
        return self.valuation.key, self.scenario.rules, sites.already_open, sites.forbidden

    def with_rank(self, rank: int) -> "Problem":
        scenario = replace(self.scenario, rules=replace(self.scenario.rules, rank=rank))
        return replace(
            self, scenario=scenario, matroid=matroid_of(self.candidates, scenario.rules, scenario.sites)
        )

    def distances(self, sites: tuple[int, ...]) -> Floats:
        """From each of the demand's places to the nearest of these sites."""
        chosen = self.candidates.xy[list(sites)]
        return distances.nearest_distances(self.demand.xy, chosen, self.scenario.goal.metric)

    def quality(self, sites: tuple[int, ...]) -> Quality:
        away = self.distances(sites)
        return Quality(
            self.objective.value(sites) / self.people,
            float(np.einsum("p,p->", self.weights, away)) / self.people,
            float(np.einsum("p,p->", self.weights, away <= self.lengths.reach)) / self.people,
        )


def blind(pickups: Pickups, scenario: Scenario) -> Problem:
    """The problem to release. Nothing in the rows, not even their absence, makes it fail."""
    candidates = candidates_of(scenario)
    region, goal = candidates.region, scenario.goal
    matroid, lengths = matroid_of(candidates, scenario.rules, scenario.sites), lengths_of(region, goal)
    by_person = pickups.options.person is not None
    demand = merge_pickups(pickups.batches(), region, lengths.snap, by_person=by_person, limited=False)
    return Problem(scenario, candidates, lengths, matroid, valuation_of(demand, candidates, goal, lengths))


def objective_at(xy: Floats, candidates: Candidates, goal: Goal, lengths: Lengths) -> FacilityLocation:
    """The scenario's objective for one person at each of these places."""
    values = distances.site_values(xy, candidates.xy, lengths.reach, goal.metric)
    if goal.monotone:
        return FacilityLocation(values)
    nearby = distances.nearby_sites(xy, candidates.xy, lengths.nuisance, goal.metric)
    return Doorstep(values, nearby, alpha=goal.alpha)


def valuation_of(demand: Demand, candidates: Candidates, goal: Goal, lengths: Lengths) -> Valuation:
    crowd = Individuals(demand.counts) if demand.visits is None else Regulars(demand.visits)
    return Valuation(demand, objective_at(demand.xy, candidates, goal, lengths).with_crowd(crowd))


def pickups_of(sources: Source | Sequence[Source], scenario: Scenario, *, infer: bool = True) -> Pickups:
    return open_pickups(sources, scenario.reading, zones=scenario.zones, when=scenario.when, infer=infer)
