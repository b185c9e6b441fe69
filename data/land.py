"""Draw land.png, by which dpviz notices a box whose latitudes and longitudes are swapped.

Run it as `python data/land.py COUNTRIES`, with Natural Earth's 1:110m countries, which are in the public
domain. They leave out small islands, so each city of the time zone database is added with its surroundings.
"""

import re
import sys
from importlib.resources import files
from pathlib import Path

import geopandas
import numpy as np
import shapely
from PIL import Image

from dpviz.geo.land import CELLS_PER_DEGREE

countries = geopandas.read_file(sys.argv[1]).geometry.to_numpy()
zones = files("tzdata").joinpath("zoneinfo", "zone.tab").read_text(encoding="utf-8")
cities = [
    [int(degrees) + int(degrees[0] + minutes) / 60 for degrees, minutes in (found[2:], found[:2])]
    for found in re.findall(r"\t([-+]\d\d)(\d\d)\d*([-+]\d{3})(\d\d)", zones)
]
land = shapely.union_all([*shapely.buffer(countries, 0.15), *shapely.buffer(shapely.points(cities), 0.6)])
lat, lon = (np.mgrid[: 180 * CELLS_PER_DEGREE, : 360 * CELLS_PER_DEGREE] + 0.5) / CELLS_PER_DEGREE
shapely.prepare(land)
inhabited = shapely.intersects_xy(land, lon - 180, 90 - lat) & (90 - lat > -60)
Image.fromarray(inhabited).save(Path(__file__).with_suffix(".png"), optimize=True)
