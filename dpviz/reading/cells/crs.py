"""Coordinate systems, and the way from them to WGS84 degrees."""

import json
import re
from functools import lru_cache
from typing import Any

import numpy as np

from dpviz.errors import InputError

WGS84 = "EPSG:4326"

_CODE = re.compile(
    r"(?:urn:(?:x-)?ogc:def:crs:|https?://www\.opengis\.net/def/crs/)?"
    r"(?:(EPSG|ESRI|OGC|IGNF)(?:[:/][\d.]*[:/]|[: ] ?))?(\d{4,6}|(?<=[:/])\w+)",
    re.I,
)
_OWN_CODE = re.compile(r'(?:AUTHORITY|ID)\["(EPSG|ESRI|OGC)", ?"?(\w+)"?\]\s*\]\s*$')
# A definition can name grid and initialisation files or URLs, which PROJ would open.
_OUTSIDE = re.compile(
    r'grids|init\b|file\b|model|extension|remark|proj crs|proj[\s-]*based|"proj[ "]|://', re.I
)


@lru_cache(maxsize=64)
def parse_crs(text: str) -> Any:
    """A pyproj CRS from a code, or from a definition that refers to nothing outside itself."""
    import pyproj

    definition = _shortened(text.strip())
    if _OUTSIDE.search(definition):
        raise InputError(
            "The coordinate system refers to another file or address, which is never opened. "
            "State it as a code, such as --crs EPSG:27700."
        )
    try:
        crs = pyproj.CRS(definition)
        if crs.is_geographic or crs.is_projected:
            pyproj.Transformer.from_crs(crs, WGS84)
            return crs
    except (pyproj.exceptions.ProjError, ValueError):
        pass
    raise InputError(f"{text[:60]!r} is not a known coordinate system. Give --crs a code such as EPSG:27700.")


def _shortened(text: str) -> str:
    if text.upper().replace(" ", "") == "WGS84":
        return WGS84
    if code := _CODE.fullmatch(text) or _OWN_CODE.search(text):
        return f"{(code[1] or 'EPSG').upper()}:{code[2]}"
    if not text.startswith("{"):
        # PROJ would match any other words to the nearest name it knows, which is a guess.
        return text if "[" in text or "+" in text else "unknown:0"
    try:
        definition = json.loads(text)
        if own := definition.get("id"):
            return _shortened(f"{own['authority']}:{own['code']}")
        return json.dumps({key: value for key, value in definition.items() if key != "$schema"})
    except (ValueError, KeyError, TypeError, RecursionError):
        return "unknown:0"


def is_wgs84(crs: str | None) -> bool:
    return crs is None or _shortened(crs.strip()) in (WGS84, "OGC:CRS84", "EPSG:4979")


def is_projected(crs: str | None) -> bool:
    return not is_wgs84(crs) and bool(parse_crs(crs).is_projected)


def to_degrees(crs: str | None, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Longitudes and latitudes. A point that cannot be converted becomes infinite."""
    if is_wgs84(crs) or not len(x):
        return x, y
    # pyproj takes an array of one for a scalar, so a spare point keeps every point on the same path.
    lon, lat = _transformer(crs).transform(np.append(x, np.nan), np.append(y, np.nan))
    return lon[:-1], lat[:-1]


@lru_cache(maxsize=16)
def _transformer(crs: str) -> Any:
    import pyproj

    return pyproj.Transformer.from_crs(parse_crs(crs), WGS84, always_xy=True)
