"""Shapefiles.

GDAL sees only copies of the three binary parts, under fixed names in a folder of their own. It picks a driver
by content, so the .shp must begin as one; and it never sees the .prj, which could name other files.
"""

import codecs
import re
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import pyarrow as pa

from dpviz.errors import InputError
from dpviz.reading.cells.text import decode, from_values, is_text
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File, damaged, require_loadable
from dpviz.reading.table import Table, column_names, loaded

MAGIC = b"\0\0\x27\x0a"
SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_DRIVERS_OF_PAGES = {
    437: (1, 9, 11, 13, 15, 17, 21, 24, 25, 27),
    850: (2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55),
    852: (31, 34, 35, 64, 100, 135),
    865: (8, 23, 102),
    866: (38, 101),
    874: (80, 124),
    932: (19, 123),
    936: (77, 122),
    949: (78, 121),
    950: (79, 120),
}
_LANGUAGE_DRIVERS = {driver: page for page, drivers in _DRIVERS_OF_PAGES.items() for driver in drivers}
_LANGUAGE_DRIVERS |= {28: 863, 36: 860, 103: 861, 106: 737, 107: 857, 108: 863, 134: 737, 136: 857}
_LANGUAGE_DRIVERS |= {125: 1255, 126: 1256, 200: 1250, 201: 1251, 202: 1254, 203: 1253, 204: 1257}
_SUPERSETS = {"euc_kr": "cp949", "shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}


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
    encoding = options.encoding or code_page(file)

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


def code_page(file: File) -> str | None:
    """As the .cpg file or else the table's header declares. There, many writers claim cp1252 falsely."""
    parts = {part.suffix: part for part in file.parts}
    name = decode(parts[".cpg"].head(40)).strip("\ufeff\0 \r\n").upper() if ".cpg" in parts else ""
    name = re.sub(r"^(?:ANSI|OEM|WINDOWS|MS)[ _-]?(?=\d)", "", name)
    name = f"iso8859-{name[4:].lstrip('-')}" if name.startswith("8859") else name
    driver = parts[".dbf"].head(32)[29:30] if ".dbf" in parts else b""
    for one in (name, str(_LANGUAGE_DRIVERS.get(int.from_bytes(driver), ""))):
        with suppress(LookupError, ValueError):
            found = codecs.lookup(f"cp{one}" if one.isdigit() else one).name
            return ReadOptions(encoding=_SUPERSETS.get(found, found)).encoding
    return None


def rows_of(table: File) -> bytes:
    """The text of a .dbf file, after its header."""
    data = table.whole()
    return data[int.from_bytes(data[8:10], "little") :]
