"""Kinds of file that were once misread or refused. Every file here is made up."""

import json
import shutil
import zipfile

import geopandas as gpd
import h3
import numpy as np
import pandas as pd
import pytest
import shapely

import dpviz
from dpviz.reading import ReadOptions, TimeFilter, Upload
from dpviz.reading.guessing import open_pickups, read_shapes, read_sites, read_zones
from dpviz.reading.stated import open_stated
from tests.loopback import serving_bytes

LAT, LON, NAMES = [45.51, 45.52, 45.53], [9.11, 9.13, 9.15], ("Église", "Mill", "Quay")
POINTS = gpd.GeoDataFrame({"name": NAMES, "ward": list("uvu")}, geometry=shapely.points(LON, LAT), crs=4326)
AREAS = POINTS.set_geometry(shapely.box(LON, LAT, np.add(LON, 0.01), np.add(LAT, 0.01)), crs=4326)
LATE = TimeFilter(hours=(22, 23))


def table(header, *rows, encoding="utf-8"):
    """With a place after each row."""
    lines = [f"{header},lat,lon", *(f"{row},{LAT[at % 3]},{LON[at % 3]}" for at, row in enumerate(rows))]
    return Upload("a.csv", "\n".join(lines).encode(encoding))


def as_json(document):
    return Upload("a.json", json.dumps(document).encode())


def places(pickups):
    return [(lat, lon) for batch in pickups.batches() for lat, lon in zip(batch.lat, batch.lon, strict=True)]


def assert_places(pickups, tolerance=1e-6):
    np.testing.assert_allclose(places(pickups), [*zip(LAT, LON, strict=True)], rtol=0, atol=tolerance)


@pytest.mark.parametrize(
    "header", ["crash_date,crash_time", "date,when", "start_date,uur", "call_date,closed_time,call_time"]
)
@pytest.mark.parametrize(
    "day", ["2024-05-13T00:00:00.000", "05/13/2024 12:00:00 AM", "2024/05/13 04:00:00+00", "13.05.2024"]
)
def test_a_date_that_ends_in_midnight_is_joined_to_its_time(header, day):
    closed = ",23:00" * ("closed" in header)
    file = table(header, f"{day}{closed},22:15", f"{day}{closed},8:05", f"{day}{closed},14:30")
    assert places(open_pickups(file, when=LATE)) == [(LAT[0], LON[0])]


@pytest.mark.parametrize(
    ("name", "clocks"),
    [
        ("time", ["2215", "805", "30"]),
        ("hour", ["22", "8", "0"]),
        ("time", ["1899-12-31 22:15:00", "1899-12-31 08:05:00"]),
        ("time", ["10:15 p. m.", "10:15 a. m."]),
    ],
)
def test_clocks_as_exports_write_them(name, clocks):
    file = table(f"date,{name}", *(f"2024-05-13 00:00:00,{clock}" for clock in clocks))
    assert places(open_pickups(file, when=LATE)) == [(LAT[0], LON[0])]


def test_hours_are_never_filtered_on_midnights_or_durations():
    with pytest.raises(dpviz.InputError, match="no time of day"):
        open_pickups(table("date,time", "2024-05-13 00:00:00,2275", "2024-05-14 00:00:00,300"), when=LATE)


@pytest.mark.parametrize("other", ["updated_at", "closed_time", "last_modified", "load_timestamp"])
@pytest.mark.parametrize("own", ["call_date", "date", "created"])
def test_a_records_upkeep_never_beats_the_pickups_own_time(own, other):
    file = table(f"{own},{other}", "2024-05-13 22:15,2024-06-12 23:00", "2024-05-14 08:05,2024-06-12 23:00")
    assert places(open_pickups(file, when=LATE)) == [(LAT[0], LON[0])]


def test_two_times_that_could_be_meant_raise_a_question():
    file = table("occurred_date,reported_at", "2024-05-13 22:15,2024-05-14 09:30")
    for open_with in (open_pickups, open_stated):
        with pytest.raises(dpviz.InputError, match=r"Which column .* pickup time"):
            open_with(file, when=LATE)


