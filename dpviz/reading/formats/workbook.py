"""Spreadsheets. Every cell is turned into text, and then read as a CSV file's would be."""

import io
import re
from collections.abc import Iterator, Sequence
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
from dpviz.reading.table import Table, choose_part, column_names, loaded

_BYTES_PER_CELL = 64
# Only inside a tag: a cell's own text has its < escaped, so it can never pass for a reference.
_REFERENCE = rb"""<[^<>]{0,200}?\sr=["']([A-Za-z]{1,9})(\d{1,12})"""
Cells = list[list[Any]]


def open_workbook(file: File, options: ReadOptions, infer: bool, members: Sequence[File] = ()) -> Table:
    from python_calamine import CalamineWorkbook

    require_loadable(file.name, sum(member.size or 0 for member in members))
    for member in members:
        if member.name.startswith("xl/") and member.suffix == ".xml":
            _require_room(file.name, member)
    with damaged(file.name), CalamineWorkbook.from_filelike(io.BytesIO(file.whole())) as book:

        def grid(sheet: str, rows: int | None = None) -> Cells:
            return list(islice(_rows(book.get_sheet_by_name(sheet)), rows))

        sheets = likely = book.sheet_names
        if infer and options.sheet is None and len(sheets) > 1:
            tops = {sheet: _texts(grid(sheet, header.SEARCHED_ROWS)) for sheet in sheets}
            filled = [sheet for sheet in sheets if not all(map(header.is_blank, tops[sheet]))]
            likely = (
                [sheet for sheet in filled if _names_coordinates(tops[sheet], options)] or filled or sheets
            )
        sheet = choose_part(file.name, likely, options.sheet, "sheet")
        rows = grid(sheet)

    headless = options.headless and not infer
    row = 0 if headless else _header_row(file.name, rows, options, infer)
    if row:
        labels = _texts(rows[row - 1 : row])[0]
        while len(labels) > 1 and not labels[-1].strip():
            labels.pop()
    else:
        labels = [""] * (max(map(len, rows), default=1) if infer else header.stated_width(options))
    columns = column_names(labels or [""])
    body = [cells for cells in rows[row:] if any(cell != "" for cell in cells)]

    def cells(name: str, part: slice) -> pa.Array:
        at = columns.index(name)
        return from_values(cells[at] if at < len(cells) else "" for cells in body[part])

    settled = replace(options, sheet=sheet if len(sheets) > 1 else options.sheet)
    settled = settled if headless else replace(settled, header_row=row)
    notes = [f"The sheet {sheet!r} of {file.name} was read."] * (len(sheets) > 1 and options.sheet is None)
    return Table(file.name, columns, loaded(len(body), cells), settled, notes=notes, schema=False)


def _rows(sheet: Any) -> Iterator[list[Any]]:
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


def _texts(rows: Cells) -> list[list[str]]:
    return [[text_of(cell) for cell in row] for row in rows]


def _names_coordinates(top: list[list[str]], options: ReadOptions) -> bool:
    row = header.find_header(top, options)
    return row > 0 and header.recognised(top[row - 1], options)[0] > 1


def _header_row(name: str, rows: Cells, options: ReadOptions, infer: bool) -> int:
    if options.header_row is not None:
        if options.header_row > len(rows):
            raise InputError(f"{name} has no row {options.header_row}. Correct --header-row.")
        return options.header_row
    top = _texts(rows[: header.SEARCHED_ROWS])
    first = next((number for number, row in enumerate(top, 1) if not header.is_blank(row)), None)
    if first is None:
        raise InputError(f"{name} is empty. It needs a header and at least one row.")
    if infer:
        return header.find_header(top, options)
    header.require_header(name, top[first - 1], options)
    return first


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
