import csv
import io
import json
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from dpviz.api.releases import release
from dpviz.errors import InputError
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.privacy import ledger
from dpviz.privacy.secure_noise import SecureNoise
from dpviz.problem.problem import solve_problem
from dpviz.reading import Upload
from dpviz.releases.histograms import buy_histogram, histogram_plan, latest_histogram
from dpviz.releases.plan import plan_of
from dpviz.releases.record import about_estimate, file_of, publish
from dpviz.releases.review import review_of
from dpviz.scenario import examples, scenario_file
from dpviz.scenario.record import TUNED_ON, Assignment, Operator, Rules
from dpviz.scenario.settings import scenario_with

PRIVATE = [name for name, algorithm in ALGORITHMS.items() if algorithm.private]
ONE = "40.71,-74,ann"
CONTENTS = [
    [],
    [ONE],
    [ONE, "40.74,-74,bo"],
    [ONE, "-74,40.74,bo"],
    [ONE, '"unclosed,north;\t,\x00,,,'],
    ["51.5,-0.1,cy"],
    ["530171,180250,cy", "nan,inf,", "0,0,di"],
    [f"40.7{n % 50:02},-74.00{n % 9},{n % 40}" for n in range(500)],
]


def without(record, *names):
    return {name: value for name, value in record.items() if name not in names}


@pytest.mark.parametrize("person", [None, "rider"])
@pytest.mark.parametrize("algorithm", PRIVATE)
def test_whatever_the_rows_a_release_differs_only_in_results_time_and_identifier(
    budget, town, trips, algorithm, person
):
    objective = "nearest" if ALGORITHMS[algorithm].monotone_only else "doorstep"
    settings = {"algorithm": algorithm, "objective": objective, "person": person, "delta": 1e-9, **town}
    records = [
        release(trips(*lines, name=f"{len(lines)}.csv"), ledger=budget, **settings) for lines in CONTENTS
    ]
    first, *others = (without(record, "sites", "estimate", "time", "id") for record in records)
    assert all(other == first for other in others)
    assert (first["epsilon"], first["delta"]) == (1, 0 if ALGORITHMS[algorithm].guarantee == "pure" else 1e-9)
    assert all(
        site.keys() == {"index", "name", "lat", "lon"} for record in records for site in record["sites"]
    )


def test_the_review_is_the_same_whatever_the_rows(budget, town, trips):
    scenario = scenario_with(None, town)
    first, *others = (review_of(plan_of(trips(*lines), scenario, budget)) for lines in CONTENTS)
    assert all(other == first for other in others)


def test_a_saved_seed_is_neither_used_nor_recorded(budget, town, trips):
    plan = plan_of(trips(ONE), scenario_with(None, {**town, "seed": 987654321}), budget)
    assert "seed is neither used nor recorded" in " ".join(review_of(plan).protected)
    records = [publish(plan) for _ in range(20)]
    assert len({str(record["sites"]) for record in records}) > 1
    for secret in (b"987654321", b"seed", b"trips", trips(ONE).digest.encode()):
        assert secret not in budget.read_bytes()


def test_the_run_gets_secure_noise_and_no_more_than_was_charged(budget, town, trips, monkeypatch):
    seen = []
    monkeypatch.setattr(
        "dpviz.releases.record.solve_problem", lambda *given: seen.append(given) or solve_problem(*given)
    )
    release(trips(ONE), ledger=budget, epsilon=0.1, delta=1e-5, **town)
    ((_, method, noise),) = seen
    assert isinstance(noise, SecureNoise)
    assert Fraction(method.epsilon) <= Fraction(1, 10) and Fraction(method.delta) <= Fraction(1, 10**5)
    assert (method.epsilon, method.delta) == pytest.approx((0.1, 1e-5), rel=1e-15)


