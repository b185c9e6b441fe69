"""Spreadsheets. Every cell is turned into text, and then read as a CSV file's would be."""

import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from typing import Any

import pyarrow as pa

from dpviz import limits
from dpviz.errors import InputError
from dpviz.reading.cells.text import from_values, text_of
from dpviz.reading.formats import header
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File, damaged, require_loadable
from dpviz.reading.table import Table, choose_part, column_names, is_count, loaded

_BYTES_PER_CELL = 64
# Only inside a tag: a cell's own text has its < escaped, so it can never pass for a reference.
_REFERENCE = rb"""<[^<>]{0,200}?\sr=["']([A-Za-z]{1,9})(\d{1,12})"""
Cells = list[list[Any]]


def open_workbook(file: File, options: ReadOptions) -> Table:
    with opened_book(file) as book:
        rows, options = read_sheet(file.name, book, book.sheet_names, options)
    if options.headless:
        return sheet_table(file.name, rows, options, 0, header.stated_width(options))
    if (row := options.header_row) is None:
        filled = (n for n, cells in enumerate(texts(rows), 1) if not header.is_blank(cells))
        if not (row := next(filled, 0)):
            raise header.no_header(file.name)
        header.require_header(file.name, [*map(text_of, rows[row - 1])], options)
    return sheet_table(file.name, rows, replace(options, header_row=row), row)


@contextmanager
def opened_book(file: File) -> Iterator[Any]:
    from python_calamine import CalamineWorkbook

    require_loadable(file.name, sum(member.size or 0 for member in file.parts))
    for member in file.parts:
        if member.name.startswith("xl/") and member.suffix == ".xml":
            _require_room(file.name, member)
    with damaged(file.name), CalamineWorkbook.from_filelike(io.BytesIO(file.whole())) as book:
        yield book


def read_sheet(
    name: str, book: Any, sheets: Sequence[str], options: ReadOptions
) -> tuple[Cells, ReadOptions]:
    """The rows of the one among `sheets` that is meant, and the options that say which it is."""
    sheet = choose_part(name, sheets, options.sheet, "sheet")
    return list(rows_of(book, sheet)), replace(options, sheet=sheet) if len(book.sheet_names) > 1 else options


def sheet_table(name: str, rows: Cells, options: ReadOptions, row: int, width: int = 0) -> Table:
    """The table under the header in `row`. If that is 0, it has `width` columns without names."""
    if row > len(rows):
        raise InputError(f"{name} has no row {row}. Correct --header-row.")
    labels = [*map(text_of, rows[row - 1])] if row else [""] * width
    while row and len(labels) > 1 and not labels[-1].strip():
        labels.pop()
    columns = column_names(labels or [""])
    body = [cells for cells in rows[row:] if any(cell != "" for cell in cells)]

    def cells(name: str, part: slice) -> pa.Array:
        at = columns.index(name)
        return from_values(
            (cells[at] if at < len(cells) else "" for cells in body[part]), is_count(name, columns, options)
        )

    return Table(name, columns, loaded(len(body), cells), options, schema=False)


def rows_of(book: Any, name: str) -> Iterator[list[Any]]:
    sheet = book.get_sheet_by_name(name)
    if sheet.start is None:
        return
    # Left trimmed, the empty margin would let one row move every other row's columns.
    margin, rows = [""] * sheet.start[1], sheet.iter_rows()
    for _ in range(sheet.end[0] + 1):
        try:
            yield margin + next(rows)
        except (KeyboardInterrupt, GeneratorExit, MemoryError):
            raise
        except BaseException:  # an impossible date overflows, or panics in Rust, and spoils its own row only
            yield [*margin, "#NUM!"]


def texts(rows: Iterable[list[Any]]) -> Iterator[list[str]]:
    """The rows among which a header is looked for."""
    return ([*map(text_of, row)] for row in islice(rows, header.SEARCHED_ROWS))


def _require_room(name: str, member: File) -> None:
    """A sheet is loaded as one rectangle, so a single far-off cell could exhaust memory."""
    letters, numbers, tail = {b"A"}, {1}, b""
    with damaged(name), member.open() as (stream, _):
        while piece := stream.read(2**22):
            if found := re.findall(_REFERENCE, tail + piece):
                columns, rows = zip(*found, strict=True)
                letters.update(columns)
                numbers.add(int(max(set(rows), key=int)))
            tail = piece[-256:]
    width = max(sum((c - 64) * 26**at for at, c in enumerate(column.upper()[::-1])) for column in letters)
    fix = "Delete stray cells far from the table, or save the sheet as CSV."
    limits.require_memory(width * max(numbers) * _BYTES_PER_CELL, f"A sheet of {name}", fix)