@pytest.mark.parametrize(
    "written",
    [
        "Mon May 13 22:15:09 +0000 2024",
        "Mon May 13 22:15:09 2024",
        "Mon May 13 22:15:09 CEST 2024",
        "Mon, 13 May 2024 22:15:09 +0200",
        "Mon May 13 2024 22:15:09 GMT+0200 (Central European Summer Time)",
        "Monday, May 13, 2024 10:15:09 PM",
        "May 13 2024 22:15:00",
        "Montag, 13. Mai 2024 22:15",
        "lunes, 13 de mayo de 2024 10:15 p. m.",
        "13/05/2024 10:15:09 p.\u00a0m.",
        "2024/05/13(月) 22:15",
        "2024年5月13日 22時15分",
        "2024. 5. 13. 오후 10:15:09",
    ],
)
def test_dates_as_people_write_them(written):
    file, day = table("time", f'"{written}"'), {"first_day": "2024-05-13", "last_day": "2024-05-13"}
    options = ReadOptions(time_zone="as-written", date_order="dmy")
    assert len(places(open_pickups(file, options, when=TimeFilter(hours=(22,), **day)))) == 1


def test_the_order_of_wkt_is_noted_unless_the_numbers_settle_it():
    unsure = open_pickups(Upload("a.csv", b"place\nPOINT(41.9 12.5)\n"))
    assert "longitude was taken first" in unsure.notes[0] and "latitude 12.50" in unsure.notes[0]
    assert places(open_pickups(Upload("a.csv", b"place\nPOINT(35.6 139.7)\n"))) == [(35.6, 139.7)]
    with pytest.raises(dpviz.InputError, match="with latitude and longitude swapped"):
        dpviz.Study(Upload("a.csv", b"place\nPOINT(41.9 12.5)\n"), box=(41.8, 12.4, 42, 12.6))


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("降車緯度,降車経度,乗車緯度,乗車経度", "cp932"),
        ("下车纬度,下车经度,上车纬度,上车经度", "gbk"),
        ("하차위도,하차경도,승차위도,승차경도", "cp949"),
    ],
)
@pytest.mark.parametrize("legacy", [False, True])
def test_compound_names_without_spaces(header, encoding, legacy):
    rows = (f"1.5,2.5,{lat},{lon}" for lat, lon in zip(LAT, LON, strict=True))
    assert_places(
        open_pickups(Upload("a.csv", "\n".join([header, *rows]).encode(encoding if legacy else "utf-8")))
    )


def test_sites_are_named_in_any_of_those_languages_or_the_lack_is_noted():
    for column in ("충전소명", "駅名", "站点名称"):
        assert read_sites(table(column, *NAMES)).names == NAMES
    assert "call that column name" in read_sites(table("thing", *NAMES)).notes[0]
    assert read_sites(table("name", "North Gate; east side", "Mill")).names == (
        "North Gate; east side",
        "Mill",
    )


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("h3_index", [h3.latlng_to_cell(*place, 11) for place in zip(LAT, LON, strict=True)]),
        ("pickup_h3", [h3.str_to_int(h3.latlng_to_cell(*place, 11)) for place in zip(LAT, LON, strict=True)]),
    ],
)
def test_h3_cells(name, cells):
    for open_with in (open_pickups, open_stated):
        assert_places(open_with(pd.DataFrame({name: [*cells, cells[0] * 0], "h3_resolution": 11})), 1e-3)
    assert len(places(open_pickups(pd.DataFrame({"cell": [h3.latlng_to_cell(1, 2, 9)]})))) == 1


def test_a_geohash_stands_for_its_centre():
    for open_with in (open_pickups, open_stated):
        (place,) = places(open_with(pd.DataFrame({"start_geohash": ["ezs42", "oil"], "end_geohash": "u"})))
        assert place == pytest.approx((42.605, -5.603), abs=1e-3)


def test_scaled_degrees_are_read_if_named_so_and_else_explained():
    scaled = {"lat": np.round(np.multiply(LAT, 1e7)), "lon": np.round(np.multiply(LON, 1e7))}
    assert_places(open_stated(pd.DataFrame({f"{name}E7": values for name, values in scaled.items()})))
    with pytest.raises(dpviz.InputError, match="end their names in E7"):
        open_pickups(pd.DataFrame(scaled))


def test_station_ids_point_to_their_file_whose_key_is_checked_and_shown():
    trips = pd.DataFrame({"from_station_id": ["003", "001", "002B"], "to_station_id": "001"})
    stations = pd.DataFrame(
        {"station_id": [1, 2, 3], "short_name": ["003", "001", "002B"], "lat": LAT, "lon": LON}
    )
    with pytest.raises(dpviz.InputError, match=r"stations in 'from_station_id'.*--zones"):
        open_pickups(trips)
    with pytest.raises(dpviz.InputError, match="'short_name', 'station_id' with --zones-key"):
        open_pickups(trips, zones=read_zones(stations))
    assert_places(pickups := open_pickups(trips, zones=read_zones(stations, "short_name")))
    assert "by its column 'short_name'" in pickups.notes[0]


