"""Streets as one light image, since a city has too many to send as lines."""

import math

import numpy as np
from PIL import Image

from dpviz.figures.density import Bounds, Layer, image_layer, mercator
from dpviz.geo.plane import Plane
from dpviz.geo.streets.graph import StreetGraph

STREET_COLOUR = "#7d8794"  # legible on light and dark land alike
_PIXELS = 1_300**2
_LONGEST_SIDE = 2_048
_STEPS = 2  # along a street, in each pixel


def street_layer(graph: StreetGraph, plane: Plane, bounds: Bounds) -> Layer:
    west, south, east, north = bounds
    size = np.array([east - west, mercator(north) - mercator(south)])
    pixel = max(math.sqrt(size.prod() / _PIXELS), size.max() / _LONGEST_SIDE)
    shape = np.maximum(1, size / pixel).astype(int)
    lat, lon = plane.to_degrees(graph.xy)
    start, end = (np.column_stack([lon - west, mercator(north) - mercator(lat)]) * shape / size)[graph.ends.T]
    seen = ((np.maximum(start, end) >= 0) & (np.minimum(start, end) < shape)).all(axis=1)
    start, along = start[seen], (end - start)[seen]
    steps = np.clip(np.ceil(_STEPS * np.hypot(*along.T)), 1, 4 * _LONGEST_SIDE).astype(np.int64)
    piece = np.repeat(np.arange(len(steps)), steps)
    share = (np.arange(len(piece)) - (steps.cumsum() - steps)[piece] + 0.5) / steps[piece]
    points = np.floor(start[piece] + share[:, None] * along[piece]).astype(np.int64)
    x, y = points[((points >= 0) & (points < shape)).all(axis=1)].T
    drawn = np.zeros(shape[::-1], np.uint8)
    drawn[y, x] = 1
    colour = [*bytes.fromhex(STREET_COLOUR[1:])]
    return image_layer(Image.fromarray(drawn), np.array([[*colour, 0], [*colour, 150]]), bounds)
