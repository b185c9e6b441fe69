"""Whether two tables in memory are views of each other. It compares addresses, and reads no value."""

import weakref
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.lib.array_utils import byte_bounds

from dpviz.reading import names

Columns = list[tuple[str, Any]]
_ORIGINS: dict[int, object] = {}
# The bytes that each row takes in the second buffer of an Arrow array whose values vary in length.
_ROW_BYTES = {"string": 4, "binary": 4, "list": 4, "large_string": 8, "large_binary": 8, "large_list": 8}
_ROW_BYTES |= {"string_view": 16, "binary_view": 16}


def made_from(origin: object, frame: pd.DataFrame) -> pd.DataFrame:
    """Let a frame that dpviz converted, and so may have copied, stand for the memory that it came from."""
    _ORIGINS[id(frame)] = origin
    weakref.finalize(frame, _ORIGINS.pop, id(frame), None)
    return frame


def share_memory(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    """In a column that may hold either's places. Unrelated tables can share others, such as one of nulls."""
    ours, theirs = (_columns(_ORIGINS.get(id(frame), frame)) for frame in (first, second))
    return any(
        _overlap(_placing(one), [column for _, column in other])
        for one, other in ((ours, theirs), (theirs, ours))
    )


def _columns(held: Any) -> Columns:
    if isinstance(held, pa.Table):
        return [*zip(held.column_names, held.columns, strict=True)]
    if not isinstance(held, pd.DataFrame):
        return [("", held)]
    levels = held.index.codes if isinstance(held.index, pd.MultiIndex) else [held.index]
    indexed = [
        (name, level) for name, level in zip(held.index.names, levels, strict=True) if name is not None
    ]
    return [(str(name), column) for name, column in (*held.items(), *indexed)]


def _placing(columns: Columns) -> list[Any]:
    """Those that are named or typed for a place, or all if none is."""
    called = [name for name, _ in columns]
    named = {*names.point_columns(called), *(name for p in names.pairs(called) for name in (p.lat, p.lon))}
    found = [one for name, one in columns if name in named or str(getattr(one, "dtype", "")) == "geometry"]
    return found or [one for _, one in columns]


def _overlap(first: list[Any], second: list[Any]) -> bool:
    ours, theirs = ([span for column in columns for span in _spans(column)] for columns in (first, second))
    starts, stops = np.array([*map(byte_bounds, theirs)], np.uint64).reshape(-1, 2).T
    return any(
        np.shares_memory(span, theirs[near])
        for span in ours
        for start, stop in [byte_bounds(span)]
        for near in np.flatnonzero((starts < stop) & (stops > start))
    )


def _spans(held: Any) -> Iterator[np.ndarray]:
    """Arrays that lie over exactly its own rows, so that two halves of one table share nothing."""
    if isinstance(held, np.ndarray):
        yield held
    elif isinstance(held, pd.Categorical):
        yield held.codes
    elif isinstance(held, pd.Series | pd.Index) and not isinstance(held, pd.RangeIndex):
        yield from _spans(held.array)
    elif isinstance(held, pa.ChunkedArray):
        for chunk in held.chunks:
            yield from _arrow_spans(chunk)
    elif isinstance(held, pd.arrays.ArrowExtensionArray):
        yield from _spans(held.__arrow_array__())
    elif isinstance(held, pd.api.extensions.ExtensionArray):
        # pandas has no public way to the values under a mask, or under a time zone, that does not copy them.
        yield from _spans(getattr(held, "_ndarray" if hasattr(held, "_ndarray") else "_data", None))


def _arrow_spans(cells: pa.Array) -> Iterator[np.ndarray]:
    kind = cells.type
    if isinstance(cells, pa.ExtensionArray):
        yield from _arrow_spans(cells.storage)
    elif pa.types.is_struct(kind):
        for number in range(kind.num_fields):
            yield from _arrow_spans(cells.field(number))
    elif pa.types.is_fixed_size_list(kind):
        yield from _arrow_spans(
            cells.values.slice(cells.offset * kind.list_size, len(cells) * kind.list_size)
        )
    elif len(cells) and (width := _row_bytes(kind)):
        yield np.frombuffer(cells.buffers()[1], np.uint8, len(cells) * width, cells.offset * width)


def _row_bytes(kind: pa.DataType) -> int:
    try:
        return int(kind.bit_width) // 8
    except ValueError:
        return _ROW_BYTES.get(str(kind).partition("<")[0], 0)
