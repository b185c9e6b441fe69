"""Shapefiles.

GDAL sees only copies of the three binary parts, under fixed names in a folder of their own. It picks a driver
by content, so the .shp must begin as one; and it never sees the .prj, which could name other files.
"""

import codecs
import tempfile
import warnings
from pathlib import Path

import pyarrow as pa

from dpviz.errors import InputError
from dpviz.reading.cells.text import decode, from_values, is_text
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File, damaged, require_loadable
from dpviz.reading.table import Table, column_names, loaded

MAGIC = b"\0\0\x27\x0a"
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")


def open_shapefile(file: File, options: ReadOptions) -> Table:
    import pyogrio

    parts = {part.suffix: part for part in file.parts} | {".shp": file}
    if ".shx" not in parts:
        raise InputError(
            f"{file.name} is only one part of a shapefile. Zip it with its .shx, .dbf and .prj files."
        )
    if file.head(4) != MAGIC:
        raise InputError(f"{file.name} is not a shapefile, whatever its name says. Export it again.")
    require_loadable(file.name, sum(part.size or 0 for part in parts.values()))
    with damaged(file.name), tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for suffix in {".shp", ".shx", ".dbf"} & set(parts):
            Path(folder, "layer" + suffix).write_bytes(parts[suffix].whole())
        # Latin-1 accepts any bytes, which are then decoded cell by cell.
        _, table = pyogrio.read_arrow(Path(folder, "layer.shp"), encoding="ISO-8859-1")
    encoding = options.encoding or _code_page(parts.get(".cpg"))

    def text(value: str | None) -> str:
        raw = (value or "").encode("latin-1", "replace")
        return raw.decode(encoding, "replace") if encoding else decode(raw)

    columns = column_names([*map(text, table.column_names[:-1]), "geometry"])

    def cells(name: str, rows: slice) -> pa.Array:
        values = table.column(columns.index(name))[rows].combine_chunks()
        values = values.storage if isinstance(values, pa.ExtensionArray) else values
        return from_values(map(text, values.to_pylist())) if is_text(values.type) else values

    crs = decode(parts[".prj"].head(2**16)).strip("\ufeff\0 \r\n") if ".prj" in parts else None
    types = dict(zip(columns, table.schema.types, strict=True)) | {columns[-1]: pa.binary()}
    return Table(file.name, columns, loaded(len(table), cells), options, types, columns[-1], crs or None)


def _code_page(file: File | None) -> str | None:
    name = decode(file.head(40)).strip().upper().removeprefix("ANSI ") if file else ""
    name = f"iso8859-{name[4:].lstrip('-')}" if name.startswith("8859") else name
    try:
        return ReadOptions(encoding=codecs.lookup(f"cp{name}" if name.isdigit() else name).name).encoding
    except (LookupError, ValueError):
        return None
