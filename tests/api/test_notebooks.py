"""What a notebook holds goes in, and something to plot comes out."""

import io
import json
import pickle
from dataclasses import asdict

import geopandas as gpd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyproj
import pytest
import shapely

import dpviz
from dpviz.cli import main
from dpviz.jobs.job import Job
from dpviz.scenario import examples

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RNG = np.random.default_rng(0)
TRIPS = pd.DataFrame(
    {
        "lat": RNG.normal(45.5, 0.01, 200),
        "lon": RNG.normal(9.2, 0.01, 200),
        "time": pd.date_range("2024-05-01", periods=200, freq="h"),
    }
)
POINTS = gpd.GeoSeries(shapely.points(TRIPS["lon"], TRIPS["lat"]), crs=4326)
BOX, SHAPE = (45.46, 9.16, 45.54, 9.24), shapely.box(9.16, 45.46, 9.24, 45.54)


def sites(pickups=TRIPS, **settings):
    place = {} if "region" in settings else {"box": BOX}
    return dpviz.Study(pickups, **place | {"rank": 3} | settings).solve("greedy").sites


@pytest.mark.parametrize(
    "make",
    [
        lambda: pa.table(TRIPS),
        lambda: pa.table(TRIPS).to_reader(),
        lambda: pl.from_pandas(TRIPS).with_columns(note=pl.lit("a")),
        lambda: pl.from_pandas(TRIPS).lazy(),
        lambda: POINTS.to_crs(32632),
        lambda: POINTS.to_frame("geometry").to_crs(32632).to_arrow(),
        lambda: list(POINTS),
        lambda: shapely.MultiPoint(list(POINTS)),
        lambda: TRIPS[["lat", "lon"]].to_records(index=False),
        lambda: io.StringIO(TRIPS.to_csv()),
        lambda: io.BytesIO(TRIPS.to_parquet()),
    ],
)
def test_pickups_in_any_form_give_the_same_study_and_release(make, tmp_path):
    assert sites(make()) == sites()
    dpviz.create_ledger(ledger := tmp_path / "budget", epsilon=1e4)
    record = dpviz.release(make(), ledger=ledger, box=BOX, algorithm="noisy-map", epsilon=1e3)
    assert record["estimate"]["people"] == 200


def test_a_bare_array_is_asked_for_its_order():
    with pytest.raises(dpviz.InputError, match="latitude"):
        sites(TRIPS[["lon", "lat"]].to_numpy())
    assert sites(TRIPS[["lon", "lat"]].to_numpy(), lon=1, lat=2) == sites()


@pytest.mark.parametrize(
    "region", [SHAPE, [SHAPE], gpd.GeoSeries([SHAPE], crs=4326), io.StringIO(shapely.to_geojson(SHAPE))]
)
def test_a_region_in_any_form(region):
    assert sites(region=region) == sites()


@pytest.mark.parametrize(
    "make",
    [
        lambda: pa.table(TRIPS),
        lambda: pl.from_pandas(TRIPS),
        lambda: POINTS,
        lambda: io.StringIO(TRIPS.to_csv()),
    ],
)
def test_a_release_refuses_such_pickups_as_their_own_sites(make, tmp_path):
    dpviz.create_ledger(ledger := tmp_path / "budget", epsilon=1, delta=1e-5)
    pickups = make()
    for own in (pickups, *[pickups[:20] for _ in range(not isinstance(pickups, io.StringIO))]):
        with pytest.raises(dpviz.InputError, match="both come from"):
            dpviz.release(pickups, sites=own, ledger=ledger, box=BOX)


def test_a_missing_id_in_an_arrow_table_merges_no_others():
    table = pa.table({"lat": [45.5] * 3, "lon": [9.2] * 3, "rider": [2**60, 2**60 + 1, None]})
    assert dpviz.Study(table, box=BOX, person="rider").solve("greedy").people == 2