def written(frame, kind, folder):
    path = folder / f"layer.{kind}"
    if kind == "feather":
        frame.to_feather(path)
    elif kind == "kmz":
        with zipfile.ZipFile(path, "w") as archive:
            archive.write(written(frame, "kml", folder), "doc.kml")
            archive.writestr("files/icon.png", b"")
    elif kind == "gdb.zip":
        shutil.make_archive(path.with_suffix(""), "zip", folder, written(frame, "gdb", folder).name)
    elif kind == "gpx":
        named = zip(frame["name"], frame.geometry, strict=True)  # pyogrio 0.12 writes a name as a height
        points = "".join(f'<wpt lat="{p.y}" lon="{p.x}"><name>{name}</name></wpt>' for name, p in named)
        path.write_text(
            f'<gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">{points}</gpx>', "utf-8"
        )
    else:
        frame = frame if kind == "kml" else frame.to_crs(32632)
        frame.to_file(path, driver={"kml": "LIBKML", "fgb": "FlatGeobuf", "gdb": "OpenFileGDB"}[kind])
    return path


@pytest.mark.parametrize("kind", ["kml", "kmz", "gpx", "fgb", "gdb", "gdb.zip", "feather"])
def test_gis_formats_serve_as_sites_pickups_and_regions(kind, tmp_path):
    sites = read_sites(path := written(POINTS, kind, tmp_path))
    found = sorted(zip(sites.lat.round(6), sites.lon.round(6), sites.names, strict=True))
    assert found == [*zip(LAT, LON, NAMES, strict=True)]
    assert open_pickups(path).summary().valid == 3
    if kind == "feather":
        assert_places(open_stated(path))
    else:
        with pytest.raises(dpviz.InputError, match="Save the pickups as CSV"):
            open_stated(path)
    if kind != "gpx":
        (folder := tmp_path / "areas").mkdir()
        shapes = read_shapes(written(AREAS, kind, folder))
        assert sorted(shapes.columns["ward"]) == list("uuv")
        assert shapely.area(shapes.geometries) == pytest.approx(1e-4, rel=1e-3)


def test_topojson_with_a_transform():
    arcs = [[[0, 0], [0, 10]], [[0, 10], [10, 0], [0, -10], [-10, 0]]]
    ward = {"type": "Polygon", "arcs": [[0, 1]], "properties": {"ward": "u"}}
    objects = {"wards": {"type": "GeometryCollection", "geometries": [ward]}}
    shapes = read_shapes(
        as_json(
            {
                "arcs": arcs,
                "objects": objects,
                "type": "Topology",
                "transform": {"scale": [0.01, 0.01], "translate": [9, 45]},
            }
        )
    )
    assert shapes.geometries[0].bounds == pytest.approx((9, 45, 9.1, 45.1)) and shapes.columns["ward"] == (
        "u",
    )


