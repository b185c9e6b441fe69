"""GeoJSON, Esri JSON, lists of JSON records, and any of them one to a line.

These are parsed here and not by GDAL, which follows links to coordinate systems and infers types from rows.
"""

import json
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import pyarrow as pa

from dpviz import limits
from dpviz.errors import AmbiguityError, InputError
from dpviz.reading.cells.crs import WGS84
from dpviz.reading.cells.text import decode, from_values
from dpviz.reading.formats.lines import marked_encoding
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File
from dpviz.reading.table import Table, column_names, is_count, loaded

MAP_FORMAT = "dpviz-map"
JSON_LINES = (".jsonl", ".ndjson", ".geojsonl", ".geojsons")
_GEOMETRY = "geometry"
_SHAPED = ("features", "coordinates", "geometries")
_WRAPPERS = ("attributes", "fields", "tags", "center")  # of Esri, Opendatasoft and Overpass
_MEMORY_PER_BYTE = 8


class MapGivenError(InputError):
    """The file is a private map. Exploring opens it as one, and everything else refuses it."""

    def __init__(self, name: str, document: dict[str, Any]) -> None:
        super().__init__(
            f"{name} is a private map, which takes the place of pickups when exploring, and of nothing else. "
            + (
                "It was made for practice, so publish neither it nor anything computed from it."
                if document.get("practice")
                else "It needs no release: what is computed from it alone is private already, at no charge."
            )
        )
        self.name, self.document = name, document

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, self.args


def open_json(file: File, options: ReadOptions) -> Table:
    document = Document(file, options)
    if document.is_topology:
        raise for_exploring(file)
    if not (any(options.columns) or document.features):
        raise InputError(
            f"{file.name} has no header, so a release needs its columns named with --lat and --lon."
        )
    # No header lists the properties, so a release knows only of those that the options name.
    return document.table(document.records(options.sheet), options.columns)


def for_exploring(file: File) -> InputError:
    return InputError(
        f"A release reads each row alone, which the format of {file.name} does not allow. "
        "Save the pickups as CSV, Parquet or a GeoPackage."
    )


class Document:
    def __init__(self, file: File, options: ReadOptions) -> None:
        fix = "Save it as CSV or Parquet, which are streamed."
        limits.require_memory((file.size or 0) * _MEMORY_PER_BYTE, f"Reading {file.name}", fix)
        data = file.whole()
        limits.require_memory(len(data) * _MEMORY_PER_BYTE, f"Reading {file.name}", fix)
        if file.suffix in JSON_LINES:
            lines = (decode(line).strip("\ufeff\x1e \t\r") for line in data.split(b"\n"))
            parsed: Any = [_record(line) for line in lines if line]
            self.features = file.suffix.startswith(".geo")
        else:
            encoding = marked_encoding(data[:4]) or options.encoding
            parsed = _document(file.name, data.decode(encoding, "replace") if encoding else decode(data))
            top = parsed if isinstance(parsed, dict) else {}
            if top.get("format") == MAP_FORMAT:
                raise MapGivenError(file.name, parsed)
            self.features = top.get("type") == "Feature" or not top.keys().isdisjoint(_SHAPED)
        self.parsed, self.crs, self._name, self.options = parsed, _declared_crs(parsed), file.name, options
        self.is_topology = isinstance(parsed, dict) and parsed.get("type") == "Topology"
        self.keyed = isinstance(parsed, dict) and not self.features  # its records lie under some key

    def items(self, key: str | None) -> list[dict[str, Any]]:
        """`key` is a path such as data.stations."""
        found = self.parsed
        if self.keyed:
            for step in (key or "").split("."):
                found = found.get(step) if isinstance(found, dict) else None
            if not isinstance(found, list):
                hint = "Name it with --sheet, such as data.stations."
                raise AmbiguityError(
                    f"Which key of {self._name} holds its list of records?", "sheet", hint=hint
                )
        return _items(self._name, found)

    def records(self, key: str | None) -> list[dict[str, Any]]:
        return [*map(flat, self.items(key))]

    def table(self, records: list[dict[str, Any]], keys: Iterable[str]) -> Table:
        columns = tuple(dict.fromkeys(filter(None, [*keys, _GEOMETRY if self.features else None])))

        def cells(name: str, rows: slice) -> pa.Array:
            return from_values(
                (_property(one, name) for one in records[rows]), is_count(name, columns, self.options)
            )

        chunks = loaded(len(records), cells)
        geometry = _GEOMETRY if self.features or self.options.point == _GEOMETRY else None
        return Table(self._name, columns, chunks, self.options, {}, geometry, self.crs, ordered=False)


