"""One column that holds both coordinates. A cell gives at most one point: a trip's is its first."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dpviz.reading.cells.coordinates import read_coordinates
from dpviz.reading.cells.geometry import HEX, inner_points, unhex, wkb_points
from dpviz.reading.cells.grids import H3, cell_centres
from dpviz.reading.cells.text import as_text, is_binary, mask, matches

_N = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_COMMA_PAIR = rf"""["']?(?P<a>{_N})["']?\s*,\s*["']?(?P<b>{_N})"""
_WKT = r"(?i)^(?:SRID=\d+;)?\s*(?:MULTI)?"

AREA = rf"""{_WKT}POLYGON|["']type["']\s*:\s*["'](?:Multi)?Polygon|"rings"\s*:"""
# Formats whose standard puts x first.
STANDARD = rf"""{_WKT}(?:POINT|LINESTRING|POLYGON)[ ZM]*\(|["'](?:coordinates|paths)["']\s*:|{HEX}|{H3}"""
POLYLINE = r"^[\[(]\s*[\[(]"
_LAT_KEY = rf"""(?i)\b(?:lat|latitude|y)["']?\s*[:=]\s*["']?(?P<a>{_N})"""
_LON_KEY = rf"""(?i)\b(?:lon|lng|long|longitude|x)["']?\s*[:=]\s*["']?(?P<a>{_N})"""
_LAT_FIRST = r"(?i)^\(?(?P<a>[NS][^NSEW]+?|[^NSEW]+[NS])[\s,;/]*(?P<b>[EW][^NSEW]+?|[^NSEW]+[EW])\)?$"
_LON_FIRST = r"(?i)^\(?(?P<b>[EW][^NSEW]+?|[^NSEW]+[EW])[\s,;/]*(?P<a>[NS][^NSEW]+?|[^NSEW]+[NS])\)?$"
# Cells that say which number is which.
LABELLED = r"""(?i)\b(?:lat|latitude|y)["']?\s*[:=]|^[^a-z]*(?:[NS][^a-z]+[EW]|[EW][^a-z]+[NS])[^a-z]*$"""

_D = r"[-+−]?\d+"
_ORDERED = (
    rf"{_WKT}(?:POINT|LINESTRING)[ ZM]*\([\s(]*(?P<a>{_N})(?:\s+|\s*,\s*)(?P<b>{_N})[\s,)]",
    rf"""["'](?:coordinates|paths|points)["']\s*:\s*[\[(][\s\[(]*{_COMMA_PAIR}""",
    rf"""^[\[(][\s\[(]*{_COMMA_PAIR}["']?\s*(?:[\])]|,\s*{_N}\s*[\])])""",
    # "40,75" is one number with a decimal comma, so a bare pair needs a point or a space.
    rf"^(?:geo:)?(?P<a>{_D}\.\d+)°?\s*[,;/| \t]\s*(?P<b>{_D}(?:\.\d+)?)°?(?:[,; ]\s*{_N})?$",
    rf"^(?P<a>{_D})°?\s*,\s*(?P<b>{_D}\.\d+|-\d+)°?$",
    rf"^[\[(]?(?P<a>{_D}(?:[.,]\d+)?)°?\s*(?:[;/| \t]|, )\s*(?P<b>{_D}(?:[.,]\d+)?)°?[\])]?$",
    rf"^[\[(]?(?P<a>{_D},\d+),(?P<b>{_D},\d+)[\])]?$",
    rf"""^\(?(?P<a>{_D}°[^°]*['"′″])[\s,;/]+(?P<b>{_D}°[^°]*['"′″])\)?$""",
    # Open-data portals put the pair on the last line of an address.
    rf"\n\((?P<a>{_N}), (?P<b>{_N})\)$",
)


def read_points(cells: pa.Array, order: str | None, *, projected: bool = False) -> np.ndarray:
    """x and y of each cell, or NaN. `order` applies to every cell that does not label its numbers."""
    step = -1 if order == "lat-lon" else 1
    if is_binary(cells.type):
        return wkb_points(cells)[::step]
    text = as_text(cells)
    points = np.full((2, len(text)), np.nan)
    left = np.flatnonzero(mask(pc.not_equal(text, "")))

    def extract(pattern: str) -> tuple[np.ndarray, pa.Array]:
        nonlocal left
        found = pc.extract_regex(text.take(left), pattern)
        hit = mask(found.is_valid())
        rows, left = left[hit], left[~hit]
        return rows, found.filter(hit)

    def number(found: pa.Array, group: str, letters: str = "") -> np.ndarray:
        return read_coordinates(found.field(group), letters, projected=projected)

    rows, _ = extract(f"(?P<a>{AREA})")
    if len(rows):
        points[::step, rows] = inner_points(text.take(rows))
    for pattern in _ORDERED:
        rows, found = extract(pattern)
        points[::step, rows] = number(found, "a"), number(found, "b")
    for pattern in (_LAT_FIRST, _LON_FIRST):
        rows, found = extract(pattern)
        points[:, rows] = number(found, "b", "EW"), number(found, "a", "NS")
    rows, _ = extract(f"(?P<a>{H3})")
    points[:, rows] = cell_centres(text.take(rows), "h3")
    rows = left[matches(text.take(left), HEX)]
    binary = pa.array([unhex(cell) for cell in text.take(rows).to_pylist()], pa.binary())
    points[::step, rows] = wkb_points(binary)
    for axis, pattern in enumerate((_LON_KEY, _LAT_KEY)):
        found = pc.extract_regex(text.take(left), pattern)
        hit = mask(found.is_valid())
        points[axis, left[hit]] = number(found.filter(hit), "a")
    return points
