"""Files of streets: OpenStreetMap's PBF and XML, OSMnx's GraphML, and any layer or table of lines."""

import hashlib
import re
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from dpviz import limits
from dpviz.errors import InputError, LimitError
from dpviz.geo.streets.network import Lines, Network, network_of
from dpviz.geo.streets.travel import TAGS
from dpviz.reading.cells.crs import is_wgs84, parse_crs, to_degrees
from dpviz.reading.cells.geometry import read_geometries
from dpviz.reading.cells.text import as_labels
from dpviz.reading.formats.detection import decompressed
from dpviz.reading.formats.lines import marked_encoding
from dpviz.reading.guessing.files import open_table
from dpviz.reading.guessing.shapes import shape_column
from dpviz.reading.options import UNSTATED, ReadOptions
from dpviz.reading.sources import File, Source, as_file, damaged, require_loadable
from dpviz.reading.stated.place import crs_of, which_crs
from dpviz.reading.table import find_name

OPENSTREETMAP = "© OpenStreetMap contributors"
_OTHER_NAMES = {"highway": "fclass", "oneway": "one_way"}
_FORMATS = "Give OpenStreetMap PBF or XML, GraphML from OSMnx, or a layer or table of lines."


def read_streets(source: Source, options: ReadOptions = UNSTATED) -> Network:
    if isinstance(source, pd.DataFrame):
        lines, name = _from_table(source, options), "the DataFrame"
        parts = lines.lon, lines.lat, lines.line, np.array(repr({k: list(v) for k, v in lines.tags.items()}))
        digest = hashlib.sha256(b"".join(part.tobytes() for part in parts))
    else:
        file = as_file(source)
        require_loadable(name := file.name, file.size or 0)
        lines = _from_file(decompressed(file), source, options)
        with damaged(name), file.open() as (stream, _):
            digest = hashlib.sha256()
            while block := stream.read(2**20):
                digest.update(block)
    if not ((abs(lines.lat) <= 90) & (abs(lines.lon) <= 180)).all():
        raise which_crs(f"The coordinates of {name} are out of range for longitude, then latitude.")
    network = network_of(lines, digest.hexdigest())
    if not len(network.ends):
        raise InputError(f"{name} holds no street. {_FORMATS}")
    return network


