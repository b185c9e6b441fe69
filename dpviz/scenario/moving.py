"""What must go from a scenario when its geography changes."""

from contextlib import suppress
from dataclasses import replace

from dpviz.errors import InputError
from dpviz.scenario import examples
from dpviz.scenario.candidates import spellings
from dpviz.scenario.record import Rules, Scenario


def has_example_outline(scenario: Scenario) -> bool:
    return scenario.region is not None and replace(scenario.region, derived=False) == examples.preset().region


def without_stale_groups(scenario: Scenario) -> Scenario:
    """Drop the example's districts away from its region, and any rule on a column that is gone."""
    example = examples.preset()
    if scenario.districts == example.districts and not has_example_outline(scenario):
        scenario = replace(scenario, districts=None)
    if (
        scenario.streets
        and scenario.streets.name == examples.STREETS_NAME
        and not has_example_outline(scenario)
    ):
        scenario = replace(scenario, streets=None, goal=replace(scenario.goal, travel=None))
    known, rules = spellings(scenario.sites.table, scenario.districts), scenario.rules
    limits = tuple(limit for limit in rules.limits if limit.by.casefold() in known)
    assignment = rules.assignment if rules.assignment and rules.assignment.by.casefold() in known else None
    with suppress(InputError):
        return replace(scenario, rules=Rules(rules.rank, limits, assignment))
    return replace(scenario, rules=example.rules)
