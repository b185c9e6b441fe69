"""Which format a file is in, and what is inside an archive."""

import bz2
import gzip
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pandas as pd
import pyarrow as pa

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading.formats.frames import open_frame
from dpviz.reading.formats.lines import marked_encoding
from dpviz.reading.formats.table import FORMATS, Format
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import (
    File,
    Opened,
    Source,
    as_file,
    as_folder,
    damaged,
    files_in,
    in_memory,
    listed_sources,
)
from dpviz.reading.table import Chunk, Table, choose_part, find_name, listed

EVERY_MEMBER = "*"
_DEEPEST = 3
_NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__"
_PACKINGS = {
    ".gz": rb"\x1f\x8b",
    ".bz2": rb"BZh\d(1AY&SY|\x17rE8P)",
    ".xz": rb"\xfd7zXZ",
    ".zip": rb"PK(\x03\x04|\x05\x06)",
}
_STREAMS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.[^/]|~\$|read.?me|licen[cs]e)|/$", re.I)


class Opener:
    """Unpacks sources and opens their tables, as a release does. Exploring overrides the next three steps."""

    def kind_of(self, file: File, options: ReadOptions) -> str:
        if not options.headless:
            return kind_by_content(file)
        # Without a header, the first bytes of a text file belong to a row, so a release goes by the name.
        if options.header_row != 0 and _kind_by_name(file, unknown="") == "":
            raise InputError(
                f"With columns by position, a release takes the format of {file.name} from its name. "
                "End that in .csv, .parquet or the like, or give the columns by name."
            )
        return _kind_by_name(file)

    def open_as(self, kind: str, file: File, options: ReadOptions) -> Table:
        return FORMATS[kind].open(file, options)

    def admit(self, name: str, size: int) -> None:
        """An archive's size depends on its rows, so a release takes any."""

    def tables(self, sources: Source | Sequence[Source], options: ReadOptions) -> list[Table]:
        if not (given := listed_sources(sources)):
            raise InputError("Give at least one file of pickups.")
        return [table for source in given for table in self.tables_in(source, options)]

    def tables_in(self, source: Source, options: ReadOptions) -> list[Table]:
        if not isinstance(options, ReadOptions):
            raise InputError(f"options must be ReadOptions, not a {type(options).__name__}.")
        if isinstance(source, pd.DataFrame):
            return [open_frame(source, options)]
        if (folder := as_folder(source)) is None:
            return self._open(as_file(source), options, 0)
        if folder.suffix.lower() == ".gdb":
            parts = tuple(map(as_file, folder.glob("*.gdbtabl?")))
            return [self.open_as(".gdb", replace(in_memory(folder.name, b""), parts=parts), options)]
        return [
            _in_folder(self.open_as(".parquet", as_file(path), options), folder, path)
            for path in files_in(source)
        ]

    def _open(self, file: File, options: ReadOptions, depth: int) -> list[Table]:
        if depth > _DEEPEST:
            raise InputError(f"{file.name} is packed too many times over. Unpack it first.")
        kind = self.kind_of(file, options)
        if kind in _STREAMS:
            tables = self._open(_unpacked(file, kind), options, depth + 1)
            if len(tables) == 1:
                tables[0].name = file.name
        elif kind == ".zip":
            tables = self._open_zip(file.seekable(), options, depth)
        else:
            tables = [self.open_as(kind, _with_sidecars(file, FORMATS[kind]), options)]
        if kind != _kind_by_name(file) and any(table.options.header_row == 0 for table in tables):
            raise InputError(
                f"{file.name} has no header, so its name must give its format. End it in {kind}."
            )
        return tables

    def _open_zip(self, file: File, options: ReadOptions, depth: int) -> list[Table]:
        with damaged(file.name), file.open() as (stream, _), zipfile.ZipFile(stream) as archive:
            members = {entry.filename: _member(file, entry) for entry in archive.infolist()}
        for kind, format in FORMATS.items():
            if format.zipped and all(
                any(re.fullmatch(part, name) for name in members) for part in format.zipped
            ):
                return [self.open_as(kind, replace(file, parts=tuple(members.values())), options)]
        self.admit(file.name, sum(member.size or 0 for member in members.values()))
        data = {name: members[name] for name in sorted(members) if not _NOT_DATA.search(name)}
        chosen, alone = _chosen(file.name, data, options.sheet)
        # In an archive of one file, `sheet` is free to name a sheet or layer of that file.
        passed_on = alone and options.sheet != EVERY_MEMBER and not find_name([*data], options.sheet or "")
        inner = options if passed_on else replace(options, sheet=None)
        tables = []
        for name in chosen:
            if (own := FORMATS.get(_kind_by_name(data[name]))) and own.sidecars:
                wanted = [name.rpartition(".")[0].lower() + end for end in own.sidecars]
                beside = tuple(data[other] for other in data if other.lower() in wanted)
                tables.append(
                    self.open_as(_kind_by_name(data[name]), replace(data[name], parts=beside), inner)
                )
            else:
                tables += self._open(data[name], inner, depth + 1)
        for table in tables:
            table.name = file.name if alone else f"{table.name} in {file.name}"
            table.options = table.options if passed_on else replace(table.options, sheet=options.sheet)
        return tables


