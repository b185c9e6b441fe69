"""A release publishes its geography, so that must not be the pickups, nor hold more than is used."""

import json
import os
import zipfile

import geopandas
import numpy as np
import pandas as pd
import polars
import pyarrow as pa
import pytest
import shapely

import dpviz
from dpviz.privacy import ledger

BOX = (40.7, -74.01, 40.75, -73.99)
STOPS = pd.DataFrame(
    {
        "id": [1, 2],
        "name": ["A", "B"],
        "lat": [40.71, 40.74],
        "lon": -74.0,
        "kind": "bus",
        "phone": "555-0100",
    }
)


@pytest.fixture
def trips():
    return pd.DataFrame({"rider": ["r1", "r2", "r3"], "lat": [40.711, 40.722, 40.733], "lon": [-74.0] * 3})


@pytest.fixture
def release(budget):
    return lambda *given, **settings: dpviz.release(
        *given, ledger=budget, **{"box": BOX, "rank": 1} | settings
    )


# Before pandas 3, a list of columns gives a copy.
@pytest.mark.parametrize(
    "view", [lambda t: t, lambda t: t.iloc[:2], lambda t: t[["lat", "lon"]]][: 2 + (pd.__version__ >= "3")]
)
def test_a_frame_or_a_view_of_it_is_refused_as_the_sites(release, budget, trips, view):
    with pytest.raises(dpviz.InputError, match="sites and the pickups both come from"):
        release(trips, sites=view(trips))
    with pytest.raises(dpviz.InputError, match="given 2 times"):
        release([trips, view(trips)])
    assert not ledger.read(budget).charges


def located(trips):
    return geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(trips.lon, trips.lat), crs=4326)


