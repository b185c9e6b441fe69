"""Streets, decay, marked sites and catchments, through the public interface."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import shapely

import dpviz
from dpviz import limits
from dpviz.cli import main
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.reading.guessing.streets import read_streets
from dpviz.scenario import examples

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BOX = 0, 0, 0.02, 0.02
PICKUPS = pd.DataFrame({"lat": [0.001] * 3 + [0.019], "lon": [0.001, 0.001, 0.019, 0.001]})
SITES = pd.DataFrame(
    {"name": ["A", "B"], "lat": [0.001, 0.019], "lon": [0.002, 0.019], "code": ["007", "=x"]}
)


@pytest.fixture
def streets(tmp_path):
    (path := tmp_path / "streets.csv").write_text(
        'wkt\n"LINESTRING (0.001 0.001, 0.019 0.001, 0.019 0.019)"\n'
    )
    return path


@pytest.mark.parametrize(
    ("travel", "direction", "reference"),
    [("walk", "to-site", 0.4436), ("drive", "to-site", 0.3514), ("drive", "from-site", 0.3552)],
)
def test_greedy_in_manhattan_is_near_an_independent_figure(real_data, travel, direction, reference):
    """That one joins places at the nearest vertex, which makes each leg a little longer."""
    study = dpviz.Study(
        real_data / "uber-raw-data-apr14.csv.gz",
        region=real_data / "manhattan.geojson",
        sites=real_data / "manhattan_sites.csv",
        streets=real_data / "streets" / "manhattan_streets.osm.pbf",
        reach=1500,
        travel=travel,
        direction=direction,
    )
    assert -0.01 < study.solve("greedy").utility - reference < 0.03


def test_san_francisco_gives_spopts_published_optima(real_data):
    table = pd.read_csv(
        real_data / "san_francisco" / "SF_network_distance_candidateStore_16_censusTract_205_new.csv"
    )
    costs = table.pivot(index="DestinationName", columns="name", values="distance")
    people = table.groupby("DestinationName")["demand"].first()
    for decay, reach in (("linear", costs.to_numpy().max()), ("step", 5000)):
        objective = dpviz.FacilityLocation.from_costs(costs, reach, people, decay=decay)
        nearest = costs.iloc[:, list(dpviz.solve(objective, dpviz.UniformMatroid(16, 4), "optimal").sites)]
        assert sorted(nearest.columns) == ["Store_11", "Store_12", "Store_15", "Store_2"]
    assert nearest.min(axis=1) @ people == pytest.approx(2_848_268_129.71, abs=0.01)
    assert objective.value([costs.columns.get_loc(name) for name in nearest]) == 875_247


@pytest.mark.parametrize(
    ("decay", "values"),
    [("linear", [1, 0.5, 0]), ("step", [1, 1, 1]), ("exponential", np.exp([0, -1.5, -3]))],
)
def test_costs_decay_by_the_formula_and_no_route_is_worth_nothing(decay, values):
    objective = dpviz.FacilityLocation.from_costs([[0, 10, 20, 20.01, np.inf, np.nan]], 20, decay=decay)
    assert [objective.value([site]) for site in range(6)] == pytest.approx([*values, 0, 0, 0], abs=1e-6)


def test_a_cost_matrix_given_as_values_is_pointed_to_from_costs():
    with pytest.raises(dpviz.InputError, match="from_costs"):
        dpviz.FacilityLocation([[0, 1200.0]])
    with pytest.raises(dpviz.InputError, match="negative"):
        dpviz.FacilityLocation.from_costs([[-1, 5]], 10)


@pytest.mark.parametrize(
    "name",
    [
        "helsinki.osm.pbf",
        "maisons_laffitte.graphml",
        "manhattan_drive.graphml.gz",
        "porto_streets_edges.csv.gz",
        "west_oakland.osm",
    ],
)
def test_each_kind_of_real_network_is_somewhat_longer_than_straight_lines(real_data, name):
    network = read_streets(path := real_data / "streets" / name)
    points = pd.DataFrame({"lat": network.lat, "lon": network.lon}).sample(300, replace=True, random_state=0)
    box = *points.quantile(0.1), *points.quantile(0.9)
    straight, walking = (
        dpviz.Study(points, box=box, sites=points[:40].copy(), rank=3, reach="region", streets=streets)
        .solve("greedy")
        .distance
        for streets in (None, path)
    )
    assert 1.05 < walking / straight < 1.7


@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_algorithm_runs_along_streets(name, streets):
    study = dpviz.Study(
        PICKUPS, box=BOX, sites=SITES, rank=1, reach=500, streets=streets, epsilon=300, seed=0
    )
    if name in (
        "random",
        "pmcg",
        "dpg-nonmonotone",
        "measured-greedy",
    ):  # which may open either site, or none
        assert study.solve(name).utility in (0, pytest.approx((1 - 111.3 / 500) / 2, abs=0.02))
    else:
        assert study.solve(name).utility == pytest.approx((1 - 111.3 / 500) / 2, abs=0.02)


def test_those_without_a_street_are_named_or_counted(streets):
    sites = pd.concat([SITES, pd.DataFrame({"name": ["Marsh"], "lat": [0.015], "lon": [0.005]})])
    with pytest.warns(UserWarning) as warned:
        dpviz.Study(PICKUPS, box=BOX, sites=sites, streets=streets, rank=1)
    said = " ".join(str(warning.message) for warning in warned)
    assert "serve nobody: Marsh" in said and "500 m: 1 of 4" in said


def test_a_grid_moves_onto_the_streets(streets):
    sites = dpviz.Study(PICKUPS, box=BOX, spacing=400, streets=streets, rank=11).solve("random").sites
    assert len(sites) == 11
    assert all(min(abs(site["lat"] - 0.001), abs(site["lon"] - 0.019)) < 1e-6 for site in sites)


def test_unusable_streets_say_why(streets, monkeypatch):
    with pytest.raises(dpviz.InputError, match="miss the region"):
        dpviz.Study(PICKUPS + 1, box=(1, 1, 1.02, 1.02), streets=streets)
    paths = pd.read_csv(streets).assign(highway="footway")
    with pytest.raises(dpviz.InputError, match="no street that can be used by car"):
        dpviz.Study(PICKUPS, box=BOX, streets=paths, travel="drive")
    with pytest.raises(dpviz.InputError, match="holds no lines"):
        dpviz.Study(PICKUPS, box=BOX, streets=SITES)
    monkeypatch.setattr(limits, "STREET_POINTS", 2)
    with pytest.raises(dpviz.InputError, match="limit of 2 points"):
        read_streets(streets)


def test_a_scenario_names_its_streets_and_takes_no_others(streets, tmp_path):
    study = dpviz.Study(PICKUPS, box=BOX, spacing=400, streets=streets, forbidden=[0], decay="step")
    study.save_scenario(saved := tmp_path / "saved.toml")
    assert dpviz.Study(PICKUPS, saved, streets=streets).solve("greedy") == study.solve("greedy")
    for others in (None, examples.STREETS):
        with pytest.raises(dpviz.InputError, match=rf"streets.csv \(SHA-256 {read_streets(streets).sha256}"):
            dpviz.Study(PICKUPS, saved, streets=others)


def test_a_column_marks_sites_and_an_open_one_just_outside_serves():
    sites = pd.DataFrame(
        {
            "lat": [-0.001, 0.001, 0.019, 0.5],
            "lon": [0.001, 0.019, 0.001, 0],
            "status": ["open", "forbidden", "", "open"],
            "code": list("abcd"),
        }
    )
    choice = dpviz.Study(
        PICKUPS,
        box=BOX,
        sites=sites,
        rank=3,
        reach=500,
        decay="step",
        open_column="status",
        forbidden_column="status",
    ).solve("greedy")
    assert [(site["code"], site["already_open"]) for site in choice.sites] == [("a", True), ("c", False)]
    assert choice.utility == 0.75
    with pytest.raises(dpviz.InputError, match="does not say whether"):
        dpviz.Study(PICKUPS, box=BOX, sites=sites, open_column="code")


def test_catchments_count_the_people_within_reach():
    choice = dpviz.Study.simulated(travel="walk").solve("greedy")
    areas = choice.catchments()
    assert areas["people_served"].sum() == pytest.approx(choice.within_reach * choice.people, abs=1)
    assert areas.is_valid.all() and areas.contains(choice.to_geodataframe().geometry).all()
    copy = pickle.loads(pickle.dumps(choice))
    assert copy == choice and len(pickle.dumps(choice)) < 5_000
    with pytest.raises(dpviz.InputError, match="no pickups"):
        copy.catchments()


def test_a_releases_catchments_have_no_head_counts(streets, tmp_path, capsys):
    dpviz.create_ledger(ledger := tmp_path / "budget", epsilon=100)
    record = dpviz.release(
        PICKUPS, ledger=ledger, box=BOX, sites=SITES, rank=2, streets=streets, algorithm="subsampled-greedy"
    )
    assert record["scenario"]["streets"] == {"name": "streets.csv", "sha256": read_streets(streets).sha256}
    command = ["ledger", "get", str(ledger), record["id"], "--format", "catchments"]
    assert main(command) == 2 and "needs the streets streets.csv" in capsys.readouterr().err
    assert main([*command, "--streets", str(streets)]) == 0
    features = json.loads(capsys.readouterr().out)["features"]
    assert [set(feature["properties"]) for feature in features] == [
        {"index", "name", "lat", "lon", "status"}
    ] * 2
    assert dpviz.catchments(record, streets).geometry.tolist() == [
        shapely.geometry.shape(f["geometry"]) for f in features
    ]


def test_a_private_map_takes_streets_and_says_that_they_are_approximate(tmp_path):
    dpviz.create_ledger(ledger := tmp_path / "budget", epsilon=1)
    private = dpviz.release_map(examples.SIMULATED, examples.PRESET, ledger=ledger, epsilon=1)
    with pytest.warns(UserWarning, match="Street distances are approximate"):
        estimate = dpviz.Study(private, travel="walk").solve().utility
    assert estimate == pytest.approx(
        dpviz.Study.simulated(travel="walk").solve("local-search").utility, abs=0.03
    )