def _in_folder(table: Table, folder: Path, path: Path) -> Table:
    """With the columns that its subfolders give, as in day=2024-05-13. Its own name may be somebody's."""
    steps = (step.partition("=") for step in path.relative_to(folder).parts[:-1])
    given = {
        key: unquote(value).replace(_NULL_PARTITION, "")
        for key, sign, value in steps
        if sign and key not in table.columns
    }

    def chunks(columns: Sequence[str]) -> Iterator[Chunk]:
        own = [name for name in columns if name not in given] or [table.columns[0]]
        for chunk in table.chunks(own):
            rows = len(chunk.cells[own[0]])
            cells = {
                name: pa.repeat(given[name], rows) if name in given else chunk.cells[name] for name in columns
            }
            yield replace(chunk, cells=cells)

    return replace(table, name=folder.name, columns=(*table.columns, *given), chunks=chunks)


def _kind_by_name(file: File, unknown: str = ".csv") -> str:
    """A key of `FORMATS` or of `_PACKINGS`."""
    for kind, format in FORMATS.items():
        if file.suffix in format.suffixes + format.aliases:
            return ".zip" if format.zipped else kind
    return (
        file.suffix
        if file.suffix in _PACKINGS
        else {".gzip": ".gz", ".kmz": ".zip"}.get(file.suffix, unknown)
    )


def kind_by_content(file: File) -> str:
    named = _kind_by_name(file)
    if named in FORMATS and FORMATS[named].by_name:
        return named
    head = file.head(4096)
    for kind, magic in (_PACKINGS | {kind: format.magic for kind, format in FORMATS.items()}).items():
        if magic and re.match(magic, head):
            return kind
    text = head.decode(marked_encoding(head) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
    for kind, format in FORMATS.items():
        if format.start and text and (re.match(format.start, text) or kind == named):
            return kind
    if re.match(r"<(\?xml|!doctype|html|kml|gpx|ogr|vrt|gml|wfs)", text, re.I):
        raise InputError(
            f"{file.name} is a web page, or XML of a kind that cannot be read. Save the data as CSV or "
            "GeoJSON."
        )
    if text.startswith("version https://git-lfs"):
        raise InputError(f"{file.name} is a Git LFS pointer, not the data. Fetch it with git lfs pull.")
    return ".csv"


def _chosen(archive: str, data: dict[str, File], sheet: str | None) -> tuple[list[str], bool]:
    """The members to read, and whether the archive has only one table."""
    known = {*_PACKINGS, *(suffix for format in FORMATS.values() for suffix in format.suffixes)}
    parts = [name for name in data if data[name].suffix in known] or [
        name for name in data if data[name].suffix in (".txt", ".dat", ".tab", "")
    ]
    stops = [
        name
        for name in data
        if name.endswith("stops.txt") and name.replace("stops.txt", "routes.txt") in data
    ]
    if sheet is None and len(stops) == 1:  # GTFS
        return stops, False
    if not parts:
        raise InputError(f"{archive} holds no table, GeoJSON, GeoPackage or shapefile (.shp).")
    alone = len(parts) == 1
    if sheet and sheet != EVERY_MEMBER and (named := find_name([*data], sheet)):
        return [named], alone
    if alone or sheet == EVERY_MEMBER:
        return parts, alone
    if sheet is None:
        hint = f"It has {listed(parts)}. Name one with --sheet, or read all with --sheet '{EVERY_MEMBER}'."
        raise AmbiguityError(
            f"Which file in {archive} should be read?", "sheet", [*parts, EVERY_MEMBER], hint
        )
    return [choose_part(archive, parts, sheet, "file")], alone


def _with_sidecars(file: File, format: Format) -> File:
    ends = [suffix for end in format.sidecars for suffix in (end, end.upper())]
    beside = [file.path.with_suffix(end) for end in ends] if file.path else []
    return replace(file, parts=tuple(as_file(path) for path in beside if path.is_file()))


def decompressed(file: File) -> File:
    """Without one layer of gzip, bzip2 or xz."""
    head = file.head(16)
    return next((_unpacked(file, kind) for kind in _STREAMS if re.match(_PACKINGS[kind], head)), file)


def _unpacked(file: File, kind: str) -> File:
    @contextmanager
    def opened() -> Iterator[Opened]:
        with file.open() as (packed, done), _STREAMS[kind](packed) as stream:
            yield stream, done

    name = file.name[: -len(file.suffix)] if _kind_by_name(file) == kind else file.name
    return File(name, opened, None, packed=True)


def _member(file: File, entry: zipfile.ZipInfo) -> File:
    @contextmanager
    def opened() -> Iterator[Opened]:
        with file.open() as (packed, _), zipfile.ZipFile(packed) as archive, archive.open(entry) as stream:
            yield stream, lambda: stream.tell() / max(entry.file_size, 1)

    return File(entry.filename, opened, entry.file_size, packed=True)
