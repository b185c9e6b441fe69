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
        ("p.csv", "lat,lon (°W)\n40.7,73.9\n", POSITIONS, 1, "--lat lat --lon lon (°W)"),
        (
            "p.csv",
            "48.1,11.5,a;b\n48.2,11.6,c\n48.3,11.7,d\n48.4,11.8,e\n",
            POSITIONS,
            3,
            "--delimiter comma",
        ),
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
