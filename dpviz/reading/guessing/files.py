"""Files opened with a look at their rows, and the sample that the other guesses go by."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from dpviz import limits
from dpviz.errors import InputError, LimitError
from dpviz.reading.formats import header, parquet, shapefile, workbook
from dpviz.reading.formats.detection import Opener, kind_by_content
from dpviz.reading.formats.table import FORMATS
from dpviz.reading.guessing import layers
from dpviz.reading.guessing.delimited import guess_delimited, is_utf8, legacy_note, require_streamable
from dpviz.reading.guessing.documents import guess_json
from dpviz.reading.guessing.header import find_header, names_coordinates
from dpviz.reading.options import UNSTATED, ReadOptions
from dpviz.reading.sources import File, Source, damaged
from dpviz.reading.table import FIRST_ROWS, Table

_FEWEST_ROWS = 100


class Guesser(Opener):
    def kind_of(self, file: File, options: ReadOptions) -> str:
        return kind_by_content(file)

    def open_as(self, kind: str, file: File, options: ReadOptions) -> Table:
        return _GUESSES.get(kind, FORMATS[kind].open)(file, options)

    def admit(self, name: str, size: int) -> None:
        require_streamable(name, size)


def open_table(source: Source, options: ReadOptions) -> Table:
    first, *others = Guesser().tables_in(source, options)
    if others:
        raise InputError(
            "Only pickups can come from several files. Name one member with --sheet, or one file of a folder."
        )
    return first


def columns_of(source: Source, options: ReadOptions = UNSTATED) -> tuple[str, ...]:
    """The column names, whether or not the coordinates can be found among them."""
    return Guesser().tables_in(source, options)[0].columns


def sample(table: Table, columns: Sequence[str]) -> dict[str, pa.Array]:
    """Rows spread over the first chunk, or the first few if they are short."""
    parts, rows = [], 0
    for chunk in table.chunks(columns):
        parts.append(chunk.cells)
        if (rows := rows + len(chunk.cells[columns[0]])) >= _FEWEST_ROWS:
            break
    if not rows:
        return {name: pa.array([], pa.string()) for name in columns}
    spread = np.arange(0, rows, -(-rows // FIRST_ROWS))
    return {name: pa.concat_arrays([part[name] for part in parts]).take(spread) for name in parts[0]}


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


def _noted_shapefile(file: File, options: ReadOptions) -> Table:
    table = shapefile.open_shapefile(file, options)
    records = next((part for part in file.parts if part.suffix == ".dbf"), None)
    if (
        records
        and not (options.encoding or shapefile.code_page(file))
        and not is_utf8(shapefile.rows_of(records))
    ):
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
_GUESSES: dict[str, Callable[[File, ReadOptions], Table]] = {
    ".csv": guess_delimited,
    **dict.fromkeys((".xls", ".xlsx", ".ods"), _guess_workbook),
    **dict.fromkeys((".json", ".jsonl"), guess_json),
    ".parquet": _limited_parquet,
    ".shp": _noted_shapefile,
    ".kml": layers.open_kml,
    ".gpx": layers.open_gpx,
    ".fgb": layers.open_flatgeobuf,
    ".gdb": layers.open_geodatabase,
}
