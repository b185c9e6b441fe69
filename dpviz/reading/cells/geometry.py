"""Cells as shapes, and the one point that stands for a shape."""

import functools
import json
import re
import struct
import warnings
from typing import Any

import numpy as np
import pyarrow as pa

from dpviz.reading.cells.text import as_text, is_binary

HEX = r"^(\\x)?0[01][0-9A-Fa-f]{40,}$"
_DEEPEST = 16  # GEOS recurses into nested shapes, and would overflow the stack


def read_geometries(cells: pa.Array) -> np.ndarray:
    """Shapely geometries from WKB, WKT or GeoJSON, with None for a cell that holds none."""
    values = (cells if is_binary(cells.type) else as_text(cells)).to_pylist()
    shapes = np.empty(len(values), object)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        for number, value in enumerate(values):
            shapes[number] = _geometry(value)
    return shapes


def _geometry(value: bytes | str | None) -> Any:
    import shapely.geometry

    try:
        if isinstance(value, str) and re.match(HEX, value):
            value = unhex(value)
        if isinstance(value, bytes):
            return shapely.from_wkb(value[: _wkb_end(value, 0, 0)], on_invalid="fix")
        if not value or _depth(value) > _DEEPEST:
            return None
        if value.startswith("{"):
            return _from_json(json.loads(value))
        return shapely.from_wkt(re.sub(r"(?i)^SRID=\d+;", "", value), on_invalid="fix")
    except Exception:  # shapely has no one error for a malformed shape
        return None


def _from_json(shape: dict[str, Any]) -> Any:
    """GeoJSON, or Esri's, whose rings do not say which are holes."""
    import shapely.geometry

    if (lines := shape.get("rings", shape.get("paths"))) is None:
        return shapely.geometry.shape(shape)
    drawn = [[point[:2] for point in line] for line in lines]
    if "paths" in shape:
        return shapely.MultiLineString(drawn)
    rings = (shapely.make_valid(shapely.Polygon(ring), method="structure") for ring in drawn)
    return functools.reduce(shapely.symmetric_difference, rings)


def _depth(text: str) -> int:
    letters = np.frombuffer(text.encode(), np.uint8)
    return int(np.cumsum((letters == ord("(")).astype(np.int32) - (letters == ord(")"))).max())


def _wkb_end(data: bytes, at: int, depth: int) -> int:
    """Where the shape that starts at `at` ends. Raises if it is malformed, curved or too deeply nested."""
    whole = struct.Struct((">I", "<I")[data[at]])
    (code,) = whole.unpack_from(data, at + 1)
    extra, kind = divmod(code & 0xFFFF, 1000)
    if depth > _DEEPEST or not 1 <= kind <= 7:
        raise ValueError("unreadable shape")
    point = 8 * (2 + bool(extra in (1, 3) or code >> 31) + bool(extra in (2, 3) or code >> 30 & 1))
    at += 5 + 4 * (code >> 29 & 1)
    if kind == 1:
        return at + point
    (count,), at = whole.unpack_from(data, at), at + 4
    if kind == 2:
        return at + count * point
    for _ in range(count):
        at = at + 4 + whole.unpack_from(data, at)[0] * point if kind == 3 else _wkb_end(data, at, depth + 1)
    return at


def unhex(text: str) -> bytes:
    digits = text.removeprefix("\\x")
    return bytes.fromhex(digits[: len(digits) // 2 * 2])


def inner_points(cells: pa.Array) -> np.ndarray:
    """x and y of a point inside each polygon."""
    import shapely

    points = np.full((2, len(cells)), np.nan)
    for number, shape in enumerate(read_geometries(cells)):
        try:
            if shape is not None and np.isfinite(shapely.get_coordinates(shape)).all():
                with np.errstate(all="ignore"):
                    inner = shapely.get_coordinates(shapely.point_on_surface(shape))
                points[:, number] = inner[0] if len(inner) else np.nan
        except shapely.errors.ShapelyError:
            pass
    return points


def wkb_points(cells: pa.Array) -> np.ndarray:
    """x and y of each WKB point, of a line's start, or of a point inside a polygon."""
    cells = cells.cast(pa.large_binary()).fill_null(b"")
    points = np.full((2, len(cells)), np.nan)
    offsets = np.frombuffer(cells.buffers()[1], np.int64)[cells.offset : cells.offset + len(cells) + 1]
    data = np.frombuffer((cells.buffers()[2] or pa.py_buffer(b"")).to_pybytes() + bytes(64), np.uint8)
    starts, stops = offsets[:-1], offsets[1:]
    big = data[starts] == 0

    def number(at: np.ndarray, kind: str) -> np.ndarray:
        raw = np.lib.stride_tricks.sliding_window_view(data, int(kind[1]))[at]
        raw[big] = raw[big, ::-1]
        return raw.view("<" + kind)[:, 0]

    code = number(starts + 1, "u4")
    kind = (code & 0xFFFF) % 1000
    body = starts + 5 + 4 * ((code & 0x20000000) > 0)  # PostGIS may put an SRID first
    # From there to the first x: point, line, (polygon), multipoint, multiline.
    first = body + np.array([0, 0, 4, 0, 9, 13, 0])[np.minimum(kind, 6)]
    readable = np.isin(kind, (1, 2, 4, 5)) & (first + 16 <= stops) & (data[starts] < 2)
    points[:, readable] = np.array([number(first, "f8"), number(first + 8, "f8")])[:, readable]
    areas = np.isin(kind, (3, 6)) & (stops - starts > 9)
    if areas.any():
        points[:, areas] = inner_points(cells.filter(areas))
    return points
