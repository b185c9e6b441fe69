"""Files that each version of each format wrote. They must always open, so never write them again."""

import dataclasses
import json
import shutil
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from dpviz.api.releases import release
from dpviz.api.study import Study
from dpviz.errors import InputError
from dpviz.geo.districts import Districts
from dpviz.geo.region import Region
from dpviz.geo.sites import Column, SiteTable
from dpviz.optimize.method import Method
from dpviz.privacy import ledger
from dpviz.problem.private_map import map_of
from dpviz.reading import ReadOptions, TimeFilter, Upload, Zones
from dpviz.releases.charges import charge_rows
from dpviz.releases.histograms import latest_histogram
from dpviz.releases.record import file_of
from dpviz.scenario import scenario_file
from dpviz.scenario.goal import Goal
from dpviz.scenario.record import Assignment, Capacity, GroupLimit, Operator, Rules, Scenario, Sites, Streets

FIXTURES = Path(__file__).parent / "fixtures"
SQUARE = "POLYGON ((0 51, 0.04 51, 0.04 51.03, 0 51.03, 0 51))"
TOWN = Region("Made-up town", SQUARE)
STOPS = SiteTable(
    "stops.csv",
    (0, 2, 3, 5),
    ("Église", 'The "Mill"', "Quay", "Park"),
    (51.005, 51.01, 51.02, 51.025),
    (0.01, 0.02, 0.03, 0.015),
    (Column("kind", ("bus", "rail", "bus", "rail")),),
)
# Some fields exclude each other, so it takes three scenarios to use them all.
SCENARIOS = {
    "groups": Scenario(
        Method("pmcg", 0.25, 1e-7, 0.2, "tight"),
        Rules(3, (GroupLimit("kind", 2, (Capacity("rail", 1),)),)),
        Goal("doorstep", "l1", 1200.0, 25.0, 0.4, 150.0),
        ReadOptions(
            lat="y",
            lon="x",
            crs="EPSG:4326",
            person="rider",
            time="at",
            date_order="dmy",
            time_zone="Europe/London",
            encoding="cp1252",
            delimiter="semicolon",
            decimal="comma",
            header_row=2,
        ),
        TimeFilter(date(2024, 4, 1), date(2024, 4, 30), (4, 5), (0, 22, 23), 4),
        Sites(STOPS, None, 3, (0,), (5,)),
        TOWN,
        Districts("wards.geojson", (SQUARE,), (Column("ward", ("Centre",)),)),
        exploring_seed=7,
        tuned_on="histogram",
    ),
    "operators": Scenario(
        Method("subsampled-pcg", 2.0, 1e-6, 0.5, "paper"),
        Rules(None, (), Assignment("band", (Operator("Co-op", 2, ("Band 1 (south)", "Band 2")),))),
        Goal("nearest", "l2", "region", 0.0, 0.3, None),
        ReadOptions(point="where", order="lon-lat", sheet="April"),
        sites=Sites(None, 500.0, 4),
        region=Region("Suggested", SQUARE, derived=True),
        tuned_on="private",
    ),
    "zones": Scenario(
        Method("histogram", 1.0, 1e-6, 1 / 3, "paper"),
        Rules(10),
        reading=ReadOptions(zone="PULocationID"),
        sites=Sites(dataclasses.replace(STOPS, unreadable=2)),
        zones=Zones("zones.geojson", ("007", "B"), (51.01, 51.02), (0.01, 0.03)),
    ),
}
ON_STREETS = Scenario(
    goal=Goal(decay="step", travel="drive", direction="from-site"),
    reading=ReadOptions(count="trips"),
    sites=Sites(
        dataclasses.replace(STOPS, columns=(Column("status", ("open", "", "forbidden", "")),)),
        open_column="status",
        forbidden_column="status",
    ),
    region=TOWN,
    streets=Streets("town.osm.pbf", "ab" * 32),
)
HISTOGRAM, RELEASE, DIED = "6b8ac5fe7b65c1b5", "ef19ae3fd074b3f5", "d9a453452cff9f56"
TIME = "2026-12-21T06:19:52Z"
STATEMENT = (
    "The sites were chosen by dpviz's algorithm pmcg (private measured greedy) under (ε, δ)-differential "
    "privacy, with ε = 0.25 and δ = 1e-7. The unit protected is one person: all the rows with the same value "
    "in the column “rider”. Adding, removing or replacing all the pickups of any one person changes the "
    "probability of any outcome by at most a factor of exp(ε), plus δ. The region, the candidate sites, the "
    "rules and all other settings, including how the data was read, are treated as public. The publisher "
    "states that the settings were tuned only on a noisy histogram, whose own ε was paid separately and adds "
    "to this one; tuning on the private data would be outside this guarantee. Any other release about the "
    "same people adds its own ε and δ to these."
)
TRIPS = Upload("trips.csv", b"Made-up pickups\ny;x;rider;at\n51,02;0,03;1;05/04/2024 22:30\n")


@pytest.fixture
def budget(tmp_path):
    return Path(shutil.copy(FIXTURES / "ledger-1.sqlite", tmp_path))


@pytest.fixture
def record():
    return json.loads((FIXTURES / "release-1.json").read_bytes())


@pytest.mark.parametrize("name", SCENARIOS)
def test_a_scenario_of_version_1_opens_whole(name):
    assert scenario_file.load(FIXTURES / f"scenario-1-{name}.toml") == SCENARIOS[name]


def test_a_scenario_of_version_2_opens_whole():
    assert scenario_file.load(FIXTURES / "scenario-2.toml") == ON_STREETS


