import math
import sqlite3
from contextlib import closing
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dpviz.errors import InputError
from dpviz.privacy import ledger
from dpviz.privacy.ledger.amounts import Amount


def order(epsilon, delta=0.0, person=None):
    return ledger.Order("release", "pcg", "settings", person, Amount.of(epsilon, delta))


def spend(path, order, request=None, run=lambda id, account: {"id": id}):
    return ledger.spend(path, order, request, ledger.now(), run)


def never(id, account):
    pytest.fail("It ran.")


@pytest.fixture
def path(tmp_path):
    ledger.create(path := tmp_path / "100% a ?budget#.ledger", 1, 1e-5)
    return path


def test_ten_spends_of_a_tenth_fit_a_budget_of_one_and_nothing_more_does(path):
    for _ in range(10):
        spend(path, order(0.1, 1e-6))
    assert ledger.read(path).left.numbers == (0, 0)
    with pytest.raises(InputError, match="overdraw"):
        spend(path, order(5e-324), run=never)
    assert len(ledger.read(path).charges) == 10


@pytest.mark.parametrize(
    ("cost", "fix"),
    [((1 + 1e-12, 0), "Lower ε"), ((0.1, 1.0000001e-5), "Lower δ.*noisy-map")],
)
def test_an_overdraft_of_either_part_beyond_rounding_is_refused(path, cost, fix):
    with pytest.raises(InputError, match=fix):
        spend(path, order(*cost), run=never)
    assert ledger.read(path).charges == ()


@given(st.floats(5e-324, 1e308))
def test_a_run_is_calibrated_to_no_more_than_its_charge(epsilon):
    charge = Amount.of(epsilon, 0)
    assert 0 < Fraction(charge.usable[0]) <= charge.epsilon == Fraction(str(epsilon))
    assert charge.usable[0] >= math.nextafter(epsilon, 0)
    assert charge.numbers == (epsilon, 0)


@given(st.floats(1e-30, 0.999))
def test_what_is_shown_as_left_can_be_spent(epsilon):
    left = Amount.of(1, 0) - Amount.of(epsilon, 0)
    assert 0 <= (left - Amount.of(*left.numbers)).epsilon < 3e-16


@pytest.mark.parametrize(("first", "second"), [(None, "rider"), ("rider", None)])
def test_the_first_charge_fixes_the_unit(path, first, second):
    spend(path, order(0.1, person=first))
    with pytest.raises(InputError, match=f"charges protect one {'person' if first else 'row'}"):
        spend(path, order(0.1, person=second), run=never)


def test_a_request_is_served_once_even_with_nothing_left(path):
    first = spend(path, order(1), "a")
    assert spend(path, order(1), "a", never) == first == ledger.result(path, first["id"])
    with pytest.raises(InputError, match="other settings"):
        spend(path, replace(order(1), settings="others"), "a", never)
    assert len(ledger.read(path).charges) == 1


def test_a_run_that_fails_stays_charged_and_is_not_run_again(path):
    with pytest.raises(ZeroDivisionError):
        spend(path, order(0.25), "a", lambda id, account: 1 / 0)
    account = ledger.read(path)
    assert (account.spent.numbers, account.charges[0].finished) == ((0.25, 0), False)
    with pytest.raises(InputError, match="died"):
        spend(path, order(0.25), "a", never)


def test_a_run_under_way_is_never_taken_for_a_dead_one(path, monkeypatch):
    monkeypatch.setattr("dpviz.privacy.ledger.database.WAIT_SECONDS", 0.01)

    def run(id, account):
        with pytest.raises(InputError, match="busy with another release"):
            ledger.read(path)
        return {}

    spend(path, order(0.1), run=run)
    assert ledger.read(path).charges[0].finished
    assert list(path.parent.iterdir()) == [path]


def test_a_ledger_is_never_written_over_anything(path):
    before = path.read_bytes()
    with pytest.raises(InputError, match="already exists"):
        ledger.create(path, 100, 0)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "budget", [(0, 0), (-1, 0), (math.inf, 0), (math.nan, 0), (1, 1), (1, -1e-9), ("1", 0)]
)
def test_a_bad_budget_makes_no_file(tmp_path, budget):
    with pytest.raises(InputError, match="The budget's"):
        ledger.create(tmp_path / "a", *budget)
    assert not list(tmp_path.iterdir())


def sql(statement):
    def change(path):
        with closing(sqlite3.connect(path, isolation_level=None)) as database:
            database.execute(statement)

    return change


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda path: path.unlink(), "no ledger at.*dpviz ledger init"),
        (lambda path: path.write_bytes(b""), "not a dpviz ledger"),
        (lambda path: path.write_text("lat,lon\n" * 100), "not a dpviz ledger"),
        (sql("PRAGMA application_id = 7"), "not a dpviz ledger"),
        (sql("PRAGMA user_version = 3"), "newer dpviz.*Upgrade"),
        (lambda path: path.write_bytes(path.read_bytes()[:6000]), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:4096].ljust(path.stat().st_size, b"x")), "damaged"),
        (sql("UPDATE charges SET epsilon = '-0.1'"), "damaged"),
        (sql("UPDATE budget SET epsilon = 'inf'"), "damaged"),
        (sql("DELETE FROM charges WHERE number = 1"), "damaged"),
        (sql("DELETE FROM budget"), "damaged"),
        (sql("DROP TABLE charges"), "damaged"),
    ],
)
def test_a_file_that_is_no_sound_ledger_is_explained_and_left_alone(path, change, message):
    spend(path, order(0.1))
    spend(path, order(0.1))
    change(path)
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    with pytest.raises(InputError, match=message):
        ledger.read(path)
    with pytest.raises(InputError, match=message):
        spend(path, order(0.1), run=never)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before
