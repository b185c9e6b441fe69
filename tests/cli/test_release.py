import io
import json
import os
import signal
import subprocess
import sys

import pytest

from dpviz.cli import main
from dpviz.home import HOME
from dpviz.privacy import ledger

BOX = {
    "type": "Polygon",
    "coordinates": [[[-74.1, 40.7], [-73.9, 40.7], [-73.9, 40.8], [-74.1, 40.8], [-74.1, 40.7]]],
}
RELEASE = "release trips.csv --region town.geojson --sites stops.csv --rank 1 --epsilon 0.1 --ledger a.ledger"


@pytest.fixture
def dpviz(capsys, tmp_path, monkeypatch):
    def run(line, status=0):
        code = main(line.split())
        out, err = capsys.readouterr()
        assert code == status, err
        return (json.loads(out) if "--json" in line and not status else out), err

    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.geojson").write_text(json.dumps(BOX))
    (tmp_path / "stops.csv").write_text("name,lat,lon\nA,40.71,-74\nB,40.75,-74\n")
    (tmp_path / "trips.csv").write_text("lat,lon\n40.71,-74\n")
    run("ledger init a.ledger --epsilon 1 --delta 1e-5")
    return run


def test_ten_releases_of_a_tenth_fit_and_the_eleventh_prints_no_sites(dpviz):
    records = [dpviz(f"{RELEASE} --json")[0] for _ in range(10)]
    assert {(len(record["sites"]), record["epsilon"], record["delta"]) for record in records} == {
        (1, 0.1, 1e-6)
    }
    out, err = dpviz(f"{RELEASE} --json", status=2)
    assert out == "" and "overdraw" in err
    shown, _ = dpviz("ledger show a.ledger --json")
    assert (shown["spent"], shown["left"]) == ({"epsilon": 1, "delta": 1e-5}, {"epsilon": 0, "delta": 0})
    assert [charge["id"] for charge in shown["charges"]] == [record["id"] for record in records]
    assert dpviz(f"ledger get a.ledger {records[3]['id']} --json")[0] == records[3]


def test_nothing_that_is_printed_but_the_sites_depends_on_the_rows(dpviz, tmp_path):
    printed = []
    for rows in ("", "40.71,-74\n", "51.5,-0.1\nbad,row,here\n0,0\n", "-74,40.71\n" * 1000):
        (tmp_path / "trips.csv").write_text(f"lat,lon\n{rows}")
        dpviz(f"ledger init {len(rows)}.ledger --epsilon 1 --delta 1e-5")
        record, err = dpviz(f"{RELEASE} --ledger {len(rows)}.ledger --json")
        printed.append((record | {"sites": None, "time": None, "id": None}, err))
    assert printed == [(printed[0][0], "")] * 4


def test_a_review_spends_nothing_and_shows_the_statement_to_come(dpviz):
    out, _ = dpviz(f"{RELEASE} --review")
    assert "one row (one pickup), not one person" in out and "That leaves ε = 0.9 and δ = 9e-6" in out
    review, _ = dpviz(f"{RELEASE} --review --json --tuned-on public")
    assert dpviz("ledger show a.ledger --json")[0]["charges"] == []
    assert dpviz(f"{RELEASE} --json --tuned-on public")[0]["statement"] == review["statement"]


@pytest.mark.parametrize(
    ("typed", "flag", "status", "charges"),
    [("y\n", "", 0, 1), ("\n", "", 130, 0), ("", "", 130, 0), ("", "--yes", 0, 1)],
)
def test_a_terminal_must_confirm(dpviz, monkeypatch, tmp_path, typed, flag, status, charges):
    monkeypatch.setattr("dpviz.cli.spending.on_terminal", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO(typed))
    _, err = dpviz(f"{RELEASE} {flag}", status)
    assert ("What will be spent" in err) == (not flag)
    assert len(ledger.read(tmp_path / "a.ledger").charges) == charges


@pytest.mark.parametrize("format", ["table", "csv", "geojson", "json", "statement"])
def test_a_repeated_request_and_the_ledger_give_the_same_file_for_free(dpviz, format):
    first, _ = dpviz(f"{RELEASE} --request may --format {format}")
    assert dpviz(f"{RELEASE} --request may --format {format}")[0] == first
    (charge,) = dpviz("ledger show a.ledger --json")[0]["charges"]
    assert dpviz(f"ledger get a.ledger {charge['id']} --format {format}")[0] == first
    assert charge["id"] in dpviz("ledger show a.ledger")[0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{RELEASE} --seed 1", "takes no seed"),
        (f"{RELEASE} --algorithm greedy", "not a private one"),
        (f"{RELEASE} --json --format csv", "not both"),
        (RELEASE.replace("--region town.geojson", ""), "needs a public region"),
        (RELEASE.replace("--ledger a.ledger", ""), "--ledger"),
        (RELEASE.replace("a.ledger", "b.ledger"), "dpviz ledger init"),
        (RELEASE.replace("a.ledger", "."), "not a dpviz ledger"),
        (RELEASE.replace("trips.csv", "none.csv"), "Cannot open none.csv"),
        ("ledger init a.ledger --epsilon 9", "already exists"),
        ("ledger init no/b.ledger --epsilon 9", "Check its folder"),
        ("ledger get a.ledger 123", "no charge 123"),
        ("ledger", "init, show or get"),
    ],
)
def test_a_mistake_gives_one_line_and_changes_no_file(dpviz, tmp_path, line, message):
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    out, err = dpviz(line, status=2)
    assert out == "" and message in err and err.count("\n") == 1
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


# Forked, so that the imports are paid for once. The first release is killed at its first noisy pick.
KILL_THEN_RACE = """
import os, signal, sys
import dpviz.cli.release
from dpviz.cli import main
from dpviz.privacy.secure_noise import SecureNoise

def started(doomed=False):
    if child := os.fork():
        return child
    if doomed:
        SecureNoise.pick = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
    os._exit(main(sys.argv[1:]))

for batch in ([True], [False] * 3):
    for child in [started(doomed) for doomed in batch]:
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), file=open("statuses", "a"), flush=True)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="It forks.")
def test_after_a_killed_release_racing_ones_share_what_is_left(dpviz, tmp_path):
    command = [
        sys.executable,
        "-c",
        KILL_THEN_RACE,
        *RELEASE.replace("0.1", "0.3").split(),
        "--format",
        "csv",
    ]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONPATH": str(HOME)}, capture_output=True, check=True
    )
    assert sorted(map(int, (tmp_path / "statuses").read_text().split())) == [-signal.SIGKILL, 0, 0, 2]
    charges = dpviz("ledger show a.ledger --json")[0]["charges"]
    assert [charge["result"] for charge in charges] == ["died", "stored", "stored"]
    assert [charge["id"].encode() in done.stdout for charge in charges] == [False, True, True]
    assert "died" in dpviz(f"ledger get a.ledger {charges[0]['id']}", status=2)[1]


def test_real_taxis_are_released_by_person(dpviz, real_data):
    flags = (
        "--box 41.1,-8.7,41.2,-8.55 --person taxi_id --algorithm subsampled-greedy --ledger a.ledger --json"
    )
    record, _ = dpviz(f"release {real_data / 'porto_taxi_pickups.csv.gz'} {flags}")
    assert (len(record["sites"]), record["unit"], record["delta"]) == (10, "person", 0)
