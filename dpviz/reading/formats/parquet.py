"""Parquet and GeoParquet, streamed a few columns at a time; and Feather, which is read whole."""

import json
from collections.abc import Iterator, Sequence
from typing import IO, Any

import pyarrow as pa

from dpviz.errors import InputError
from dpviz.reading.cells.crs import WGS84
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File, damaged
from dpviz.reading.table import CHUNK_ROWS, Chunk, Table, column_names, loaded

_FEW_COLUMNS = 5


def open_parquet(file: File, options: ReadOptions) -> Table:
    file = file.seekable()
    with damaged(file.name), file.open() as (stream, _):
        parquet = parquet_file(stream)
        schema, rows = parquet.schema_arrow, parquet.metadata.num_rows
        geometry, crs = _declared_geometry(parquet)
        stored = dict(zip(column_names(schema.names), schema.names, strict=True))
        types = {name: plain_type(field.type) for name, field in zip(stored, schema, strict=True)}
    if not stored or len(set(schema.names)) < len(stored):
        raise InputError(f"{file.name} needs columns with distinct names. Export it again.")

    def chunks(columns: Sequence[str]) -> Iterator[Chunk]:
        done, size = 0, CHUNK_ROWS if len(columns) <= _FEW_COLUMNS else CHUNK_ROWS // 16
        with damaged(file.name), file.open() as (stream, _):
            wanted = [stored[name] for name in columns]
            for batch in parquet_file(stream).iter_batches(size, columns=wanted, use_threads=False):
                done += len(batch)
                cells = {name: decoded(batch[stored[name]], types[name]) for name in columns}
                yield Chunk(cells, done / max(rows, 1))

    geometry = next((name for name, original in stored.items() if original == geometry), None)
    return Table(file.name, tuple(stored), chunks, options, types, geometry, crs)


def open_feather(file: File, options: ReadOptions) -> Table:
    from pyarrow import feather

    with damaged(file.name):
        table = feather.read_table(pa.BufferReader(file.whole()))
        geometry, crs = declared_geometry(table.schema)
    columns = dict(zip(column_names(table.column_names), table.columns, strict=True))
    types = {name: plain_type(column.type) for name, column in columns.items()}
    chunks = loaded(len(table), lambda name, rows: decoded(columns[name][rows].combine_chunks(), types[name]))
    return Table(
        file.name, tuple(columns), chunks, options, types, geometry if geometry in columns else None, crs
    )


def parquet_file(stream: IO[bytes]) -> Any:
    import pyarrow.parquet as pq

    # Buffered reads keep memory small even when the whole file is one row group.
    return pq.ParquetFile(stream, pre_buffer=False, buffer_size=2**20)


def plain_type(kind: pa.DataType) -> pa.DataType:
    if isinstance(kind, pa.BaseExtensionType):
        kind = kind.storage_type
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return {pa.string_view(): pa.string(), pa.binary_view(): pa.binary()}.get(kind, kind)


def decoded(cells: pa.Array, kind: pa.DataType) -> pa.Array:
    cells = cells.storage if isinstance(cells, pa.ExtensionArray) else cells
    cells = cells if cells.type == kind else cells.cast(kind)
    # Older PyArrow's if_else garbles a slice of text.
    return pa.concat_arrays([cells]) if cells.offset else cells


def declared_geometry(schema: pa.Schema) -> tuple[str | None, str | None]:
    """The column of shapes, and its coordinate system."""
    if geo := (schema.metadata or {}).get(b"geo"):
        declared = json.loads(geo)
        column = declared["primary_column"]
        crs = declared["columns"][column].get("crs", WGS84)
        return column, json.dumps(crs) if isinstance(crs, dict) else crs and str(crs)
    for field in schema:
        if (about := field.metadata or {}).get(b"ARROW:extension:name") == b"geoarrow.wkb":
            crs = json.loads(about.get(b"ARROW:extension:metadata") or "{}").get("crs")
            return field.name, json.dumps(crs) if isinstance(crs, dict) else crs
    return None, None


def _declared_geometry(parquet: Any) -> tuple[str | None, str | None]:
    if (declared := declared_geometry(parquet.schema_arrow))[0]:
        return declared
    for column in parquet.schema:
        if (kind := json.loads(column.logical_type.to_json())).get("Type") in ("Geometry", "Geography"):
            crs = kind.get("crs")
            return column.name, json.dumps(crs) if isinstance(crs, dict) else crs or WGS84
    return None, None
