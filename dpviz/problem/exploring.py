"""The problem to explore. Its reading and region may come from the rows, so no release comes here."""

from collections.abc import Hashable
from dataclasses import replace

from dpviz.errors import InputError
from dpviz.geo import distances
from dpviz.geo.lattice import Demand, merge_pickups
from dpviz.geo.region import Region, suggest_region
from dpviz.jobs.cache import Cache
from dpviz.problem.cautions import why_none_inside
from dpviz.problem.problem import Problem, Progress, Valuation, valuation_of
from dpviz.reading import Pickups
from dpviz.scenario.candidates import candidates_of
from dpviz.scenario.goal import lengths_of
from dpviz.scenario.record import Scenario
from dpviz.scenario.rules import matroid_of


def explore(
    pickups: Pickups,
    scenario: Scenario,
    progress: Progress | None = None,
    cache: Cache | None = None,
    key: Hashable = None,
) -> Problem:
    """The problem to explore. It may suggest a region, and refuses pickups that miss the region.

    With a `cache`, the costly steps are remembered under `key`, which must stand for these pickups.
    """
    if scenario.region is None:
        scenario = replace(scenario, region=suggested_region(pickups, progress))
    scenario = replace(scenario, reading=pickups.options)
    candidates = candidates_of(scenario)
    region, goal = candidates.region, scenario.goal
    matroid, lengths = matroid_of(candidates, scenario.rules, scenario.sites), lengths_of(region, goal)
    demand = demand_in(pickups, region, lengths.snap, progress, cache, key)
    if not demand.pickups:
        pickups.require_valid()
        raise InputError(why_none_inside(pickups, region))

    def value() -> Valuation:
        radius = lengths.reach if goal.monotone else max(lengths.reach, lengths.nuisance)
        distances.require_room(demand.xy, candidates.xy, radius, goal.metric)
        return valuation_of(demand, candidates, goal, lengths)

    valuation = (cache or Cache(1)).get((key, "values", candidates, goal), value)
    return Problem(scenario, candidates, lengths, matroid, valuation)


def demand_in(
    pickups: Pickups,
    region: Region,
    snap: float,
    progress: Progress | None = None,
    cache: Cache | None = None,
    key: Hashable = None,
) -> Demand:
    by_person = pickups.options.person is not None
    return (cache or Cache(1)).get(
        (key, "demand", region, snap),
        lambda: merge_pickups(pickups.batches(progress), region, snap, by_person=by_person),
    )


def suggested_region(pickups: Pickups, progress: Progress | None = None) -> Region:
    summary = pickups.summary(progress)
    pickups.require_valid()
    return suggest_region(summary.sample_lat, summary.sample_lon)
