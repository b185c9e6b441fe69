"""The area that each site serves: where it is the nearest, and within reach. No pickup is involved."""

import math

import numpy as np
import shapely

from dpviz.arrays import Floats
from dpviz.geo.distances import DISTANCES, Distance
from dpviz.geo.region import Region

_CELLS = 40_000


def catchments(region: Region, distance: Distance, sites: Floats, reach: float) -> list[shapely.Geometry]:
    """In the region's plane. A site that serves no area has an empty one."""
    if not len(sites):
        return []
    around = shapely.intersection(shapely.buffer(shapely.points(sites), reach, quad_segs=16), region.flat)
    areas = (
        _nearest(region, sites) if distance == DISTANCES["l2"] else _traced(distance, sites, reach, around)
    )
    return [_polygons(area) for area in shapely.intersection(areas, around)]


def _nearest(region: Region, sites: Floats) -> np.ndarray:
    distinct, first = np.unique(sites, axis=0, return_index=True)
    areas = np.full(len(sites), shapely.Polygon())
    cells = shapely.voronoi_polygons(shapely.multipoints(distinct), extend_to=region.flat, ordered=True)
    areas[first] = shapely.get_parts(cells) if len(distinct) > 1 else region.flat.envelope
    return areas


def _traced(distance: Distance, sites: Floats, reach: float, around: np.ndarray) -> np.ndarray:
    """On square cells. No way is shorter than the straight one, so only those `around` a site are tried."""
    areas, whole = np.full(len(sites), shapely.Polygon()), shapely.union_all(around)
    if not (pitch := math.sqrt(whole.area / _CELLS)):
        return areas
    shapely.prepare(wider := whole.simplify(pitch / 2).buffer(1.5 * pitch, quad_segs=1))
    corners = np.floor(shapely.bounds(shapely.get_parts(wider)) / pitch).astype(np.int64)
    cells = np.hstack(
        [np.mgrid[west : east + 1, south : north + 1].reshape(2, -1) for west, south, east, north in corners]
    )
    cells = np.unique(cells[:, shapely.intersects_xy(wider, *(cells + 0.5) * pitch)], axis=1)
    owner = distance.closest((cells.T + 0.5) * pitch, sites, reach)
    squares = shapely.box(*cells, *(cells + 1))
    for site in np.unique(owner[owner >= 0]):
        areas[site] = shapely.make_valid(shapely.coverage_union_all(squares[owner == site]))
    return shapely.transform(shapely.make_valid(shapely.coverage_simplify(areas, 1.0)), lambda xy: xy * pitch)


def _polygons(shape: shapely.Geometry) -> shapely.Geometry:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon(parts[shapely.area(parts) > 0].tolist())