def test_a_ledger_of_version_2_opens_whole():
    account = ledger.read(FIXTURES / "ledger-2.sqlite")
    assert [(c.order.unit, c.order.cost.numbers) for c in account.charges] == [
        ("row", (0.25, 0)),
        ("pickup", (0.5, 0)),
    ]
    assert ledger.result(account.path, account.charges[1].id)["unit"] == account.unit == "pickup"


def fields_of(value):
    """Each field inside `value`, with whether it differs from its default."""
    if isinstance(value, tuple):
        for item in value:
            yield from fields_of(item)
    elif dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield f"{type(value).__name__}.{field.name}", getattr(value, field.name) != field.default
            yield from fields_of(getattr(value, field.name))


def test_the_stored_scenarios_set_every_field():
    fields = list(fields_of((*SCENARIOS.values(), ON_STREETS)))
    unset = (
        {name for name, _ in fields}
        - {name for name, is_set in fields if is_set}
        - {"Streets.network", "Zones.origin"}
    )
    assert not unset, "Add a scenario that sets these."


def test_a_record_of_version_1_opens_whole(record):
    assert file_of(record, "csv").splitlines() == [
        '"index","name","lat","lon","kind","already_open","status"',
        f'0,"Église",51.005,0.01,"bus",True,"Release {RELEASE}: ε = 0.25 and δ = 1e-7, for one person."',
    ]
    assert json.loads(file_of(record, "geojson"))["release"]["statement"] == STATEMENT
    scenario = scenario_file.from_document(record.pop("scenario"))
    assert scenario == dataclasses.replace(SCENARIOS["groups"], exploring_seed=None)
    assert record == {
        "format": "dpviz-release",
        "version": 1,
        "id": RELEASE,
        "time": TIME,
        "sites": [
            {"index": 0, "name": "Église", "lat": 51.005, "lon": 0.01, "kind": "bus", "already_open": True}
        ],
        "epsilon": 0.25,
        "delta": 1e-7,
        "algorithm": "pmcg",
        "unit": "person",
        "tuned_on": "histogram",
        "simulated": False,
        "practice": False,
        "statement": STATEMENT,
        "software": {"dpviz": "unknown", "opendp": "0.16.0"},
        "metres": {"reach": 1200, "nuisance": 150, "snap": 25},
    }


def test_a_record_of_a_later_version_is_refused(record):
    with pytest.raises(InputError, match="newer dpviz"):
        file_of(record | {"version": 2}, "csv")


def test_a_ledger_of_version_1_opens_whole(budget, record):
    account = ledger.read(budget)
    assert (account.created, account.practice, account.unit) == (TIME, False, "person")
    assert (account.budget.numbers, account.left.numbers) == ((1, 1e-5), (0.35, 9.9e-6))
    assert [tuple(row.values()) for row in charge_rows(account)] == [
        (HISTOGRAM, TIME, "histogram", "histogram", 0.1, 0, "person", "rider", "stored"),
        (RELEASE, TIME, "release", "pmcg", 0.25, 1e-7, "person", "rider", "stored"),
        (DIED, TIME, "release", "histogram", 0.3, 0, "person", "rider", "died"),
    ]
    assert [(c.request, c.order.person) for c in account.charges] == [
        (r, "rider") for r in (HISTOGRAM, "April", DIED)
    ]
    assert ledger.result(budget, RELEASE) == record


def test_a_histogram_of_version_1_opens_whole(budget):
    paid = latest_histogram(budget, Scenario(region=TOWN), simulation=False)
    assert [paid[key] for key in ("id", "time", "epsilon", "unit")] == [HISTOGRAM, TIME, 0.1, "person"]
    assert (Region(**paid["scenario"]["region"]), paid["pitch"]) == (TOWN, pytest.approx(2**9.5))
    assert np.reshape(paid["counts"], (3, 8)).tolist() == [
        [52, -17, 51, 17, 85, 0, -1, -43],
        [-36, 7, 1, 9, -41, 22, 69, 15],
        [-26, 8, 22, 5, -18, 1, 5, 2],
    ]
    assert paid["lat"] == pytest.approx([50.99873 + 0.006509 * (cell // 4) for cell in range(24)], abs=2e-5)
    assert paid["lon"] == pytest.approx([0.00452 + 0.01032 * (cell % 4) for cell in range(24)], abs=2e-5)


def test_a_ledger_of_version_1_serves_its_old_request_and_takes_a_new_charge(budget, record):
    scenario = FIXTURES / "scenario-1-groups.toml"
    assert release(TRIPS, scenario, ledger=budget, request="April") == record
    new = release(TRIPS, scenario, ledger=budget)
    assert new.keys() >= record.keys()
    assert new["scenario"] == {name: part for name, part in record["scenario"].items() if name != "districts"}
    with pytest.raises(InputError, match="already served with other settings"):
        release(TRIPS, scenario, ledger=budget, request="April", reach=1201)
    assert ledger.read(budget).left.numbers == (0.1, 9.8e-6)


def test_a_private_map_of_version_1_opens_whole():
    stored = json.loads((FIXTURES / "map-1.json").read_bytes())
    private = map_of(stored)
    assert (private.epsilon, private.unit, private.region.outline) == (1, "row", SQUARE)
    assert private.record == stored
    (site,) = Study(FIXTURES / "map-1.json", rank=1, reach=500, spacing=100).solve().sites
    assert (site["lat"], site["lon"]) == pytest.approx((51.02, 0.03), abs=0.002)  # where its made-up crowd is
