"""Which columns hold the place, and in which coordinate system, by the header and the options alone."""

from collections.abc import Callable
from dataclasses import replace

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import names
from dpviz.reading.cells.companions import companions
from dpviz.reading.cells.crs import WGS84, is_projected, is_wgs84, parse_crs
from dpviz.reading.cells.text import is_binary, is_number
from dpviz.reading.options import ORDERS, ReadOptions
from dpviz.reading.table import Table, listed


def settle_place(table: Table, *, zones: bool) -> ReadOptions:
    """The table's options with the place's columns named, and a pair's order if it needs one."""
    options = given_place(table, zones) or named_place(table) or _lone_column(table, zones)
    options = with_order(table, options, names.order_in)
    if needs_crs(table, options):
        raise which_crs(f"The header of {table.name} does not say that its coordinates are degrees.")
    return options


def given_place(table: Table, zones: bool) -> ReadOptions | None:
    options = table.options
    if options.lat or options.lon:
        return _stated_pair(table, options)
    if options.point:
        return replace(options, point=table.column(options.point, "point"))
    if options.zone and not zones:
        raise _needs_zones(table, table.column(options.zone, "zone"))
    return replace(options, zone=table.column(options.zone, "zone")) if options.zone else None


def _stated_pair(table: Table, options: ReadOptions) -> ReadOptions:
    lat = options.lat and table.column(options.lat, "lat")
    lon = options.lon and table.column(options.lon, "lon")
    if not (lat and lon):
        fitting = [pair for pair in names.pairs(table.columns) if lat == pair.lat or lon == pair.lon]
        if len(fitting) != 1:
            raise _which(table, "lon" if lat else "lat", [c for c in table.columns if c not in (lat, lon)])
        lat, lon = fitting[0].lat, fitting[0].lon
    return replace(options, lat=lat, lon=lon)


def named_place(table: Table) -> ReadOptions | None:
    """The declared geometry, or else the pair of columns whose names fit best."""
    options, (pairs, every) = table.options, ranked_pairs(table)
    if table.geometry:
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
    return None


def ranked_pairs(table: Table) -> tuple[list[names.Pair], list[names.Pair]]:
    """The pairs of columns that fit best, and all of them."""
    every, projected = names.pairs(table.columns), is_projected(table.options.crs)
    parts = {part for pair in every for part in companions(table, pair.lat).values()}
    every = [pair for pair in every if pair.lat not in parts]

    def rank(pair: names.Pair) -> tuple[int, bool]:
        return names.end_of_trip(pair.lat), pair.degrees != projected

    pairs = [pair for pair in every if rank(pair)[0] >= 0]
    best = [pair for pair in pairs if rank(pair) == max(map(rank, pairs))]
    # "lat" outranks "home_lat", but not "lat2" or a second "lat".
    plain = [pair for pair in best if all(word.isdigit() for word in names.stem(pair.lat))]
    return plain or best, every


def _lone_column(table: Table, zones: bool) -> ReadOptions:
    named = names.nearest_pickup(
        [c for c in names.point_columns(table.columns) if names.grid_of(c) or not is_number(table.type_of(c))]
    )
    points = [name for name in named if names.order_in(name)] or named
    if points and zones and zone_columns(table):
        raise _which(table, "point", points)
    return point_or_zone(table, points, zones)


def zone_columns(table: Table) -> list[str]:
    return names.nearest_pickup(names.zone_columns(table.columns))


def _placeless(table: Table) -> list[str]:
    """The columns that another file could give places to."""
    return zone_columns(table) or names.nearest_pickup(names.station_columns(table.columns))


def point_or_zone(table: Table, points: list[str], zones: bool) -> ReadOptions:
    """The one column among `points`, or without any, the one that is named for a zone."""
    zoned = _placeless(table)
    if points or zones:
        option, found = ("point", points) if points else ("zone", zoned)
        if len(found) != 1:
            raise _which(table, option, found or list(table.columns))
        return replace(table.options, point=found[0]) if points else replace(table.options, zone=found[0])
    raise _needs_zones(table, zoned[0]) if zoned else which_latitude(table)


def with_order(table: Table, options: ReadOptions, order_in: Callable[[str], str | None]) -> ReadOptions:
    """The options with a pair's order, if it needs one. `order_in` gives it for a column of text."""
    if not (column := options.point) or options.order or column == table.geometry:
        return options
    if order := "lon-lat" if is_binary(table.type_of(column)) else order_in(column):
        return replace(options, order=order)
    raise AmbiguityError(
        f"Which comes first in the column {column!r} of {table.name}, the latitude or the longitude?",
        "order",
        ORDERS,
        "Say which with --order lat-lon or --order lon-lat.",
    )


def crs_of(table: Table, options: ReadOptions, column: str | None) -> str | None:
    """The stated coordinate system, or else the one that the file declares for `column`."""
    crs = options.crs or (table.crs if column and column == table.geometry else None)
    try:
        if not is_wgs84(crs):
            parse_crs(crs)
    except InputError:
        raise which_crs(
            f"{table.name} declares its coordinates in a system that is unknown, or is defined outside "
            "the file."
        ) from None
    return crs


def needs_crs(table: Table, options: ReadOptions) -> bool:
    """Neither x and y nor a geometry without a declared system say that they are degrees."""
    gridded = any(map(names.is_gridded, filter(None, (options.lat, options.lon))))
    shaped = options.point is not None and options.point == table.geometry
    return crs_of(table, options, options.point) is None and (gridded or shaped)


def which_crs(reason: str) -> AmbiguityError:
    return AmbiguityError(
        f"{reason} Which coordinate system are they in?",
        "crs",
        hint=f"State its code with --crs, such as EPSG:27700 for the British grid or {WGS84} for degrees.",
    )


def which_latitude(table: Table) -> AmbiguityError:
    return _which(table, "lat", list(table.columns))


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
    what = "stations" if names.has(column, names.STATION) else "zones"
    return AmbiguityError(
        f"{table.name} gives {what} in {column!r} and no coordinates. Where are those {what}?",
        "zones",
        hint=f"Give a file of the {what} with --zones, and that column with --zone, or name the coordinates "
        "with --lat and --lon.",
    )
