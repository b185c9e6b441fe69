"""Where people can live, to an eighth of a degree. `data/land.py` makes the picture."""

import functools
import math

import numpy as np
from PIL import Image

from dpviz.arrays import Bools, Floats
from dpviz.home import HOME

CELLS_PER_DEGREE = 8


def meets_land(south: float, west: float, north: float, east: float) -> bool:
    """Whether a box in degrees holds any land but Antarctica."""
    rows, columns = (
        slice(math.floor(low * CELLS_PER_DEGREE), math.ceil(high * CELLS_PER_DEGREE))
        for low, high in ((90 - north, 90 - south), (180 + west, 180 + east))
    )
    return bool(_land()[rows, columns].any())


def land_at(lat: Floats, lon: Floats) -> Bools:
    return _land()[((90 - lat) * CELLS_PER_DEGREE).astype(int), ((180 + lon) * CELLS_PER_DEGREE).astype(int)]


@functools.cache
def _land() -> Bools:
    with Image.open(HOME / "data" / "land.png") as picture:
        return np.array(picture, bool)
