"""A block of lines as columns of text.

Whether a line is split here, all lines at once, or by `quoting`, depends on that line alone. So does the
result. A CSV library cannot promise that: one stray quote swallows the rows after it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dpviz.reading.cells.text import mask, matches
from dpviz.reading.formats.quoting import grammar
from dpviz.reading.table import Chunk

_END, _QUOTE, _SPACE = b'\n" '
_DECIMAL_COMMA = re.compile(rb'(?<![^\t;|\n])([ "]*[-+]?\d+),(?=\d+[ "]*[\t;|\r\n])')
Cuts = dict[int, tuple[int, int]]  # where each line whose quotes do not pair up starts and ends, by number
Mended = dict[int, list[str]]


@dataclass(frozen=True)
class Splitter:
    delimiter: str
    columns: Sequence[str]
    width: int  # the header's, or 0 without one

    def chunk(self, block: bytes, done: float, wanted: Sequence[str]) -> Chunk:
        delimiter, width, positions = self.delimiter, self.width, [*map(self.columns.index, wanted)]
        marks, irregular = _separators(np.frombuffer(block, np.uint8), ord(delimiter))
        first, last, after = _cells(block, marks)
        ends = marks[last]
        starts = np.r_[0, ends[:-1] + 1]

        columns = []
        for position in positions:
            at = np.minimum(first + position, last)
            begins = np.where(first + position <= last, after[at], marks[at])
            columns.append(_unquoted(_slices(block, begins, marks[at])))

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
            cuts = {n: (int(starts[n]), int(ends[n])) for n in irregular.tolist()}
            rows, spanning = self.irregular(block, cuts, max(positions), keep)
            patched = np.zeros(len(ends), bool)
            patched[list(rows)] = keep[list(rows)] = True
            long[patched] = [width > 0 and any(map(str.strip, row[width:])) for row in rows.values()]
            for index, position in enumerate(positions):
                cells = [row[position] if position < len(row) else "" for row in rows.values()]
                columns[index] = pc.replace_with_mask(columns[index], patched, pa.array(cells, pa.string()))
        if not keep.all():
            columns, long = [column.filter(keep) for column in columns], long[keep]
        return Chunk(dict(zip(wanted, columns, strict=True)), done, long, spanning)

    def irregular(self, block: bytes, cuts: Cuts, last: int, keep: np.ndarray) -> tuple[Mended, int]:
        """The cells of each line in `cuts`, needed up to `last`, and how many rows span lines: none here."""
        alone = grammar(self.delimiter).cells_alone
        return {n: alone(block[start:end].decode(), self.width, last) for n, (start, end) in cuts.items()}, 0


def by_delimiter(block: bytes, width: int, place: int, pattern: str, *, sole: bool) -> dict[str, bytes]:
    """The lines by their own delimiter: the first that gives `width` cells, and `pattern` in cell `place`.

    If it must be the `sole` one, a line that another mark could also cut into so many cells is left out.
    """
    data = np.frombuffer(block, np.uint8)
    lengths = np.diff(np.flatnonzero(data == _END), prepend=-1)
    left, parts = np.ones(len(lengths), bool), {}
    rivals = {mark: _count_by_line(block, mark) + 1 >= width for mark in "\t;|,"} if sole else {}
    for mark in "\t;|, ":
        if left.any() and mark.encode() in block:
            marks = _separators(data, ord(mark))[0]
            first, last, after = _cells(block, marks)
            at = np.minimum(first + place, last)
            fits = left & (last - first + 1 >= width)
            fits &= ~np.any([cuts for other, cuts in rivals.items() if other != mark], axis=0)
            fits &= matches(_slices(block, after[at], marks[at]), pattern)
            if fits.any():
                parts[mark], left = data[np.repeat(fits, lengths)].tobytes(), left & ~fits
    return parts


def _count_by_line(block: bytes, mark: str) -> np.ndarray:
    """Inside quotes too, but for a comma in a number that stands alone between other marks."""
    if mark == "," and any(other in block for other in b"\t;|"):
        block = _DECIMAL_COMMA.sub(rb"\1.", block)
    data = np.frombuffer(block, np.uint8)
    before = np.searchsorted(np.flatnonzero(data == ord(mark)), np.flatnonzero(data == _END))
    return np.diff(before, prepend=0)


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


def _cells(block: bytes, marks: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The numbers of each line's first and last cell, and where each cell starts. Cell i ends at marks[i]."""
    last = np.flatnonzero(np.frombuffer(block, np.uint8)[marks] == _END)
    return np.r_[0, last[:-1] + 1], last, np.r_[0, marks + 1]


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
