"""Files opened with a look at their rows, and the sample that the other guesses go by."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from dpviz import limits
from dpviz.errors import InputError, LimitError
from dpviz.reading.formats import geojson, header, lines, parquet, workbook
from dpviz.reading.formats.delimited import open_delimited
from dpviz.reading.formats.detection import Opener, kind_by_content
from dpviz.reading.formats.table import Format
from dpviz.reading.guessing.delimited import guess_delimited, is_utf8, legacy_note, require_streamable
from dpviz.reading.guessing.header import find_header, names_coordinates
from dpviz.reading.options import UNSTATED, ReadOptions
from dpviz.reading.sources import File, Source, damaged
from dpviz.reading.table import FIRST_ROWS, Table


class Guesser(Opener):
    def kind_of(self, file: File, options: ReadOptions) -> str:
        return kind_by_content(file)

    def open_as(self, format: Format, file: File, options: ReadOptions) -> Table:
        return _GUESSES.get(format.open, format.open)(file, options)

    def admit(self, name: str, size: int) -> None:
        require_streamable(name, size)


def open_table(source: Source, options: ReadOptions) -> Table:
    first, *others = Guesser().tables_in(source, options)
    if others:
        raise InputError("Only pickups can come from several files. Name one member with --sheet.")
    return first


def columns_of(source: Source, options: ReadOptions = UNSTATED) -> tuple[str, ...]:
    """The column names, whether or not the coordinates can be found among them."""
    return Guesser().tables_in(source, options)[0].columns


def sample(table: Table, columns: Sequence[str]) -> dict[str, pa.Array]:
    """Rows spread over the first chunk that has any."""
    for chunk in table.chunks(columns):
        if rows := len(chunk.cells[columns[0]]):
            spread = np.arange(0, rows, -(-rows // FIRST_ROWS))
            return {name: cells.take(spread) for name, cells in chunk.cells.items()}
    return {name: pa.array([], pa.string()) for name in columns}


def sample_of(table: Table, column: str) -> pa.Array:
    return sample(table, [column])[column]


def is_empty(table: Table) -> bool:
    return not len(sample_of(table, table.columns[0]))


def _guess_workbook(file: File, options: ReadOptions) -> Table:
    with workbook.opened_book(file) as book:
        sheets = book.sheet_names
        if unstated := options.sheet is None and len(sheets) > 1:
            tops = {sheet: [*workbook.texts(workbook.rows_of(book, sheet))] for sheet in sheets}
            filled = [sheet for sheet, top in tops.items() if not all(map(header.is_blank, top))]
            named = [s for s in filled if names_coordinates(tops[s], find_header(tops[s], options), options)]
            sheets = named or filled or sheets
        rows, options = workbook.read_sheet(file.name, book, sheets, options)
    if (row := options.header_row) is None:
        if all(map(header.is_blank, top := [*workbook.texts(rows)])):
            raise header.no_header(file.name)
        row = find_header(top, options)
    width = max(map(len, rows), default=1)
    table = workbook.sheet_table(file.name, rows, replace(options, header_row=row), row, width)
    table.notes += [f"The sheet {options.sheet!r} of {file.name} was read."] * unstated
    return table


def _guess_json(file: File, options: ReadOptions) -> Table:
    document = geojson.Document(file, options)
    document.features |= any(item.get("type") == "Feature" for item in document.items[:100])
    table = document.table(key for record in document.records for key in record)
    if not table.columns:
        raise InputError(f"{file.name} is empty: it has no rows.")
    if not (options.encoding or lines.marked_encoding(head := file.head(lines.BLOCK_BYTES)) or is_utf8(head)):
        table.notes.append(legacy_note(file.name, "cp1252"))
    return table


def _limited_parquet(file: File, options: ReadOptions) -> Table:
    file = file.seekable()
    with damaged(file.name), file.open() as (stream, _):
        rows = parquet.parquet_file(stream).metadata.num_rows
    if rows > limits.ROWS:
        raise LimitError(f"{file.name} has {rows:,} rows, and the limit is {limits.ROWS:,}. Use fewer.")
    return parquet.open_parquet(file, options)


# A format that is not here is opened as a release opens it.
_GUESSES: dict[object, Callable[[File, ReadOptions], Table]] = {
    open_delimited: guess_delimited,
    workbook.open_workbook: _guess_workbook,
    geojson.open_json: _guess_json,
    parquet.open_parquet: _limited_parquet,
}
