"""What a release says is so, and every front says it."""

import json
import shlex
import warnings
from dataclasses import replace

import pandas as pd
import pytest

import dpviz
from dpviz.cli import main
from dpviz.privacy import ledger
from dpviz.privacy.ledger.amounts import Amount
from dpviz.problem.public_cautions import about_box
from dpviz.scenario import scenario_file
from dpviz.scenario.settings import scenario_with

BOX = (40.7, -74.02, 40.8, -73.9)
TRIPS = pd.DataFrame({"lat": [40.75] * 2, "lon": -73.98, "rider": [1.0, None], "trip": ["a", "b"]})
RELEASE = "release trips.parquet --box 40.7,-74.02,40.8,-73.9 --spacing 3000 --rank 1 --ledger budget.ledger"


@pytest.fixture
def command(budget, capsys, monkeypatch):
    monkeypatch.chdir(budget.parent)
    TRIPS.to_parquet("trips.parquet")

    def run(line):
        assert main(shlex.split(line)) == 0
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("settings", "caution"),
    [
        ({"epsilon": 50}, "promises almost nothing"),
        ({"delta": 0.1}, "is large"),
        ({"person": "rider"}, "floating-point"),
        (
            {"box": (-74.02, 40.7, -73.9, 40.8)},
            "Antarctica, and looks like west, south.*40.7,-74.02,40.8,-73.9",
        ),
    ],
)
def test_python_and_the_command_give_the_reviews_cautions(command, budget, settings, caution):
    flags = " ".join(
        f"--{name}={str(value).strip('()').replace(' ', '')}" for name, value in settings.items()
    )
    (reviewed,) = json.loads(command(f"{RELEASE} {flags} --review --json").out)["cautions"]
    with warnings.catch_warnings(), pytest.raises(UserWarning, match=caution) as raised:
        warnings.simplefilter("error")
        dpviz.release(TRIPS, ledger=budget, **{"box": BOX} | settings)
    assert not ledger.read(budget).charges
    assert str(raised.value) == reviewed == command(f"{RELEASE} {flags}").err.strip()


def test_a_study_warns_of_what_the_command_does(command):
    with pytest.warns(UserWarning) as warned:
        dpviz.Study("trips.parquet", person="rider", delta=0.5, rank=1)
    told = command("solve trips.parquet --person rider --delta 0.5 --rank 1").err.splitlines()
    assert [str(warning.message) for warning in warned] == told[:-1] and len(told) == 5
    assert {warning.filename for warning in warned} == {__file__}


@pytest.mark.parametrize(
    ("box", "wrong_if_swapped"),
    [
        ((41.6, -87.9, 42.1, -87.5), True),  # Chicago
        ((51.3, -0.5, 51.7, 0.3), True),  # London
        ((-23.8, -46.8, -23.4, -46.4), True),  # São Paulo
        ((35.8, 14.2, 36.1, 14.6), False),  # Malta, whose mirror image is on land too
        ((78.2, 15.5, 78.3, 15.8), False),  # Svalbard
    ],
)
def test_a_real_box_draws_no_caution_and_its_mirror_image_at_sea_does(box, wrong_if_swapped):
    south, west, north, east = box
    assert about_box(scenario_with(None, {"box": box})) is None
    assert bool(about_box(scenario_with(None, {"box": (west, south, east, north)}))) == wrong_if_swapped


def test_mixed_person_columns_are_always_warned_of_and_listed(command):
    command(f"{RELEASE} --person rider")
    assert "“rider” and from the column “trip”" in command(f"{RELEASE} --person trip --yes").err
    shown = command("ledger show budget.ledger")
    assert "“rider” and from the column “trip”" in shown.err and "name the same people" in shown.out
    charges = json.loads(command("ledger show budget.ledger --json").out)["charges"]
    assert [charge["person"] for charge in charges] == ["rider", "trip"]


def test_the_publisher_states_only_what_they_gave_for_this_release(command):
    scenario_file.save(
        scenario_with(None, {"box": BOX, "spacing": 3000, "rank": 1, "tuned_on": "public"}), "a.toml"
    )
    command("solve trips.parquet --scenario a.toml --epsilon 0.3 --save-scenario b.toml")
    command("solve trips.parquet --scenario a.toml --seed 3 --save-scenario c.toml")
    records = [
        json.loads(command(f"release trips.parquet --ledger budget.ledger --json --scenario {flags}").out)
        for flags in ("b.toml", "a.toml --epsilon 0.3", "c.toml", "b.toml --tuned-on public")
    ]
    assert [record["tuned_on"] for record in records] == ["unstated", "unstated", "public", "public"]
    assert ["publisher states" in record["statement"] for record in records] == [False, False, False, True]


@pytest.mark.parametrize(("total", "parts"), [(2.5, 3), (1, 7), (0.7, 9), (10, 3)])
def test_equal_parts_of_a_budget_fit_and_never_exceed_it(tmp_path, total, parts):
    dpviz.create_ledger(path := tmp_path / "l", epsilon=total, delta=2.5e-6)
    settings = {"box": BOX, "spacing": 3000, "rank": 1, "epsilon": total / parts, "delta": 2.5e-6 / parts}
    with warnings.catch_warnings(action="ignore"):
        records = [dpviz.release(TRIPS, ledger=path, request=f"r{n}", **settings) for n in range(parts)]
    left = ledger.read(path).left
    assert 0 <= left.epsilon < 1e-14 and left.delta >= 0
    if total == 2.5:
        assert left.epsilon == 0 and records[-1]["epsilon"] < total / parts
        assert f"ε = {records[-1]['epsilon']} " in records[-1]["statement"]
    assert dpviz.release(TRIPS, ledger=path, request=f"r{parts - 1}", **settings) == records[-1]
    with pytest.raises(dpviz.InputError, match="overdraw"):
        dpviz.release(TRIPS, ledger=path, **settings)


def test_what_is_left_is_stored_to_the_last_digit(tmp_path):
    dpviz.create_ledger(path := tmp_path / "l", epsilon=1)
    order = ledger.Order("release", "histogram", "", None, Amount.of(1e-17 / 3, 0))
    for cost in (order.cost, Amount.of(1, 0)):
        ledger.spend(path, replace(order, cost=cost), None, ledger.now(), lambda id, account: {})
    assert ledger.read(path).left == Amount()