def test_no_file_makes_gdal_open_another_file_or_an_address(tmp_path):
    asked, secret = [], tmp_path / "secret.geojson"
    POINTS.to_file(secret)
    with serving_bytes(written(POINTS, "kml", tmp_path).read_bytes(), 200, asked) as url:
        links = "".join(f"<NetworkLink><Link><href>{to}</href></Link></NetworkLink>" for to in (url, secret))
        layer = f'<OGRVRTLayer name="secret"><SrcDataSource>{secret}</SrcDataSource></OGRVRTLayer>'
        layer = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
        linked = {"type": "link", "properties": {"href": url, "type": "proj4"}}
        point = {"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [9, 45]}]}
        for name, content in (
            ("a.kml", f"<kml><Document><styleUrl>{url}#a</styleUrl>{links}</Document></kml>"),
            ("a.kml", f"<kml>{layer}</kml>"),
            (
                "a.kml",
                f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{url}">]><kml><name>&e;</name></kml>',
            ),
            ("a.gpx", layer),
            ("a.fgb", "fgb\x03fgb\x01" + layer),
            ("a.json", json.dumps({"type": "Topology", "crs": linked, "arcs": [], "objects": {"a": point}})),
        ):
            with pytest.raises(dpviz.InputError):
                read_sites(Upload(name, content.encode()))
    assert asked == []


@pytest.mark.parametrize("code", [102100, 3857.0, "3857"])
def test_esri_json_keeps_its_system_attributes_and_holes(code):
    def esri(shapes):
        features = [
            {"attributes": {"NAME": name}, "geometry": shape}
            for name, shape in zip(NAMES, shapes, strict=False)
        ]
        return as_json({"spatialReference": {"wkid": code}, "features": features})

    points = esri({"x": point.x, "y": point.y} for point in POINTS.to_crs(3857).geometry)
    assert_places(open_stated(points))
    assert read_sites(points).names == NAMES
    rings = [[*shapely.box(-side, -side, side, side).exterior.coords] for side in (2000, 1000)]
    (area,) = read_shapes(esri([{"rings": rings}])).geometries
    assert area.area / area.envelope.area == pytest.approx(0.75, abs=1e-3)


RECORDS = [{"name": name, "lat": lat, "lon": lon} for name, lat, lon in zip(NAMES, LAT, LON, strict=True)]


@pytest.mark.parametrize(
    ("key", "document"),
    [
        (
            "data.stations",
            {
                "ttl": 1,
                "data": {
                    "stations": [one | {"name": [{"text": one["name"], "language": "en"}]} for one in RECORDS]
                },
            },
        ),
        ("result.records", {"result": {"fields": [{"id": "lat"}], "records": RECORDS}}),
        (
            "trips",
            {
                "trips": [
                    {"name": one["name"], "start_location": one, "end_location": RECORDS[0]}
                    for one in RECORDS
                ]
            },
        ),
        (
            "elements",
            {
                "elements": [
                    {"type": "node", "lat": 1, "lon": 2},
                    *({"nodes": [], "center": one, "tags": {"name": one["name"]}} for one in RECORDS),
                ]
            },
        ),
    ],
)
def test_json_with_its_records_under_a_key(key, document):
    assert_places(pickups := open_pickups(as_json(document)))
    assert read_sites(as_json(document)).names == NAMES and pickups.options.sheet == key
    with pytest.raises(dpviz.InputError, match="--sheet"):
        open_stated(as_json(document), ReadOptions("lat", "lon"))
    if key != "elements":
        assert_places(open_stated(as_json(document), pickups.options))


def test_a_gtfs_feed_gives_its_stops(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "feed.zip", "w") as archive:
        archive.writestr("routes.txt", "route_id\n1")
        archive.writestr("shapes.txt", "shape_pt_lat,shape_pt_lon\n1.5,2.5")
        archive.writestr("stops.txt", pd.DataFrame(RECORDS).add_prefix("stop_").to_csv(index=False))
    assert read_sites(path).names == NAMES


def test_a_folder_of_parquet_files_with_its_partitions(tmp_path):
    pd.DataFrame(RECORDS).assign(rider=list("aab")).to_parquet(
        folder := tmp_path / "trips", partition_cols=["rider"]
    )
    (folder / "_SUCCESS").touch()
    pickups = open_stated(folder, ReadOptions(person="rider"))
    assert_places(pickups)
    assert pickups.parts == ("trips",) and next(pickups.batches()).person.to_pylist() == list("aab")
    dpviz.create_ledger(ledger := tmp_path / "budget", epsilon=1, delta=1e-5)
    with pytest.raises(dpviz.InputError, match="given 2 times"):
        dpviz.release([folder, folder / "rider=a"], ledger=ledger, box=(45.5, 9.1, 45.6, 9.2))


@pytest.mark.parametrize(
    ("page", "driver", "name"),
    [("cp949", 0x4E, "가람구"), ("cp1251", 0xC9, "Южный"), ("cp932", 0x13, "北区"), ("cp1251", 0, "Южный")],
)
def test_a_shapefile_is_read_in_the_code_page_that_it_declares_or_a_note_says_otherwise(
    page, driver, name, tmp_path
):
    AREAS.assign(name=name).to_file(path := tmp_path / "wards.shp", encoding=page)
    path.with_suffix(".cpg").unlink(missing_ok=True)
    records = path.with_suffix(".dbf").read_bytes()
    path.with_suffix(".dbf").write_bytes(records[:29] + bytes([driver]) + records[30:])
    shapes = read_shapes(path)
    assert (shapes.columns["name"][0] == name, "not UTF-8" in "".join(shapes.notes)) == (
        bool(driver),
        not driver,
    )
