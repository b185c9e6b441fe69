import numpy as np
import pyproj
import pytest
import shapely

from dpviz.errors import InputError, LimitError
from dpviz.geo.distances import DISTANCES
from dpviz.geo.region import Region, region_of_box, region_of_shapes, suggest_region

EARTH = pyproj.Geod(ellps="WGS84")
PLACES = {
    "New York": (40.7, -74),
    "Sydney": (-33.9, 151.2),
    "Svalbard": (78.2, 15.6),
    "Taveuni": (-16.8, 179.95),
}


def wrap(lon):
    return (lon + 180) % 360 - 180


@pytest.mark.parametrize(("lat", "lon"), PLACES.values(), ids=PLACES)
def test_distances_and_area_agree_with_geodesics_anywhere(lat, lon):
    region = region_of_box(lat - 0.2, lon - 0.2, lat + 0.2, wrap(lon + 0.2))
    rng = np.random.default_rng(0)
    lats, lons = lat + rng.uniform(-0.19, 0.19, 50), wrap(lon + rng.uniform(-0.19, 0.19, 50))
    assert region.contains(lats, lons).all()
    assert not region.contains(lats, wrap(lons + 0.4)).any()
    flat = np.hypot(*np.diff(region.plane.to_metres(lats, lons), axis=0).T)
    assert flat == pytest.approx(EARTH.inv(lons[:-1], lats[:-1], lons[1:], lats[1:])[2], rel=1e-4)
    assert region.area == pytest.approx(abs(EARTH.geometry_area_perimeter(region.shape)[0]), rel=1e-3)


def test_polygons_split_at_the_180th_meridian_join_into_one_small_region():
    halves = np.array([shapely.box(179.9, -17, 180, -16.9), shapely.box(-180, -17, -179.9, -16.9)])
    region = region_of_shapes("Taveuni", halves)
    assert region.shape.geom_type == "Polygon"
    assert DISTANCES["l2"].longest(region.corners) == pytest.approx(
        EARTH.inv(179.9, -17, -179.9, -16.9)[2], rel=1e-3
    )


@pytest.mark.parametrize(("lat", "lon"), PLACES.values(), ids=PLACES)
def test_a_suggested_region_holds_the_bulk_and_ignores_strays(lat, lon):
    rng = np.random.default_rng(1)
    lats = np.append(rng.normal(lat, 0.03, 1000), rng.uniform(-80, 80, 100))
    lons = np.append(wrap(rng.normal(lon, 0.03, 1000)), rng.uniform(-180, 180, 100))
    region = suggest_region(lats, lons)
    assert region.derived
    assert region.contains(lats, lons)[:1000].mean() > 0.96
    assert DISTANCES["l2"].longest(region.corners) < 40_000


def test_identical_pickups_still_get_a_region():
    assert (
        suggest_region(np.full(5, 41.0), np.full(5, -8.0)).contains(np.array([41.0]), np.array([-8.0])).all()
    )


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ((41, 0, 40, 1), "north edge"),
        ((40, 1, 41, 0), "must lie west"),
        ((95, 0, 96, 1), "south edge"),
        ((40, float("nan"), 41, 1), "west edge"),
        ((-40, -60, 40, 60), "km across"),
    ],
)
def test_a_bad_box_is_refused_with_its_cause(edges, message):
    with pytest.raises(InputError, match=message):
        region_of_box(*edges)


def test_an_outline_must_be_a_polygon_within_the_limit(monkeypatch):
    with pytest.raises(InputError, match="must be a polygon"):
        Region("line", "LINESTRING (0 0, 1 1)")
    monkeypatch.setattr("dpviz.limits.VERTICES", 4)
    with pytest.raises(LimitError, match="vertices"):
        region_of_box(0, 0, 1, 1)


def test_a_suggested_region_keeps_a_distant_cluster_and_drops_strays():
    rng = np.random.default_rng(0)
    town, airport = rng.normal((45, 9), 0.01, (5000, 2)), rng.normal((45.105, 8.7), 0.001, (40, 2))
    strays = np.array([[45.5, 9.5]] * 3 + [[1.0, 1.0]] * 60)
    region = suggest_region(*np.vstack([town, airport, strays]).T)
    assert region.contains(*airport.T).all() and not region.contains(*strays.T).any()
