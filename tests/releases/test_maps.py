import gzip
import json

import geopandas
import pytest

import dpviz
from dpviz.cli import main
from dpviz.privacy import ledger
from dpviz.reading import Upload
from dpviz.scenario import examples

BOX = (40.70, -74.02, 40.88, -73.91)
NOISY = {"id": None, "time": None, "people": None, "pitch": None, "points": None, "rounds": None}


@pytest.fixture(scope="module")
def bought(tmp_path_factory):
    folder = tmp_path_factory.mktemp("map")
    dpviz.create_ledger(folder / "budget.ledger", epsilon=10)
    flags = [
        f"--box={','.join(map(str, BOX))}",
        "--epsilon=1",
        "--person=simulated_rider",
        "--weekdays=mon-sat",
    ]
    files = [f"--ledger={folder / 'budget.ledger'}", f"--output={folder / 'map.json'}"]
    times = ["--date-order=ymd", "--time-zone=as-written"]
    assert main(["map", str(examples.SIMULATED), *flags, *times, *files]) == 0
    return folder / "map.json"


def spent(bought):
    return ledger.read(bought.with_name("budget.ledger")).spent.numbers[0]


def test_any_number_of_questions_are_answered_from_the_map_for_one_charge(bought, capsys):
    same = {"person": "simulated_rider", "weekdays": range(6)}
    for settings in ({"rank": 3}, {"rank": 12, "reach": 1200}, {"group_by": "band", "objective": "doorstep"}):
        choice = dpviz.Study(bought, **settings).solve()
        real = dpviz.Study(examples.SIMULATED, box=BOX, **same | settings)
        truly = real._problem.quality(tuple(site["index"] for site in choice.sites)).utility
        assert (choice.private, choice.algorithm) == (True, "local-search")
        assert truly > 0.95 * real.solve("local-search").utility
        assert choice.utility == pytest.approx(truly, abs=0.06)
    capsys.readouterr()
    assert main(["solve", str(bought), "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["private"] is True and spent(bought) == 1
    for words in (
        "safe to share",
        "SIMULATED pickups on Mon",
        "for one person",
        "Utilities (0 to 1) are estimates",
    ):
        assert words in printed.err
    assert not dpviz.Study.simulated().solve().private


def test_two_files_give_maps_that_differ_only_in_their_noisy_counts(budget, trips):
    files = trips(), trips("40.75,-73.97,ann"), trips(*["40.8,-73.95,bo"] * 3000, "x,y")
    with pytest.warns(UserWarning):
        maps = [dpviz.release_map(file, ledger=budget, box=BOX, epsilon=0.5) | NOISY for file in files]
    assert maps[0] == maps[1] == maps[2]
    assert maps[0]["scenario"].keys() == {"format", "version", "region", "reading", "when"}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--hours=1-2"], "no time filter"),
        (["--weekdays=mon-sat"], "no time filter"),
        (["--person=simulated_rider"], "no person column"),
        ([str(examples.SIMULATED)], "cannot be mixed"),
        (["--box=40.6,-74.02,40.88,-73.91"], "goes beyond"),
    ],
)
def test_what_a_map_cannot_do_is_refused(bought, flags, cause, capsys):
    assert main(["solve", str(bought), *flags]) == 2
    assert cause in capsys.readouterr().err


def test_a_map_is_never_released_or_taken_for_sites(bought, tmp_path):
    path = bought.with_name("budget.ledger")
    for buy in (dpviz.release, dpviz.release_map):
        with pytest.raises(dpviz.InputError, match="is a private map"):
            buy(bought, ledger=path, box=BOX, epsilon=1, algorithm="noisy-map")
    with pytest.raises(dpviz.InputError, match="is a private map"):
        dpviz.Study.simulated(sites=bought)
    with pytest.raises(dpviz.InputError, match="not a private map"):
        dpviz.release_map(examples.SIMULATED, ledger=path, box=BOX, epsilon=1, output=path)
    with pytest.raises(dpviz.InputError, match="Cannot write"):
        dpviz.release_map(examples.SIMULATED, ledger=path, box=BOX, epsilon=1, output=tmp_path / "no" / "m")
    assert spent(bought) == 1


def test_a_smaller_region_gets_its_own_part_of_the_crowd(bought):
    box = (40.70, -74.02, 40.76, -73.95)
    part, whole = dpviz.Study(bought, box=box)._problem, dpviz.Study(bought)._problem
    real = dpviz.Study(examples.SIMULATED, box=BOX, person="simulated_rider", weekdays=range(6))._problem
    inside = part.region.contains(*real.region.plane.to_degrees(real.demand.xy))
    assert part.people == pytest.approx(real.weights[inside].sum(), rel=0.06)
    assert whole.people == pytest.approx(real.people, abs=30) and (whole.weights % 1 > 0).any()


