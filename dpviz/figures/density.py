"""Pickup density as one small image, so that a map never carries the pickups themselves."""

import base64
import io
from typing import Any

import numpy as np
from PIL import Image
from scipy.ndimage import gaussian_filter

from dpviz.arrays import Floats

Layer = dict[str, Any]
Bounds = tuple[float, float, float, float]  # west, south, east, north

DENSITY_COLOUR = "#e8a33d"
_PIXELS = 320
_FINER = 3  # binned this much finer than drawn, or the lattice would beat against the pixels
_RAMP = np.array([[250, 214, 130, 0], [247, 200, 105, 110], [238, 160, 60, 175], [196, 96, 36, 215]])


def mercator(lat: Any) -> Any:
    """The northing of a web map, in degrees of longitude."""
    return np.degrees(np.arcsinh(np.tan(np.radians(np.clip(lat, -85.05, 85.05)))))


def latitude(northing: Any) -> Any:
    return np.degrees(np.arctan(np.sinh(np.radians(northing))))


def density_layer(lat: Floats, lon: Floats, counts: Any, bounds: Bounds) -> Layer:
    """Darker where there are more pickups, on a square-root scale so that quiet areas still show."""
    west, south, east, north = bounds
    low, high = mercator(south), max(mercator(north), mercator(south) + 1e-9)
    pixel = max(east - west, high - low) / _PIXELS / _FINER
    shape = max(_FINER, round((high - low) / pixel)), max(_FINER, round((east - west) / pixel))
    binned, _, _ = np.histogram2d(mercator(lat), lon, shape, [(low, high), (west, east)], weights=counts)
    smooth = gaussian_filter(binned, _FINER * (1.5 if np.count_nonzero(binned) > 1_500 else 2.5), truncate=3)
    busiest = np.quantile(smooth[binned > 0], 0.98) if binned.any() else 1.0
    levels = (
        63 * np.sqrt(np.minimum(smooth[_FINER // 2 :: _FINER, _FINER // 2 :: _FINER] / busiest, 1))
    ).astype(np.uint8)

    palette = np.column_stack([np.interp(range(64), (0, 14, 40, 63), channel) for channel in _RAMP.T])
    return image_layer(Image.fromarray(levels[::-1]), palette, bounds)


def image_layer(image: Image.Image, palette: Floats, bounds: Bounds) -> Layer:
    west, south, east, north = bounds
    image.putpalette(palette.astype(np.uint8).tobytes(), "RGBA")
    image.save(png := io.BytesIO(), "PNG")
    top, bottom = float(mercator(north)), float(mercator(south))
    place = {"xref": "x", "yref": "y", "x": west, "y": top, "sizex": east - west, "sizey": top - bottom}
    source = "data:image/png;base64," + base64.b64encode(png.getvalue()).decode()
    return place | {"source": source, "sizing": "stretch", "layer": "below"}