@pytest.mark.parametrize("algorithm", ["subsampled-greedy", "histogram"])
def test_with_a_person_column_a_frequent_rider_counts_once(budget, town, trips, algorithm):
    file = trips(*[ONE] * 2000, *(f"40.74,-74,{n}" for n in range(200)))
    settings = {**town, "rank": 1, "epsilon": 20, "algorithm": algorithm}
    record = release(file, ledger=budget, person="rider", **settings)
    assert ([site["name"] for site in record["sites"]], record["unit"]) == (["D"], "person")
    ledger.create(by_row := budget.with_name("rows.ledger"), 20, 0)
    record = release(file, ledger=by_row, **settings)
    assert ([site["name"] for site in record["sites"]], record["unit"]) == (["A"], "row")
    assert "one row (one pickup), not one person" in record["statement"]


def test_a_person_counts_once_across_files_that_name_the_column_differently(budget, town, trips):
    files = [trips(ONE), Upload("more.csv", b"lat,lon,driver\n" + b"40.71,-74,ann\n" * 9)]
    histogram = buy_histogram(histogram_plan(files, scenario_with(None, {**town, "person": 3}), budget, 500))
    assert (histogram["unit"], sum(histogram["counts"])) == ("person", 1)


def derived(town):
    scenario = scenario_with(None, town)
    return replace(scenario, region=replace(scenario.region, derived=True))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        *(({"algorithm": name}, "not a private one") for name in ALGORITHMS if name not in PRIVATE),
        ({"seed": 0}, "takes no seed"),
        ({"box": None}, "needs a public region"),
        ({"objective": "doorstep"}, "Use pmcg"),
        ({"rank": 5}, "only 4 candidate"),
        ({"epsilon": 1001}, "overdraw"),
        ({"tuned_on": "histogram"}, "has paid for none"),
        ({"sites": Upload("trips.csv", b"lat,lon\n40.71,-74\n40.72,-74\n")}, "both come from trips.csv"),
        ({"request": ""}, "request must be"),
        ({"ledger": None}, "ledger must be"),
    ],
)
def test_a_refusal_reads_no_row_and_spends_nothing(budget, town, trips, monkeypatch, settings, message):
    monkeypatch.setattr("dpviz.releases.purchase.read", lambda *_: pytest.fail("It read the rows."))
    with pytest.raises(InputError, match=message):
        release(trips(ONE), **{"ledger": budget, **town, **settings})
    assert ledger.read(budget).charges == ()


def test_a_matroid_with_too_many_bases_to_list_is_refused_before_the_charge(budget, trips, tmp_path):
    operators = Operator("north", 2, ("Uptown",)), Operator("south", 1, ("Downtown", "Midtown"))
    rules = Rules(assignment=Assignment("part", operators))
    scenario_file.save(replace(examples.preset(), rules=rules), tmp_path / "s.toml")
    with pytest.raises(InputError, match=r"must list the sets.* Use pcg"):
        release(trips(ONE), tmp_path / "s.toml", ledger=budget, algorithm="basis-pcg")
    assert ledger.read(budget).charges == ()


def test_a_region_suggested_from_the_pickups_is_refused_even_from_a_saved_scenario(
    budget, town, trips, tmp_path
):
    scenario_file.save(derived(town), tmp_path / "s.toml")
    with pytest.raises(InputError, match="suggested from the pickups"):
        release(trips(ONE), tmp_path / "s.toml", ledger=budget)
    with pytest.raises(InputError, match="suggested from the pickups"):
        buy_histogram(histogram_plan(trips(ONE), derived(town), budget, 1))


def test_a_file_that_is_cut_short_costs_nothing(budget):
    cut = Upload("trips.csv.gz", examples.SIMULATED.read_bytes()[:-100])
    with pytest.raises(InputError, match="cut short"):
        release(cut, examples.PRESET, ledger=budget)
    assert ledger.read(budget).charges == ()


def test_the_record_holds_a_scenario_that_opens_again(budget, town):
    frame = pd.DataFrame({"y": [40.71], "x": [-74.0], "at": ["2024-05-03 22:10"]})
    reading = {
        "lat": "y",
        "lon": "x",
        "crs": "EPSG:4326",
        "time": "at",
        "date_order": "ymd",
        "time_zone": "UTC",
    }
    settings = {**town, **reading, "rank": np.int64(2), "first_day": pd.Timestamp("2024-05-01").date()}
    record = release(frame, ledger=budget, **settings)
    given = scenario_with(None, settings)
    unused = replace(given.sites, table=replace(given.sites.table, columns=()))
    assert scenario_file.from_document(record["scenario"]) == replace(given, sites=unused)


