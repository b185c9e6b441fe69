"""Cells as coordinates. Each cell is read alone: NaN stands for one that is missing or garbled."""

import math
import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dpviz.reading.cells.text import as_text, is_text, mask, matches

_PLAIN = r"^-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$"
_MISSING = r"(?i)^(|na|n/a|#n/a|nan|null|none|nil|\\n|<na>|-+|\?|\.|\[\s*\]|[a-z ]+ empty)$"
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("º˚", "°")
    | dict.fromkeys("′’‘´", "'")
    | dict.fromkeys("″”“", '"')
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\ufeff")
)
_PART = r"(\d{1,3}(?:[.,]\d*)?|[.,]\d+)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([-+]?) ?{_PART}"
    rf"(?:(?: ?(?:°|DEG|D|:) ?| |-){_PART}(?:(?: ?(?:'|:) ?| |-){_PART} ?(?:\"|'')?| ?')?| ?(?:°|DEG))?"
    r" ?([NSEW]?)"
)
_COMPASS = re.compile(r"(?<=[NS])(?:ORTH|OUTH)|(?<=[EW])(?:AST|EST)")


def read_numbers(cells: pa.Array) -> np.ndarray:
    """Plain decimal numbers only."""
    if pa.types.is_integer(cells.type) or pa.types.is_floating(cells.type):
        return cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    text = cells.cast(pa.string()) if is_text(cells.type) else as_text(cells)
    # The short cut must agree with _PLAIN cell by cell, so it takes only digits, points and minus signs.
    data = text.buffers()[2]
    if data is not None and not data.to_pybytes().translate(None, b"0123456789.-"):
        try:
            filled = pc.if_else(pc.equal(pc.binary_length(text), 0), None, text)
            return filled.cast(pa.float64()).to_numpy(zero_copy_only=False)
        except pa.ArrowInvalid:
            pass
    plain = pc.if_else(pc.match_substring_regex(text.view(pa.binary()), _PLAIN), text, None)
    return plain.cast(pa.float64()).to_numpy(zero_copy_only=False)


def read_coordinates(
    cells: pa.Array, letters: str, *, projected: bool = False, decimal: str | None = None
) -> np.ndarray:
    """Numbers however they are written. `letters` are the hemispheres allowed: "NS", "EW" or both."""
    if not is_text(cells.type):
        return read_numbers(cells)
    grouped = projected and decimal == "comma"  # then 530.171 is over half a million
    values = np.full(len(cells), np.nan) if grouped else read_numbers(cells)
    left = np.flatnonzero(np.isnan(values))
    if not len(left):
        return values
    values, text = values.copy(), as_text(cells.take(left))
    if not projected:
        values[left] = read_numbers(pc.replace_substring(text, ",", "."))
    hard = np.isnan(values[left]) & mask(pc.less(pc.binary_length(text), 100)) & matches(text, r"\pN")
    coded = text.filter(hard).dictionary_encode()
    written = map(tidy, coded.dictionary.to_pylist())
    read = [_length(cell, decimal) if projected else _angle(cell, letters) for cell in written]
    values[left[hard]] = np.array(read, float)[coded.indices.to_numpy()]
    return values


def is_missing(cells: pa.Array) -> np.ndarray:
    """Empty, or a usual way to write that there is no value."""
    if pa.types.is_floating(cells.type):
        return np.isnan(read_numbers(cells))
    return matches(as_text(cells), _MISSING)


def tidy(cell: str) -> str:
    cell = " ".join(unicodedata.normalize("NFKC", cell.translate(_SIGNS)).upper().split())
    # Spreadsheets keep a number as text with a leading apostrophe or as ="40.7".
    if found := re.fullmatch(r"""="(.*)"|'([^']*)'?|"([^"]*)\"""", cell):
        cell = "".join(filter(None, found.groups()))
    if found := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", cell):
        cell = "-" + (found[1] or found[2])
    return cell


def _angle(cell: str, letters: str) -> float:
    if re.fullmatch(r"[-+]?\d+([.,]\d*)?(E[-+]?\d{1,3})?", cell):
        return float(cell.replace(",", "."))
    found = _ANGLE.fullmatch(_COMPASS.sub("", cell))
    if not found:
        return math.nan
    before, sign, *written, after = found.groups()
    parts = [float(part.replace(",", ".")) for part in written if part]
    letter = before + after
    clear = len(letter) < 2 and letter in letters and not (sign == "-" and letter in ("N", "E"))
    # Without a mark of any kind, "12-05-14" and "08:30" are a date and a time.
    marked = len(parts) == 1 or letter or not re.fullmatch(r"\d+([-:]\d+)+", cell)
    if not (clear and marked) or any(part >= 60 for part in parts[1:]) or any(p % 1 for p in parts[:-1]):
        return math.nan
    size = sum(part / 60**place for place, part in enumerate(parts))
    return -size if sign == "-" or letter in ("S", "W") else size


def _length(cell: str, decimal: str | None) -> float:
    """A projected coordinate, which is large enough to have its thousands grouped."""
    return grouped_number(re.sub(r" ?(M|FT)$", "", cell), decimal)


def grouped_number(cell: str, decimal: str | None) -> float:
    """The `decimal` mark settles a cell that can be read both ways."""
    readings = {}
    for word, mark, group in (("point", ".", ","), ("comma", ",", ".")):
        whole = rf"\d+|\d{{1,3}}(?:[{group} ']\d{{3}})+"
        if re.fullmatch(rf"[-+]?(?:{whole})(?:[{mark}]\d*)?(?:E[-+]?\d{{1,3}})?", cell):
            readings[word] = float(re.sub(f"[{group} ']", "", cell).replace(mark, "."))
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    return readings.get(decimal or "", math.nan)
