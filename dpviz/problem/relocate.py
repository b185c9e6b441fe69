"""What becomes of a scenario's geography when new pickups arrive."""

from dataclasses import replace

from dpviz.problem.cautions import MOST_INSIDE, looks_swapped, share_inside
from dpviz.reading.guessing import Pickups
from dpviz.scenario.moving import has_example_outline, without_stale_groups
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import with_region


def lent(scenario: Scenario) -> Scenario:
    """For the visitor's own pickups, whose rows decide if the example's outline stays: it is suggested."""
    region = scenario.region
    return (
        replace(scenario, region=replace(region, derived=True))
        if region and has_example_outline(scenario)
        else scenario
    )


def moved_to(scenario: Scenario, pickups: Pickups) -> Scenario:
    """Drop a region that the user never chose, unless it is the example's and suits these pickups."""
    region = scenario.region
    if region is not None and not region.derived:
        return scenario
    suits = region and (share_inside(pickups, region) >= MOST_INSIDE or looks_swapped(pickups, region))
    if suits and has_example_outline(scenario):
        return scenario
    return without_stale_groups(with_region(scenario, None))
