"""GeoPackage, read as the SQLite database that it is.

It is opened in memory and only stored tables are read, so no view, trigger or virtual table in it can run.
"""

import sqlite3
from contextlib import closing
from dataclasses import replace

import pyarrow as pa

from dpviz.errors import InputError
from dpviz.reading.cells.text import decode, from_values
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File, damaged
from dpviz.reading.table import Table, choose_part, column_names, is_count, loaded

_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)
_CATALOGUE = {"gpkg_contents", "gpkg_spatial_ref_sys"}


def open_geopackage(file: File, options: ReadOptions) -> Table:
    data = bytearray(file.whole())
    data[18:20] = b"\x01\x01"  # a database in memory cannot be in write-ahead mode
    with damaged(file.name), closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(data)
        database.text_factory = decode
        database.set_authorizer(_only_reading)
        query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0"
        stored = {name for (name,) in database.execute(query)}
        if not stored >= _CATALOGUE:
            raise InputError(f"{file.name} is a database but not a GeoPackage. Export its table as CSV.")
        shaped = {}
        if "gpkg_geometry_columns" in stored:
            query = """SELECT table_name, column_name, organization, organization_coordsys_id, definition
                FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)"""
            shaped = {layer: rest for layer, *rest in database.execute(query) if layer in stored}
        query = "SELECT table_name FROM gpkg_contents WHERE data_type = 'attributes'"
        plain = [layer for (layer,) in database.execute(query) if layer in stored]
        layers = list(shaped) + plain if options.sheet or not shaped else list(shaped)
        layer = choose_part(file.name, layers, options.sheet, "layer")
        cursor = database.execute('SELECT * FROM "{}"'.format(layer.replace('"', '""')))
        labels = [column[0] for column in cursor.description]
        rows = cursor.fetchall()
        columns = column_names(labels)
        geometry, crs = None, None
        if layer in shaped:
            label, authority, code, definition = shaped[layer]
            geometry = columns[[name.lower() for name in labels].index(label.lower())]
            if str(authority).upper() == "EPSG":
                crs = f"EPSG:{code}"
            elif definition and "undefined" not in definition[:40].lower():
                crs = str(definition)

    def cells(name: str, part: slice) -> pa.Array:
        at = columns.index(name)
        values = (row[at] for row in rows[part])
        return (
            pa.array([_wkb(blob) for blob in values], pa.binary())
            if name == geometry
            else from_values(values, is_count(name, columns, options))
        )

    settled = replace(options, sheet=layer) if len(layers) > 1 else options
    types = {geometry: pa.binary()} if geometry else {}
    return Table(file.name, columns, loaded(len(rows), cells), settled, types, geometry, crs)


def _only_reading(action: int, *_: object) -> int:
    return (
        sqlite3.SQLITE_OK if action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ) else sqlite3.SQLITE_DENY
    )


def _wkb(blob: object) -> bytes | None:
    if not isinstance(blob, bytes) or len(blob) < 8 or not blob.startswith(b"GP") or blob[3] & 0x10:
        return None
    return blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]
