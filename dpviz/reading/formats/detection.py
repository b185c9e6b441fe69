"""Which format a file is in, and what is inside an archive."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import pandas as pd

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading.formats.delimited import open_delimited
from dpviz.reading.formats.frames import open_frame
from dpviz.reading.formats.geojson import JSON_LINES, open_json
from dpviz.reading.formats.geopackage import open_geopackage
from dpviz.reading.formats.lines import marked_encoding
from dpviz.reading.formats.parquet import open_parquet
from dpviz.reading.formats.shapefile import SIDECARS, open_shapefile
from dpviz.reading.formats.workbook import open_workbook
from dpviz.reading.options import UNSTATED, ReadOptions
from dpviz.reading.sources import File, Opened, Source, as_file, damaged, require_streamable
from dpviz.reading.table import Table, choose_part, find_name, listed

EVERY_MEMBER = "*"
_DEEPEST = 3
_MAGIC = {
    ".gz": rb"\x1f\x8b",
    ".bz2": rb"BZh\d(1AY&SY|\x17rE8P)",
    ".xz": rb"\xfd7zXZ",
    ".zip": rb"PK(\x03\x04|\x05\x06)",
    ".parquet": rb"PAR1",
    ".gpkg": rb"SQLite format 3\0",
    ".xls": rb"\xd0\xcf\x11\xe0",
    ".shp": rb"\0\0\x27\x0a",
}
_STREAMS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_WORKBOOKS = (".xlsx", ".xlsm", ".ods")
_ALIASES = (
    dict.fromkeys(_WORKBOOKS, ".zip")
    | dict.fromkeys((".geoparquet", ".pq", ".parq"), ".parquet")
    | {".gzip": ".gz"}
)
_TEXTS = (".csv", ".tsv", ".psv", ".txt", ".dat", ".tab", "")
_TABLES = (*_MAGIC, *_WORKBOOKS, *JSON_LINES, ".csv", ".tsv", ".json", ".geojson", ".geoparquet")
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.[^/]|~\$|read.?me|licen[cs]e)|/$", re.I)


def open_tables(source: Source, options: ReadOptions, infer: bool) -> list[Table]:
    if not isinstance(options, ReadOptions):
        raise InputError(f"options must be ReadOptions, not a {type(options).__name__}.")
    if isinstance(source, pd.DataFrame):
        return [open_frame(source, options)]
    return _open(as_file(source), options, infer, 0)


def open_table(source: Source, options: ReadOptions) -> Table:
    first, *others = open_tables(source, options, True)
    if others:
        raise InputError("Only pickups can come from several files. Name one member with --sheet.")
    return first


def columns_of(source: Source, options: ReadOptions = UNSTATED) -> tuple[str, ...]:
    """The column names, whether or not the coordinates can be found among them."""
    return open_tables(source, options, True)[0].columns


def _named_format(file: File) -> str:
    if file.suffix in (*JSON_LINES, ".json", ".geojson"):
        return ".json"
    return _ALIASES.get(file.suffix, file.suffix if file.suffix in _MAGIC else ".csv")


def _format(file: File, options: ReadOptions, infer: bool) -> str:
    # Without a header, the first bytes of a text file belong to a row, so a release goes by the name.
    if options.headless and not infer:
        if options.header_row != 0 and _named_format(file) == ".csv" and file.suffix not in _TEXTS:
            raise InputError(
                f"With columns by position, a release takes the format of {file.name} from its name. "
                "End that in .csv, .parquet or the like, or give the columns by name."
            )
        return _named_format(file)
    if file.suffix in JSON_LINES:
        return ".json"
    head = file.head(4096)
    for kind, magic in _MAGIC.items():
        if re.match(magic, head):
            return kind
    text = head.decode(marked_encoding(head) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
    if re.match(r'\{\s*["}]|\[\s*[{\]]', text) or (_named_format(file) == ".json" and text):
        return ".json"
    if re.match(r"<(\?xml|!doctype|html|kml|gpx|ogr|vrt|gml|wfs)", text, re.I):
        raise InputError(
            f"{file.name} is XML or a web page, which cannot be read. Save the data as CSV or GeoJSON."
        )
    if text.startswith("version https://git-lfs"):
        raise InputError(f"{file.name} is a Git LFS pointer, not the data. Fetch it with git lfs pull.")
    return ".csv"


def _open(file: File, options: ReadOptions, infer: bool, depth: int) -> list[Table]:
    if depth > _DEEPEST:
        raise InputError(f"{file.name} is packed too many times over. Unpack it first.")
    kind = _format(file, options, infer)
    tables = _open_as(kind, file, options, infer, depth)
    if kind != _named_format(file) and any(table.options.header_row == 0 for table in tables):
        raise InputError(f"{file.name} has no header, so its name must give its format. End it in {kind}.")
    return tables


def _open_as(kind: str, file: File, options: ReadOptions, infer: bool, depth: int) -> list[Table]:
    if kind in _STREAMS:
        tables = _open(_unpacked(file, kind), options, infer, depth + 1)
        for table in tables:
            table.name = file.name if len(tables) == 1 else table.name
        return tables
    if kind == ".zip":
        return _open_zip(file.seekable(), options, infer, depth)
    if kind == ".shp":
        beside = (
            [file.path.with_suffix(s) for end in SIDECARS for s in (end, end.upper())] if file.path else []
        )
        return [open_shapefile(file, [as_file(path) for path in beside if path.is_file()], options)]
    readers = {".parquet": open_parquet, ".gpkg": open_geopackage, ".xls": open_workbook, ".json": open_json}
    return [readers.get(kind, open_delimited)(file, options, infer)]


def _unpacked(file: File, kind: str) -> File:
    @contextmanager
    def opened() -> Iterator[Opened]:
        with file.open() as (packed, done), _STREAMS[kind](packed) as stream:
            yield stream, done

    return File(
        file.name[: -len(file.suffix)] if _named_format(file) == kind else file.name,
        opened,
        None,
        packed=True,
    )


def _member(file: File, entry: zipfile.ZipInfo) -> File:
    @contextmanager
    def opened() -> Iterator[Opened]:
        with file.open() as (packed, _), zipfile.ZipFile(packed) as archive, archive.open(entry) as stream:
            yield stream, lambda: stream.tell() / max(entry.file_size, 1)

    return File(entry.filename, opened, entry.file_size, packed=True)


def _open_zip(file: File, options: ReadOptions, infer: bool, depth: int) -> list[Table]:
    with damaged(file.name), file.open() as (stream, _), zipfile.ZipFile(stream) as archive:
        members = {entry.filename: _member(file, entry) for entry in archive.infolist()}
    if "xl/workbook.xml" in members or {"mimetype", "content.xml"} <= set(members):
        return [open_workbook(file, options, infer, list(members.values()))]
    if infer:
        require_streamable(file.name, sum(member.size or 0 for member in members.values()))
    data = sorted(name for name in members if not _NOT_DATA.search(name))
    parts = [n for n in data if members[n].suffix in _TABLES] or [
        n for n in data if members[n].suffix in (".txt", ".dat", ".tab", "")
    ]
    if not parts:
        raise InputError(f"{file.name} holds no table, GeoJSON, GeoPackage or shapefile (.shp).")
    named = find_name(data, options.sheet) if options.sheet else None
    if options.sheet == EVERY_MEMBER:
        chosen = parts
    elif named or len(parts) == 1:
        chosen = [named or parts[0]]
    elif options.sheet is None:
        hint = f"It has {listed(parts)}. Name one with --sheet, or read all with --sheet '{EVERY_MEMBER}'."
        question = f"Which file in {file.name} should be read?"
        raise AmbiguityError(question, "sheet", [*parts, EVERY_MEMBER], hint)
    else:
        chosen = [choose_part(file.name, parts, options.sheet, "file")]
    # In an archive of one file, `sheet` is free to name a sheet or layer of that file.
    passed_on = len(parts) == 1 and not named and options.sheet != EVERY_MEMBER
    inner = options if passed_on else replace(options, sheet=None)
    tables = []
    for name in chosen:
        if members[name].suffix == ".shp":
            beside = [members[n] for n in data if n.lower() in [name[:-4].lower() + end for end in SIDECARS]]
            tables.append(open_shapefile(members[name], beside, inner))
        else:
            tables += _open(members[name], inner, infer, depth + 1)
    for table in tables:
        table.name = file.name if len(parts) == 1 else f"{table.name} in {file.name}"
        table.options = table.options if passed_on else replace(table.options, sheet=options.sheet)
    return tables
