"""Cells as counts of pickups. Each cell is read alone, and one more in a cell is one more as it is read."""

import re

import numpy as np
import pyarrow as pa

from dpviz import limits
from dpviz.reading.cells.coordinates import grouped_number, read_numbers, tidy
from dpviz.reading.cells.text import as_text, is_text, matches

_EXACT_UP_TO = {pa.float16(): 2**11, pa.float32(): 2**24}  # beyond, these types step by more than 1
THREE_DIGITS = r"^\+?[1-9]\d{0,2}[.,]\d{3}$"  # which may be decimals or thousands


def read_counts(cells: pa.Array, decimal: str | None) -> np.ndarray:
    """Whole numbers from 0 to the limit, or NaN. With no `decimal` mark, 1,000 and 1.000 are a thousand.

    Halves round up: rounding them to even would let one pickup move a count by 2. A count past the limit is
    kept, since dropping it would let one pickup remove all the others.
    """
    values = read_numbers(cells).copy()
    if is_text(cells.type):
        text = as_text(cells)
        hard = (np.isnan(values) & matches(text, r"\pN")) | matches(text, THREE_DIGITS)
        coded = text.filter(hard).dictionary_encode()
        read = [_number(tidy(cell), decimal) for cell in coded.dictionary.to_pylist()]
        values[hard] = np.array(read, float)[coded.indices.to_numpy()]
    return np.clip(np.floor(values + 0.5), 0, _EXACT_UP_TO.get(cells.type, limits.COUNT))


def _number(cell: str, decimal: str | None) -> float:
    if re.fullmatch(THREE_DIGITS, cell) and decimal is None:
        return float(re.sub("[.,]", "", cell))
    if re.fullmatch(r"[-+]?0[.,]\d+", cell):
        return float(cell.replace(",", "."))
    if re.fullmatch(r"\d{1,2}(,\d\d)+,\d{3}", cell):  # lakhs and crores
        return float(cell.replace(",", ""))
    return grouped_number(cell, decimal)
