"""Canvases over a region, with what may be expected of a crowd before any of it is counted. All public."""

import functools
import math
from dataclasses import replace

import numpy as np
from scipy import ndimage

from dpviz.arrays import Bools, Floats
from dpviz.geo.containment import Containment
from dpviz.geo.region import Region
from dpviz.privacy.survey.canvas import Canvas

MOST_POINTS = 3_000_000  # in the box around the region
_JUST_OUTSIDE = 0.2
_CENTRAL, _NEAR_SITES = 1.5, 0.7  # powers


def finest_pitch(region: Region, points: int = MOST_POINTS) -> float:
    west, south, east, north = region.flat.bounds
    across, up = east - west, north - south
    return max(math.sqrt(across * up / points), 10 * max(across, up) / points)


@functools.lru_cache(4)
def canvas_over(region: Region, pitch: float) -> Canvas:
    """The points in the region or just outside. A region tends to be drawn around its crowd."""
    low, high = np.reshape(region.flat.bounds, (2, 2)) / pitch
    corner = np.floor(low).astype(np.int64) - 1
    shape = np.ceil(high).astype(np.int64) + 2 - corner
    x, y = (np.indices(shape).reshape(2, -1) + corner[:, None]) * pitch
    inside = Containment(region.flat).holds(x, y).reshape(shape)
    room = np.where(inside, 1.0, _JUST_OUTSIDE * ndimage.maximum_filter(inside, 3))
    canvas = Canvas(pitch, (int(corner[0]), int(corner[1])), room)
    shore = tuple(canvas.nearest(region.outline_every(pitch)).T)  # an island may hold no point at all
    room[shore] = np.maximum(room[shore], _JUST_OUTSIDE)
    points = np.argwhere(room)
    away = ((points - points.mean(axis=0)) ** 2).sum(axis=1)
    room[room > 0] /= (1 + away / max(away.mean(), 1)) ** _CENTRAL
    return canvas


def near_sites(canvas: Canvas, served: Bools, sites: Floats) -> Canvas:
    """Keep the points that are `served`, and those that sites stand on. Sites tend to be where people are."""
    density = np.zeros(canvas.room.shape)
    np.add.at(density, tuple(canvas.nearest(sites).T), 1)
    room = np.where(density > 0, np.maximum(canvas.room, canvas.room.flat[canvas.points].min()), 0.0)
    room.flat[canvas.points[served]] = canvas.room.flat[canvas.points[served]]
    width = 2 * round(1.2 * math.sqrt(len(canvas.points) / len(sites))) + 1

    def blurred(values: Floats) -> Floats:
        return ndimage.uniform_filter(
            ndimage.uniform_filter(values, width, mode="constant"), width, mode="constant"
        )

    density = blurred(density)[room > 0] / blurred(np.sign(canvas.room + room))[room > 0]
    room[room > 0] *= (density / density.mean() + 0.1) ** _NEAR_SITES
    return replace(canvas, room=room)
