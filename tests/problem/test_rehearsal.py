"""`inspect` reads a file as a release would, and its flags make the two agree."""

import json

import pytest

from dpviz.cli import main

NULL_GEOMETRY = {"type": "Feature", "geometry": None, "properties": {"latitude": "48.1", "longitude": "11.5"}}
WHEN = ["--hours", "22", "--date-order", "ymd", "--time-zone", "as-written"]
POSITIONS = ["--lat", "1", "--lon", "2"]


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(name, content, *flags):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        assert main(["inspect", str(tmp_path / name), *flags, "--json"]) == 0
        out, err = capsys.readouterr()
        return json.loads(out), err

    return run


@pytest.mark.parametrize(
    ("name", "content", "given", "valid", "needed"),
    [
        ("p.geojson", json.dumps({"features": [NULL_GEOMETRY]}), [], 0, "--lat latitude --lon longitude"),
        ("p.csv", 'id,geom\n1,"35.661, 139.701"\n', [], 0, "--order lat-lon"),
        ("p.csv", "date,time,lat,lon\n2024-05-13 22:15:00,300,48.1,11.5\n", WHEN, 0, "--time date"),
        ("p.csv", "Trips\n\nlat,lon\n48.1,11.5\n", [], None, "--header-row 3"),
        ("p.csv", "x,y\n11.5,48.1\n", [], None, "--crs EPSG:4326"),
        ("p.csv", "lat,lon (°W)\n40.7,73.9\n40.8,73.8\n", POSITIONS, 2, "--lat lat --lon lon (°W)"),
        ("p.txt", "48.1\t11.5\t三1\tAnn\n".encode("utf-16"), [*POSITIONS, "--person", "4"], 0, "utf-16"),
    ],
)
def test_a_difference_is_reported_with_the_flags_that_end_it(inspect, name, content, given, valid, needed):
    seen, said = inspect(name, content, *given)
    assert seen["release"]["valid"] == valid and needed in " ".join(seen["release"]["flags"])
    assert "A release " in said and "Give it: --" in said
    again, said = inspect(name, content, *given, *seen["release"]["flags"])
    assert (
        again["release"] == {"valid": seen["valid"], "flags": [], "agrees": True} and "A release " not in said
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("row", ["48.1,11.5,é", "48,1;11,5;é", "48.1\t11.5\té", "48.1 11.5 é"])
@pytest.mark.parametrize("header", [True, False])
def test_positions_alone_read_an_ordinary_file_whatever_its_dialect(inspect, encoding, row, header):
    top = row.replace("48.1", "lat").replace("48,1", "lat").replace("11.5", "lon").replace("11,5", "lon")
    seen, _ = inspect("p.txt", "\r\n".join([top] * header + [row] * 3).encode(encoding), *POSITIONS)
    assert seen["release"] == {"valid": 3, "flags": [], "agrees": True}
    assert (seen["reading"]["lat"], seen["reading"]["lon"]) == ("1", "2")


def test_a_difference_that_no_flag_mends_is_said_to_be_one(inspect):
    seen, said = inspect("p.csv", 'lat,lon,note\n48.1,11.5,"a\n48.2,11.6,b\nc"\n')
    assert (seen["valid"], seen["release"]["valid"], seen["release"]["flags"]) == (1, 2, [])
    assert "No option mends that" in said


def test_a_delimiter_inside_a_cell_does_not_mislead_a_release_by_position(inspect):
    seen, _ = inspect("p.csv", "lat,lon,tags\n48.1,11.5,a;b;c\n48.2,11.6,1|2|3\n", *POSITIONS)
    assert seen["release"] == {"valid": 2, "flags": [], "agrees": True}


def test_a_time_filter_finds_its_column_in_a_plain_header_though_the_place_is_by_position(inspect):
    seen, _ = inspect("p.csv", "lat,lon,time\n48.1,11.5,2024-05-13 22:15\n", *POSITIONS, *WHEN)
    assert seen["release"] == {"valid": 1, "flags": [], "agrees": True}


@pytest.mark.parametrize("given", [[], ["--point", "2", "--person", "1"]])
def test_no_cell_of_a_mistaken_header_is_saved_or_recommended(inspect, given):
    rows = "".join(f'u{n}@x.org,"40.7518{n}, -73.97977"\n' for n in range(3))
    seen, said = inspect("p.csv", rows, "--header-row", "1", "--order", "lat-lon", *given)
    kept = json.dumps([seen["reading"], seen["release"], said])
    assert "u0@" not in kept and "40.75" not in kept and seen["reading"]["point"] == "2"
