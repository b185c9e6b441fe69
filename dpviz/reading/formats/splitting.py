"""A block of lines as columns of text.

Whether a line is split here, all lines at once, or by `quoting`, depends on that line alone. So does the
result, unless `join` is set. A CSV library cannot promise that: one stray quote swallows the rows after it.
"""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dpviz.reading.cells.text import mask, matches
from dpviz.reading.formats.quoting import grammar

_END, _QUOTE, _SPACE = b'\n" '


def split(
    block: bytes, delimiter: str, positions: Sequence[int], width: int, *, join: bool
) -> tuple[list[pa.Array], np.ndarray, int]:
    """The columns at `positions`, which rows are longer than the header, and how many span lines.

    `width` is the header's, or 0 without one. With `join`, line breaks inside quotes stay in their cell.
    """
    data = np.frombuffer(block, np.uint8)
    marks, irregular = _separators(data, ord(delimiter))
    last = np.flatnonzero(data[marks] == _END)
    first = np.r_[0, last[:-1] + 1]
    after = np.r_[0, marks + 1]  # cell i runs from after[i] to marks[i]
    starts, ends = after[first], marks[last]
    if delimiter == " ":
        starts = np.r_[0, ends[:-1] + 1]

    columns = []
    for position in positions:
        at = np.minimum(first + position, last)
        stops = marks[at]
        columns.append(_unquoted(_slices(block, np.where(first + position <= last, after[at], stops), stops)))

    filled = rf'[^\s"\x00\x1a{re.escape(delimiter).strip() if delimiter in ",;|" else ""}]'
    long = (last - first >= width) & (width > 0)
    if long.any():
        long[long] = matches(_slices(block, after[first[long] + width], ends[long]), filled)

    # An empty row of cells is padding, unless there is nothing in the table but the two coordinates.
    keep = mask(pc.greater(pc.binary_length(columns[0]), 1))
    if not keep.all():
        lines = _slices(block, starts[~keep], ends[~keep])
        keep[~keep] = matches(lines, r"[^\s\x00\x1a]" if width in (1, 2) else filled)

    spanning = 0
    if len(irregular):
        rows, spanning = _irregular(block, delimiter, starts, ends, irregular, keep, width, positions, join)
        patched = np.zeros(len(ends), bool)
        patched[list(rows)] = keep[list(rows)] = True
        long[patched] = [width > 0 and any(map(str.strip, row[width:])) for row in rows.values()]
        for index, position in enumerate(positions):
            cells = [row[position] if position < len(row) else "" for row in rows.values()]
            columns[index] = pc.replace_with_mask(columns[index], patched, pa.array(cells, pa.string()))
    if keep.all():
        return columns, long, spanning
    return [column.filter(keep) for column in columns], long[keep], spanning


def by_delimiter(block: bytes, width: int, place: int, pattern: str) -> dict[str, bytes]:
    """The lines by their own delimiter: the first that gives `width` cells, and `pattern` in cell `place`."""
    data = np.frombuffer(block, np.uint8)
    lengths = np.diff(np.flatnonzero(data == _END), prepend=-1)
    left, parts = np.ones(len(lengths), bool), {}
    for mark in "\t;|, ":
        if left.any() and mark.encode() in block:
            marks = _separators(data, ord(mark))[0]
            last = np.flatnonzero(data[marks] == _END)
            first = np.r_[0, last[:-1] + 1]
            at = np.minimum(first + place, last)
            fits = left & (last - first + 1 >= width)
            fits &= matches(_slices(block, np.r_[0, marks + 1][at], marks[at]), pattern)
            if fits.any():
                parts[mark], left = data[np.repeat(fits, lengths)].tobytes(), left & ~fits
    return parts


def _separators(data: np.ndarray, delimiter: int) -> tuple[np.ndarray, np.ndarray]:
    """The line ends and the delimiters outside quotes; and the lines whose quotes do not pair up."""
    marks = np.flatnonzero((data == _END) | (data == delimiter) | (data == _QUOTE))
    kinds = data[marks]
    quotes = kinds == _QUOTE
    irregular = np.empty(0, np.intp)
    if quotes.any():
        ends = np.flatnonzero(kinds == _END)
        inside = np.logical_xor.accumulate(quotes)
        odd = np.diff(inside[ends], prepend=False)
        if odd.any():  # a line's end closes whatever quote is open
            toggles = quotes.copy()
            toggles[ends[odd]] = True
            inside = np.logical_xor.accumulate(toggles)
        opens = marks.compress(quotes & inside)
        before = data[opens - 1]  # the block's last byte, a line end, stands before its first
        stray = (before != delimiter) & (before != _END) & (before != _QUOTE) & (before != _SPACE)
        odd[np.searchsorted(marks[ends], opens[stray])] = True
        irregular = np.flatnonzero(odd)
        marks = marks.compress(~(quotes | inside))
    if delimiter == _SPACE:
        before = data[marks - 1]
        marks = marks[(data[marks] == _END) | ((before != _SPACE) & (before != _END))]
    return marks, irregular


def _irregular(
    block: bytes,
    delimiter: str,
    starts: np.ndarray,
    ends: np.ndarray,
    numbers: np.ndarray,
    keep: np.ndarray,
    width: int,
    positions: Sequence[int],
    join: bool,
) -> tuple[dict[int, list[str]], int]:
    """The cells of the lines `numbers`. Lines that are joined to an earlier one are struck from `keep`."""
    rules, rows, spanning, resume = grammar(delimiter), {}, 0, 0
    for number in numbers.tolist():
        if number < resume:
            continue
        start = int(starts[number])
        line = block[start : ends[number]].decode()
        end = rules.record_end(block, start) if join and rules.opens_quote(line) else None
        cells = rules.cells(block[start:end].decode()) if end else []
        if end and len(cells) >= width and not (width and any(cells[width:])):
            resume = int(np.searchsorted(ends, end))
            keep[number + 1 : resume] = False
            spanning += 1
        else:
            cells = rules.cells_alone(line, width, max(positions))
        rows[number] = cells
    return rows, spanning


def _slices(block: bytes, starts: np.ndarray, stops: np.ndarray) -> pa.Array:
    offsets = np.empty(2 * len(starts), np.int32)
    offsets[0::2], offsets[1::2] = starts, stops
    with_gaps = pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(block))
    return with_gaps.take(np.arange(0, len(offsets), 2))


def _unquoted(cells: pa.Array) -> pa.Array:
    cells = pc.ascii_trim_whitespace(cells)
    if b'"' not in cells.buffers()[2].to_pybytes():
        return cells
    quoted = pc.and_(pc.starts_with(cells, '"'), pc.ends_with(cells, '"'))
    inner = pc.replace_substring(pc.utf8_slice_codeunits(cells, 1, -1), '""', '"')
    return pc.if_else(quoted, inner, cells)
