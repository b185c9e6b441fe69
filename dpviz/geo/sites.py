"""Candidate sites, from a file or from a grid over the region."""

import math
from dataclasses import dataclass, field

import numpy as np
import shapely
from scipy.spatial import KDTree

from dpviz import limits
from dpviz.arrays import Floats
from dpviz.errors import InputError, LimitError
from dpviz.geo.containment import prepared
from dpviz.geo.plane import near, rounded
from dpviz.geo.region import Region
from dpviz.geo.streets.graph import StreetGraph

_DEFAULT_GRID_SITES = 200
_GRID_POINTS_TRIED = 20_000_000  # over the region's bounding box


@dataclass(frozen=True)
class Column:
    """A text label for each site or district."""

    name: str
    values: tuple[str, ...] = field(repr=False)


@dataclass(frozen=True)
class SiteTable:
    name: str
    numbers: tuple[int, ...] = field(repr=False)  # each site's row in its file, from 0
    names: tuple[str, ...] = field(repr=False)
    lat: tuple[float, ...] = field(repr=False)
    lon: tuple[float, ...] = field(repr=False)
    columns: tuple[Column, ...] = ()
    unreadable: int = 0  # rows of the file with no usable position

    def __post_init__(self) -> None:
        lists = self.numbers, self.names, self.lat, self.lon, *(column.values for column in self.columns)
        if {len(values) for values in lists} != {len(set(self.numbers))}:
            raise InputError("Every site needs its own number, and one name, lat, lon and value per column.")
        if len(self.numbers) > limits.SITES:
            raise LimitError(
                f"{self.name} has {len(self.numbers):,} sites, and the limit is {limits.SITES:,}. Use fewer."
            )
        if not ((np.abs(self.lat) <= 90) & (np.abs(self.lon) <= 180)).all():
            raise InputError("Every site's lat and lon must be degrees of latitude and longitude.")


def default_spacing(region: Region) -> float:
    return rounded(math.sqrt(region.area / _DEFAULT_GRID_SITES))


def grid_sites(region: Region, spacing: float, streets: StreetGraph | None = None) -> SiteTable:
    """The points of a square grid in the region, numbered from the south-west, and moved onto any streets."""
    estimate = region.area / spacing / spacing
    if estimate > limits.SITES:
        raise LimitError(
            f"A spacing of {spacing:g} m gives about {estimate:,.0f} sites, and the limit is "
            f"{limits.SITES:,}. Use at least {1.05 * math.sqrt(region.area / limits.SITES):.0f} m."
        )
    xy = grid_over(region, spacing)
    xy = xy[shapely.intersects_xy(prepared(region.flat), xy[:, 0], xy[:, 1])]
    if not len(xy):
        raise InputError(
            f"No site of a {spacing:g} m grid lies in the region. Try {default_spacing(region):g} m."
        )
    if streets and not len(xy := _on_streets(region, xy, spacing, streets)):
        raise InputError(
            f"No site of a {spacing:g} m grid has a street near it. Use a finer grid, or a smaller region."
        )
    lat, lon = region.plane.to_degrees(xy)
    digits = 7 if streets else 6
    numbers = tuple(range(len(xy)))
    names = tuple(f"Site {number}" for number in numbers)
    return SiteTable(
        "Grid", numbers, names, tuple(lat.round(digits).tolist()), tuple(near(lon, 0).round(digits).tolist())
    )


def _on_streets(region: Region, xy: Floats, spacing: float, streets: StreetGraph) -> Floats:
    """Each point moves to the nearest junction, or else street, within its own square. Or it goes."""
    inside = prepared(region.flat)
    joined = streets.join(xy)
    moved = np.where(joined.leg[:, None] <= spacing / 2, streets.point_of(joined), np.nan)
    if len(junctions := streets.junctions[shapely.intersects_xy(inside, *streets.junctions.T)]):
        away, junction = KDTree(junctions).query(xy)
        moved = np.where(away[:, None] <= spacing / math.sqrt(2), junctions[junction], moved)
    moved = moved[shapely.intersects_xy(inside, *moved.T)]
    return moved[np.sort(np.unique(moved, axis=0, return_index=True)[1])]


def grid_over(region: Region, pitch: float) -> Floats:
    """The centres of the square cells that meet the bounding box of any part of the region."""
    corners = np.floor(shapely.bounds(shapely.get_parts(region.flat)) / pitch).astype(np.int64)
    if (corners[:, 2:] - corners[:, :2] + 1.0).prod(axis=1).sum() > _GRID_POINTS_TRIED:
        raise LimitError(f"The region is too long and thin for a {pitch:g} m grid. Use a wider spacing.")
    cells = [
        np.mgrid[south : north + 1, west : east + 1].reshape(2, -1) for west, south, east, north in corners
    ]
    return (np.unique(np.hstack(cells), axis=1)[::-1].T + 0.5) * pitch


def bands(region: Region, xy: Floats, count: int) -> tuple[str, ...]:
    """A simple split across the region's longer side, with about as many sites in each band."""
    west, south, east, north = region.flat.bounds
    upright = north - south >= east - west
    position = xy[:, int(upright)].round()
    cuts = np.quantile(position, np.arange(1, count) / count, method="lower")
    names = [f"Band {number}" for number in range(1, count + 1)]
    names[0] += " (south)" if upright else " (west)"
    names[-1] += " (north)" if upright else " (east)"
    return tuple(names[band] for band in np.searchsorted(cuts, position))
