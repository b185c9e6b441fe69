"""The formats that GeoPandas reads through GDAL, which takes a file's columns and types from all its rows.

GDAL picks a driver by a file's first bytes, and some drivers follow links. So it sees only a copy, under a
fixed name in a folder of its own, that begins as its format does and holds nothing that could be a link.
"""

import json
import re
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import pandas as pd

from dpviz.errors import InputError
from dpviz.reading.cells.text import decode
from dpviz.reading.formats.frames import open_frame
from dpviz.reading.formats.lines import marked_encoding
from dpviz.reading.options import ReadOptions
from dpviz.reading.sources import File, damaged, require_loadable
from dpviz.reading.table import Table, choose_part

_KML = (
    "kml Document Folder Placemark name description address ExtendedData Data value Schema SimpleField "
    "SchemaData SimpleData TimeStamp when Point LineString Polygon outerBoundaryIs innerBoundaryIs "
    "LinearRing MultiGeometry coordinates"
)
_GPX = "gpx wpt rte rtept trk trkseg trkpt name desc cmt type sym time"
_ATTRIBUTES = ("lat", "lon", "name", "type", "id")
_STYLING = ("tessellate", "extrude", "visibility", "drawOrder", "altitudeMode", "icon")
_SNIFFED = 2_048  # bytes, by which drivers know their own


def open_kml(file: File, options: ReadOptions) -> Table:
    """All of its folders, unless `sheet` names one."""
    with _copied(file.name, {"layer.kml": _pruned(file, _KML, options)}, "layer.kml") as (layers, read):
        layers = [choose_part(file.name, layers, options.sheet, "folder")] if options.sheet else layers
        frames = {layer: frame for layer in layers if len(frame := read(layer))}
    if not frames:
        raise InputError(f"{file.name} holds no placemark. A link to another file is never followed.")
    frame = pd.concat(one.assign(folder=name if len(frames) > 1 else None) for name, one in frames.items())
    return _table(file.name, frame.drop(columns=[*_STYLING], errors="ignore"), options)


def open_gpx(file: File, options: ReadOptions) -> Table:
    with _copied(file.name, {"layer.gpx": _pruned(file, _GPX, options)}, "layer.gpx") as (layers, read):
        stated = options.sheet and [choose_part(file.name, layers, options.sheet, "layer")]
        for layer in stated or ("waypoints", "track_points", "route_points"):
            if len(frame := read(layer)):
                break
    notes = [f"Each of the {layer.replace('_', ' ')} of {file.name} is one row."] * (layer != "waypoints")
    return replace(_table(file.name, frame, options), notes=notes)


def open_flatgeobuf(file: File, options: ReadOptions) -> Table:
    if not re.match(rb"(?s)fgb\x03fgb.{4}\0", data := file.whole()):
        raise InputError(f"{file.name} is not FlatGeobuf, whatever its name says. Export it again.")
    return _one_layer(file.name, {"layer.fgb": data}, "layer.fgb", options)


def open_geodatabase(file: File, options: ReadOptions) -> Table:
    require_loadable(file.name, sum(part.size or 0 for part in file.parts))
    named = [(re.search(r"(?:^|/)(a[0-9a-f]{8}\.gdbtabl[ex])$", part.name), part) for part in file.parts]
    parts = {f"layer.gdb/{found[1]}": part.whole() for found, part in named if found}
    if len(parts) < sum(bool(found) for found, _ in named):
        raise InputError(f"{file.name} holds several geodatabases. Zip one alone.")
    return _one_layer(file.name, parts, "layer.gdb", options)


def open_topology(name: str, document: dict[str, Any], crs: str, options: ReadOptions) -> Table:
    kept = {key: document[key] for key in ("type", "transform", "objects", "arcs") if key in document}
    start = '{"type": "Topology",' + " " * _SNIFFED
    content = start + json.dumps(kept).removeprefix('{"type": "Topology",')
    return replace(_one_layer(name, {"layer.topojson": content.encode()}, "layer.topojson", options), crs=crs)


def _one_layer(name: str, parts: Mapping[str, bytes], main: str, options: ReadOptions) -> Table:
    with _copied(name, parts, main) as (layers, read):
        layer = choose_part(name, layers, options.sheet, "layer")
        return _table(name, read(layer), replace(options, sheet=layer) if len(layers) > 1 else options)


@contextmanager
def _copied(
    name: str, parts: Mapping[str, bytes], main: str
) -> Iterator[tuple[list[str], Callable[[str], pd.DataFrame]]]:
    """The layers, those with shapes if there are any, and a way to read one."""
    import geopandas

    with damaged(name), tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for part, content in parts.items():
            Path(folder, part).parent.mkdir(exist_ok=True)
            Path(folder, part).write_bytes(content)
        layers = geopandas.list_layers(path := Path(folder, main))
        shaped = layers.dropna()["name"].tolist() or layers["name"].tolist()
        yield (
            shaped,
            lambda layer: geopandas.read_file(path, layer=layer, engine="pyogrio", on_invalid="ignore"),
        )


def _table(name: str, frame: pd.DataFrame, options: ReadOptions) -> Table:
    filled = frame.dropna(axis="columns", how="all") if len(frame) else frame
    return replace(open_frame(filled, options), name=name)


def _pruned(file: File, tags: str, options: ReadOptions) -> bytes:
    """Only these elements, of which the first is the root. Python's parser follows no link."""
    kept, data = tags.split(), file.whole()
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", data)
    with damaged(file.name):
        encoding = marked_encoding(data[:4]) or options.encoding or (declared and declared[1].decode())
        plain = not encoding or encoding.lower() == "utf-8"
        root = ElementTree.fromstring(
            (decode(data) if plain else data.decode(str(encoding), "replace")).lstrip("\ufeff \t\r\n")
        )
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element[:] = [child for child in element if child.tag.rpartition("}")[2] in kept]
        element.attrib = {
            key: value
            for key, value in element.items()
            if key in _ATTRIBUTES or (key == "schemaUrl" and value.startswith("#"))
        }
    if root.tag != kept[0]:
        raise InputError(f"{file.name} is not {kept[0].upper()}, whatever its name says. Export it again.")
    root.text = " " * _SNIFFED
    return ElementTree.tostring(root, encoding="utf-8")
