"""The problem to explore. Its reading and region may come from the rows, so no release comes here."""

from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from dpviz.errors import InputError, RegionError
from dpviz.geo.lattice import Demand, merge_pickups
from dpviz.geo.region import Region, suggest_region
from dpviz.jobs import cache
from dpviz.jobs.job import Progress
from dpviz.problem.cautions import why_none_inside
from dpviz.problem.on_map import adopted, problem_on
from dpviz.problem.private_map import PrivateMap, map_of
from dpviz.problem.problem import Problem, problem_of
from dpviz.reading import Source
from dpviz.reading.formats.detection import EVERY_MEMBER
from dpviz.reading.formats.geojson import MAP_FORMAT, MapGivenError
from dpviz.reading.guessing import Pickups, open_pickups
from dpviz.reading.sources import listed_sources
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import marking_members


def pickups_of(sources: Source | Sequence[Source], scenario: Scenario) -> Pickups:
    return open_pickups(sources, scenario.reading, zones=scenario.zones, when=scenario.when)


def opened(
    sources: Source | Sequence[Source], scenario: Scenario, given: Collection[str] = ()
) -> tuple[Pickups | PrivateMap, Scenario]:
    """Pickups or a private map, and the scenario for them. `given` names the settings that no file gave."""
    if isinstance(sources, dict) and sources.get("format") == MAP_FORMAT:
        private = map_of(sources)
    else:
        try:
            return pickups_of(sources, scenario), scenario
        except MapGivenError as found:
            if len(listed_sources(sources)) > 1 or scenario.reading.sheet == EVERY_MEMBER:
                raise mixed(found.name) from None
            private = map_of(found.document, found.name)
    return private, adopted(scenario, private, given)


def mixed(name: str) -> InputError:
    return InputError(f"{name} is a private map, which cannot be mixed with other files. Give it alone.")


def explore(
    pickups: Pickups | PrivateMap, scenario: Scenario, progress: Progress | None = None, key: Hashable = None
) -> Problem:
    """It may suggest a region, and refuses pickups that miss the region.

    With a `key`, which must stand for these pickups, the costly steps are remembered.
    """
    if isinstance(pickups, PrivateMap):
        return problem_on(pickups, scenario)

    def demand_at(region: Region, snap: float) -> Demand:
        demand = demand_in(pickups, region, snap, progress, key)
        if not demand.pickups:
            pickups.require_valid()
            raise RegionError(why_none_inside(pickups, region))
        return demand

    scenario = marking_members(scenario, pickups.parts)
    region = scenario.region or suggested_region(pickups, progress)
    return problem_of(replace(scenario, region=region, reading=pickups.options), demand_at, key=key)


def demand_in(
    pickups: Pickups, region: Region, snap: float, progress: Progress | None = None, key: Hashable = None
) -> Demand:
    def merge() -> Demand:
        return merge_pickups(pickups.batches(progress), region, snap, by_person=bool(pickups.options.person))

    return cache.PROBLEMS.get((key, region, snap), merge) if key else merge()


def suggested_region(pickups: Pickups, progress: Progress | None = None) -> Region:
    summary = pickups.summary(progress)
    pickups.require_valid()
    return suggest_region(summary.sample_lat, summary.sample_lon)
