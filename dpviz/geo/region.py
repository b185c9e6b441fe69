"""The region: the public area whose pickups count. The projection and all defaults come from it."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from dpviz import limits
from dpviz.arrays import Bools, Floats
from dpviz.errors import InputError, LimitError, require_number
from dpviz.geo.containment import Containment
from dpviz.geo.plane import Plane, middle_longitude, moved_near, near

_CLUSTER_SHARE, _CLUSTER_DEGREES, _FURTHEST_CLUSTER = 0.003, 0.02, 0.7  # about 2 km wide, and 80 km away
_SLIVER = 1e-5  # a hole below this share of the area is a gap between neighbouring polygons


@dataclass(frozen=True)
class Region:
    name: str
    outline: str = field(repr=False)  # WKT in degrees; longitudes run on past ±180 where they must
    derived: bool = False  # suggested from the pickups, and so not public

    def __post_init__(self) -> None:
        west, south, east, north = self.shape.bounds
        if not (-90 <= south < north <= 90 and -540 <= west < east <= 540):
            raise InputError("The region's coordinates are not degrees of longitude and latitude.")
        widest = math.cos(math.radians(0 if south < 0 < north else min(abs(south), abs(north))))
        span = 111_000 * max(north - south, (east - west) * widest)
        if span > limits.REGION_SPAN_METRES:
            raise LimitError(
                f"The region is about {span / 1000:,.0f} km across, and the limit is "
                f"{limits.REGION_SPAN_METRES / 1000:,.0f} km. Choose a smaller one, or check its coordinates."
            )

    @cached_property
    def shape(self) -> shapely.Geometry:
        return polygon_from(self.outline, "The region's outline")

    @cached_property
    def plane(self) -> Plane:
        west, south, east, north = self.shape.bounds
        return Plane((south + north) / 2, (west + east) / 2)

    @cached_property
    def flat(self) -> shapely.Geometry:
        """The shape in metres."""
        return self.plane.flatten(self.shape)

    @property
    def area(self) -> float:
        return float(self.flat.area)

    @property
    def corners(self) -> Floats:
        """Of its convex hull, in metres."""
        return shapely.get_coordinates(self.flat.convex_hull.simplify(0.1))

    def outline_every(self, metres: float) -> Floats:
        return shapely.get_coordinates(shapely.segmentize(self.flat, metres))

    def contains(self, lat: Floats, lon: Floats) -> Bools:
        return self._containment.holds(near(lon, self.plane.lon), lat)

    @cached_property
    def _containment(self) -> Containment:
        return Containment(self.shape)


def polygon_from(wkt: str, what: str) -> shapely.Geometry:
    shape = shapely.from_wkt(wkt, on_invalid="ignore")
    if not isinstance(shape, shapely.Polygon | shapely.MultiPolygon) or not shape.area > 0:
        raise InputError(f"{what} must be a polygon with some area.")
    if shapely.get_num_coordinates(shape) > limits.VERTICES:
        raise LimitError(f"{what} has more than the limit of {limits.VERTICES:,} vertices. Simplify it.")
    return shape if shape.is_valid else shape.buffer(0)


def as_wkt(shape: shapely.Geometry) -> str:
    return str(shapely.to_wkt(shape, rounding_precision=7))


def region_of_shapes(name: str, shapes: np.ndarray) -> Region:
    """The union of some polygons in degrees."""
    centre = middle_longitude(shapely.get_coordinates(shapes)[:, 0])
    union = shapely.union_all(
        shapely.make_valid(moved_near(shapes, centre), method="structure", keep_collapsed=False)
    )
    smallest = _SLIVER * union.area if len(shapes) > 1 else 0
    parts = [
        shapely.Polygon(
            part.exterior, [hole for hole in part.interiors if shapely.Polygon(hole).area > smallest]
        )
        for part in shapely.get_parts(union)
    ]
    return Region(name, as_wkt(shapely.union_all(parts)))


def region_of_box(south: float, west: float, north: float, east: float) -> Region:
    """A box in degrees. A west edge beyond the east edge means that it crosses the 180th meridian."""
    south = require_number("The box's south edge", south, at_least=-90, at_most=90)
    north = require_number("The box's north edge", north, above=south, at_most=90)
    west = require_number("The box's west edge", west, at_least=-180, at_most=180)
    east = require_number("The box's east edge", east, at_least=-180, at_most=180)
    if 0 <= west - east < 180:
        raise InputError(f"The box's west edge, {west:g}, must lie west of its east edge, {east:g}.")
    box = shapely.box(west, south, east + 360 * (east < west), north)
    return Region(f"the box from {south:g}, {west:g} to {north:g}, {east:g}", as_wkt(box))


def drawn_region(lat: Floats, lon: Floats) -> Region:
    """The area inside a line, which may cross itself."""
    points = np.column_stack([lon - 360 * np.round(lon.mean() / 360), lat]).round(5)
    shape = shapely.make_valid(
        shapely.Polygon(points if len(points) > 2 else None), method="structure", keep_collapsed=False
    )
    if not shape.area > 0:
        raise InputError("What was drawn has no area. Zoom in, and drag around the region.")
    return Region("an area drawn on the map", as_wkt(shape))


def suggest_region(lat: Floats, lon: Floats) -> Region:
    return Region("a box suggested from the pickups", as_wkt(shapely.box(*bulk_of(lat, lon))), derived=True)


def bulk_of(lat: Floats, lon: Floats) -> tuple[float, float, float, float]:
    """Rounded west, south, east and north edges around most points, and any cluster such as an airport."""
    lon = near(lon, middle_longitude(lon))
    squeeze = max(0.01, math.cos(math.radians(np.median(lat))))
    away = np.hypot(lat - np.median(lat), (lon - np.median(lon)) * squeeze)
    bulk = away <= max(6 * np.quantile(away, 0.75, method="lower"), 0.01)
    points = np.column_stack([lat, lon])
    cells = np.floor(points * [1, squeeze] / _CLUSTER_DEGREES) @ [2**20, 1]
    _, cell, sizes = np.unique(cells, return_inverse=True, return_counts=True)
    clustered = (sizes[cell] >= max(10, _CLUSTER_SHARE * len(lat))) & (away <= _FURTHEST_CLUSTER)
    low = np.quantile(points[bulk], 0.01, axis=0, method="lower")
    high = np.quantile(points[bulk], 0.99, axis=0, method="higher")
    kept = np.vstack([low, high, points[clustered]])
    (south, west), (north, east) = kept.min(axis=0), kept.max(axis=0)
    margin = max(0.04 * max(north - south, (east - west) * squeeze), 0.004)
    step = 10.0 ** math.floor(math.log10(margin))

    def outward(low: float, high: float, pad: float) -> tuple[float, float]:
        return math.floor((low - pad) / step) * step, math.ceil((high + pad) / step) * step

    (south, north), (west, east) = outward(south, north, margin), outward(west, east, margin / squeeze)
    return west, max(south, -90), east, min(north, 90)
