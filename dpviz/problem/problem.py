"""Pickups and a scenario, joined into an objective and a matroid."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dpviz.arrays import Floats
from dpviz.geo.lattice import Demand
from dpviz.geo.region import Region
from dpviz.jobs import cache
from dpviz.optimize.algorithms.base import TIME_LIMIT, Instance, Result
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.crowd import Expected, Individuals, Regulars
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.optimize.solver import solve_instance
from dpviz.privacy.noise import Noise
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.valuation import Valuation
from dpviz.reading.names import count_columns
from dpviz.scenario.candidates import Candidates, candidates_of
from dpviz.scenario.goal import Lengths, Worth
from dpviz.scenario.record import Scenario
from dpviz.scenario.rules import matroid_of
from dpviz.scenario.site_files import EXPLORATION, site_records
from dpviz.scenario.streets import worth_of


@dataclass(frozen=True)
class Quality:
    """How well some sites serve the people in the region, each person counting once."""

    utility: float  # the mean value, from 0 to 1
    distance: float  # the mean metres to the nearest site, of those who can get to one; or else infinite
    within_reach: float  # the share with a site within reach


@dataclass(frozen=True, eq=False)
class Problem:
    scenario: Scenario
    matroid: Matroid
    valuation: Valuation
    private_map: PrivateMap | None = None  # if that, and no pickup, is what it was built from

    @property
    def method(self) -> Method:
        """What chooses the sites. A private map needs no more noise."""
        own = self.scenario.method
        return replace(own, algorithm="local-search") if self.private_map and own.spec.private else own

    @property
    def counted(self) -> str:
        """What its `people` really are."""
        if self.private_map:
            return self.private_map.counted
        return "people" if self.scenario.reading.person else "pickups"

    @property
    def status(self) -> str:
        """The line that goes with every result."""
        return self.private_map.status_with(self.scenario) if self.private_map else EXPLORATION

    @property
    def candidates(self) -> Candidates:
        return self.valuation.candidates

    @property
    def region(self) -> Region:
        return self.candidates.region

    @property
    def worth(self) -> Worth:
        return self.valuation.worth

    @property
    def lengths(self) -> Lengths:
        return self.worth.lengths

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
        return self.valuation.key, self.scenario.rules, sites.opened, sites.barred

    def with_rank(self, rank: int) -> "Problem":
        scenario = replace(self.scenario, rules=replace(self.scenario.rules, rank=rank))
        return replace(
            self, scenario=scenario, matroid=matroid_of(self.candidates, scenario.rules, scenario.sites)
        )

    def distances(self, sites: tuple[int, ...]) -> Floats:
        """From each of the demand's places to the nearest of these sites."""
        return self.worth.distance.nearest(self.demand.xy, self.candidates.xy[list(sites)])

    def records(self, sites: tuple[int, ...]) -> list[dict[str, Any]]:
        """With the sites' own columns. Under a private map's label, none that may hold true counts."""
        return site_records(
            self.candidates,
            self.scenario,
            sites,
            lambda name: not (self.private_map and count_columns([name])),
        )

    def served(self, sites: tuple[int, ...]) -> list[dict[str, Any]]:
        """The sites' records, each with the people for whom it is the nearest and within reach."""
        records = self.records(sites)
        if not sites:
            return records
        owner = self.worth.distance.closest(
            self.demand.xy, self.candidates.xy[list(sites)], self.lengths.reach
        )
        people = np.bincount(owner + 1, self.weights, len(sites) + 1)[1:]
        return [
            record | {"people_served": round(count)}
            for record, count in zip(records, people.tolist(), strict=True)
        ]

    def quality(self, sites: tuple[int, ...]) -> Quality:
        away = self.distances(sites)
        if (routed := np.isfinite(away)).all():
            distance = float(np.einsum("p,p->", self.weights, away)) / self.people
        else:
            distance = (
                float(np.average(away[routed], weights=self.weights[routed])) if routed.any() else np.inf
            )
        return Quality(
            self.objective.value(sites) / self.people,
            distance,
            float(np.einsum("p,p->", self.weights, away <= self.lengths.reach)) / self.people,
        )


def problem_of(
    scenario: Scenario,
    demand_at: Callable[[Region, float], Demand],
    *,
    key: Hashable = None,
    limited: bool = True,
) -> Problem:
    """`demand_at(region, snap)` gives the pickups. With a `key` that stands for them, values are remembered.

    A release is not `limited`, since a refusal for size would depend on the rows.
    """
    candidates = candidates_of(scenario)
    matroid = matroid_of(candidates, scenario.rules, scenario.sites)
    worth = worth_of(scenario)

    def value() -> Valuation:
        demand = demand_at(candidates.region, worth.lengths.snap)
        if limited:
            worth.require_room(demand.xy, candidates.xy)
        single = Expected if demand.estimated else Individuals
        crowd = single(demand.counts) if demand.visits is None else Regulars(demand.visits)
        return Valuation(
            candidates, worth, demand, worth.objective_at(demand.xy, candidates.xy).with_crowd(crowd)
        )

    return Problem(scenario, matroid, cache.PROBLEMS.get((key, candidates, worth), value) if key else value())


def solve_problem(
    problem: Problem,
    method: Method,
    noise: Noise,
    *,
    people: int | None = None,
    time_limit: float = TIME_LIMIT,
) -> Result:
    """The sites, as positions among the candidates. `people` first redraws the crowd at that size."""
    objective = problem.objective
    if people is not None:
        objective = objective.with_crowd(objective.crowd.resample(people, noise.public))
    return solve_instance(Instance(objective, problem.matroid, problem.valuation, time_limit), method, noise)