def test_only_the_example_is_labelled_simulated_and_then_in_every_file(budget, town, trips):
    simulated = release(examples.SIMULATED, examples.PRESET, ledger=budget)
    real = release(trips(ONE), ledger=budget, **town)
    assert (simulated["simulated"], real["simulated"]) == (True, False)
    for format in ("csv", "geojson", "statement"):
        assert "SIMULATED" in file_of(simulated, format) or "simulated pickups" in file_of(simulated, format)
    assert "simulated" not in (file_of(real, "csv") + real["statement"]).lower()


def test_the_files_hold_the_sites_and_the_guarantee_and_keep_names_as_text(budget, town, trips):
    town |= {"sites": Upload("stops.csv", b"name,lat,lon\n=1+1,40.71,-74\n"), "rank": 1}
    record = release(trips(ONE), ledger=budget, epsilon=0.123456789, **town)
    (row,) = csv.DictReader(io.StringIO(file_of(record, "csv")))
    assert row["name"] == "'=1+1" and "ε = 0.123456789 and δ = 1e-6" in row["status"]
    collection = json.loads(file_of(record, "geojson"))
    assert collection["features"][0]["geometry"]["coordinates"] == [-74, 40.71]
    assert collection["release"] == without(record, "sites")


def test_the_statement_says_where_the_settings_came_from(budget, town, trips):
    buy_histogram(histogram_plan(trips(ONE), scenario_with(None, town), budget, 1))
    records = [release(trips(ONE), ledger=budget, tuned_on=origin, **town) for origin in TUNED_ON]
    assert tuple(record["tuned_on"] for record in records) == TUNED_ON
    assert len({record["statement"] for record in records}) == len(TUNED_ON)
    assert all("outside this guarantee" in record["statement"] for record in records)


def test_a_histogram_is_paid_for_once_and_then_free(budget, town, trips):
    scenario, file = scenario_with(None, {**town, "algorithm": "greedy"}), trips(*[ONE] * 500)
    bought = buy_histogram(histogram_plan(file, scenario, budget, 2.5), "once")
    again = buy_histogram(histogram_plan(file, scenario, budget, 2.5), "once")
    assert bought == again == latest_histogram(budget, scenario, None)
    assert (bought["epsilon"], bought["unit"], ledger.read(budget).spent.numbers) == (2.5, "row", (2.5, 0))
    most, lat, lon = max(zip(bought["counts"], bought["lat"], bought["lon"], strict=True))
    assert most == pytest.approx(500, abs=30) and min(bought["counts"]) < 0
    assert (lat, lon) == pytest.approx((40.71, -74), abs=bought["pitch"] / 80_000)
    with pytest.raises(InputError, match="do not add up"):
        release(file, ledger=budget, person="rider", **town)
    with pytest.raises(InputError, match="not a release"):
        file_of(ledger.result(budget, bought["id"]), "csv")


def test_a_noisy_map_says_whom_it_saw_and_plainly_when_that_may_be_nobody(budget, town, trips):
    settings = town | {"algorithm": "noisy-map", "reach": 600, "rank": 1, "epsilon": 5}
    served, unserved = ["40.72,-74,a"] * 900 + ["40.74,-74,b"] * 300, ["40.701,-74.009,c"] * 700
    record = release(trips(*served, *unserved), ledger=budget, **settings)
    assert [site["name"] for site in record["sites"]] == ["B"]
    assert record["estimate"] == {
        "people": pytest.approx(1200, abs=8),
        "utility": pytest.approx(0.75, abs=0.14),
    }
    assert f"about {record['estimate']['people']:,} pickups" in about_estimate(record)
    with pytest.warns(UserWarning, match="may have seen nobody"):
        release(trips(*unserved), ledger=budget, **settings | {"epsilon": 100})
