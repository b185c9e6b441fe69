"""Against loopback stand-ins alone."""

import json
import socket

import pytest
import shapely

import dpviz
from dpviz.cli import main
from dpviz.geo.region import Region, region_of_box
from dpviz.scenario import examples, openstreetmap
from dpviz.scenario.record import THE_PICKUPS
from tests.loopback import nominatim_answer, overpass_answer, serving_bytes

BOX = 40.74, -74.01, 40.77, -73.97
TOWN, OTHER = shapely.box(-74.01, 40.74, -73.97, 40.77), shapely.box(2, 48, 2.1, 48.1)


@pytest.fixture
def point_at(tmp_path, monkeypatch):
    monkeypatch.setenv("DPVIZ_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("osmnx._nominatim.time", type("Clock", (), {"sleep": lambda seconds: None}))
    return lambda url: [monkeypatch.setenv(f"DPVIZ_{name}_URL", url) for name in ("NOMINATIM", "OVERPASS")]


def test_a_place_and_its_streets_are_asked_for_once_and_then_solve(point_at, capsys):
    asked, resolver = [], socket.getaddrinfo
    with serving_bytes(
        nominatim_answer(("Midtown, NY", 0.7, TOWN), ("Midtown, Else", 0.2, OTHER)), 200, asked
    ) as url:
        point_at(url)
        for name in ("Midtown", " midtown "):
            assert main(["fetch", "region", name, "--output", "town.geojson"]) == 0
    with serving_bytes(overpass_answer(*BOX), 200, asked) as url:
        point_at(url)
        for _ in range(2):
            assert main(["fetch", "streets", "--region", "town.geojson", "--output", "streets.csv.gz"]) == 0
    (search, headers), (query, _) = asked
    assert "q=Midtown" in search and "dpviz" in headers["User-Agent"] and 'way["highway"]' in query
    assert capsys.readouterr().err.count("© OpenStreetMap contributors") == 4
    assert socket.getaddrinfo is resolver
    straight, walking = (
        dpviz.Study(examples.SIMULATED, region="town.geojson", reach=600, streets=streets).solve("greedy")
        for streets in (None, "streets.csv.gz")
    )
    assert 0.5 * straight.utility < walking.utility < straight.utility


def test_an_ambiguous_name_lists_its_places(point_at, capsys, tmp_path):
    with serving_bytes(
        nominatim_answer(("Springfield, A", 0.6, TOWN), ("Springfield, B", 0.55, OTHER))
    ) as url:
        point_at(url)
        assert main(["fetch", "region", "Springfield", "--output", "s.json"]) == 2
        assert "--pick. 1: Springfield, A (city). 2: Springfield, B" in capsys.readouterr().err
        assert main(["fetch", "region", "Springfield", "--pick", "2", "--output", "s.json"]) == 0
    assert shapely.from_geojson((tmp_path / "s.json").read_text()).equals(OTHER)


@pytest.mark.parametrize(
    ("answer", "status", "message"),
    [
        (b"[]", 200, "no place called"),
        (nominatim_answer(("A well", 0.3, shapely.Point(1, 1))), 200, "only points or lines"),
        (b"", 429, "refused the request .HTTP 429.*DPVIZ_NOMINATIM_URL"),
        (b"", 403, "refused"),
        (b"<html>Log in to this network</html>", 200, "cannot be read"),
        (b'{"error": 1}', 200, "cannot be read"),
    ],
)
def test_a_bad_answer_for_a_place_says_what_to_do_and_is_not_kept(point_at, answer, status, message):
    asked = []
    with serving_bytes(answer, status, asked) as url:
        point_at(url)
        for _ in range(2):
            with pytest.raises(dpviz.InputError, match=message):
                openstreetmap.places_named("Nowhere")
    assert len(asked) == 2


@pytest.mark.parametrize(
    ("answer", "status", "message"),
    [
        (b'{"elements": []}', 200, "no street in the region"),
        (json.dumps(json.loads(overpass_answer(*BOX)) | {"remark": "timed out"}).encode(), 200, "gave up"),
        (b"", 504, "refused"),
        (b"[]", 200, "cannot be read"),
    ],
    ids=["empty", "cut short", "refused", "foreign"],
)
def test_a_bad_answer_for_streets_says_what_to_do(point_at, answer, status, message):
    with serving_bytes(answer, status) as url, pytest.raises(dpviz.InputError, match=message):
        point_at(url)
        openstreetmap.streets_of(region_of_box(*BOX))


def test_offline_it_says_so_at_once(point_at):
    with serving_bytes(b"") as url:
        point_at(url)
    for ask in (
        lambda: openstreetmap.places_named("Porto"),
        lambda: openstreetmap.streets_of(region_of_box(*BOX)),
    ):
        with pytest.raises(dpviz.InputError, match="cannot be reached"):
            ask()


def test_no_request_is_made_for_a_region_from_the_pickups_or_a_vast_one(point_at):
    asked = []
    with serving_bytes(overpass_answer(*BOX), 200, asked) as url:
        point_at(url)
        for region in (Region("Suggested", TOWN.wkt, derived=True), Region(THE_PICKUPS, TOWN.wkt)):
            with pytest.raises(dpviz.InputError, match="must not come from the pickups"):
                openstreetmap.streets_of(region)
        with pytest.raises(dpviz.InputError, match="limit for a download"):
            openstreetmap.streets_of(region_of_box(40, -75, 41, -74))
    assert asked == []
