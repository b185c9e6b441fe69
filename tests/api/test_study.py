import csv
import io
import json
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pyproj
import pytest

import dpviz
from dpviz.scenario import examples, scenario_file
from dpviz.scenario.record import Assignment, Capacity, GroupLimit, Operator, Rules, Scenario
from dpviz.scenario.settings import changed
from dpviz.scenario.site_files import EXPLORATION, sites_csv, sites_geojson

BOX = (50, 10, 50.1, 10.1)
SITES = pd.DataFrame({"name": ["far", "a", "b"], "lat": [55, 50.02, 50.08], "lon": 10.05})


def example(**settings):
    return dpviz.Study(examples.SIMULATED, examples.PRESET, **settings)


def test_utility_and_distance_follow_their_definitions_and_sites_keep_their_row_numbers():
    pickups = pd.DataFrame({"lat": [50.02, 50.021, 50.03, 50.08, 20], "lon": 10.05})
    with pytest.warns(UserWarning, match="outside the region: 1"):
        choice = dpviz.Study(pickups, box=BOX, sites=SITES, rank=1, reach=2000, snap=0).solve("greedy")
    away = np.array(
        [pyproj.Geod(ellps="WGS84").inv(10.05, 50.02, 10.05, lat)[2] for lat in pickups["lat"][:4]]
    )
    assert [(site["index"], site["name"]) for site in choice.sites] == [(1, "a")]
    assert (choice.pickups, choice.within_reach) == (4, 0.75)
    assert choice.distance == pytest.approx(away.mean(), rel=1e-5)
    assert choice.utility == pytest.approx(np.maximum(0, 1 - away / 2000).mean(), rel=1e-5)


@pytest.mark.parametrize("algorithm", ["greedy", "subsampled-greedy", "histogram", "pcg"])
def test_with_a_person_column_a_frequent_rider_counts_once(algorithm):
    pickups = pd.DataFrame(
        {"lat": [50.02] * 500 + [50.08] * 60, "lon": 10.05, "who": [-1] * 500 + [*range(60)]}
    )
    case = {
        "box": BOX,
        "sites": SITES,
        "rank": 1,
        "reach": 3000,
        "epsilon": 30,
        "seed": 0,
        "algorithm": algorithm,
    }
    assert dpviz.Study(pickups, **case).solve().sites[0]["name"] == "a"
    by_person = dpviz.Study(pickups, person="who", **case).solve()
    assert (by_person.sites[0]["name"], by_person.people, by_person.pickups) == ("b", 61, 560)


def test_portos_taxis_are_protected_whole(real_data):
    choice = dpviz.Study(
        real_data / "porto_taxi_pickups.csv.gz", person="taxi_id", box=(40, -9, 42, -8)
    ).solve(seed=0)
    assert (choice.pickups, choice.people) == (1262, 338)


def test_the_noisy_histogram_rises_to_greedy_as_epsilon_grows():
    means = example().sweep("epsilon", [1e-300, 0.01, 1e300], ["histogram", "greedy"], runs=10, seed=0)[
        "mean"
    ]
    assert means[0] < means[1] < means[2] == pytest.approx(means[3], abs=0.01)


def test_nested_limits_hold_and_a_rank_is_dropped_unless_given():
    sites = example(group_by=["part", "district"], per_group=[2, 1]).solve(seed=1).sites
    assert Counter(site["part"] for site in sites) == {"Downtown": 2, "Midtown": 2, "Uptown": 2}
    assert len({site["district"] for site in sites}) == 6
    assert len(example(group_by="band", bands=6).solve().sites) == 6
    assert len(example(group_by="DISTRICT", rank=3).solve().sites) == 3


