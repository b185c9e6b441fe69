import csv
import json
import socket

import pytest

import dpviz
from dpviz.cli import main
from dpviz.scenario import examples

EXAMPLE = [examples.SIMULATED, "--scenario", examples.PRESET]


@pytest.fixture
def dpviz_command(capsys):
    def run(*arguments, status=0):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert code == status, err
        return (json.loads(out) if "--json" in arguments and not status else out), err

    return run


def test_inspect_counts_rows_by_what_became_of_them(dpviz_command, tmp_path):
    (file := tmp_path / "p.csv").write_text("id,Latitude,Longitude\n1,40,-74\n2,42,-72\n3,0,0\n4,,\n")
    report, _ = dpviz_command("inspect", file, "--json")
    assert (report["rows"], report["valid"], sum(report["dropped"].values())) == (4, 2, 2)
    assert (report["mean_lat"], report["mean_lon"]) == pytest.approx((41, -73))
    assert "Latitude" in dpviz_command("inspect", file)[0]


def test_every_wild_file_reads_as_expected_with_only_the_help_that_it_needs(dpviz_command, real_data):
    for case in csv.DictReader((real_data / "wild" / "expected.csv").read_text().splitlines()):
        file, (need, _, value) = real_data / "wild" / case["file"], case["needs"].partition("=")
        zones = real_data / "nyc_taxi_zones.geojson"
        flags = {
            "": [],
            "crs": ["--crs", value],
            "columns": ["--lon", 3, "--lat", 4],
            "zones": ["--zones", zones],
        }[need]
        if need:
            assert flags[0] in dpviz_command("solve", file, status=2)[1]
        if need == "zones":
            assert len(dpviz_command("solve", file, *flags, "--json")[0]["sites"]) == 10
        report, _ = dpviz_command("inspect", file, *flags, "--json")
        assert report["rows"] == int(case["rows"])
        if need != "zones":
            assert report["valid"] == int(case["valid_points"])
            expected = float(case["mean_lat"]), float(case["mean_lon"])
            assert (report["mean_lat"], report["mean_lon"]) == pytest.approx(expected, abs=5e-5)


def test_a_saved_scenario_gives_the_same_result_in_the_command_and_in_python(dpviz_command, tmp_path):
    flags = ["--epsilon", "0.05", "--eta", "1/4", "--group-by", "part", "--per-group", 2, "--hours", "22-2"]
    first, notes = dpviz_command(
        "solve", *EXAMPLE, *flags, "--seed", 5, "--save-scenario", tmp_path / "s", "--json"
    )
    assert dpviz_command("solve", examples.SIMULATED, "--scenario", tmp_path / "s", "--json")[0] == first
    assert dpviz.Study(examples.SIMULATED, tmp_path / "s").solve().sites == first["sites"]
    assert len(first["sites"]) == 6
    assert {"index", "name", "lat", "lon"} <= first["sites"][0].keys()
    assert 0 < first["pickups"] < 10_000
    assert "not private" in notes


def test_solve_prints_a_table_and_warns_of_a_suggested_region_and_a_loose_delta(dpviz_command):
    table, notes = dpviz_command("solve", examples.SIMULATED, "--rank", 2, "--delta", "0.001")
    assert table.split()[:4] == ["index", "name", "lat", "lon"]
    assert "suggested from the pickups" in notes
    assert "not well below 1/m" in notes


def test_sweep_gives_a_row_for_each_algorithm_and_value(dpviz_command):
    flags = ["--over", "epsilon", "--values", "0.01,1", "--algorithms", "pcg,greedy", "--runs", 12]
    rows, _ = dpviz_command("sweep", *EXAMPLE, *flags, "--json")
    assert [(row["algorithm"], row["epsilon"]) for row in rows] == [
        ("pcg", 0.01),
        ("pcg", 1),
        ("greedy", 0.01),
        ("greedy", 1),
    ]
    assert rows[0]["mean"] < rows[1]["mean"] < rows[2]["mean"] == rows[3]["mean"]
    assert (rows[0]["runs"], rows[0]["sem"] > 0, rows[2]["sem"]) == (12, True, 0)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--epsilon", "0"], "epsilon"),
        (["--epsilon", "-1e-3"], "epsilon"),
        (["--epsilon", "nan"], "epsilon"),
        (["--epsilon", "much"], "--epsilon"),
        (["--delta", "1"], "delta"),
        (["--eta", "1/0"], "--eta"),
        (["--eta", "2"], "eta"),
        (["--lat", "breite"], "breite"),
        (["--rank", "1000"], "rank"),
        (["--spacing", "90000"], "No site"),
        (["--region", "missing.geojson"], "missing.geojson"),
        (["--algorithm", "best"], "pcg"),
        (["--objective", "doorstep"], "pmcg"),
        (["--hours", "25"], "--hours"),
        (["--save-scenario", "no/such/folder/s.toml"], "Cannot write"),
        (["--colour"], "--colour"),
    ],
)
def test_a_mistake_gives_one_message_and_status_2(dpviz_command, flags, cause):
    out, err = dpviz_command("solve", *EXAMPLE, *flags, "--json", status=2)
    assert out == ""
    assert len(err.splitlines()) == 1
    assert cause in err


@pytest.mark.parametrize("content", ["", "lat,lon\n"])
@pytest.mark.parametrize("command", ["inspect", "solve"])
def test_an_empty_file_is_named(dpviz_command, tmp_path, command, content):
    (tmp_path / "none.csv").write_text(content)
    assert "none.csv" in dpviz_command(command, tmp_path / "none.csv", status=2)[1]


def test_a_question_about_the_sites_names_their_own_flag(dpviz_command, tmp_path):
    (sites := tmp_path / "s.csv").write_text("name,x,y\n\x1b[2Jdepot,988000,213000\n")
    assert "--sites-read crs=" in dpviz_command("solve", *EXAMPLE, "--sites", sites, status=2)[1]
    table, _ = dpviz_command(
        "solve", *EXAMPLE, "--sites", sites, "--sites-read", "crs=EPSG:2263", "--rank", 1
    )
    assert "depot" in table
    assert "\x1b" not in table


def test_a_port_in_use_is_named(dpviz_command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in dpviz_command("--port", taken.getsockname()[1], status=2)[1]


def test_the_help_lists_every_command(dpviz_command):
    listed = dpviz_command("--help")[0].partition("Commands:")[2].split()
    assert {"inspect", "solve", "sweep", "tune", "release", "ledger", "paper", "audit"} <= set(listed)
