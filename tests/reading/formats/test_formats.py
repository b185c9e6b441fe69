import bz2
import gzip
import io
import json
import lzma
import random
import sqlite3
import tempfile
import zipfile
from contextlib import closing, suppress
from datetime import datetime
from decimal import Decimal

import geopandas
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import shapely

from dpviz import limits
from dpviz.errors import AmbiguityError, InputError, LimitError
from dpviz.reading import TimeFilter, Upload
from dpviz.reading.formats.table import FORMATS, Format
from dpviz.reading.guessing import read_shapes, read_sites
from dpviz.reading.table import Table, loaded

TWO = [(40.75, -73.98), (40.5, -73.25)]
FRAME = pd.DataFrame({"name": ["Café", "b"], "lat": [40.75, 40.5], "lon": [-73.98, -73.25]})
CSV = FRAME.to_csv(index=False).encode()
POINTS = geopandas.GeoDataFrame(FRAME[["name"]], geometry=shapely.points(FRAME.lon, FRAME.lat), crs=4326)


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def written(frame, folder):
    for name in ("a.geojson", "a.gpkg", "a.shp"):
        frame.to_file(folder / name)
    frame.to_parquet(folder / "geo.parquet")
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    return files | {"shp.zip": zipped({f"in/{n}": files[n] for n in files if n[2:] in "shp shx dbf prj cpg"})}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return written(POINTS.to_crs(2263), tmp_path_factory.mktemp("points")) | {
        "a.csv": CSV,
        "a.csv.gz": gzip.compress(CSV),
        "a.csv.bz2": bz2.compress(CSV),
        "a.csv.xz": lzma.compress(CSV),
        "csv.zip": zipped({"__MACOSX/._a.csv": b"\0", "README.txt": b"Hello", "data/a.csv": CSV}),
        "a.parquet": FRAME.to_parquet(),
        "a.xlsx": workbook(About=[["Notes"]], Trips=[["Title"], [], list(FRAME), *FRAME.to_numpy().tolist()]),
        "a.json": FRAME.to_json(orient="records").encode(),
        "a.jsonl": FRAME.to_json(orient="records", lines=True).encode(),
    }


SHAPED = ["a.geojson", "a.gpkg", "shp.zip", "geo.parquet"]
NAMES = [
    *SHAPED,
    "a.csv",
    "a.csv.gz",
    "a.csv.bz2",
    "a.csv.xz",
    "csv.zip",
    "a.parquet",
    "a.xlsx",
    "a.json",
    "a.jsonl",
]


@pytest.mark.parametrize("name", NAMES)
def test_every_format_gives_the_same_pickups_and_sites(read, files, name, tmp_path):
    (tmp_path / name).write_bytes(files[name])
    assert read(files[name], name) == read(tmp_path / name) == TWO
    assert read_sites(Upload(name, files[name])).names == ("Café", "b")