def test_each_site_gets_an_operator_that_serves_it(tmp_path):
    operators = Operator("north", 2, ("Uptown",)), Operator("south", 1, ("Downtown", "Midtown"))
    scenario_file.save(
        replace(examples.preset(), rules=Rules(assignment=Assignment("part", operators))), tmp_path / "s"
    )
    sites = dpviz.Study(examples.SIMULATED, tmp_path / "s").solve("greedy").sites
    assert [(site["operator"], site["part"]) for site in sites] == [
        ("south", "Midtown"),
        *[("north", "Uptown")] * 2,
    ]


def test_crossing_limits_name_the_station_at_marble_hill(real_data):
    files = {
        "region": real_data / "nyc_community_districts.geojson",
        "sites": real_data / "nyc_subway_stations.csv",
    }
    with pytest.raises(dpviz.InputError, match=r"cross at Marble Hill-225 St .* no matroid"):
        dpviz.Study(examples.SIMULATED, **files, group_by=["borough", "BoroCD"], per_group=[4, 1])
    nested = dpviz.Study(
        examples.SIMULATED, **files, group_by=["districts.borough", "BoroCD"], per_group=[2, 1]
    )
    assert len(nested.solve().sites) == 10


def test_the_default_reach_is_a_fifth_of_the_root_of_the_area_and_the_papers_spans_the_region():
    assert example()._problem.lengths.reach == pytest.approx(
        np.sqrt(examples.preset().region.area) / 5, rel=0.04
    )
    assert (
        example(reach="region", metric="l1", rank=1, forbidden=range(1, 200)).solve("random").within_reach
        == 1
    )


def test_the_optimum_is_at_least_greedy_and_within_its_bound():
    study = example(rank=5)
    best, greedy = study.solve("optimal"), study.solve("greedy")
    assert best.finished
    assert greedy.utility <= best.utility == pytest.approx(best.bound)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rank": 500}, "is 500, but the region has only 2.. candidate"),
        ({"sites": SITES}, "No site .* lies in the region"),
        ({"box": BOX}, "None of the pickups .* centre on 40.75"),
        ({"lat": "lon", "lon": "lat"}, "swapped"),
        ({"group_by": "colour"}, "no column 'colour'.*district"),
        ({"group_by": "part", "per_group": 0}, "leave no site"),
        ({"group_by": ["part", "district"], "per_group": 1}, "one --per-group"),
        ({"already_open": [999]}, "Site 999"),
        ({"already_open": [1], "forbidden": [1]}, "both"),
        ({"reach": -5}, "reach"),
        ({"epsilom": 1}, "Try epsilon"),
        ({"region": "x.geojson", "box": BOX}, "not both"),
    ],
)
def test_a_bad_setting_names_its_cause(settings, message):
    with pytest.raises(dpviz.InputError, match=message):
        example(**settings)


def test_downloads_are_marked_as_exploration_and_names_stay_text():
    names = ["=1+1", "@SUM(A1)", " -2", 'a"; drop', "x;=1", "<b>x</b>"]
    records = [{"index": 0, "name": name, "lat": 1.0, "lon": -2.0} for name in names]
    rows = list(csv.DictReader(io.StringIO(sites_csv(records, EXPLORATION))))
    assert [row["name"] for row in rows] == ["'=1+1", "'@SUM(A1)", "' -2", *names[3:]]
    assert {(row["lon"], row["status"]) for row in rows} == {("-2.0", EXPLORATION)}
    feature = json.loads(sites_geojson(records, EXPLORATION))["features"][0]
    assert feature["geometry"]["coordinates"] == [-2, 1]
    assert (feature["properties"]["name"], feature["properties"]["status"]) == ("=1+1", EXPLORATION)


def test_a_new_limit_per_group_keeps_the_scenarios_exceptions():
    limit = GroupLimit("band", 1, (Capacity("Band 2", 0),))
    for settings in ({"per_group": 2}, {"per_group": 2, "group_by": "band"}):
        (kept,) = changed(Scenario(rules=Rules(8, (limit,))), **settings).rules.limits
        assert (kept.each, kept.exceptions) == (2, limit.exceptions)
