"""Which columns hold the place. With `infer` off, nothing here looks at a row."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from dpviz.errors import AmbiguityError
from dpviz.reading import names
from dpviz.reading.cells.companions import companions
from dpviz.reading.cells.coordinates import is_missing
from dpviz.reading.cells.crs import is_projected
from dpviz.reading.cells.points import LABELLED, POLYLINE, STANDARD, read_points
from dpviz.reading.cells.text import as_text, is_binary, is_number, matches
from dpviz.reading.options import ORDERS, ReadOptions
from dpviz.reading.table import Table, listed


def settle_place(table: Table, *, zones: bool, infer: bool) -> ReadOptions:
    """The table's options with the place's columns named, and a pair's order if it needs one."""
    options = table.options
    if options.lat or options.lon:
        options = _stated_pair(table, options)
    elif options.point:
        options = replace(options, point=table.column(options.point, "point"))
    elif options.zone:
        options = replace(options, zone=table.column(options.zone, "zone"))
    else:
        options = _find(table, options, zones, infer)
    if options.zone and not zones:
        raise _needs_zones(table, options.zone)
    if options.point and options.order is None and options.point != table.geometry:
        options = replace(options, order=_order(table, options.point, options, infer))
    return options


def _stated_pair(table: Table, options: ReadOptions) -> ReadOptions:
    lat = options.lat and table.column(options.lat, "lat")
    lon = options.lon and table.column(options.lon, "lon")
    if not (lat and lon):
        fitting = [pair for pair in names.pairs(table.columns) if lat == pair.lat or lon == pair.lon]
        if len(fitting) != 1:
            raise _which(table, "lon" if lat else "lat", [c for c in table.columns if c not in (lat, lon)])
        lat, lon = fitting[0].lat, fitting[0].lon
    return replace(options, lat=lat, lon=lon)


def _find(table: Table, options: ReadOptions, zones: bool, infer: bool) -> ReadOptions:
    every = names.pairs(table.columns)
    parts = {part for pair in every for part in companions(table, pair.lat).values()}
    every = [pair for pair in every if pair.lat not in parts]
    pairs = _best_pairs(every, is_projected(options.crs))
    if table.geometry and not (infer and pairs and is_missing(_sample(table, table.geometry)).all()):
        if pairs and names.end_of_trip(pairs[0].lat) > 0:
            table.notes.append(f"The geometry of {table.name} was used, and not its column {pairs[0].lat!r}.")
        return replace(options, point=table.geometry)
    if len(pairs) > 1:
        lats = list(dict.fromkeys(pair.lat for pair in pairs))
        raise _which(table, "lat", lats) if len(lats) > 1 else _which(table, "lon", [p.lon for p in pairs])
    if pairs:
        (pair,) = pairs
        others = [p.lat for p in every if p != pair and p.degrees and names.end_of_trip(p.lat) >= 0]
        if others:
            table.notes.append(
                f"{pair.lat!r} and {pair.lon!r} were used, though {table.name} also has {listed(others)}."
            )
        return replace(options, lat=pair.lat, lon=pair.lon)

    points = _points_by_content(table) if infer else _points_by_name(table)
    zoned = names.nearest_pickup(names.zone_columns(table.columns))
    if len(points) == 1 and not (zones and zoned and not infer):
        return replace(options, point=points[0])
    if points:
        raise _which(table, "point", points)
    if zones and len(zoned) == 1:
        return replace(options, zone=zoned[0])
    if zones:
        raise _which(table, "zone", zoned or list(table.columns))
    if zoned and (names.end_of_trip(zoned[0]) > 0 or not _has_decimals(table, infer)):
        raise _needs_zones(table, zoned[0])
    raise _which(table, "lat", list(table.columns))


def _best_pairs(pairs: list[names.Pair], projected: bool) -> list[names.Pair]:
    def rank(pair: names.Pair) -> tuple[int, bool]:
        return names.end_of_trip(pair.lat), pair.degrees != projected

    pairs = [pair for pair in pairs if rank(pair)[0] >= 0]
    best = [pair for pair in pairs if rank(pair) == max(map(rank, pairs))]
    # "lat" outranks "home_lat", but not "lat2" or a second "lat".
    plain = [pair for pair in best if all(word.isdigit() for word in names.stem(pair.lat))]
    return plain or best


def _sample(table: Table, column: str) -> pa.Array:
    return table.sample([column])[column]


def _has_decimals(table: Table, infer: bool) -> bool:
    sample = table.sample(table.columns).values() if infer else ()
    return sum(bool(matches(as_text(cells), r"^-?\d+[.,]\d{3}").any()) for cells in sample) > 1


def _points_by_name(table: Table) -> list[str]:
    named = [c for c in names.point_columns(table.columns) if not is_number(table.types.get(c, pa.string()))]
    named = names.nearest_pickup(named)
    return [name for name in named if names.order_in(name)] or named


def _points_by_content(table: Table) -> list[str]:
    found, standard = [], []
    for name, cells in table.sample(table.columns).items():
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


def _order(table: Table, column: str, options: ReadOptions, infer: bool) -> str:
    named = names.order_in(column)
    if is_binary(table.types.get(column, pa.string())):
        return "lon-lat"
    if not infer and named:
        return named
    if infer:
        cells = _sample(table, column)
        first, second = abs(read_points(cells, "lon-lat", projected=is_projected(options.crs)))
        text = as_text(cells).filter(readable := np.isfinite(first + second))
        first, second = first[readable], second[readable]
        if not len(text) or matches(text, f"{STANDARD}|{LABELLED}").mean() > 0.5:
            return "lon-lat"
        if named and not names.has(column, names.SHAPE):
            return named
        # A latitude is never past 90. One stray row must not decide, so a tenth of them have to show it.
        for order, lon, lat in (("lon-lat", first, second), ("lat-lon", second, first)):
            if np.mean((lon > 90) & (lon <= 180) & (lat <= 90)) > 0.1 + np.mean(lat > 90):
                return order
        if matches(text, POLYLINE).mean() > 0.5:
            table.notes.append(f"Each trip in {column!r} was placed at its first point, read as [lon, lat].")
            return "lon-lat"
    raise AmbiguityError(
        f"Which comes first in the column {column!r} of {table.name}, the latitude or the longitude?",
        "order",
        ORDERS,
        "Say which with --order lat-lon or --order lon-lat.",
    )


def _which(table: Table, option: str, choices: list[str]) -> AmbiguityError:
    what = {"lat": "latitude", "lon": "longitude", "point": "coordinates", "zone": "zone"}[option]
    flags = (
        "--lat and --lon (or --point, if one column holds both)"
        if option in ("lat", "lon")
        else f"--{option}"
    )
    return AmbiguityError(
        f"Which column of {table.name} holds the {what}?",
        option,
        choices,
        f"Choose from {listed(choices)} with {flags}, by name or by position from 1.",
    )


def _needs_zones(table: Table, column: str) -> AmbiguityError:
    return AmbiguityError(
        f"{table.name} gives zones in {column!r} and no coordinates. Where are those zones?",
        "zones",
        hint="Give a file of their shapes with --zones, or name the coordinates with --lat and --lon.",
    )
