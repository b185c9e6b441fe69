"""Districts: labelled polygons that sort sites and pickups into groups."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError
from dpviz.geo.region import Region, polygon_from
from dpviz.geo.sites import Column

NO_DISTRICT = "(no district)"
_SHORE_METRES = 150  # a pier or a snapped pickup this close to a district belongs to it


@dataclass(frozen=True)
class Districts:
    name: str
    outlines: tuple[str, ...] = field(repr=False)  # WKT in degrees
    columns: tuple[Column, ...]

    def __post_init__(self) -> None:
        if {len(column.values) for column in self.columns} != {len(self.shapes)}:
            raise InputError("Districts need at least one column, with one value for each outline.")

    @cached_property
    def shapes(self) -> list[shapely.Geometry]:
        return [polygon_from(outline, "Each district") for outline in self.outlines]

    def flat(self, region: Region) -> list[shapely.Geometry]:
        return [region.plane.flatten(shape) for shape in self.shapes]

    def locate(self, region: Region, xy: Floats) -> Ints:
        """The number of each point's district, or −1. Where districts overlap, the first one wins."""
        shapes, points = self.flat(region), shapely.points(xy)
        found = np.full(len(xy), -1)
        districts, inside = shapely.STRtree(points).query(shapes, predicate="intersects")
        found[inside[::-1]] = districts[::-1]
        lost = np.flatnonzero(found < 0)
        close, districts = shapely.STRtree(shapes).query_nearest(
            points[lost], _SHORE_METRES, all_matches=False
        )
        found[lost[close]] = districts
        return found


def labels_at(column: Column, found: Ints) -> tuple[str, ...]:
    values = (*column.values, NO_DISTRICT)
    return tuple(values[number] for number in found)


def merged_by_label(
    region: Region, shapes: Sequence[shapely.Geometry], labels: Sequence[str]
) -> dict[str, shapely.Geometry]:
    """The part of the region under each label, in metres and simplified for drawing."""
    members: dict[str, list[shapely.Geometry]] = {}
    for shape, label in zip(shapes, labels, strict=True):
        members.setdefault(label, []).append(shape)
    detail = np.sqrt(region.area) / 1_000
    whole = region.flat.simplify(detail)
    # Growing and shrinking closes the hairline gaps between neighbours.
    areas = {
        label: shapely.union_all(shapely.buffer(shapely.simplify(parts, detail), 2 * detail, quad_segs=1))
        .buffer(-2 * detail, quad_segs=1)
        .intersection(whole)
        for label, parts in members.items()
    }
    return {label: area.simplify(detail) for label, area in areas.items() if area.area > 0}


def areas_around(region: Region, xy: Floats, labels: Sequence[str]) -> dict[str, shapely.Geometry]:
    """For groups with no polygons: the part of the region that is nearest to each group's sites."""
    distinct, first = np.unique(xy.round(), axis=0, return_index=True)
    if len(distinct) == 1:
        return {labels[0]: region.flat}
    cells = shapely.voronoi_polygons(shapely.multipoints(distinct), extend_to=region.flat, ordered=True)
    return merged_by_label(region, list(shapely.get_parts(cells)), [labels[site] for site in first])
