"""Real processes that race for one budget, or are killed."""

import itertools
import random
import subprocess
import sys
import time

from dpviz.home import HOME
from dpviz.privacy import ledger

START = """
import os, sqlite3, sys
from pathlib import Path
from dpviz.privacy import ledger
from dpviz.privacy.ledger.amounts import Amount

def spend(request=None, moment=lambda: None):
    def run(id, account):
        print("ran", id, flush=True)
        moment()
        return {"id": id, "padding": "x" * 50_000}
    order = ledger.Order("release", "pcg", "settings", None, Amount.of(0.1, 0))
    result = ledger.spend(Path(sys.argv[1]), order, request, ledger.now(), run)
    moment()
    print("shown", result["id"], flush=True)
"""
RACER = """
print("ready", flush=True)
input()
for request in sys.argv[2:]:
    try:
        spend(request)
    except ValueError as error:
        assert "overdraw" in str(error), error
"""
DIES_AT_A_STEP = """
steps, connect = int(sys.argv[2]), sqlite3.connect

def moment(*_):
    global steps
    if (steps := steps - 1) < 0:
        os._exit(9)

def traced(*arguments, **options):
    database = connect(*arguments, **options)
    database.set_trace_callback(lambda sql: sql.startswith(("PRAGMA", "--")) or moment())
    return database

sqlite3.connect = traced
spend(moment=moment)
"""


def started(script, *arguments):
    command = [sys.executable, "-c", START + script, *map(str, arguments)]
    return subprocess.Popen(command, cwd=HOME, text=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def said(word, output):
    return [
        line.split()[1] for line in output.splitlines(True) if line.startswith(word) and line.endswith("\n")
    ]


def race(path, requests):
    racers = [started(RACER, path, *own) for own in requests]
    for racer in racers:
        assert racer.stdout.readline() == "ready\n"
    for racer in racers:
        print(file=racer.stdin, flush=True)
    output = "".join(racer.communicate()[0] for racer in racers)
    assert [racer.returncode for racer in racers] == [0] * len(racers)
    return output


def assert_all_is_paid_for(path, output):
    charges = {charge.id: charge for charge in ledger.read(path).charges}
    assert set(said("ran", output)) <= charges.keys()
    assert all(ledger.result(path, id)["id"] == id for id in said("shown", output))


def test_racing_processes_spend_the_budget_exactly(tmp_path):
    ledger.create(path := tmp_path / "a.ledger", 2, 0)
    output = race(path, [[f"{racer} {turn}" for turn in range(8)] for racer in range(6)])
    assert len(said("ran", output)) == len(said("shown", output)) == len(ledger.read(path).charges) == 20
    assert_all_is_paid_for(path, output)


def test_processes_racing_with_one_request_run_it_once_and_all_get_its_result(tmp_path):
    ledger.create(path := tmp_path / "a.ledger", 1, 0)
    output = race(path, [["same"]] * 4)
    (charge,) = ledger.read(path).charges
    assert (said("ran", output), said("shown", output)) == ([charge.id], [charge.id] * 4)


def test_dying_at_each_step_leaves_a_readable_ledger_and_nothing_unpaid(tmp_path):
    ledger.create(path := tmp_path / "a.ledger", 100, 0)
    outcomes = []
    for step in itertools.count():
        before = len(ledger.read(path).charges)
        process = started(DIES_AT_A_STEP, path, step)
        assert_all_is_paid_for(path, process.communicate()[0])
        outcomes.append([charge.finished for charge in ledger.read(path).charges[before:]])
        if process.returncode != 9:
            break
    assert process.returncode == 0
    assert [outcome for outcome, _ in itertools.groupby(outcomes)] == [[], [False], [True]]


def test_a_kill_in_the_middle_of_writing_leaves_a_readable_ledger_and_nothing_unpaid(tmp_path):
    ledger.create(path := tmp_path / "a.ledger", 1e6, 0)
    delays = random.Random(0)
    for _ in range(10):
        with started("while True: spend()", path) as process:
            first = process.stdout.readline()
            time.sleep(delays.uniform(0, 0.02))
            process.kill()
            assert first.startswith("ran")
            assert_all_is_paid_for(path, first + process.stdout.read())
