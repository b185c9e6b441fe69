"""The sites that serve the region, with the groups that they belong to. All of it is public."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from dpviz.arrays import Floats
from dpviz.errors import InputError
from dpviz.geo.districts import Districts, areas_around, labels_at, merged_by_label
from dpviz.geo.region import Region
from dpviz.geo.sites import Column, SiteTable, bands, default_spacing, grid_sites
from dpviz.geo.streets.graph import StreetGraph
from dpviz.scenario.goal import worth_in
from dpviz.scenario.record import Scenario, Sites
from dpviz.scenario.streets import graph_of

BAND = "band"


@dataclass(frozen=True, eq=False)
class Candidates:
    """The solver knows a site by its position here. People know it by its number."""

    region: Region
    districts: Districts | None
    numbers: tuple[int, ...]
    names: tuple[str, ...]
    lat: Floats
    lon: Floats
    xy: Floats
    groups: dict[str, tuple[str, ...]]  # each column that sites can be grouped by
    district_columns: dict[str, Column]  # those of the groups that come from the districts
    spellings: dict[str, str]
    outside: int  # sites of the file that lie outside the region

    def __len__(self) -> int:
        return len(self.numbers)

    def has(self, name: str) -> bool:
        return name in self.groups or name.strip().casefold() in self.spellings

    @functools.cached_property
    def useful_columns(self) -> list[str]:
        """Those that neither lump all sites together nor name each alone. The best to divide by is first."""
        count = {name: len(set(labels)) for name, labels in self.groups.items()}
        most = max(4, 0.7 * len(self))
        useful = [n for n in count if count[n] > 1 and (count[n] <= most or n in self.district_columns)]
        # Districts have outlines, and a column with a site or two in each group is better as a last resort.
        useful.sort(key=lambda n: (n not in self.district_columns, n != BAND and count[n] > len(self) / 2))
        return useful or [BAND]

    def column(self, name: str) -> str:
        """The column that a user means, in any letter case."""
        if not self.has(name):
            raise InputError(
                f"The sites have no column {name!r} to group by. Choose one of {', '.join(self.groups)}, "
                "or give districts."
            )
        return name if name in self.groups else self.spellings[name.strip().casefold()]

    def labels(self, name: str) -> tuple[str, ...]:
        return self.groups[self.column(name)]

    def positions(self, numbers: Sequence[int], what: str) -> list[int]:
        known = {number: position for position, number in enumerate(self.numbers)}
        if missing := [number for number in numbers if number not in known]:
            raise InputError(
                f"Site {missing[0]} is marked {what}, but the region has no such site. Unmark it."
            )
        return [known[number] for number in numbers]


def candidates_of(scenario: Scenario) -> Candidates:
    if scenario.region is None:
        raise InputError("There is no region yet. Give a file of polygons or a box.")
    sites = scenario.sites
    # An open site just outside the region still serves the people inside it.
    radius = worth_in(scenario.region, scenario.goal).radius
    outsiders = (
        _just_outside(scenario.region, sites.table, sites.opened, radius)
        if sites.table and sites.opened
        else ()
    )
    unmarked, graph = (
        Sites(sites.table, sites.spacing, sites.bands),
        None if sites.table else graph_of(scenario),
    )
    return _candidates(scenario.region, unmarked, scenario.districts, graph, outsiders)


@functools.lru_cache(32)
def _just_outside(
    region: Region, table: SiteTable, numbers: tuple[int, ...], radius: float
) -> tuple[int, ...]:
    rows = np.flatnonzero(np.isin(table.numbers, numbers))
    lat, lon = np.array(table.lat)[rows], np.array(table.lon)[rows]
    near = shapely.distance(region.flat, shapely.points(region.plane.to_metres(lat, lon))) <= radius
    return tuple(rows[near & ~region.contains(lat, lon)].tolist())


def spellings(table: SiteTable | None, districts: Districts | None) -> dict[str, str]:
    """Each way to call a column that sites can be grouped by, in lower case, with its name."""
    theirs = _district_columns(table, districts)
    names = [*(column.name for column in (table.columns if table else ())), *theirs, BAND]
    prefixed = {f"districts.{column.name}": name for name, column in theirs.items()}
    return {way.casefold(): name for way, name in ({name: name for name in names} | prefixed).items()}


def _district_columns(table: SiteTable | None, districts: Districts | None) -> dict[str, Column]:
    taken = {column.name.casefold() for column in (table.columns if table else ())}
    columns = districts.columns if districts else ()
    return {"districts." * (column.name.casefold() in taken) + column.name: column for column in columns}


@functools.lru_cache(32)
def group_areas(candidates: Candidates, name: str) -> dict[str, shapely.Geometry]:
    """The part of the region, in metres, that each group of a column covers."""
    region, districts, column = candidates.region, candidates.districts, candidates.column(name)
    if districts and column in candidates.district_columns:
        return merged_by_label(region, districts.flat(region), candidates.district_columns[column].values)
    return areas_around(region, candidates.xy, candidates.groups[column])


@functools.lru_cache(16)
def _candidates(
    region: Region,
    sites: Sites,
    districts: Districts | None,
    graph: StreetGraph | None,
    outsiders: tuple[int, ...],
) -> Candidates:
    table = sites.table or grid_sites(region, sites.spacing or default_spacing(region), graph)
    lat, lon = np.array(table.lat), np.array(table.lon)
    inside = np.flatnonzero(region.contains(lat, lon)) if sites.table else np.arange(len(lat))
    if not len(inside):
        swapped = " Its latitudes and longitudes look swapped." if region.contains(lon, lat).any() else ""
        raise InputError(
            f"No site of {table.name} lies in the region ({region.name}).{swapped} "
            "Choose a region that holds the sites, or use a grid."
        )
    inside = np.union1d(inside, np.array(outsiders, np.int64))
    xy = region.plane.to_metres(lat[inside], lon[inside])
    groups = {
        column.name: tuple(column.values[row] or "(blank)" for row in inside) for column in table.columns
    }
    district_columns = {}
    if districts:
        found = districts.locate(region, xy)
        for name, column in _district_columns(sites.table, districts).items():
            groups[name], district_columns[name] = labels_at(column, found), column
    groups.setdefault(BAND, bands(region, xy, sites.bands))
    return Candidates(
        region,
        districts,
        tuple(table.numbers[row] for row in inside),
        tuple(table.names[row] for row in inside),
        lat[inside],
        lon[inside],
        xy,
        groups,
        district_columns,
        spellings(sites.table, districts),
        outside=len(lat) - len(inside),
    )
