"""A private map in place of pickups: what a scenario may then say, and how far to trust the results."""

from collections.abc import Collection
from dataclasses import replace

from dpviz import text, warning
from dpviz.errors import InputError
from dpviz.geo.plane import moved_near
from dpviz.optimize.method import Method
from dpviz.privacy.survey.measure import within_noise
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.problem import Problem, problem_of
from dpviz.problem.public_cautions import nobody_seen
from dpviz.scenario.moving import without_stale_groups
from dpviz.scenario.record import GEOGRAPHY, THE_PICKUPS, Scenario, part_of
from dpviz.scenario.settings import with_example_streets, with_region

STAND_IN = "Curves treat the map's estimate as a crowd. They are a stand-in, for tuning a later release."
_SHORE = 1e-4  # degrees, by which two drawings of one outline may differ
# From each ε times the people: how far an estimated utility was off at most, in `benchmarks.private_maps`.
_ERRORS = ((100_000, 0.02), (3_000, 0.05), (1_000, 0.13))


def problem_on(private: PrivateMap, scenario: Scenario) -> Problem:
    problem = problem_of(suited(scenario, private), private.demand_in, key=private.key)
    return replace(problem, private_map=private)


def adopted(scenario: Scenario, private: PrivateMap, given: Collection[str] = ()) -> Scenario:
    """A saved scenario may repeat what the map was bought with. The settings that were `given` may not."""
    if scenario.when.active and (scenario.when != private.when or set(given) & set(vars(scenario.when))):
        raise InputError(
            f"A private map holds no times, so it takes no time filter. {private.name} counts the pickups "
            f"{private.when}. Leave the filter out, or buy another map with it."
        )
    for name in ("person", "count"):
        column = getattr(scenario.reading, name)
        if column and (column != getattr(private.columns, name) or name in given):
            raise InputError(
                f"A private map has no columns, so it takes no {name} column. {private.name} protects one "
                f"{private.unit}. Leave the column out."
            )
    if scenario.tuned_on != "private":
        return scenario
    warning.give(["The scenario's ε, η and algorithm were tuned on private pickups, so they are left out."])
    return replace(scenario, method=Method(**{k: v for k, v in vars(scenario.method).items() if k in given}))


def suited(scenario: Scenario, private: PrivateMap) -> Scenario:
    """With the map's own unit and times, and without anything that raw pickups may have left in it."""
    for what in GEOGRAPHY:
        if getattr(part_of(scenario, what), "name", "").endswith(THE_PICKUPS):
            raise InputError(
                f"The scenario has its {what} from the pickups. Take the {what} from a public source."
            )
    telling = {(name or "").casefold() for name in (private.columns.person, private.columns.count)} - {"id"}
    for column in scenario.sites.table.columns if scenario.sites.table else ():
        if column.name.casefold() in telling and not column.name.isdigit():
            raise InputError(
                f"The sites have the column “{column.name}” that {private.name} protects, so they may be the "
                "pickups themselves. Take them from a public source, or rename that column."
            )
    region = scenario.region
    if region is None or region.derived:
        scenario = with_region(scenario, private.region)
        scenario = without_stale_groups(scenario) if region else scenario
    elif not covers(private, scenario):
        raise InputError(
            f"The region ({region.name}) goes beyond that of {private.name} ({private.region.name}), and "
            "the map knows nothing of the people there. Choose a region within the map's own, or none."
        )
    return with_example_streets(replace(scenario, reading=private.columns, when=private.when, zones=None))


def covers(private: PrivateMap, scenario: Scenario) -> bool:
    if scenario.region is None or scenario.region.outline == private.region.outline:
        return True
    wanted = moved_near(scenario.region.shape, private.region.plane.lon)
    return bool(private.region.shape.buffer(_SHORE, quad_segs=1).covers(wanted))


def about_accuracy(private: PrivateMap) -> str:
    signal = private.epsilon * private.people
    if error := next((error for least, error in _ERRORS if signal >= least), None):
        return (
            f"Utilities (0 to 1) are estimates. On test cities, maps this sharp were off by up to {error:g}."
        )
    return "Utilities (0 to 1) are rough estimates. On test cities, maps this noisy could be off by 0.2."


def about_detail(problem: Problem, private: PrivateMap) -> str | None:
    if within_noise(private.people, private.epsilon):
        return nobody_seen(private.people, "This map")
    lengths = {"reach": problem.lengths.reach}
    lengths |= {} if problem.worth.monotone else {"nuisance radius": problem.lengths.nuisance}
    name, length = min(lengths.items(), key=lambda pair: pair[1])
    if length >= private.cell_side:
        return None
    return (
        f"The {name} of {text.length(length)} is short beside this map's cells, which are about "
        f"{text.length(private.cell_side)} wide where people are. The sites and their utility are then "
        "partly guesswork. Lengthen it, or buy a map with a larger ε."
    )
