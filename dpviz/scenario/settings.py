"""Change a scenario by flat, named settings. The flags, the Python keywords and the pages all use these."""

import difflib
import functools
import itertools
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from dpviz import warning
from dpviz.errors import AmbiguityError, InputError
from dpviz.geo.districts import Districts
from dpviz.geo.region import Region, region_of_box, region_of_shapes
from dpviz.geo.sites import SiteTable
from dpviz.geo.streets.network import Network
from dpviz.optimize.method import Method
from dpviz.optimize.selection import site_numbers
from dpviz.reading import ReadOptions, Source, TimeFilter
from dpviz.reading.guessing import Shapes, read_shapes, read_sites, read_zones
from dpviz.reading.guessing.shapes import districts_of_shapes
from dpviz.reading.guessing.sites import table_of_rows, zones_by
from dpviz.reading.guessing.streets import read_streets
from dpviz.reading.objects import plain
from dpviz.reading.sameness import same_source
from dpviz.reading.sources import listed_sources, name_of
from dpviz.reading.table import listed
from dpviz.scenario import examples, scenario_file
from dpviz.scenario.candidates import candidates_of
from dpviz.scenario.goal import Goal
from dpviz.scenario.moving import has_example_outline
from dpviz.scenario.record import CLEANLY_TUNED, GEOGRAPHY, THE_PICKUPS, GroupLimit, Rules, Scenario, part_of
from dpviz.scenario.streets import with_network

T = TypeVar("T")

_PARTS: dict[str, Any] = {"method": Method, "goal": Goal, "reading": ReadOptions, "when": TimeFilter}
_UNMARKED: dict[str, Any] = {
    "already_open": (),
    "forbidden": (),
    "open_column": None,
    "forbidden_column": None,
}
_PLACES = {"lat": "pair", "lon": "pair", "point": "point", "zone": "zone"}
_AS_THEY_ARE = (*GEOGRAPHY, "already_open", "forbidden")
NAMES = (
    *(field.name for part in _PARTS.values() for field in fields(part)),
    *("region", "box", "districts", "sites", "spacing", "bands", "already_open", "forbidden"),
    *("open_column", "forbidden_column", "streets", "streets_read"),
    *("zones", "zones_key", "region_read", "districts_read", "sites_read"),
    *("rank", "group_by", "per_group", "seed", "tuned_on"),
)


def changed(scenario: Scenario, **settings: Any) -> Scenario:
    """A copy with these settings. One that is None is left as it is."""
    for name in settings.keys() - set(NAMES):
        close = difflib.get_close_matches(name, NAMES, 1)
        raise InputError(f"There is no setting called {name}." + (f" Try {close[0]}." if close else ""))
    given = {
        name: value if name in _AS_THEY_ARE else plain(value)
        for name, value in settings.items()
        if value is not None
    }
    for first, second in (
        ("region", "box"),
        ("sites", "spacing"),
        ("streets", "metric"),
        ("travel", "metric"),
    ):
        if first in given and second in given:
            raise InputError(f"Give --{first} or --{second}, not both.")

    changes: dict[str, Any] = {"rules": _rules(scenario.rules, given)}
    for name, part in _PARTS.items():
        values = {field.name: given[field.name] for field in fields(part) if field.name in given}
        if name == "reading" and (ways := {_PLACES[key] for key in values if key in _PLACES}):
            values |= {key: None for key, way in _PLACES.items() if way not in ways}
        if name == "goal" and "metric" in values:
            values["travel"] = None
        changes[name] = replace(getattr(scenario, name), **values)
    if "zones" in given:
        changes["zones"] = read_zones(given["zones"], given.get("zones_key"))
    elif "zones_key" in given:
        if not (scenario.zones and scenario.zones.origin):
            raise InputError(
                "zones_key names a column of the file of zones. Give that file too, with --zones."
            )
        changes["zones"] = zones_by(scenario.zones.origin.rows, given["zones_key"])
    if "seed" in given:
        changes["exploring_seed"] = given["seed"]
    revised = after_edit(scenario, _with_geography(_with_streets(scenario, changes, given), given))
    if "direction" in given and not revised.goal.travel:
        raise InputError("A direction matters only along streets. Give --streets too.")
    return replace(revised, tuned_on=given.get("tuned_on", revised.tuned_on))