@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_file_is_read_or_refused_with_a_message(opened, files, name):
    chance, refused = random.Random(name), 0
    for trial in range(20):
        data = bytearray(files[name])
        for _ in range(trial % 4 * 3):
            data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            opened(bytes(data if trial % 4 else data[: len(data) * trial // 40]), name).require_valid()
        except InputError:
            refused += 1
    assert refused


def test_a_new_format_needs_only_its_row(read, monkeypatch):
    def open_feather(file, options):
        rows = pa.ipc.open_file(file.whole()).read_all()
        chunks = loaded(len(rows), lambda name, part: rows[name][part].combine_chunks())
        return Table(file.name, tuple(rows.column_names), chunks, options)

    monkeypatch.setitem(FORMATS, ".feather", Format(open_feather, (".feather",), magic=b"ARROW1"))
    FRAME.to_feather(data := io.BytesIO())
    content = data.getvalue()
    assert read(content, "unnamed") == read(content, "a.feather", lat="2", lon="3") == TWO
    assert read(gzip.compress(content)) == read(zipped({"a.feather": content, "notes.txt": "Hello"})) == TWO
    assert read_sites(Upload("a.feather", content)).names == ("Café", "b")


@pytest.mark.parametrize("name", SHAPED)
def test_polygons_come_back_in_degrees_with_their_columns(name, tmp_path):
    box = shapely.box(-74, 40.5, -73.5, 41)
    frame = geopandas.GeoDataFrame({"code": [101.0, None]}, geometry=[box, None], crs=4326).to_crs(2263)
    shapes = read_shapes(Upload(name, written(frame, tmp_path)[name]))
    assert shapes.geometries[0].hausdorff_distance(box) < 1e-6
    assert shapes.columns["code"] == ("101",)


def test_a_geometry_without_a_declared_system_is_not_assumed_to_be_degrees_in_a_release(stated, read):
    undeclared = POINTS.set_crs(None, allow_override=True)
    assert read(undeclared) == TWO
    with pytest.raises(AmbiguityError, match="--crs"):
        stated(undeclared)


def test_frames_and_typed_columns_are_read(read):
    assert read(FRAME) == read(FRAME.set_index(["lat", "lon"])) == read(POINTS.to_crs(3857)) == TWO
    assert read(FRAME.astype("category")) == read(FRAME.convert_dtypes(dtype_backend="pyarrow")) == TWO
    assert read(pd.DataFrame({"latlon": TWO})) == read(pd.DataFrame({"at": list(POINTS.geometry)})) == TWO
    for table in (
        pa.table(
            {
                "lat": [Decimal("40.75"), Decimal("40.5")],
                "lon": pa.array(["-73.98", "-73.25"]).dictionary_encode(),
            }
        ),
        pa.table({"location": [{"lat": lat, "lon": lon} for lat, lon in TWO]}),
    ):
        pq.write_table(table, data := io.BytesIO())
        assert read(data.getvalue()) == TWO


def test_a_choice_of_sheet_member_or_layer_is_asked_for(opened, read, tmp_path):
    POINTS[:1].to_file(tmp_path / "a.gpkg", layer="May")
    POINTS[1:].to_file(tmp_path / "a.gpkg", layer='Ju"ne')
    book = workbook(May=[["lat", "lon"], TWO[0]], June=[["lat", "lon"], TWO[1]])
    archive = zipped({"1.csv": "lat,lon\n40.75,-73.98", "2.csv": "Lon;Lat\n-73,25;40,5"})
    for source in (tmp_path / "a.gpkg", book, archive):
        with pytest.raises(AmbiguityError, match="--sheet") as asked:
            opened(source)
        assert read(source, sheet=asked.value.choices[1]) == TWO[1:]
    assert read(archive, sheet="*") == TWO


def test_a_spreadsheets_own_dates_are_filtered(read):
    rows = [["time", "lat", "lon"], [datetime(2014, 4, 25, 0), *TWO[0]], [datetime(2014, 4, 25, 9), *TWO[1]]]
    assert read(workbook(Trips=rows), when=TimeFilter(weekdays=(4,), hours=(0,))) == TWO[:1]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", b"", "is empty"),
        ("a.csv", b"lat,lon\n\n", "no rows"),
        ("a.csv", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "not text"),
        ("a.csv", b"<!DOCTYPE html><html>", "web page"),
        ("a.geojson", b'{"features": [', "not valid JSON at line 1"),
        ("a.geojson", b'{"a": ' * 100_000, "nested too deeply"),
        ("a.shp", b"\0\0\x27\x0a" + bytes(96), "Zip it with"),
        ("a.zip", zipped({"photo.png": b"x"}), "holds no table"),
        ("a.gz", gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "Unpack it"),
    ],
    ids=range(9),
)
def test_a_file_that_cannot_be_read_says_why(opened, name, content, message):
    with pytest.raises(InputError, match=message):
        opened(content, name)


def test_a_path_is_only_ever_a_local_file(tmp_path):
    for path, message in (
        ("https://example.invalid/a.csv", "URL"),
        (tmp_path, "folder"),
        (tmp_path / "no", "Check"),
    ):
        with pytest.raises(InputError, match=message):
            read_sites(path)


def test_an_upload_cannot_point_to_another_file(opened, files, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    (other := tmp_path / "other.geojson").write_bytes(files["a.geojson"])
    (system := tmp_path / "system.prj").write_bytes(files["a.prj"])
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    vrt = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    linked = json.loads(files["a.geojson"]) | {"crs": {"type": "link", "properties": {"href": str(system)}}}
    parts = {name: files[name] for name in ("a.shp", "a.shx", "a.dbf")}
    for name, content in [
        *((name, vrt) for name in ("a.vrt", "a.geojson", "a.gpkg")),
        ("a.zip", zipped(parts | {"a.shp": vrt})),
        ("a.zip", zipped(parts | {"a.shp": b"\0\0\x27\x0a" + vrt.encode()})),
        ("a.zip", zipped(parts | {"a.prj": f"+proj=longlat +ellps=GRS80 +nadgrids={system}"})),
        ("a.geojson", json.dumps(linked)),
    ]:
        with pytest.raises(InputError):
            opened(content, name).require_valid()
    escaping = zipped({"x/../../" + name: files[name] for name in (*parts, "a.prj")})
    with suppress(InputError):
        opened(escaping, "a.zip")
    assert opened(files["shp.zip"]).summary().valid == 2
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["other.geojson", "scratch", "system.prj"]


def test_a_view_in_a_geopackage_is_never_run(opened, files):
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(files["a.gpkg"])
        database.executescript("DROP TABLE a; CREATE VIEW a AS SELECT zeroblob(9) AS geom")
        with pytest.raises(InputError, match="holds no layer"):
            opened(database.serialize())


@pytest.mark.parametrize(
    ("limit", "name"),
    [
        ("UPLOAD_MEGABYTES", "a.csv"),
        ("UNPACKED_BYTES", "a.csv.gz"),
        ("UNPACKED_BYTES", "csv.zip"),
        *(("LOADED_BYTES", name) for name in ("a.xlsx", "a.geojson", "a.gpkg", "shp.zip")),
        ("MEMORY_BYTES", "a.geojson"),
        ("ROWS", "a.csv"),
        ("ROWS", "a.parquet"),
    ],
)
def test_a_file_past_a_limit_is_refused(opened, files, monkeypatch, limit, name):
    monkeypatch.setattr(limits, limit, 0)
    with pytest.raises(LimitError, match="limit"):
        opened(files[name], name).summary()


def test_a_far_off_cell_is_refused_before_the_sheet_is_loaded(opened):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1048576"] = "lat", "x"
    book.save(data)
    with pytest.raises(LimitError, match="stray cells"):
        opened(data.getvalue())