def _from_file(file: File, source: Source, options: ReadOptions) -> Lines:
    head = file.head(4096)
    if head[:2] == b"\0\0" and head[6:15] == b"OSMHeader":
        return _from_pbf(file)
    text = head.decode(marked_encoding(head) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
    if text.startswith("<") and (root := re.search(r"<(osm|graphml)\b", text)):
        with damaged(file.name):
            return _from_osm(file) if root[1] == "osm" else _from_graphml(file, options)
    return _from_table(source, options)


def _from_pbf(file: File) -> Lines:
    """GDAL sees a copy under a fixed name, whose first bytes no other driver takes for its own."""
    import pyogrio

    if (size := file.size or 0) > limits.PBF_BYTES:
        raise _too_large(
            file.name, f"is {size / 2**20:,.0f} MB, and the limit is {limits.PBF_BYTES / 2**20:g} MB"
        )
    batches, points = [], 0
    with damaged(file.name), tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (copy := Path(folder, "streets.osm.pbf")).write_bytes(file.whole())
        wanted = {"layer": "lines", "columns": ["highway", "other_tags"], "where": "highway IS NOT NULL"}
        with pyogrio.open_arrow(copy, use_pyarrow=True, **wanted) as (_, reader):
            for batch in reader:
                batches.append(batch)
                points = _counted(file.name, points + batch.column(-1).nbytes // 16)
            table = pa.Table.from_batches(batches, reader.schema)
    rest = table["other_tags"].combine_chunks()
    tags = {
        tag: pc.struct_field(pc.extract_regex(rest, f'(?:^|,)"{tag}"=>"(?P<value>[^"]*)"'), 0) for tag in TAGS
    }
    texts = {
        tag: values.fill_null("").to_pylist()
        for tag, values in (tags | {"highway": table["highway"]}).items()
    }
    return replace(_lines(shapely.from_wkb(table.column(-1).to_numpy()), texts), credit=OPENSTREETMAP)


def _from_osm(file: File) -> Lines:
    places: dict[str, tuple[float, float]] = {}
    ways, tags = [], []
    for kind, element in _elements(file, ("node", "way", "relation")):
        if kind == "node" and "lon" in element.attrib:
            places[element.attrib["id"]] = float(element.attrib["lon"]), float(element.attrib["lat"])
            _counted(file.name, len(places))
        elif kind == "way" and "highway" in (own := {t.get("k"): t.get("v") for t in element.iter("tag")}):
            ways.append([dict(node.attrib) for node in element.iter("nd")])
            tags.append(own)
    # A way is broken where an extract lacks its node, and never joined across the gap.
    runs, texts = list[list[tuple[float, float]]](), []
    for nodes, own in zip(ways, tags, strict=True):
        broken = True
        for node in nodes:
            place = (float(node["lon"]), float(node["lat"])) if "lon" in node else places.get(node["ref"])
            if place and broken:
                runs.append([])
                texts.append(own)
            if not (broken := place is None):
                runs[-1].append(place)
    lon, lat = np.reshape([place for run in runs for place in run], (-1, 2)).T
    line = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    return Lines(lon, lat, line, _by_tag(texts), credit=OPENSTREETMAP)


def _from_graphml(file: File, options: ReadOptions) -> Lines:
    names, places, edges, graph = {}, {}, [], dict[str, str]()
    for kind, element in _elements(file, ("key", "node", "edge", "graph")):
        if kind == "key":
            names[element.get("id")] = element.get("attr.name")
            continue
        data = {names.get(item.get("key")): item.text or "" for item in element if item.tag.endswith("data")}
        if kind == "graph":
            graph = data | element.attrib
        elif kind == "edge":
            edges.append({name: data.get(name) for name in (*TAGS, "geometry", "length")} | element.attrib)
            _counted(file.name, len(edges))
        elif {"x", "y"} <= data.keys():
            places[element.get("id")] = f"{data['x']} {data['y']}"
        else:
            raise InputError(f"The nodes of {file.name} have no x and y. {_FORMATS}")
    drawn = [
        edge["geometry"] or f"LINESTRING ({places[edge['source']]}, {places[edge['target']]})"
        for edge in edges
    ]
    tags = _by_tag(edges)
    if graph.get("edgedefault") == "directed":  # a two-way street is there twice
        tags["oneway"] = np.where(tags["oneway"] == "reversible", "reversible", "yes").astype(object)
    shapes = read_geometries(pa.array(drawn, pa.string()))
    lines = _lines(
        shapes,
        tags | {"metres": [None if e["geometry"] else e["length"] for e in edges]},
        options.crs or graph.get("crs"),
    )
    _counted(file.name, len(lines.line))
    stated = pd.to_numeric(pd.Series(lines.tags["metres"]), errors="coerce")
    made_by_osmnx = "OSMnx" in graph.get("created_with", "")
    return replace(lines, stated=stated.to_numpy(np.float64), credit=OPENSTREETMAP * made_by_osmnx)


def _from_table(source: Source, options: ReadOptions) -> Lines:
    table = open_table(source, options)
    if (column := shape_column(table, r"(?i)LINESTRING")) is None:
        raise InputError(f"{table.name} holds no lines. {_FORMATS}")
    named = {
        tag: find_name(table.columns, tag) or find_name(table.columns, _OTHER_NAMES.get(tag, tag))
        for tag in TAGS
    }
    shapes, texts, points = [np.empty(0, object)], {tag: list[str]() for tag in TAGS}, 0
    for chunk in table.chunks([column, *filter(None, named.values())]):
        shapes.append(found := read_geometries(chunk.cells[column]))
        points = _counted(table.name, points + int(shapely.get_num_coordinates(found).sum()))
        for tag, name in named.items():
            texts[tag] += as_labels(chunk.cells[name]) if name else [""] * len(found)
    if "B" in texts["oneway"]:  # Geofabrik's letters: both ways, as drawn, and against that
        texts["oneway"] = [{"B": "no", "F": "yes", "T": "-1"}.get(way, way) for way in texts["oneway"]]
    every = np.concatenate(shapes)
    if any(texts["highway"]):  # among such lines, one with no kind of street is a railway or a fence
        every[np.array(texts["highway"]) == ""] = None
    lines = _lines(every, texts, crs_of(table, options, column), options.order == "lat-lon")
    return replace(
        lines,
        credit=OPENSTREETMAP * any(find_name(table.columns, id) is not None for id in ("osm_id", "osmid")),
    )


def _lines(
    shapes: np.ndarray, tags: Mapping[str, Any], crs: str | None = None, swapped: bool = False
) -> Lines:
    parts, row = shapely.get_parts(shapes, return_index=True)
    row = row[straight := np.isin(shapely.get_type_id(parts), (1, 2))]
    points, line = shapely.get_coordinates(parts[straight], return_index=True)
    if not is_wgs84(crs):
        parse_crs(crs)
    lon, lat = to_degrees(crs, *(points.T[::-1] if swapped else points.T))
    return Lines(lon, lat, line, {tag: np.array(tags[tag], object)[row] for tag in tags})


def _by_tag(lines: Sequence[Mapping[Any, Any]]) -> dict[str, np.ndarray]:
    return {tag: np.array([line.get(tag) or "" for line in lines], object) for tag in TAGS}


def _elements(file: File, kinds: Sequence[str]) -> Iterator[tuple[str, Any]]:
    """Python's parser follows no link. Each element is emptied after its turn."""
    with file.open() as (stream, _):
        for _, element in ElementTree.iterparse(stream):
            if (kind := element.tag.rpartition("}")[2]) in kinds:
                require_loadable(file.name, stream.tell())
                yield kind, element
                element.clear()


def _counted(name: str, points: int) -> int:
    if points > limits.STREET_POINTS:
        raise _too_large(name, f"has more than the limit of {limits.STREET_POINTS:,} points")
    return points


def _too_large(name: str, how: str) -> LimitError:
    return LimitError(f"{name} {how}. Cut it to the region, or download the streets of the region alone.")