def test_numpy_values_crs_objects_and_dates_are_saved_as_plain_ones(tmp_path):
    flat = POINTS.to_crs(32632).get_coordinates().assign(time=TRIPS["time"])
    fancy = {
        "rank": np.int64(3),
        "epsilon": np.float32(0.1),
        "box": np.array(BOX),
        "hours": np.arange(12),
        "seed": np.uint8(1),
    }
    fancy |= {
        "crs": pyproj.CRS(32632),
        "first_day": "2024-05-02",
        "last_day": pd.Timestamp("2024-05-07"),
        "forbidden": np.array([4]),
    }
    plain = {
        "rank": 3,
        "epsilon": 0.1,
        "box": BOX,
        "hours": range(12),
        "seed": 1,
        "crs": "EPSG:32632",
        "forbidden": [4],
    }
    plain |= {"first_day": np.datetime64("2024-05-02"), "last_day": pd.Timestamp("2024-05-07").date()}
    for name, settings in (("fancy", fancy), ("plain", plain)):
        dpviz.Study(flat, **settings).save_scenario(tmp_path / name)
    assert (tmp_path / "fancy").read_text() == (tmp_path / "plain").read_text()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sites": TRIPS[:9].copy(), "sites_read": "crs=EPSG:4326"}, "sites_read must be a dictionary"),
        ({"zones_key": "id"}, "Give that file too"),
        ({"first_day": "05/14/2024"}, "YYYY-MM-DD"),
        ({"first_day": pd.Timestamp("2024-05-02 08:00")}, "no time of day"),
        ({"sites": 5}, "Give a path, an open file"),
    ],
)
def test_mistakes_are_explained_and_survive_pickling(settings, message):
    with pytest.raises(dpviz.InputError, match=message) as raised:
        sites(**settings)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_a_question_survives_pickling():
    with pytest.raises(dpviz.InputError) as raised:
        sites(TRIPS.set_axis(list("abc"), axis="columns"))
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (type(copy), str(copy), copy.choices) == (type(raised.value), str(raised.value), ("a", "b", "c"))


def test_results_come_back_as_frames_and_labelled_figures():
    study = dpviz.Study(TRIPS, box=BOX, rank=3)
    choice = study.solve("greedy")
    frame = choice.to_geodataframe()
    assert (
        frame.crs == study.candidates.crs == "EPSG:4326"
        and frame.geometry.isin(study.candidates.geometry).all()
    )
    assert frame.geometry.y.tolist() == [site["lat"] for site in choice.sites]
    for figure in (choice.map(), study.curve(runs=2)):
        assert "not a private release" in figure.layout.title.text
    assert {trace.name for trace in figure.data} >= {"Noisy map (ours)", "Greedy"}
    assert json.dumps(asdict(choice))


def test_a_choice_shows_itself_as_its_map(monkeypatch):
    monkeypatch.setattr("plotly.io.renderers.default", "plotly_mimetype")
    shown = dpviz.Study(TRIPS, box=BOX).solve()._repr_mimebundle_(include=None, exclude=None)
    assert "Private sites" in [trace.get("name") for trace in shown["application/vnd.plotly.v1+json"]["data"]]


def test_long_runs_show_their_progress(monkeypatch, capsys):
    monkeypatch.setattr("dpviz.progress._QUIET_SECONDS", 0)
    monkeypatch.setattr("dpviz.jobs.job.Job.wait", lambda job, seconds=None, wait=Job.wait: wait(job, 0))
    dpviz.Study(TRIPS, box=BOX).sweep("epsilon", np.array([0.1, 1]), runs=np.int64(50))
    assert "Running:" in capsys.readouterr().err


def test_the_command_writes_figures_and_the_report_of_its_own_run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    TRIPS.to_csv("trips.csv")
    assert (
        main(["solve", "trips.csv", "--rank", "2", "--map", "map.json", "--report", "report.html", "--json"])
        == 0
    )
    report, figure = (tmp_path / "report.html").read_text(), (tmp_path / "map.json").read_text()
    assert all(f"<td>{site['name']}</td>" in report for site in json.loads(capsys.readouterr().out)["sites"])
    assert "Do not publish" in report and "Do not publish" in figure
    assert (
        main(["sweep", str(examples.SIMULATED), "--over", "rank", "--values", "1,2", "--curve", "c.html"])
        == 0
    )
    assert "Sites in all" in (tmp_path / "c.html").read_text()
    assert (
        main(["solve", "map.json", "--map", "map.json"]) == 2
        and (tmp_path / "map.json").read_text() == figure
    )


def test_a_blank_name_does_not_bring_the_names_back_as_a_second_column():
    sites = pd.DataFrame({"name": ["A", ""], "lat": [40.75, 40.76], "lon": -73.98, "bays": [3, 4]})
    study = dpviz.Study(sites[["lat", "lon"]] + 0.001, sites=sites, box=(40.7, -74, 40.8, -73.9), rank=1)
    assert "bays" in study.candidates and "own name" not in study.candidates
