"""Zones, each with the one point at which its pickups are placed."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dpviz.errors import InputError, require_number
from dpviz.reading.cells.text import as_text


@dataclass(frozen=True)
class Zones:
    name: str
    ids: tuple[str, ...]
    lat: tuple[float, ...]
    lon: tuple[float, ...]
    # Its file's rows, the column of these IDs, and whether that was a guess. This is never saved.
    origin: Any = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not 0 < len(self.ids) == len(self.lat) == len(self.lon):
            raise InputError("zones must have at least one ID, and one lat and one lon for each.")
        object.__setattr__(self, "ids", tuple(map(str, self.ids)))
        for name, most in (("lat", 90), ("lon", 180)):
            values = getattr(self, name)
            checked = [require_number(f"A zone's {name}", v, at_least=-most, at_most=most) for v in values]
            object.__setattr__(self, name, tuple(checked))

    def locate(self, cells: pa.Array) -> tuple[np.ndarray, np.ndarray]:
        """The longitude and latitude of each cell's zone, or NaN."""
        coded = (
            cells.dictionary_encode(null_encoding="encode") if not pa.types.is_nested(cells.type) else None
        )
        ids = pa.array(self.ids, pa.string())
        text = as_text(cells if coded is None else coded.dictionary)
        found = pc.coalesce(pc.index_in(text, ids), pc.index_in(_key(text), _key(ids)))
        found = found if coded is None else found.take(coded.indices)
        at = found.fill_null(len(self.ids)).to_numpy()
        return np.array([*self.lon, np.nan])[at], np.array([*self.lat, np.nan])[at]


def _key(ids: pa.Array) -> pa.Array:
    """Spreadsheets turn zone 007 into 7, and data frames into 7.0."""
    return pc.replace_substring_regex(pc.utf8_lower(ids), r"^0*(\d+?)(?:[.,]0*)?$", r"\1")