HOLDERS = {
    "masked": lambda t: t.astype("Float64"),
    "text": lambda t: t.astype(str),
    "categories": lambda t: t.astype("category"),
    "index": lambda t: t.set_index(["lat", "lon"]),
    "arrow text": lambda t: pa.table(t.astype(str)),
    "polars": lambda t: polars.DataFrame(t.to_dict("list")),
    "polars text": lambda t: polars.DataFrame(t.astype(str).to_dict("list")),
    "geoarrow": lambda t: pa.table(located(t).to_arrow()),
    "geoseries": lambda t: located(t).geometry,
    "points": lambda t: shapely.points(t.lon, t.lat),
    "array": lambda t: t.to_numpy(),
    "records": lambda t: t.to_records(index=False),
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_a_view_is_refused_whatever_holds_the_rows_but_other_rows_are_not(release, trips, holder):
    held = HOLDERS[holder](trips[["lat", "lon"]])
    read = {"lat": 1, "lon": 2} if holder == "array" else {}
    with pytest.raises(dpviz.InputError, match=r"sites and the pickups both come from.*read it afresh"):
        release(held, sites=held[1:], sites_read=read, **read)
    with pytest.raises(dpviz.InputError, match="given 2 times"):
        release([held, held[1:]], **read)
    assert release([held[:1], held[1:]], **read)["sites"]


@pytest.mark.skipif(pd.__version__ < "3", reason="Before pandas 3, such a selection is a copy.")
def test_places_in_text_are_a_view_beside_other_numbers_and_as_an_index(release, trips):
    fares = pd.DataFrame({"wkt": located(trips).geometry.to_wkt(), "fare": 1.5, "tip": 0.5})
    indexed = fares.set_index("wkt")
    for pickups, sites in ((fares, fares.iloc[:2, :1]), (indexed, indexed.iloc[:2, :0])):
        with pytest.raises(dpviz.InputError, match="sites and the pickups both come from"):
            release(pickups, sites=sites, crs="EPSG:4326")


def test_tables_that_share_only_a_column_of_nulls_are_two(release, trips):
    tips = pa.nulls(3, pa.float64())
    assert release([pa.table(trips[["lat", "lon"]] + n).append_column("tip", tips) for n in (0, 1e-3)])[
        "sites"
    ]


def test_an_array_with_no_shape_in_it_is_refused_at_no_charge(release, budget, trips, tmp_path):
    for pickups in (np.array([tmp_path / "p.csv"]), located(trips).geometry.to_wkb()):
        with pytest.raises(dpviz.InputError, match=r"Give (a path|one)"):
            release(pickups)
    assert not ledger.read(budget).charges


def test_totals_on_a_public_list_may_have_a_copy_of_it_as_their_sites(release):
    assert release(STOPS.assign(trips=[5, 7]), count="trips", sites=STOPS.copy())["sites"]


def test_districts_that_came_with_the_pickups_region_stay_marked_under_another(release, trips, tmp_path):
    homes = located(trips).set_geometry(shapely.buffer(shapely.points(trips.lon, trips.lat), 0.004), crs=4326)
    homes["who"] = trips.rider
    dpviz.Study(homes, region=homes, group_by="who").save_scenario(saved := tmp_path / "s.toml")
    with pytest.raises(dpviz.InputError, match="districts and the pickups both come from"):
        release(homes.copy(), saved)


def test_the_current_folder_is_the_source_that_it_holds(release, trips, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trips.to_parquet("x.parquet")
    with pytest.raises(dpviz.InputError, match="sites and the pickups both come from"):
        release("x.parquet", sites=".")
    with pytest.raises(dpviz.InputError, match="path is empty"):
        release("")


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("what", ["sites", "zones"])
def test_a_link_to_the_pickups_is_refused(release, trips, tmp_path, link, what):
    trips.to_csv(file := tmp_path / "trips.csv", index=False)
    link(file, other := tmp_path / "stops.csv")
    with pytest.raises(dpviz.InputError, match=f"{what} and the pickups both come from"):
        release(file, **{what: other})


def test_a_saved_scenario_remembers_that_its_sites_were_the_pickups(release, trips, tmp_path):
    with pytest.warns(UserWarning, match="3 of the 3 candidates stand exactly on a pickup. .* bike docks"):
        dpviz.Study(trips, sites=trips, box=BOX, rank=1).save_scenario(saved := tmp_path / "s.toml")
    with pytest.raises(dpviz.InputError, match="sites and the pickups both come from"):
        release(trips.copy(), saved)


def test_one_member_of_a_zip_is_refused_as_both_but_two_members_are_not(release, trips, tmp_path):
    with zipfile.ZipFile(file := tmp_path / "all.zip", "w") as archive:
        archive.writestr("trips.csv", trips.to_csv(index=False))
        archive.writestr("stops.csv", STOPS.to_csv(index=False))
    for pickups, sites in (("trips.csv", "TRIPS.csv"), ("trips.csv", "2"), ("*", "stops.csv")):
        with pytest.raises(dpviz.InputError, match="sites and the pickups both come from"):
            release(file, sheet=pickups, sites=file, sites_read={"sheet": sites})
    assert release(file, sheet="trips.csv", sites=file, sites_read={"sheet": "stops.csv"})["sites"]


def test_a_member_that_was_both_while_exploring_is_refused_on_a_map(budget, trips, tmp_path):
    with zipfile.ZipFile(file := tmp_path / "all.zip", "w") as archive:
        archive.writestr("trips.csv", trips.to_csv(index=False))
        archive.writestr("stops.csv", STOPS.to_csv(index=False))
    private = dpviz.release_map(file, sheet="trips.csv", box=BOX, epsilon=1, ledger=budget)
    for member in ("trips.csv", "stops.csv"):
        study = dpviz.Study(
            file, sheet="trips.csv", sites=file, sites_read={"sheet": member}, box=BOX, rank=1
        )
        study.save_scenario(tmp_path / f"{member}.toml")
    with pytest.raises(dpviz.InputError, match="its sites from the pickups"):
        dpviz.Study(private, tmp_path / "trips.csv.toml")
    assert dpviz.Study(private, tmp_path / "stops.csv.toml").solve().private


def test_a_folder_and_a_file_in_it_are_one_source(release, budget, trips, tmp_path):
    (folder := tmp_path / "trips").mkdir()
    trips.to_parquet(part := folder / "part-0.parquet")
    dpviz.Study(trips, sites=part, box=BOX, rank=1).save_scenario(saved := tmp_path / "s.toml")
    for pickups, settings in (
        (folder, {"sites": part}),
        (part, {"sites": folder}),
        (folder, {"scenario": saved}),
    ):
        with pytest.raises(dpviz.InputError, match="sites and the pickups both come from"):
            release(pickups, **settings)
    assert not ledger.read(budget).charges


def test_an_open_file_is_the_file_on_disk(release, trips, tmp_path):
    (tmp_path / "may").mkdir()
    for path in (file := tmp_path / "trips.csv", namesake := tmp_path / "may" / "trips.csv"):
        trips.to_csv(path, index=False)
    with file.open("rb") as opened, namesake.open() as other:
        with pytest.raises(dpviz.InputError, match="given 2 times"):
            release([file, opened])
        assert release([opened, other])["sites"]


def test_sites_with_the_person_column_are_refused_unless_it_is_a_commonplace_name(release, trips):
    for person in ("rider", "1"):
        with pytest.raises(dpviz.InputError, match="sites have the person column “rider”"):
            release(trips, sites=trips.copy(), person=person)
    assert release(trips.rename(columns={"rider": "id"}), sites=STOPS, person="id")["sites"]
    for person, rules in (("id", {"group_by": "id"}), ("name", {})):
        with pytest.raises(dpviz.InputError, match="person column"):
            release(trips.rename(columns={"rider": person}), sites=STOPS, person=person, **rules)


@pytest.mark.parametrize(
    ("rules", "kept"),
    [
        ({}, set()),
        ({"group_by": "KIND"}, {"bus"}),
        ({"group_by": "districts.kind"}, {"rural"}),
        ({"group_by": "ward"}, {"Upper"}),
    ],
)
def test_the_record_keeps_only_the_columns_that_the_rules_use(release, trips, rules, kept):
    shape = shapely.box(-74.01, 40.7, -73.99, 40.75)
    wards = geopandas.GeoDataFrame({"ward": ["Upper"], "kind": ["rural"]}, geometry=[shape], crs=4326)
    zones = pd.DataFrame({"zone": ["Z9"], "lat": [40.72], "lon": [-74.0]})
    record = json.dumps(release(trips, sites=STOPS, districts=wards, zones=zones, **rules))
    assert {word for word in ("bus", "555-0100", "rural", "Upper", "Z9") if word in record} == kept
