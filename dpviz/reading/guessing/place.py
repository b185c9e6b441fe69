"""Which columns hold the place, and in which coordinate system, going by their cells."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from dpviz.errors import AmbiguityError
from dpviz.reading import names
from dpviz.reading.cells.coordinates import is_missing
from dpviz.reading.cells.crs import WGS84, is_projected, parse_crs, to_degrees
from dpviz.reading.cells.grids import H3
from dpviz.reading.cells.points import AREA, LABELLED, POLYLINE, STANDARD, read_points
from dpviz.reading.cells.text import as_text, is_number, is_text, matches
from dpviz.reading.guessing.files import sample, sample_of
from dpviz.reading.options import DECIMALS, ReadOptions
from dpviz.reading.stated import place
from dpviz.reading.stated.rows import place_columns, raw_points
from dpviz.reading.table import Table


def guess_place(table: Table, *, zones: bool) -> ReadOptions:
    """The table's options with the place's columns, a pair's order and the coordinate system stated."""
    options = place.given_place(table, zones) or _find(table, zones)
    return _with_crs(table, place.with_order(table, options, lambda column: _order(table, column)))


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
    found, standard = [name for name in table.columns if names.grid_of(name)], []
    for name, cells in sample(table, table.columns).items():
        if name in found or is_number(cells.type) or not len(cells := cells.filter(~is_missing(cells))):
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
    if not len(text) or matches(text, f"{H3}|{LABELLED}").mean() > 0.5:
        return "lon-lat"
    standard = matches(text, STANDARD).mean() > 0.5
    if (named := names.order_in(column)) and not (standard or names.has(column, names.SHAPE)):
        return named
    # A latitude is never past 90. One stray row must not decide, so a tenth of them have to show it.
    for order, lon, lat in (("lon-lat", first, second), ("lat-lon", second, first)):
        if np.mean((lon > 90) & (lon <= 180) & (lat <= 90)) > 0.1 + np.mean(lat > 90):
            if standard and order == "lat-lon":
                table.notes.append(
                    f"In {column!r}, the latitude was taken first, since the second numbers pass 90."
                )
            return order
    if standard:
        if np.median(first) <= 90 and np.median(second) <= 90:
            lon, lat = np.nanmedian(read_points(cells, "lon-lat"), axis=1)
            table.notes.append(
                f"In column {column!r} of {table.name}, the longitude was taken first, as is standard, which "
                f"puts it near latitude {lat:.2f}, longitude {lon:.2f}. If not, give --order lat-lon."
            )
        return "lon-lat"
    if matches(text, POLYLINE).mean() > 0.5:
        table.notes.append(f"Each trip in {column!r} was placed at its first point, read as [lon, lat].")
        return "lon-lat"
    return None


def _with_crs(table: Table, options: ReadOptions) -> ReadOptions:
    if options.zone:
        return options
    crs, unsure = place.crs_of(table, options, options.point), place.needs_crs(table, options)
    cells = sample(table, place_columns(table, options))
    if options.lat and options.decimal is None and is_projected(crs):
        options = replace(options, decimal=_decimal(table.name, list(cells.values())))
    if options.point and matches(as_text(cells[options.point]), f"{AREA}|^010[36]0000").any():
        table.notes.append(f"Each polygon in {table.name} stands for one point inside it.")
    if options.point and (names.grid_of(options.point) or matches(as_text(cells[options.point]), H3).any()):
        table.notes.append(
            f"Each row of {table.name} was placed at the centre of its cell in {options.point!r}."
        )
    x, y = raw_points(table, cells, options, is_projected(crs))
    if crs is None and not np.isfinite(x + y).any():
        x, y = raw_points(table, cells, replace(options, decimal="point"), True)
    known = np.isfinite(x) & np.isfinite(y) & ((x != 0) | (y != 0))
    x, y = x[known], y[known]
    if crs is not None and is_projected(crs):
        _check_projected(table, crs, x, y)
    elif options.crs is None and len(x):
        _check_degrees(table, options, x, y, needed=0.5 if unsure else 0.1)
    if unsure:
        if not len(x):
            raise place.which_crs(
                f"The first rows of {table.name} do not show whether its coordinates are degrees."
            )
        x_name, y_name = (repr(options.lon), repr(options.lat)) if options.lat else ("x", "y")
        table.notes.append(f"In {table.name}, {x_name} was read as longitude and {y_name} as latitude.")
        return replace(options, crs=WGS84)
    return options


def _check_degrees(table: Table, options: ReadOptions, x: np.ndarray, y: np.ndarray, needed: float) -> None:
    if np.mean((abs(y) <= 90) & (x > 180) & (x <= 360)) > 0.1:
        table.notes.append(f"Longitudes of {table.name} past 180° were dropped. Subtract 360 from them.")
    if np.mean((abs(y) <= 90) & (abs(x) <= 180)) >= needed:
        return
    if np.mean((abs(x) <= 90) & (abs(y) <= 180)) > 0.5:
        question = f"The latitudes of {table.name} are past 90°, so they look like longitudes."
        if options.lat and not table.options.lat:
            hint = f"If they are swapped, give --lat {options.lon!r} and --lon {options.lat!r}."
            raise AmbiguityError(f"{question} Which column holds the latitude?", "lat", table.columns, hint)
        table.notes.append(f"{question} Swap the two.")
    elif np.mean((abs(x) > 360) | (abs(y) > 360)) > 0.5:
        scaled = " If they are degrees times 10⁷, end their names in E7, and likewise for 10⁶ or 10⁵."
        whole = bool((x == np.round(x)).all() and (y == np.round(y)).all())
        raise place.which_crs(
            f"The coordinates of {table.name} are out of range for degrees.{scaled * whole}"
        )


def _check_projected(table: Table, crs: str, x: np.ndarray, y: np.ndarray) -> None:
    if len(x) and np.mean((abs(x) <= 180) & (abs(y) <= 180)) > 0.9:
        raise place.which_crs(
            f"The coordinates of {table.name} look like degrees, not {parse_crs(crs).name}."
        )
    if _share_in_area(crs, *to_degrees(crs, x, y)) < 0.5:
        table.notes.append(
            f"Most points of {table.name} fall outside the area that {parse_crs(crs).name} is meant for. "
            "Check the coordinate system, and which column is the easting."
        )


def _share_in_area(crs: str, lon: np.ndarray, lat: np.ndarray) -> float:
    """The share of points within a degree of the area that a coordinate system is meant for."""
    area = parse_crs(crs).area_of_use
    if area is None or not len(lon):
        return 1.0
    span = (area.east - area.west) % 360 or 360
    with np.errstate(invalid="ignore"):
        across = (lon - area.west + 1) % 360 <= span + 2
    return float(np.mean(across & (lat >= area.south - 1) & (lat <= area.north + 1)))


def _decimal(name: str, columns: list[pa.Array]) -> str | None:
    text = pa.concat_arrays(
        [as_text(cells) for cells in columns if is_text(cells.type)] or [as_text(columns[0])]
    )
    either = matches(text, r"^[-+]?\d{1,3}[.,]\d{3}$")
    point = np.sum(matches(text, r"^[^.]*\.\d+$|,\d{3},") & ~either)
    comma = np.sum(matches(text, r"^[^,]*,\d+$|\.\d{3}\.") & ~either)
    if either.any() and point == comma:
        raise AmbiguityError(
            f"A coordinate of {name} written like 530,171 or 530.171 could have decimals or thousands. "
            "Which is the decimal mark?",
            "decimal",
            tuple(DECIMALS),
            "Say which with --decimal point or --decimal comma.",
        )
    return "comma" if comma > point else "point"
