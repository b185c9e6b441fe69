"""What becomes of a scenario's geography when new pickups arrive."""

from contextlib import suppress
from dataclasses import replace

from dpviz.errors import InputError
from dpviz.problem.cautions import MOST_INSIDE, looks_swapped, share_inside
from dpviz.reading.guessing import Pickups
from dpviz.scenario import examples
from dpviz.scenario.candidates import spellings
from dpviz.scenario.record import Rules, Scenario
from dpviz.scenario.settings import with_region


def lent(scenario: Scenario) -> Scenario:
    """For the visitor's own pickups, whose rows decide if the example's outline stays: it is suggested."""
    region = scenario.region
    return (
        replace(scenario, region=replace(region, derived=True))
        if region and has_example_outline(scenario)
        else scenario
    )


def has_example_outline(scenario: Scenario) -> bool:
    return scenario.region is not None and replace(scenario.region, derived=False) == examples.preset().region


def moved_to(scenario: Scenario, pickups: Pickups) -> Scenario:
    """Drop a region that the user never chose, unless it is the example's and suits these pickups."""
    region = scenario.region
    if region is not None and not region.derived:
        return scenario
    suits = region and (share_inside(pickups, region) >= MOST_INSIDE or looks_swapped(pickups, region))
    if suits and has_example_outline(scenario):
        return scenario
    return without_stale_groups(with_region(scenario, None))


def without_stale_groups(scenario: Scenario) -> Scenario:
    """Drop the example's districts away from its region, and any rule on a column that is gone."""
    example = examples.preset()
    if scenario.districts == example.districts and not has_example_outline(scenario):
        scenario = replace(scenario, districts=None)
    known, rules = spellings(scenario.sites.table, scenario.districts), scenario.rules
    limits = tuple(limit for limit in rules.limits if limit.by.casefold() in known)
    assignment = rules.assignment if rules.assignment and rules.assignment.by.casefold() in known else None
    with suppress(InputError):
        return replace(scenario, rules=Rules(rules.rank, limits, assignment))
    return replace(scenario, rules=example.rules)