def test_nothing_that_raw_pickups_left_in_a_scenario_reaches_a_study_of_the_map(bought, tmp_path):
    with pytest.warns(UserWarning, match="suggested"):
        dpviz.Study(examples.SIMULATED, epsilon=0.0123, tuned_on="private").save_scenario(
            raw := tmp_path / "a.toml"
        )
    with pytest.warns(UserWarning, match="so they are left out"):
        dpviz.Study(bought, raw, eta=0.125).save_scenario(clean := tmp_path / "b.toml")
    assert "0.125" in clean.read_text("utf-8") and "simulated_rider" in clean.read_text("utf-8")
    for trace in ("suggested", "0.0123", "delimiter"):
        assert trace in raw.read_text("utf-8") and trace not in clean.read_text("utf-8")


def test_it_opens_however_it_was_saved_again_and_its_geojson_holds_the_people(bought, tmp_path, capsys):
    record = json.loads(bought.read_text("utf-8"))
    capsys.readouterr()
    assert (
        main(["ledger", "get", str(bought.with_name("budget.ledger")), record["id"], "--format=geojson"]) == 0
    )
    (export := tmp_path / "map.geojson").write_text(capsys.readouterr().out, "utf-8")
    cells = geopandas.read_file(export)
    assert cells.people.sum() == pytest.approx(record["people"], rel=1e-3) and cells.is_valid.all()
    sorted_keys = json.dumps(record, sort_keys=True, indent=4)
    saved = (
        Upload("m.txt", sorted_keys.encode("utf-16")),
        Upload("m.json.gz", gzip.compress(sorted_keys.encode())),
    )
    assert all(dpviz.Study(one).solve() == dpviz.Study(bought).solve() for one in (export, record, *saved))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 2}, "newer dpviz"),
        ({"pitch": 1e-9}, "damaged"),
        ({"practice": None}, "damaged"),
        ({"rounds": []}, "damaged"),
        ({"pitch": 30}, "damaged"),
        ({"epsilon": 0.1}, "damaged"),
        ({"unit": "row"}, "damaged"),
        ({"scenario": {}}, "damaged"),
        ({"rounds": [{"scale": 1, "cells": [[-9999, -9999, 9999, 9999]] * 2, "counts": [1, 1]}]}, "damaged"),
        ({"rounds": [{"scale": 1, "cells": [[0, 0, 1, 1]], "counts": [1]}]}, "damaged"),
    ],
)
def test_a_damaged_or_newer_map_is_refused(bought, change, cause):
    with pytest.raises(dpviz.InputError, match=cause):
        dpviz.Study(json.loads(bought.read_text("utf-8")) | change)


def test_a_practice_map_is_never_called_safe_and_a_short_reach_is_warned_of(tmp_path):
    ledger.create(path := tmp_path / "practice.ledger", 1, 0, practice=True)
    record = dpviz.release_map(examples.SIMULATED, ledger=path, box=BOX, epsilon=0.01)
    with pytest.warns(UserWarning, match="short beside this map's cells"):
        status = dpviz.Study(record, reach=150).solve().status
    assert "PRACTICE" in status and "safe" not in status and "Do not publish" in record["statement"]
    with pytest.raises(dpviz.InputError, match="for practice, so publish neither"):
        dpviz.release(Upload("map.json", json.dumps(record).encode()), ledger=path, box=BOX)


def test_the_tuner_takes_the_map_from_its_file_or_its_ledger(bought, capsys):
    quick = [
        "--spacing=2500",
        "--rank=2",
        "--target=0.8",
        "--reliability=0.5",
        "--algorithms=dpg",
        "--seed=1",
        "--json",
    ]
    in_ledger = ["--on=map", f"--ledger={bought.with_name('budget.ledger')}", "--weekdays=mon-sat"]
    answers = []
    for source in ([str(bought)], [*in_ledger, f"--box={','.join(map(str, BOX))}"]):
        capsys.readouterr()
        assert main(["tune", *source, *quick]) == 0
        answers.append(json.loads(capsys.readouterr().out))
    assert answers[0] == answers[1] and answers[0]["tuned_on"] == "map" and spent(bought) == 1


def test_sites_that_came_from_the_pickups_are_refused_on_a_map_and_others_are_named(bought, town, tmp_path):
    (few := tmp_path / "few.csv").write_text("lat,lon\n40.75,-73.98\n40.76,-73.97\n")
    with pytest.warns(UserWarning, match="exactly on a pickup"):
        dpviz.Study(few, sites=few, box=BOX, rank=1).save_scenario(saved := tmp_path / "few.toml")
    with pytest.raises(dpviz.InputError, match="has its sites from the pickups"):
        dpviz.Study(bought, saved)
    assert "takes stops.csv to be public" in dpviz.Study(bought, sites=town["sites"], rank=1).solve().status
