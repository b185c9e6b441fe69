"""Any column as text. Each cell's text depends on that cell alone, and no cell can raise."""

import datetime
import json
import math
from collections.abc import Iterable
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_PADDING = "\0\t\n\v\f\r \xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


def as_text(cells: pa.Array) -> pa.Array:
    """Trimmed strings, with "" for a missing cell and "101" for the number 101.0."""
    kind = cells.type
    if is_text(kind):
        cells = cells.cast(pa.string())
        try:
            cells.validate(full=True)
        except pa.ArrowInvalid:
            cells = from_values(cells.view(pa.binary()).to_pylist())
    elif pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        cells = cells.cast(pa.string())
    elif pa.types.is_floating(kind) or is_binary(kind):
        coded = (cells if is_binary(kind) else cells.cast(pa.float64())).dictionary_encode()
        show = bytes.hex if is_binary(kind) else text_of
        cells = pa.array(map(show, coded.dictionary.to_pylist()), pa.string()).take(coded.indices)
    elif pa.types.is_temporal(kind) or pa.types.is_boolean(kind):
        coded = cells.dictionary_encode()
        cells = from_values(map(_value, coded.dictionary)).take(coded.indices)
    else:
        cells = from_values(map(_value, cells))
    return pc.utf8_trim(cells.fill_null(""), _PADDING)


def as_ids(cells: pa.Array) -> pa.Array:
    """One blank cell makes pandas write a whole column's 7 as 7.0, which is still the 7 of other files."""
    text = as_text(cells)
    if not pc.any(pc.ends_with(text, ".0")).as_py():
        return text
    return pc.replace_substring_regex(text, r"^(-?\d+)\.0$", r"\1")


def as_labels(cells: pa.Array) -> list[str]:
    """Names and groups, spelled one way however a spreadsheet or a data frame saved them."""
    return pc.replace_substring(as_ids(cells), "\xa0", " ").to_pylist()


def is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def is_binary(kind: pa.DataType) -> bool:
    return kind in (pa.binary(), pa.large_binary(), pa.binary_view()) or pa.types.is_fixed_size_binary(kind)


def is_number(kind: pa.DataType) -> bool:
    return pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)


def from_values(values: Iterable[object], counts: bool = False) -> pa.Array:
    """Among `counts`, a true number is written so that 1.125 cannot be taken for thousands."""
    if counts:
        values = (
            f"{float(v):.17e}" if isinstance(v, float | np.floating | Decimal) and _finite(v) else v
            for v in values
        )
    return pa.array([text_of(value).encode("utf-8", "replace") for value in values], pa.string())


def _finite(number: float | np.floating | Decimal) -> bool:
    return (
        number.is_finite() and abs(number.adjusted()) < 300
        if isinstance(number, Decimal)
        else math.isfinite(number)
    )


def text_of(value: object) -> str:
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, float | np.floating):
        number = float(value)
        return "" if number != number else str(int(number)) if number.is_integer() else repr(number)
    if isinstance(value, bytes):
        return decode(value)
    try:
        if isinstance(value, dict | list | tuple | np.ndarray):
            return json.dumps(value, default=_plain, ensure_ascii=False)
        if isinstance(value, datetime.date):
            return value.isoformat().replace("T", " ") if value == value else ""
        return str(value)
    except (ValueError, TypeError, RecursionError):
        return ""


def decode(data: bytes) -> str:
    """UTF-8, with any byte that is not valid there taken from the commonest legacy code page."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("utf-8", "surrogateescape").translate(_LEGACY)


def matches(text: pa.Array, pattern: str) -> np.ndarray:
    return mask(pc.match_substring_regex(text, pattern))


def mask(flags: pa.Array) -> np.ndarray:
    return flags.to_numpy(zero_copy_only=False, writable=True)


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def _value(cell: pa.Scalar) -> object:
    try:
        return cell.as_py()
    except (ValueError, OverflowError, KeyError):
        return None
