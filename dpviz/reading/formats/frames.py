"""A DataFrame or GeoDataFrame as a table."""

import pandas as pd
import pyarrow as pa

from dpviz.errors import InputError
from dpviz.reading.cells.text import from_values
from dpviz.reading.formats.parquet import decoded, plain_type
from dpviz.reading.options import ReadOptions
from dpviz.reading.table import Table, column_names, is_count, loaded


def open_frame(frame: pd.DataFrame, options: ReadOptions) -> Table:
    labels = [
        " ".join(map(str, label)) if isinstance(label, tuple) else str(label) for label in frame.columns
    ]
    series = [frame.iloc[:, number] for number in range(len(labels))]  # copy-on-write snapshots
    for level, label in enumerate(frame.index.names):
        if (label is not None or isinstance(frame.index, pd.DatetimeIndex)) and label not in labels:
            labels.append("time" if label is None else str(label))
            values = frame.index.get_level_values(level)
            series.append(pd.Series(values, dtype=values.dtype))  # or pandas chooses a type from the rows
    if not labels:
        raise InputError("The DataFrame is empty: it has no columns.")
    columns = dict(zip(column_names(labels), series, strict=True))
    shapes = [name for name, values in columns.items() if values.dtype.name == "geometry"]
    active = getattr(frame, "active_geometry_name", None) if shapes else None
    geometry = next((name for name in shapes if name == active), shapes[0] if shapes else None)
    crs = columns[geometry].array.crs if geometry else None
    chunks = loaded(
        len(frame), lambda name, rows: _cells(columns[name].iloc[rows], is_count(name, [*columns], options))
    )
    types = {name: _cells(values.iloc[:0]).type for name, values in columns.items()}
    return Table("the DataFrame", tuple(columns), chunks, options, types, geometry, crs and crs.to_json())


def _cells(values: pd.Series, counts: bool = False) -> pa.Array:
    """The type comes from the dtype alone. Arrow would infer an object column's from its rows."""
    if values.dtype.name == "geometry":
        import shapely

        return pa.array(shapely.to_wkb(values.to_numpy()), pa.binary())
    if isinstance(values.dtype, pd.CategoricalDtype):
        kind = values.dtype.categories.dtype
        values = values.astype(kind if kind.kind == "f" else object)
    typed = values.dtype.kind in "iufM" and not isinstance(values.dtype, pd.SparseDtype)
    if (typed and values.dtype.name != "float128") or getattr(values.dtype, "storage", "") == "pyarrow":
        cells = pa.array(values)
        cells = cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells
        return decoded(cells, plain_type(cells.type))
    return from_values((None if value is pd.NA else value for value in values.tolist()), counts)
