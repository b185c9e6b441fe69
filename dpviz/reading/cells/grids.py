"""H3 and geohash cells, each as its centre."""

import math
import re

import numpy as np
import pyarrow as pa

from dpviz.reading.cells.text import as_text

H3 = r"^8[0-9a-fA-F]{14}$"
_ALPHABET = "0123456789bcdefghjkmnpqrstuvwxyz"
_NOWHERE = math.nan, math.nan


def cell_centres(cells: pa.Array, grid: str) -> np.ndarray:
    """Longitudes and latitudes, or NaN."""
    coded, centre = as_text(cells).dictionary_encode(), _h3 if grid == "h3" else _geohash
    centres = np.reshape([centre(cell.lower()) for cell in coded.dictionary.to_pylist()], (-1, 2))
    return centres[coded.indices.to_numpy()].T


def _h3(cell: str) -> tuple[float, float]:
    import h3

    cell = f"{int(cell):x}" if re.fullmatch(r"[0-9]{18}", cell) else cell
    if not (re.fullmatch("8[0-9a-f]{14}", cell) and h3.is_valid_cell(cell)):
        return _NOWHERE
    lat, lon = h3.cell_to_latlng(cell)
    return lon, lat


def _geohash(cell: str) -> tuple[float, float]:
    if not re.fullmatch(f"[{_ALPHABET}]{{2,20}}", cell):
        return _NOWHERE
    bits = "".join(f"{_ALPHABET.index(letter):05b}" for letter in cell)
    across, up = ((int(own, 2) + 0.5) / 2 ** len(own) for own in (bits[0::2], bits[1::2]))
    return 360 * across - 180, 180 * up - 90