def after_edit(before: Scenario, after: Scenario) -> Scenario:
    """A mark of clean tuning speaks of the settings that were tuned, and lapses when one of them changes."""
    same = replace(after, reading=before.reading, zones=before.zones, exploring_seed=before.exploring_seed)
    if after.tuned_on == before.tuned_on and before.tuned_on in CLEANLY_TUNED and same != before:
        return replace(after, tuned_on="unstated")
    return after


def with_region(scenario: Scenario, region: Region | None) -> Scenario:
    """A grid's sites are numbered within its region, so their marks do not outlive it."""
    if region == scenario.region:
        return scenario
    sites = scenario.sites if scenario.sites.table else replace(scenario.sites, already_open=(), forbidden=())
    return replace(scenario, region=region, sites=sites)


def with_region_file(scenario: Scenario, source: Source, options: ReadOptions) -> Scenario:
    """A file of several polygons gives the districts too."""
    shapes = _shapes(source, options)
    scenario = with_region(scenario, region_of_shapes(shapes.name, shapes.geometries))
    return (
        replace(scenario, districts=districts_of_shapes(shapes)) if len(shapes.geometries) > 1 else scenario
    )


def with_candidates(scenario: Scenario, table: SiteTable | None, spacing: float | None = None) -> Scenario:
    if (table, spacing) == (scenario.sites.table, scenario.sites.spacing):
        return scenario
    sites = replace(scenario.sites, table=table, spacing=spacing, **_UNMARKED)
    return replace(scenario, sites=sites)


def site_table(source: Source, options: ReadOptions) -> SiteTable:
    rows = read_sites(source, options)
    warning.give(rows.notes)
    return table_of_rows(rows)


def districts_file(source: Source, options: ReadOptions) -> Districts:
    return districts_of_shapes(_shapes(source, options))


def _shapes(source: Source, options: ReadOptions) -> Shapes:
    shapes = read_shapes(source, options)
    warning.give(shapes.notes)
    return shapes


def _with_streets(before: Scenario, changes: dict[str, Any], given: Mapping[str, Any]) -> Scenario:
    scenario = replace(before, **changes)
    if "streets" in given:
        scenario = with_network(scenario, name_of(given["streets"]), _read("streets", given, read_streets))
    return regridded(before, with_example_streets(scenario))


def with_example_streets(scenario: Scenario) -> Scenario:
    """The simulated streets need no file, if the scenario names them or travels in the example's region."""
    named = scenario.streets
    if not scenario.goal.travel or (named and named.network is not None):
        return scenario
    if named.name == examples.STREETS_NAME if named else has_example_outline(scenario):
        return with_network(scenario, examples.STREETS_NAME, _example_network())
    return scenario


@functools.cache
def _example_network() -> Network:
    return read_streets(examples.STREETS)


def regridded(before: Scenario, after: Scenario) -> Scenario:
    """A grid's sites move with the streets, so their marks do not outlive those."""
    old, new = ((one.goal.travel, one.goal.travel and one.streets) for one in (before, after))
    if after.sites.table or old == new or not (after.sites.already_open or after.sites.forbidden):
        return after
    warning.give(["The grid's sites move with the streets, so those marked open or forbidden were unmarked."])
    return replace(after, sites=replace(after.sites, already_open=(), forbidden=()))


def _with_geography(scenario: Scenario, given: Mapping[str, Any]) -> Scenario:
    if "region" in given:
        scenario = _read("region", given, lambda source, options: with_region_file(scenario, source, options))
    if "box" in given:
        edges = _listed(given["box"])
        if len(edges) != 4:
            raise InputError("box must be four numbers: south, west, north and east.")
        scenario = with_region(scenario, region_of_box(*edges))
    if "districts" in given:
        scenario = replace(scenario, districts=_read("districts", given, districts_file))
    if "sites" in given:
        columns = {name: getattr(scenario.sites, name) for name in ("open_column", "forbidden_column")}
        given = {name: column for name, column in columns.items() if column} | dict(given)
        scenario = with_candidates(scenario, _read("sites", given, site_table))
    if "spacing" in given:
        scenario = with_candidates(scenario, None, given["spacing"])
    values: dict[str, Any] = {
        name: _marked(scenario, name, given) for name in ("already_open", "forbidden") if name in given
    }
    values |= {name: given[name] for name in ("bands", "open_column", "forbidden_column") if name in given}
    return replace(scenario, sites=replace(scenario.sites, **values))