def _loads(text: str) -> Any:
    return json.loads(text, strict=False, parse_int=lambda digits: int(digits) if len(digits) < 99 else None)


def _record(line: str) -> Any:
    try:
        return _loads(line)
    except (ValueError, RecursionError):
        return None


def _document(name: str, text: str) -> Any:
    try:
        return _loads(text.lstrip("\ufeff").rstrip("\x1a\0"))
    except json.JSONDecodeError as error:
        lines = " If it has one record on each line, end its name in .jsonl." * (error.msg == "Extra data")
        raise InputError(
            f"{name} is not valid JSON at line {error.lineno}, column {error.colno}. "
            f"It may be damaged or cut short; export it again.{lines}"
        ) from None
    except RecursionError:
        raise InputError(f"{name} is nested too deeply to be GeoJSON. Export it again.") from None


def _items(name: str, document: Any) -> list[dict[str, Any]]:
    if isinstance(document, dict):
        if isinstance(document.get("features"), list):
            document = document["features"]
        elif document.get("type") == "Feature":
            document = [document]
        elif "coordinates" in document or "geometries" in document:
            shapes = document.get("geometries")
            shapes = shapes if isinstance(shapes, list) else [document]
            document = [{"type": "Feature", _GEOMETRY: shape} for shape in shapes]
    if not isinstance(document, list):
        raise InputError(f"{name} is JSON, but neither GeoJSON nor a list of records. Save it as GeoJSON.")
    return [item if isinstance(item, dict) else {} for item in document]


def flat(item: dict[str, Any]) -> dict[str, Any]:
    record = {
        key: value for key, value in item.items() if key not in _WRAPPERS or not isinstance(value, dict)
    }
    for wrapper in (key for key in _WRAPPERS if isinstance(item.get(key), dict)):
        record = item[wrapper] | record
    if item.get("type") == "Feature" or "properties" in item:
        record = item["properties"] if isinstance(item.get("properties"), dict) else {}
        if "id" in item and "id" not in map(str.casefold, record):
            record = {**record, "id": item["id"]}
        record = {**record, _GEOMETRY: item.get(_GEOMETRY)}
    return {_name(key): _untranslated(value) for key, value in record.items()}


def _untranslated(value: Any) -> Any:
    """GBFS lists a name in each language."""
    first = value[0] if isinstance(value, list) and value else None
    return first["text"] if isinstance(first, dict) and first.keys() == {"text", "language"} else value


def _property(record: dict[str, Any], name: str) -> Any:
    if name in record:
        return record[name]
    return next((value for key, value in record.items() if key.casefold() == name.casefold()), None)


@lru_cache(maxsize=4096)
def _name(key: str) -> str:
    return column_names([key.encode("utf-8", "replace").decode()])[0]


def _declared_crs(document: Any) -> str:
    document = document if isinstance(document, dict) else {}
    if isinstance(esri := document.get("spatialReference"), dict):
        code = str(esri.get("latestWkid") or esri.get("wkid")).removesuffix(".0")
        if re.fullmatch(r"[0-9]{1,9}", code):
            return f"{'EPSG' if int(code) < 32_768 else 'ESRI'}:{code}"
        return str(esri.get("wkt"))
    crs = document.get("crs")
    if not crs:
        return WGS84
    given = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    given = given if isinstance(given, dict) else {}
    return str(given.get("name") or given.get("code") or "linked")
