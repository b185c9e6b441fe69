"""The geography that a release publishes: it must not be the pickups, and holds no more than is used."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from dpviz.errors import InputError, RegionError
from dpviz.geo.region import Region
from dpviz.geo.sites import Column
from dpviz.reading import Source
from dpviz.reading.names import name_column, words
from dpviz.reading.sameness import names_of
from dpviz.reading.sources import name_of
from dpviz.reading.stated import StatedPickups
from dpviz.scenario.candidates import candidates_of
from dpviz.scenario.marks import marking_column
from dpviz.scenario.record import GEOGRAPHY, THE_PICKUPS, Scenario, part_of

# Any table may have these, so sharing one with the pickups is no sign of a copy.
_COMMONPLACE = {"id", "name", "index", "number", "code", "key", "fid", "objectid"}


def require_public_region(scenario: Scenario) -> Region:
    if scenario.region is None or scenario.region.derived:
        start = "A release needs a public region" + (
            ", and this one was suggested from the pickups" if scenario.region else ""
        )
        raise RegionError(
            f"{start}: one taken from the data would give away where people are.",
            "Give a file of polygons (--region) or a box (--box) that you chose without looking at them.",
        )
    return scenario.region


def require_other_source(scenario: Scenario, sources: Sequence[Source], parts: Sequence[str] = ()) -> None:
    """By name alone. `parts` names the members of archives, once those are open."""
    theirs = {*map(_unpacked, set(parts).union(*map(names_of, sources)))} - {name_of(None)}
    members = {name.partition(" in ")[0] for name in theirs}
    for what in GEOGRAPHY:
        if part := part_of(scenario, what):
            name = _unpacked(part.name)
            if (
                (own := name.endswith(THE_PICKUPS))
                or name in theirs | members
                or name.partition(" in ")[0] in theirs
            ):
                raise InputError(
                    f"The {what} and the pickups both come from {part.name}, and a release publishes the "
                    f"{what}. Take the {what} from a public source."
                    + " If it is another file of the same name, rename it." * (not own)
                    + " If the pickups were built on a public table, give its file, or read it afresh."
                    * (name == THE_PICKUPS)
                )


def require_no_persons(scenario: Scenario, pickups: StatedPickups) -> None:
    """Refuse geography with the pickups' person or count column, unless by chance and unpublished."""
    persons = {name.casefold(): what for name, what in pickups.telling_columns.items()}
    kept = trimmed(scenario, pickups.by_zone)
    for what in ("sites", "districts"):
        shown = {column.name for column in getattr(part_of(kept, what), "columns", ())}
        names = [column.name for column in getattr(part_of(scenario, what), "columns", ())]
        shown |= {name_column(names) or ""} if what == "sites" else set()
        for name in names:
            by_chance = what == "districts" or name.isdigit() or "".join(words(name)) in _COMMONPLACE
            if name.casefold() in persons and (name in shown or not by_chance):
                raise InputError(
                    f"The {what} have the {persons[name.casefold()]} column “{name}”, so they may be the "
                    "pickups themselves, and "
                    f"a release publishes the {what}. Take them from a public source. If that column means "
                    "something else there, rename it."
                )


def trimmed(scenario: Scenario, by_zone: bool) -> Scenario:
    """The same problem, without the columns, districts and zones that play no part in it."""
    candidates, table, districts = candidates_of(scenario), scenario.sites.table, scenario.districts
    used = {candidates.column(name) for name in scenario.rules.columns}
    if districts:
        wanted = {column.name for key, column in candidates.district_columns.items() if key in used}
        columns = tuple(_named(districts.columns, wanted))
        districts = replace(districts, columns=columns) if columns else None
    marks = {"open": scenario.sites.open_column, "forbidden": scenario.sites.forbidden_column}
    used |= {marking_column(table, name, mark).name for mark, name in marks.items() if name}
    table = table and replace(table, columns=tuple(_named(table.columns, used)))
    zones, streets = scenario.zones if by_zone else None, scenario.streets if scenario.goal.travel else None
    return replace(
        scenario,
        sites=replace(scenario.sites, table=table),
        districts=districts,
        zones=zones,
        streets=streets,
    )


def _named(columns: Sequence[Column], names: Collection[str]) -> Iterator[Column]:
    return (column for column in columns if column.name in names)


def _unpacked(name: str) -> str:
    return re.sub(r"(?i)\.(gz|bz2|xz)( in |$)", r"\2", name)