def _marked(scenario: Scenario, name: str, given: Mapping[str, Any]) -> tuple[int, ...]:
    marks, table, size = given[name], scenario.sites.table, None
    if table:
        size = len(table.numbers) + table.unreadable
    elif scenario.region:
        size = len(candidates_of(scenario))
    labels = given["sites"].index if isinstance(given.get("sites"), pd.DataFrame) else None
    return tuple(site_numbers(marks if isinstance(marks, Iterable) else [marks], size, name, labels))


def _read(name: str, given: Mapping[str, Any], read: Callable[[Source, ReadOptions], T]) -> T:
    """Read a file other than the pickups, whose options go in a setting of their own."""
    try:
        options = {key: plain(value) for key, value in dict(given.get(f"{name}_read", {})).items()}
    except (TypeError, ValueError):
        raise InputError(
            f"{name}_read must be a dictionary of reading options, such as {{'crs': 'EPSG:27700'}}."
        ) from None
    if unknown := options.keys() - {field.name for field in fields(ReadOptions)}:
        raise InputError(
            f"--{name}-read has no option {min(unknown)}. It takes those of the pickups, such as crs."
        )
    try:
        return read(given[name], ReadOptions(**options))
    except AmbiguityError as error:
        keys = ("lat", "lon") if error.option in ("lat", "lon") else (error.option,)
        hint = "Say which with " + " ".join(f"--{name}-read {key}=VALUE" for key in keys) + "."
        hint += f" Choose from {listed(error.choices)}." * bool(error.choices)
        raise AmbiguityError(error.question, error.option, error.choices, hint) from None


def _rules(rules: Rules, given: Mapping[str, Any]) -> Rules:
    if "group_by" not in given and "per_group" not in given:
        return replace(rules, rank=given.get("rank", rules.rank))
    columns = _listed(given.get("group_by", [limit.by for limit in rules.limits]))
    each = _listed(given.get("per_group", [1] * len(columns)))
    if not columns or len(each) != len(columns):
        raise InputError("Give one --per-group number for each --group-by column.")
    exceptions = {limit.by.casefold(): limit.exceptions for limit in rules.limits}
    limits = tuple(
        GroupLimit(str(column), count, exceptions.get(str(column).casefold(), ()))
        for column, count in zip(columns, each, strict=True)
    )
    # New groups without a rank mean that only the groups limit the choice.
    return Rules(given.get("rank", None if "group_by" in given else rules.rank), limits)


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def scenario_with(path: str | Path | None, settings: dict[str, Any], pickups: object = ()) -> Scenario:
    """Geography that comes from the `pickups` is marked as such."""
    if not isinstance(path, str | Path | None):
        raise InputError("scenario must be the path of a saved scenario.")
    saved = Scenario() if path is None else scenario_file.load(path)
    scenario = changed(saved, **settings)
    if settings.get("districts") is None and scenario.districts is not saved.districts:
        settings = settings | {"districts": settings.get("region")}  # its file gave them too
    for what, source in itertools.product(GEOGRAPHY, listed_sources(pickups)):
        if (given := settings.get(what)) is not None and same_source(given, source):
            member = part_of(scenario, what).name.removesuffix(name_of(given))
            member = member if member.endswith(" in ") else ""
            name = None if isinstance(source, pd.DataFrame) else member + name_of(source)
            # Two members of one archive are two sources, unless they prove to be one once it is open.
            scenario = (
                _renamed(scenario, what, name) if name and member else from_the_pickups(scenario, what, name)
            )
    return scenario


def marking_members(scenario: Scenario, parts: Collection[str]) -> Scenario:
    """Mark what comes from a member of an archive that is among the pickups' `parts`."""
    for what in GEOGRAPHY:
        if (part := part_of(scenario, what)) and " in " in part.name and part.name in parts:
            scenario = from_the_pickups(scenario, what, part.name)
    return scenario


def from_the_pickups(scenario: Scenario, what: str, name: str | None) -> Scenario:
    """Mark a part of the geography by its name, which outlives saving. Nothing that is published takes it."""
    return _renamed(scenario, what, f"{name}, {THE_PICKUPS}" if name else THE_PICKUPS)


def _renamed(scenario: Scenario, what: str, name: str) -> Scenario:
    part = replace(part_of(scenario, what), name=name)
    if what == "sites":
        return replace(scenario, sites=replace(scenario.sites, table=part))
    return replace(scenario, **{what: part})
