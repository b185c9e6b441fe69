"""Files of polygons, for regions and districts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from dpviz import limits
from dpviz.errors import InputError, LimitError
from dpviz.geo.districts import Districts
from dpviz.geo.region import as_wkt
from dpviz.geo.sites import Column
from dpviz.reading.cells.crs import to_degrees
from dpviz.reading.cells.geometry import HEX, read_geometries
from dpviz.reading.cells.points import AREA
from dpviz.reading.cells.text import as_labels, as_text, matches
from dpviz.reading.guessing.files import open_table, sample
from dpviz.reading.options import UNSTATED, ReadOptions
from dpviz.reading.sources import Source
from dpviz.reading.stated.place import crs_of, which_crs
from dpviz.reading.table import Table, only_column


@dataclass(frozen=True, eq=False)
class Shapes:
    """Valid 2D polygons and multipolygons in WGS84 degrees. One that crosses 180° is cut there."""

    name: str
    geometries: np.ndarray
    columns: dict[str, tuple[str, ...]]
    notes: tuple[str, ...] = ()


def read_shapes(source: Source, options: ReadOptions = UNSTATED) -> Shapes:
    table = open_table(source, options)
    if (column := shape_column(table, rf"{AREA}|POLYGON ?\(")) is None:
        raise _no_polygons(table)
    crs = crs_of(table, options, column)
    columns: dict[str, list[str]] = {name: [] for name in table.columns if name != column}
    shapes, rows, vertices = [], 0, 0
    for chunk in table.chunks([column, *columns]):
        found = read_geometries(chunk.cells[column])
        rows += len(found)
        vertices += int(shapely.get_num_coordinates(found).sum())
        if vertices > limits.VERTICES:
            raise LimitError(
                f"{table.name} has more than {limits.VERTICES:,} vertices, which is the limit. "
                "Simplify its shapes, or keep fewer."
            )
        areas = [_area(table.name, shape, crs, options.order == "lat-lon") for shape in found]
        shapes += [area for area in areas if area is not None]
        kept = np.array([area is not None for area in areas], bool)
        for name, values in columns.items():
            values += as_labels(chunk.cells[name].filter(kept))
    if not shapes:
        raise _no_polygons(table)
    if rows > len(shapes):
        table.notes.append(
            f"Rows of {table.name} left out because they hold no polygon: {rows - len(shapes):,}."
        )
    texts = {name: tuple(values) for name, values in columns.items()}
    return Shapes(table.name, np.array(shapes, object), texts, tuple(table.notes))


def shape_column(table: Table, written: str) -> str | None:
    """`written` is a pattern for the shapes that are wanted, as text."""
    if table.options.point:
        return table.column(table.options.point, "point")
    if table.geometry:
        return table.geometry
    texts = {name: as_text(cells) for name, cells in sample(table, table.columns).items()}
    for pattern in (written, HEX):
        if found := [name for name, text in texts.items() if matches(text, pattern).any()]:
            return only_column(table.name, "shapes", "point", found)
    return None


def _no_polygons(table: Table) -> InputError:
    return InputError(
        f"{table.name} holds no polygon with an area. Give GeoJSON, a GeoPackage, a zipped shapefile, "
        "GeoParquet, or a table with polygons in a WKT column."
    )


def _polygons(shape: Any) -> list[Any]:
    found, waiting = [], [shape]
    while waiting:
        part = waiting.pop()
        waiting += list(getattr(part, "geoms", ()))[::-1]
        if part is not None and part.geom_type == "Polygon" and not part.is_empty:
            found.append(part)
    return found


def _area(name: str, shape: Any, crs: str | None, swapped: bool) -> Any:

    def degrees(points: np.ndarray) -> np.ndarray:
        lon, lat = to_degrees(crs, *(points.T[::-1] if swapped else points.T))
        if not ((abs(lat) <= 90) & (abs(lon) <= 360)).all():
            raise which_crs(f"The coordinates of {name} are out of range for longitude, then latitude.")
        return np.column_stack([lon, lat])

    polygons = [p for p in _polygons(shape) if np.isfinite(shapely.get_coordinates(p)).all()]
    parts = [part for polygon in polygons for part in _repaired(shapely.transform(polygon, degrees))]
    if len(parts) < 2:
        return parts[0] if parts else None
    whole = shapely.MultiPolygon(parts)
    return whole if whole.is_valid else shapely.union_all(parts)


def _repaired(polygon: Any) -> list[Any]:
    """Valid polygons within ±180°. An edge over half way round the Earth is taken to go the short way."""
    steps = abs(np.diff(shapely.get_coordinates(polygon.exterior)[:, 0]))
    if ((steps > 180) & (steps < 360)).any():
        polygon = shapely.transform(polygon, lambda points: points + (points < 0) * [360, 0])
    if not polygon.is_valid:
        polygon = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
    west, _, east, _ = polygon.bounds
    if polygon.is_empty or (west >= -180 and east <= 180):
        return _polygons(polygon)
    turns = [
        shapely.transform(polygon, lambda points, by=by: points + np.array([by, 0])) for by in (0, -360, 360)
    ]
    world = shapely.box(-180, -90, 180, 90)
    return [part for turn in turns for part in _polygons(shapely.make_valid(turn).intersection(world))]


def districts_of_shapes(shapes: Shapes) -> Districts:
    numbered = Column("district", tuple(str(number + 1) for number in range(len(shapes.geometries))))
    columns = tuple(Column(*column) for column in shapes.columns.items()) or (numbered,)
    return Districts(shapes.name, tuple(map(as_wkt, shapes.geometries)), columns)
