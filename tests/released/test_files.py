"""Scenarios, a ledger and records that the release stored."""

import csv
import json

import pytest

import dpviz
from tests.released import uses
from tests.released.uses import assert_holds, printed, printed_json

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

OLD = uses.stored("files")
setups = pytest.mark.parametrize("name", uses.SETUPS)


def assert_nothing_was_spent():
    assert_holds(OLD["account"], printed_json("ledger", "show", "city.ledger"))


@setups
def test_a_scenario_gives_the_same_sites_in_python_and_the_command(name):
    (pickups, _), old = uses.SETUPS[name], OLD["choices"][name]
    assert_holds(old, uses.fields(dpviz.Study(pickups, f"{name}.toml").solve(), old))
    assert_holds(old, printed_json("solve", pickups, "--scenario", f"{name}.toml"))


@setups
def test_a_repeated_request_gets_its_record_for_free(name):
    (pickups, settings), record = uses.SETUPS[name], OLD["records"][name]
    assert dpviz.release(pickups, **settings, ledger="city.ledger", request=name) == record
    again = "--ledger=city.ledger", f"--request={name}"
    assert printed_json("release", pickups, *uses.flags(settings), *again) == record
    assert_nothing_was_spent()


@setups
def test_a_repeated_request_from_a_scenario_gets_its_record_for_free(name):
    pickups, _ = uses.SETUPS[name]
    record = dpviz.release(pickups, f"{name}.toml", ledger="city.ledger", request=f"{name}.toml")
    assert record["id"] == OLD["ids"][f"{name}.toml"]
    assert_nothing_was_spent()


def test_a_request_with_other_settings_is_refused():
    with pytest.raises(dpviz.InputError):
        dpviz.release("trips.csv", "listed.toml", ledger="city.ledger", request="listed.toml", reach=1501)
    assert_nothing_was_spent()


def test_a_record_is_fetched_again_in_every_format():
    record = OLD["records"]["listed"]
    get = "ledger", "get", "city.ledger", record["id"], "--format"
    assert printed_json(*get, "json") == record
    assert printed(*get, "statement").strip() == record["statement"]
    assert all(site["name"] in printed(*get, "table") for site in record["sites"])
    assert_holds(OLD["geojson"], json.loads(printed(*get, "geojson")))
    assert_holds(OLD["csv"], list(csv.DictReader(printed(*get, "csv").splitlines())))


def test_a_paid_histogram_is_fetched_and_tuned_on_for_free():
    assert printed_json("ledger", "get", "city.ledger", OLD["histogram"]["id"]) == OLD["histogram"]
    assert_holds(OLD["tuning"], printed_json(*uses.HISTOGRAM_TUNING.split()))
    assert_nothing_was_spent()


def test_the_ledger_takes_a_new_release_that_was_tuned_on_its_histogram():
    record = dpviz.release("trips.zip", "grid.toml", ledger="city.ledger", tuned_on="histogram")
    assert_holds(uses.shape(OLD["records"]["grid"]), uses.shape(record))
    left = printed_json("ledger", "show", "city.ledger")["left"]["epsilon"]
    assert left == pytest.approx(OLD["account"]["left"]["epsilon"] - 1)
