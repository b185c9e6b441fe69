"""A coordinate that the header spreads over several columns, or whose sign it gives."""

import re

import numpy as np
import pyarrow as pa

from dpviz.reading import names
from dpviz.reading.cells.coordinates import read_coordinates
from dpviz.reading.cells.text import as_text, matches
from dpviz.reading.table import Table

_SIDE = {"ref", "hem", "hemi", "hemisphere", "dir", "direction", "ns", "ew"}


def companions(table: Table, column: str) -> dict[str, str]:
    """The columns right after `column` that hold its minutes, seconds and hemisphere."""
    found: dict[str, str] = {}
    axis = names.LAT if names.has(column, names.LAT) else names.LON
    for name in table.columns[table.columns.index(column) + 1 :][:3] if table.ordered else ():
        own = names.has(name, axis)
        if "".join(names.words(name)) in ("ns", "ew") or (own and names.has(name, _SIDE)):
            found["hemisphere"] = name
        elif own and names.has(column, {"deg", "degrees"}) and names.has(name, {"min", "minutes"}):
            found["minutes"] = name
        elif own and "minutes" in found and names.has(name, {"sec", "seconds"}):
            found["seconds"] = name
        else:
            break
    return found


def read_degrees(table: Table, cells: dict[str, pa.Array], column: str, letters: str) -> np.ndarray:
    """The degrees in `column`, completed by its companions. `letters` is "NS" or "EW"."""
    values, parts = read_coordinates(cells[column], letters), companions(table, column)
    if scaled := re.search(r"(?i)e([5-7])$", column):  # as in latitudeE7
        values = np.where(values == np.round(values), values / 10 ** int(scaled[1]), values)
    for part, size in (("minutes", 60), ("seconds", 3600)):
        if part in parts:
            extra = read_coordinates(cells[parts[part]], "")
            values = values + np.copysign(np.where((extra >= 0) & (extra < 60), extra / size, np.nan), values)
    backwards = {"NS": "s|south", "EW": "w|west"}[letters]
    if "hemisphere" in parts:
        return np.where(
            matches(as_text(cells[parts["hemisphere"]]), f"(?i)^({backwards})$"), -abs(values), values
        )
    # Under "Longitude (°W)", 73.9 is west of Greenwich.
    return -abs(values) if re.search(rf"(?i)[(\[° ]({backwards})[)\]]?$", column) else values
