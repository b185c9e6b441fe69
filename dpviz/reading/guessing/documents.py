"""JSON whose columns, and the key that holds its records, are found by looking."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from dpviz.errors import InputError
from dpviz.reading import names
from dpviz.reading.formats import geojson, lines
from dpviz.reading.guessing.delimited import is_utf8, legacy_note
from dpviz.reading.guessing.layers import open_topology
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File
from dpviz.reading.table import Table, choose_part

_DEEPEST, _SAMPLED = 4, 100


def guess_json(file: File, options: ReadOptions) -> Table:
    document, notes = geojson.Document(file, options), []
    if document.is_topology:
        return open_topology(file.name, document.parsed, document.crs, options)
    if document.keyed and options.sheet is None:
        document.options = options = replace(options, sheet=_key(file.name, document.parsed))
        notes.append(f"The records of {file.name} were taken from {options.sheet!r}.")
    items = document.items(options.sheet)
    document.features |= any(item.get("type") == "Feature" for item in items[:_SAMPLED])
    if options.sheet == "elements" and any("nodes" in item for item in items):
        # Overpass lists the corners of its ways as nodes with no tags.
        items = [item for item in items if "tags" in item]
    records = [*map(geojson.flat, items)]
    table = document.table(records, (key for record in records for key in record))
    if not table.columns:
        raise InputError(f"{file.name} is empty: it has no rows.")
    if not (options.encoding or lines.marked_encoding(head := file.head(lines.BLOCK_BYTES)) or is_utf8(head)):
        notes.append(legacy_note(file.name, "cp1252"))
    return replace(table, notes=notes)


def _key(name: str, document: dict[str, Any]) -> str:
    if not (lists := dict(_lists(document, ()))):
        raise InputError(f"{name} is JSON, but neither GeoJSON nor a list of records. Save it as GeoJSON.")
    placed = [key for key, columns in lists.items() if names.pairs(columns) or names.point_columns(columns)]
    return choose_part(name, placed or [*lists], None, "list of records")


def _lists(value: Any, path: tuple[str, ...]) -> Iterator[tuple[str, list[str]]]:
    """The path to each list of records, with their keys."""
    if isinstance(value, dict) and len(path) < _DEEPEST:
        for key, inner in value.items():
            yield from _lists(inner, (*path, key))
    elif isinstance(value, list) and (records := [one for one in value[:_SAMPLED] if isinstance(one, dict)]):
        yield ".".join(path), [*dict.fromkeys(key for record in records for key in geojson.flat(record))]
