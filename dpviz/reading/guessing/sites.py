"""Files of sites and of zones: one point for each row, with its other columns as text."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from dpviz import limits
from dpviz.errors import AmbiguityError, InputError, LimitError
from dpviz.geo.sites import Column, SiteTable
from dpviz.reading import names
from dpviz.reading.cells.text import as_labels, as_text
from dpviz.reading.guessing.files import is_empty, open_table
from dpviz.reading.guessing.place import guess_place
from dpviz.reading.guessing.summary import nothing_valid
from dpviz.reading.options import UNSTATED, ReadOptions, position
from dpviz.reading.sources import Source
from dpviz.reading.stated.pickups import with_whose
from dpviz.reading.stated.rows import RowReader, place_columns
from dpviz.reading.table import find_name, only_column
from dpviz.reading.zones import Zones


@dataclass(frozen=True, eq=False)
class SiteRows:
    name: str
    numbers: np.ndarray  # of each valid row among the data rows, from 0
    lat: np.ndarray
    lon: np.ndarray
    names: tuple[str, ...] | None
    columns: dict[str, tuple[str, ...]]  # all but the coordinates
    dropped: dict[str, int]
    options: ReadOptions
    notes: tuple[str, ...]


def read_sites(source: Source, options: ReadOptions = UNSTATED) -> SiteRows:
    return _read(source, options, "site", limits.SITES)


class KeyOrigin(NamedTuple):
    rows: SiteRows
    key: str
    guessed: bool


def read_zones(source: Source, key: str | None = None, options: ReadOptions = UNSTATED) -> Zones:
    """Zones from a file of polygons or points, with IDs in the column `key`."""
    return zones_by(_read(source, options, "zone", limits.VERTICES // 10), key)


def zones_by(rows: SiteRows, key: str | None) -> Zones:
    """An ID's first row counts."""
    first: dict[str, int] = {}
    for number, zone in enumerate(rows.columns[column := _key(rows, key)]):
        if zone:
            first.setdefault(zone, number)
    at, origin = list(first.values()), KeyOrigin(rows, column, key is None)
    return Zones(rows.name, tuple(first), tuple(rows.lat[at].tolist()), tuple(rows.lon[at].tolist()), origin)


def require_best_key(zones: Zones, cells: pa.Array) -> None:
    """Ask if the pickups' IDs fit another column better than the one that was guessed."""
    if not (zones.origin and zones.origin.guessed):
        return
    rows, key, _ = zones.origin
    ids = as_text(cells).to_pylist()

    def fit(column: str) -> tuple[int, int]:
        exact = set(rows.columns[column]) - {""}
        found = np.isfinite(zones_by(rows, column).locate(cells)[0]).sum() if exact else 0
        return int(found), sum(id in exact for id in ids)

    distinct = [name for name, values in rows.columns.items() if len(set(values)) > len(values) / 2]
    if better := [name for name in distinct if fit(name) > fit(key)]:
        only_column(rows.name, "IDs that the pickups use", "zones_key", [*better, key])


def _read(source: Source, options: ReadOptions, what: str, most: int) -> SiteRows:
    table = open_table(source, options)
    if is_empty(table):
        raise InputError(nothing_valid(table.name, what, {}))
    try:
        options = with_whose(table, guess_place(table, zones=False))
    except AmbiguityError as question:
        if question.option != "zones":
            raise
        hint = "Give a file of points or shapes, or name its columns with --lat and --lon."
        raise AmbiguityError(f"{table.name} has no coordinates.", "lat", table.columns, hint) from None
    used = place_columns(table, options)
    reader = RowReader(table, options)
    columns: dict[str, list[str]] = {c: [] for c in table.columns if c not in (*used, table.geometry)}
    parts, valid = [], 0
    for chunk in table.chunks([*used, *(c for c in table.columns if c not in used)]):
        parts.append(rows := reader.read(chunk))
        valid += len(rows.lat)
        if valid > most:
            raise LimitError(f"{table.name} has more than {most:,} {what}s, which is the limit. Keep fewer.")
        for name, values in columns.items():
            values += as_labels(chunk.cells[name].filter(rows.kept))
    dropped = dict(sum((rows.dropped for rows in parts), Counter[str]()).most_common())
    if not valid:
        raise InputError(nothing_valid(table.name, what, dropped))
    # A delimiter at the end of every line makes a column with neither name nor values.
    columns = {name: values for name, values in columns.items() if any(values) or not position(name)}
    label = names.name_column([name for name, values in columns.items() if any(values)])
    worded = [
        name
        for name, values in columns.items()
        if len({v for v in values if re.search(r"[^\W\d_]{2}", v)}) > 0.9 * valid
    ]
    if what == "site" and label is None and worded and valid > 1:
        table.notes.append(
            f"The sites of {table.name} have no names. To use {worded[0]!r}, call that column name."
        )
    return SiteRows(
        name=table.name,
        numbers=np.flatnonzero(np.concatenate([rows.kept for rows in parts])),
        lat=np.concatenate([rows.lat for rows in parts]),
        lon=np.concatenate([rows.lon for rows in parts]),
        names=None if label is None else tuple(columns[label]),
        columns={name: tuple(values) for name, values in columns.items()},
        dropped=dropped,
        options=options,
        notes=tuple(table.notes),
    )


def _key(rows: SiteRows, key: str | None) -> str:
    columns = list(rows.columns)
    if not columns:
        raise InputError(f"{rows.name} has no column of zone IDs. Add one.")
    if key is not None:
        found = [name for name in [find_name(columns, key)] if name is not None]
    else:
        distinct = [c for c in columns if len(set(rows.columns[c]) - {""}) > 0.9 * len(rows.lat)]
        numbered = [c for c in distinct if all(value.isdigit() for value in rows.columns[c] if value)]
        coded = [c for c in distinct if c in numbered or names.has(c, {"id", "code"})]
        # GIS programs add a row counter, which may or may not be the zone's number.
        own = [c for c in coded if c.casefold() not in ("objectid", "fid", "ogc_fid", "cartodb_id")]
        found = names.zone_columns(own) or own or distinct
    return only_column(rows.name, "zone IDs", "zones_key", found, columns)


def table_of_rows(rows: SiteRows) -> SiteTable:
    numbers = tuple(int(number) for number in rows.numbers)
    given = ("",) * len(numbers) if rows.names is None else rows.names
    return SiteTable(
        rows.name,
        numbers,
        tuple(text or f"Site {number}" for text, number in zip(given, numbers, strict=True)),
        tuple(map(float, rows.lat)),
        tuple(map(float, rows.lon)),
        tuple(Column(*column) for column in rows.columns.items()),
        sum(rows.dropped.values()),
    )
