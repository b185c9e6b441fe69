"""Every file format. To add one, write a module that opens it as a `Table`, and give it a row here."""

from collections.abc import Callable
from dataclasses import dataclass

from dpviz.reading.formats import shapefile
from dpviz.reading.formats.delimited import open_delimited
from dpviz.reading.formats.geojson import JSON_LINES, for_exploring, open_json
from dpviz.reading.formats.geopackage import open_geopackage
from dpviz.reading.formats.parquet import open_feather, open_parquet
from dpviz.reading.formats.workbook import open_workbook
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File
from dpviz.reading.table import Table


@dataclass(frozen=True)
class Format:
    open: Callable[[File, ReadOptions], Table]
    suffixes: tuple[str, ...]  # these also pick its files out of an archive
    aliases: tuple[str, ...] = ()  # and these do not
    magic: bytes = b""  # a pattern for its first bytes
    start: str = ""  # or for its first text
    by_name: bool = False  # its first bytes are a row, so they must not outweigh its name
    zipped: tuple[str, ...] = ()  # it is a zip archive with a member for each of these patterns
    sidecars: tuple[str, ...] = ()  # the suffixes of the files beside it that belong to it


def _explored_only(file: File, options: ReadOptions) -> Table:
    """`guessing.layers` reads these."""
    raise for_exploring(file)


# By the suffix that messages advise. What is nothing else is taken for ".csv".
FORMATS = {
    ".csv": Format(open_delimited, (".csv", ".tsv"), (".psv", ".txt", ".dat", ".tab", "")),
    ".json": Format(open_json, (".json", ".geojson", ".topojson"), start=r'\{\s*["}]|\[\s*[{\]]'),
    ".jsonl": Format(open_json, JSON_LINES, by_name=True),
    ".parquet": Format(open_parquet, (".parquet", ".geoparquet"), (".pq", ".parq"), magic=rb"PAR1"),
    ".gpkg": Format(open_geopackage, (".gpkg",), magic=rb"SQLite format 3\0"),
    ".xls": Format(open_workbook, (".xls",), magic=rb"\xd0\xcf\x11\xe0"),
    ".xlsx": Format(open_workbook, (".xlsx", ".xlsm"), zipped=("xl/workbook.xml",)),
    ".ods": Format(open_workbook, (".ods",), zipped=("mimetype", "content.xml")),
    ".shp": Format(shapefile.open_shapefile, (".shp",), magic=shapefile.MAGIC, sidecars=shapefile.SIDECARS),
    ".feather": Format(open_feather, (".feather", ".arrow"), (".ipc",), magic=rb"ARROW1|FEA1"),
    ".kml": Format(_explored_only, (".kml",), start=r"(?s)<(?:[?!].*?<)?kml\b"),
    ".gpx": Format(_explored_only, (".gpx",), start=r"(?s)<(?:[?!].*?<)?gpx\b"),
    ".fgb": Format(_explored_only, (".fgb",), magic=rb"fgb\x03"),
    ".gdb": Format(_explored_only, (".gdb",), zipped=(r".*\.gdbtable",)),
}
