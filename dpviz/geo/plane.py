"""A flat map in metres around one point, so that distances are right in any city."""

import numpy as np
import pyproj
import shapely

from dpviz.arrays import Floats


class Plane:
    """A stereographic projection with x east and y north. Lengths are within 0.01% out to 100 km."""

    def __init__(self, lat: float, lon: float) -> None:
        self.lat, self.lon = float(lat), float(lon)
        self._project = pyproj.Proj(proj="sterea", lat_0=self.lat, lon_0=wrapped(self.lon), ellps="WGS84")

    def to_metres(self, lat: Floats, lon: Floats) -> Floats:
        return np.column_stack(self._projected(lon, lat))

    def to_degrees(self, xy: Floats) -> tuple[Floats, Floats]:
        """Latitudes, and longitudes that run on across the 180th meridian."""
        lon, lat = self._projected(xy[:, 0], xy[:, 1], inverse=True)
        return lat, near(lon, self.lon)

    def _projected(self, x: Floats, y: Floats, inverse: bool = False) -> tuple[Floats, Floats]:
        """pyproj takes an array of one for a scalar, and may warn of it, so spare points go along."""
        x, y = self._project(np.append(x, [0, 0]), np.append(y, [0, 0]), inverse=inverse)
        return x[:-2], y[:-2]

    def flatten(self, shape: shapely.Geometry) -> shapely.Geometry:
        """A shape in degrees, in metres. Long edges are cut first, since parallels curve."""
        cut = shapely.segmentize(shape, 0.05)
        return shapely.make_valid(shapely.transform(cut, lambda p: self.to_metres(p[:, 1], p[:, 0])))

    def unflatten(self, shape: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(shape, lambda xy: np.column_stack(self.to_degrees(xy)[::-1]))


def near(lon: Floats, centre: float) -> Floats:
    """The same longitudes within 180° of `centre`, so that 179 and −179 become neighbours."""
    return lon - 360 * np.round((lon - centre) / 360)


def wrapped(lon: float) -> float:
    return lon - 360 * round(lon / 360)


def middle_longitude(lon: Floats) -> float:
    radians = np.radians(lon)
    return float(np.degrees(np.arctan2(np.sin(radians).mean(), np.cos(radians).mean())))


def moved_near(shapes: np.ndarray, centre: float) -> np.ndarray:
    return shapely.transform(shapes, lambda p: np.column_stack([near(p[:, 0], centre), p[:, 1]]))


def rounded(metres: float) -> float:
    """Two significant digits, so that a default is a number that a person might have typed."""
    return float(f"{metres:.2g}")
