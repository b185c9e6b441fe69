import json

import pandas as pd
import pytest
import shapely

from dpviz import limits
from dpviz.errors import AmbiguityError, InputError, LimitError
from dpviz.reading import ReadOptions, Upload
from dpviz.reading.guessing import read_shapes, read_sites, read_zones


def upload(text):
    return Upload("file", text.encode())


def shapes_of(*wkt, **options):
    return read_shapes(pd.DataFrame({"outline": wkt}), ReadOptions(**options))


def test_sites_keep_their_row_numbers_and_their_text():
    text = 'Nom,lat,lon,district,\n<b>x</b>,1,2,101.0,\nlost,,,1,\n\n"a""; drop",3,4,007,\n=1+1,5,6,,\n'
    sites = read_sites(upload(text))
    assert (sites.numbers.tolist(), sites.lat.tolist(), sites.lon.tolist()) == (
        [0, 2, 3],
        [1, 3, 5],
        [2, 4, 6],
    )
    assert sites.columns == {"Nom": ("<b>x</b>", 'a"; drop', "=1+1"), "district": ("101", "007", "")}
    assert sites.names == sites.columns["Nom"]
    assert sites.dropped == {"missing coordinates": 1}


def test_sites_without_a_name_column_have_no_names():
    assert read_sites(upload("kind,lat,lon\na,1,2")).names is None


def test_a_person_column_that_the_sites_lack_is_refused_by_name():
    with pytest.raises(InputError, match="no column 'who'"):
        read_sites(upload("lat,lon\n1,2"), ReadOptions(person="who"))


def test_too_many_sites_or_vertices_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "SITES", 1)
    monkeypatch.setattr(limits, "VERTICES", 4)
    with pytest.raises(LimitError, match="1 sites"):
        read_sites(upload("lat,lon\n1,2\n3,4"))
    with pytest.raises(LimitError, match="4 vertices"):
        shapes_of(shapely.box(0, 0, 1, 1).wkt)


def test_a_zones_point_lies_inside_it_even_when_its_centroid_does_not():
    ring = shapely.box(1, 1, 9, 9).difference(shapely.box(2, 2, 8, 8))
    zones = read_zones(pd.DataFrame({"OBJECTID": [1], "LocationID": [7], "zone": ["a"], "wkt": [ring.wkt]}))
    assert zones.ids == ("7",)
    assert ring.contains(shapely.Point(zones.lon[0], zones.lat[0]))


def test_the_column_of_zone_ids_is_asked_for_when_two_would_do():
    source = upload("a,b,lat,lon\n1,7,1,2\n2,8,3,4")
    with pytest.raises(AmbiguityError, match="--zones-key"):
        read_zones(source)
    assert read_zones(source, "b").ids == ("7", "8")


@pytest.mark.parametrize(
    ("wkt", "area"),
    [
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", 2),
        ("POLYGON ((0 0, 2 0, 2 2))", 2),
        ("POLYGON Z ((0 0 1, 2 0 1, 2 2 1, 0 0 1))", 2),
        ("MULTIPOLYGON (((0 0, 2 0, 2 2, 0 2, 0 0)), ((1 0, 3 0, 3 2, 1 2, 1 0)))", 6),
        ("POLYGON ((179 0, -179 0, -179 1, 179 1, 179 0))", 2),
        ("POLYGON ((179 0, 181 0, 181 1, 179 1, 179 0))", 2),
        ("GEOMETRYCOLLECTION (POINT (9 9), POLYGON ((0 0, 2 0, 2 2, 0 0)))", 2),
    ],
)
def test_a_polygon_is_made_valid_flat_and_within_the_meridians(wkt, area):
    (shape,) = shapes_of(wkt).geometries
    assert shape.is_valid and not shape.has_z and shape.geom_type.endswith("Polygon")
    assert shape.area == pytest.approx(area)
    assert shape.bounds[0] >= -180 and shape.bounds[2] <= 180


def test_a_bare_geojson_geometry_is_a_shape():
    box = shapely.box(1, 2, 3, 4)
    assert read_shapes(upload(json.dumps(box.__geo_interface__))).geometries[0].equals(box)


def test_projected_polygons_ask_for_their_crs():
    box = shapely.box(530_000, 179_000, 531_000, 180_000).wkt
    with pytest.raises(AmbiguityError, match="--crs"):
        shapes_of(box)
    westminster = shapely.Point(-0.12, 51.5)
    assert shapes_of(box, crs="EPSG:27700").geometries[0].contains(westminster)


@pytest.mark.parametrize(
    "wkt", ["POINT (1 2)", "POLYGON EMPTY", "POLYGON ((0 0, 1 1, 2 2, 0 0))", "POLYGON (("]
)
def test_a_file_without_an_area_is_refused(wkt):
    with pytest.raises(InputError, match="no polygon"):
        shapes_of(wkt)
