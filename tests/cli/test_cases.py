"""Small files that stand for real ones, kept beside the real data. Each must give its right result."""

import csv
import json
import shlex

import pytest

from dpviz.cli import main

MUNICH = {"valid": 4, "mean_lat": 48.1175, "mean_lon": 11.534}
NIGHT = {"valid": 2, "mean_lat": 48.112, "mean_lon": 11.523}
# Figures in the JSON, or else words in the output.
RIGHT = {
    "midnight_date_and_time.csv": NIGHT,
    "updated_at_wins.csv": NIGHT,
    "count_column.csv": "'trip_count' looks like a count",
    "wkt_lat_first.txt": "longitude was taken first",
    "wards_cp949_no_cpg.zip": "나래구",
    "two_id_trips.csv": "'short_name', 'station_id' with --zones-key",
    "esri_old_datum.json": {"mean_lat": 35.680738, "mean_lon": 139.715770},
    "esri_sites.json": "WARD\n    1  Rank B",
    "gbfs_stations.json": "Dock D",
    "mds_trips.json": MUNICH,
    "sites.kml": "Rank D",
    "sites.gpx": "Rank D",
    "wards_topo.json": "W\n",
    "weekday_first_dates.csv": MUNICH,
    "japanese_compound_names.csv": {"valid": 4, "mean_lat": 35.6775, "mean_lon": 139.719},
    "sites_semicolon_in_name.csv": "Town Park",
    "esri_polygons.json": "W\n",
    "sites.gdb.zip": "4 of the 4 candidates",
    "pickups.feather": MUNICH,
    "station_id_trips.csv": "with --zones, and that column with --zone",
    "geohash.csv": {"valid": 4, "mean_lat": 48.130417, "mean_lon": 11.591263},
    "degrees_e7.csv": MUNICH,
    "gtfs.zip": "Stop D",
    "scenario_slash_date.toml": "YYYY-MM-DD",
    "korean_site_names.csv": "라온광장",
}


@pytest.fixture
def commands(real_data, monkeypatch):
    monkeypatch.chdir(folder := real_data.parent / "cases")
    cases = [*csv.DictReader((folder / "cases.csv").read_text("utf-8").splitlines())]
    return lambda file: [shlex.split(case["command"])[1:] for case in cases if case["file"] == file]


@pytest.mark.parametrize(("file", "right"), RIGHT.items())
def test_each_case_gives_its_right_result(file, right, commands, capsys):
    assert commands(file)
    for command in commands(file):
        main(command)
        out, err = capsys.readouterr()
        if isinstance(right, str):
            assert right in out + err
        else:
            assert {key: json.loads(out)[key] for key in right} == pytest.approx(right, abs=2e-6)


@pytest.mark.parametrize(
    "arguments",
    [
        "release_null_geometry.geojson",
        "release_geom_lat_first.csv",
        "release_time_is_duration.csv --hours 22 --date-order ymd --time-zone as-written",
    ],
)
def test_inspect_gives_the_flags_that_make_a_release_read_every_row(arguments, commands, capsys):
    def release(*flags):
        assert main(["inspect", *arguments.split(), *flags, "--json"]) == 0
        return json.loads(capsys.readouterr().out)["release"]

    assert not (first := release())["agrees"]
    assert release(*first["flags"]) == {"valid": 4, "flags": [], "agrees": True}
