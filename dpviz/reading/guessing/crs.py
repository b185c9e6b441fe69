"""Whether coordinates are degrees, and if not, in which system and with which decimal mark."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from dpviz.errors import AmbiguityError
from dpviz.reading.cells.crs import WGS84, is_projected, parse_crs, to_degrees
from dpviz.reading.cells.points import AREA
from dpviz.reading.cells.text import as_text, is_text, matches
from dpviz.reading.guessing.files import sample
from dpviz.reading.options import DECIMALS, ReadOptions
from dpviz.reading.stated.place import crs_of, needs_crs, which_crs
from dpviz.reading.stated.rows import place_columns, raw_points
from dpviz.reading.table import Table


def guess_crs(table: Table, options: ReadOptions) -> ReadOptions:
    if options.zone:
        return options
    crs, unsure = crs_of(table, options, options.point), needs_crs(table, options)
    cells = sample(table, place_columns(table, options))
    if options.lat and options.decimal is None and is_projected(crs):
        options = replace(options, decimal=_decimal(table.name, list(cells.values())))
    if options.point and matches(as_text(cells[options.point]), f"{AREA}|^010[36]0000").any():
        table.notes.append(f"Each polygon in {table.name} stands for one point inside it.")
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
            raise which_crs(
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
        raise which_crs(f"The coordinates of {table.name} are out of range for degrees.")


def _check_projected(table: Table, crs: str, x: np.ndarray, y: np.ndarray) -> None:
    if len(x) and np.mean((abs(x) <= 180) & (abs(y) <= 180)) > 0.9:
        raise which_crs(f"The coordinates of {table.name} look like degrees, not {parse_crs(crs).name}.")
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
