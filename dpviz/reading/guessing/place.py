"""Which columns hold the place, where only their cells show it."""

from dataclasses import replace

import numpy as np

from dpviz.reading import names
from dpviz.reading.cells.coordinates import is_missing
from dpviz.reading.cells.crs import is_projected
from dpviz.reading.cells.points import LABELLED, POLYLINE, STANDARD, read_points
from dpviz.reading.cells.text import as_text, is_number, matches
from dpviz.reading.guessing.crs import guess_crs
from dpviz.reading.guessing.files import sample, sample_of
from dpviz.reading.options import ReadOptions
from dpviz.reading.stated import place
from dpviz.reading.table import Table


def guess_place(table: Table, *, zones: bool) -> ReadOptions:
    """The table's options with the place's columns, a pair's order and the coordinate system stated."""
    options = place.given_place(table, zones) or _find(table, zones)
    return guess_crs(table, place.with_order(table, options, lambda column: _order(table, column)))


def _find(table: Table, zones: bool) -> ReadOptions:
    unused = (
        table.geometry and place.ranked_pairs(table)[0] and is_missing(sample_of(table, table.geometry)).all()
    )
    if named := place.named_place(replace(table, geometry=None) if unused else table):
        return named
    points, zoned = _points_by_content(table), place.zone_columns(table)
    if not (points or zones) and zoned and names.end_of_trip(zoned[0]) <= 0 and _has_decimals(table):
        raise place.which_latitude(table)
    return place.point_or_zone(table, points, zones)


def _has_decimals(table: Table) -> bool:
    columns = sample(table, table.columns).values()
    return sum(bool(matches(as_text(cells), r"^-?\d+[.,]\d{3}").any()) for cells in columns) > 1


def _points_by_content(table: Table) -> list[str]:
    found, standard = [], []
    for name, cells in sample(table, table.columns).items():
        if is_number(cells.type) or not len(cells := cells.filter(~is_missing(cells))):
            continue
        text = as_text(cells)
        marked = matches(text, STANDARD)
        fine = marked | matches(text, r"\d[.,]\d\d.*\d[.,]\d\d|°") | bool(names.point_columns([name]))
        if fine.any() and np.mean(fine & np.isfinite(read_points(cells, None)).all(axis=0)) >= 0.5:
            found.append(name)
            standard += [name] * bool(marked.any())
    found = names.nearest_pickup(found)
    return [name for name in found if name in standard] or found


def _order(table: Table, column: str) -> str | None:
    cells = sample_of(table, column)
    first, second = abs(read_points(cells, "lon-lat", projected=is_projected(table.options.crs)))
    text = as_text(cells).filter(readable := np.isfinite(first + second))
    first, second = first[readable], second[readable]
    if not len(text) or matches(text, f"{STANDARD}|{LABELLED}").mean() > 0.5:
        return "lon-lat"
    if (named := names.order_in(column)) and not names.has(column, names.SHAPE):
        return named
    # A latitude is never past 90. One stray row must not decide, so a tenth of them have to show it.
    for order, lon, lat in (("lon-lat", first, second), ("lat-lon", second, first)):
        if np.mean((lon > 90) & (lon <= 180) & (lat <= 90)) > 0.1 + np.mean(lat > 90):
            return order
    if matches(text, POLYLINE).mean() > 0.5:
        table.notes.append(f"Each trip in {column!r} was placed at its first point, read as [lon, lat].")
        return "lon-lat"
    return None
