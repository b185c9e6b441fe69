"""Parquet and GeoParquet, streamed a few columns at a time."""

import json
from collections.abc import Iterator, Sequence
from typing import IO, Any

import pyarrow as pa

from dpviz.errors import InputError
from dpviz.reading.cells.crs import WGS84
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File, damaged
from dpviz.reading.table import CHUNK_ROWS, Chunk, Table, column_names

_FEW_COLUMNS = 5


def open_parquet(file: File, options: ReadOptions) -> Table:
    file = file.seekable()
    with damaged(file.name), file.open() as (stream, _):
        parquet = parquet_file(stream)
        schema, rows = parquet.schema_arrow, parquet.metadata.num_rows
        geometry, crs = _declared_geometry(parquet)
        stored = dict(zip(column_names(schema.names), schema.names, strict=True))
        types = {name: _plain(field.type) for name, field in zip(stored, schema, strict=True)}
    if not stored or len(set(schema.names)) < len(stored):
        raise InputError(f"{file.name} needs columns with distinct names. Export it again.")

    def chunks(columns: Sequence[str]) -> Iterator[Chunk]:
        done, size = 0, CHUNK_ROWS if len(columns) <= _FEW_COLUMNS else CHUNK_ROWS // 16
        with damaged(file.name), file.open() as (stream, _):
            wanted = [stored[name] for name in columns]
            for batch in parquet_file(stream).iter_batches(size, columns=wanted, use_threads=False):
                done += len(batch)
                cells = {name: _decoded(batch[stored[name]], types[name]) for name in columns}
                yield Chunk(cells, done / max(rows, 1))

    geometry = next((name for name, original in stored.items() if original == geometry), None)
    return Table(file.name, tuple(stored), chunks, options, types, geometry, crs)


def parquet_file(stream: IO[bytes]) -> Any:
    import pyarrow.parquet as pq

    # Buffered reads keep memory small even when the whole file is one row group.
    return pq.ParquetFile(stream, pre_buffer=False, buffer_size=2**20)


def _plain(kind: pa.DataType) -> pa.DataType:
    if isinstance(kind, pa.BaseExtensionType):
        kind = kind.storage_type
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    return {pa.string_view(): pa.string(), pa.binary_view(): pa.binary()}.get(kind, kind)


def _decoded(cells: pa.Array, kind: pa.DataType) -> pa.Array:
    cells = cells.storage if isinstance(cells, pa.ExtensionArray) else cells
    return cells if cells.type == kind else cells.cast(kind)


def _declared_geometry(parquet: Any) -> tuple[str | None, str | None]:
    if geo := (parquet.schema_arrow.metadata or {}).get(b"geo"):
        declared = json.loads(geo)
        column = declared["primary_column"]
        crs = declared["columns"][column].get("crs", WGS84)
        return column, json.dumps(crs) if isinstance(crs, dict) else crs and str(crs)
    for column in parquet.schema:
        if (kind := json.loads(column.logical_type.to_json())).get("Type") in ("Geometry", "Geography"):
            crs = kind.get("crs")
            return column.name, json.dumps(crs) if isinstance(crs, dict) else crs or WGS84
    return None, None
