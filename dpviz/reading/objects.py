"""What a notebook holds, as the sources and settings that the rest of dpviz takes."""

import io
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely

from dpviz.errors import InputError
from dpviz.reading.cells.crs import WGS84, parse_crs
from dpviz.reading.cells.geometry import read_geometries
from dpviz.reading.formats.parquet import declared_geometry, decoded, plain_type
from dpviz.reading.memory import made_from
from dpviz.reading.sameness import inode_in
from dpviz.reading.sources import OpenFile, Upload, damaged


class Converter:
    """An open file or a stream can be read only once, so one object always becomes the same source."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[object, Any]] = {}

    def __call__(self, given: Any) -> Any:
        if isinstance(given, list | tuple) and not _are_shapes(given):
            return [*map(self, given)]
        if id(given) not in self._known:
            self._known[id(given)] = given, self._source(given)
        return self._known[id(given)][1]

    def _source(self, given: Any) -> Any:
        if isinstance(given, pd.DataFrame):
            return given
        if isinstance(given, io.IOBase) or hasattr(given, "readline"):
            return _upload(given, f"open file {len(self._known) + 1}")
        if isinstance(given, shapely.Geometry) or _are_shapes(given):
            return made_from(given, _frame_of_shapes(given))
        if isinstance(given, np.ndarray) and (given.ndim == 2 or given.dtype.names):
            return made_from(given, _frame_of_array(given))
        if type(given).__name__ == "LazyFrame":
            return _frame_of_arrow(given.collect())
        return _frame_of_arrow(given) if hasattr(given, "__arrow_c_stream__") else given


def plain(value: Any) -> Any:
    """A setting as Python's own numbers, lists and text."""
    if isinstance(value, np.floating):
        return float(str(value))  # a float32's 0.1 means a tenth
    if isinstance(value, np.integer | np.bool_ | np.str_):
        return value.item()
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return plain(value[()])
    if isinstance(value, np.ndarray | pd.Series | pd.Index | list | tuple):
        return [*map(plain, value)]
    if hasattr(value, "to_wkt") and hasattr(value, "to_authority"):
        return ":".join(value.to_authority(min_confidence=100) or ()) or value.to_json()
    return value


def _are_shapes(given: Any) -> bool:
    """Anything else among shapes is a bad row, and must not be taken for a path or quoted."""
    if getattr(getattr(given, "dtype", None), "name", "") == "geometry":
        return True
    if isinstance(given, np.ndarray | pd.Series):
        several = given.ndim == 1 and given.dtype == object
    else:
        several = isinstance(given, list | tuple) and len(given) > 0
    return several and (
        any(isinstance(one, shapely.Geometry) for one in given) or all(map(_is_missing, given))
    )


def _is_missing(value: Any) -> bool:
    return value is None or value is pd.NA or (isinstance(value, float) and np.isnan(value))


def _frame_of_shapes(given: Any) -> pd.DataFrame:
    """A bare shape has no coordinate system, and is taken for degrees."""
    import geopandas

    if isinstance(given, shapely.Geometry):
        given = shapely.get_parts(given) if isinstance(given, shapely.MultiPoint) else [given]
    if not hasattr(given, "crs"):
        shapes = [one if isinstance(one, shapely.Geometry) else None for one in given]
        given = geopandas.GeoSeries(shapes, crs=WGS84)
    return pd.DataFrame({"geometry": getattr(given, "array", given)}, copy=False)


def _frame_of_array(given: np.ndarray) -> pd.DataFrame:
    """Objects stay objects: pandas would choose their type from the rows."""
    given = np.asarray(given) if isinstance(given, np.matrix) else given
    names = given.dtype.names
    columns = {name: given[name] for name in names} if names else dict(enumerate(given.T, 1))
    return pd.DataFrame(
        {name: pd.Series(one, dtype=object if one.dtype == object else None) for name, one in columns.items()}
    )


def _frame_of_arrow(given: Any) -> pd.DataFrame:
    """Its types stay those of its schema: pandas would turn IDs into floats for one missing value."""
    try:
        table = pa.table(given)
    except (pa.ArrowException, TypeError, ValueError):
        raise InputError(f"A {type(given).__name__} is not a table of named columns. Give one.") from None
    geometry, crs = declared_geometry(table.schema)
    columns = [
        pa.chunked_array([decoded(part, kind) for part in column.chunks], kind)
        for column in table.columns
        for kind in [plain_type(column.type)]
    ]
    frame = pa.table(columns, table.column_names).to_pandas(types_mapper=pd.ArrowDtype)
    if geometry is None:
        return made_from(table, frame)
    import geopandas

    shapes = read_geometries(columns[table.column_names.index(geometry)].combine_chunks())
    frame = geopandas.GeoDataFrame(frame.drop(columns=geometry), geometry=shapes, crs=crs and parse_crs(crs))
    return made_from(table, frame)


def _upload(file: Any, otherwise: str) -> Upload:
    name = Path(own).name if isinstance(own := getattr(file, "name", None), str) and own else otherwise
    if getattr(file, "closed", False):
        raise InputError(f"{name} is closed. Give it while it is open, or give its path.")
    with damaged(name):
        content = file.read()
        if not content and file.seekable():  # it has just been written, or read before
            file.seek(0)
            content = file.read()
    inode = None
    with suppress(OSError, AttributeError, ValueError):  # it may be in memory
        inode = inode_in(os.fstat(file.fileno()))
    return OpenFile(name, content.encode("utf-8", "replace") if isinstance(content, str) else content, inode)
