"""Ways in which one row might count twice, or decide whether a release succeeds."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

import dpviz
from dpviz.cli import main
from dpviz.reading import ReadOptions, Upload
from dpviz.reading.stated import open_stated

BOX = (40.7, -74.02, 40.8, -73.9)


@pytest.fixture
def release(tmp_path):
    dpviz.create_ledger(tmp_path / "l", epsilon=10, delta=1e-3)
    return lambda pickups: dpviz.release(pickups, ledger=tmp_path / "l", box=BOX)


def test_a_file_given_twice_is_refused(release, tmp_path):
    (file := tmp_path / "p.csv").write_text("lat,lon\n40.75,-73.98\n")
    with pytest.raises(dpviz.InputError, match=r"p\.csv is given 2 times"):
        release([file, f"{tmp_path}/./p.csv"])


@pytest.mark.parametrize("note", ["x", '5"'])
def test_a_header_with_an_open_quote_is_refused_whatever_the_rows_hold(release, tmp_path, note):
    (file := tmp_path / "p.csv").write_text(f'lat,lon,"note\n40.75,-73.98,{note}\n40.76,-73.98,y\n')
    with pytest.raises(dpviz.InputError, match="header on one line"):
        release(file)


@pytest.mark.parametrize("cell", ['see r="ZZZZ9999999', -1e15])
def test_no_cell_of_a_workbook_stops_a_release(release, tmp_path, cell):
    book = openpyxl.Workbook()
    for row in (["lat", "lon", "note"], [40.75, -73.98, cell], [40.76, -73.98, "x"]):
        book.active.append(row)
    book.active["C2"].number_format = "yyyy-mm-dd"
    book.save(tmp_path / "p.xlsx")
    assert len(release(tmp_path / "p.xlsx")["sites"]) == 10


@pytest.mark.parametrize(
    "given", [{"lat": "40.75185N", "lon": "2"}, {"point": "POINT (-73 40)"}, {"time": "2024-03-13 08:10"}]
)
def test_a_column_name_that_looks_like_a_cell_is_refused(tmp_path, release, given):
    (file := tmp_path / "p.csv").write_text("lat,lon\n")
    with pytest.raises(dpviz.InputError, match="looks like a place or a time"):
        dpviz.release(file, ledger=tmp_path / "l", box=BOX, **given)


def test_one_files_encoding_is_not_forced_on_another(tmp_path, release):
    (text := tmp_path / "a.csv").write_text("lat,lon\n40.75,-73.98\n", "utf-16")
    (records := tmp_path / "b.json").write_text('[{"lat": 40.75, "lon": -73.98}]')
    assert dpviz.release([text, records], ledger=tmp_path / "l", box=BOX, lat="lat", lon="lon")["sites"]


def test_a_repeated_request_does_not_take_any_position_for_a_name(tmp_path, release):
    (file := tmp_path / "p.csv").write_text("lat,lon,rider,trip\n")
    shared = {"ledger": tmp_path / "l", "box": BOX, "request": "May"}
    dpviz.release(file, person="rider", tuned_on="public", **shared)
    with pytest.warns(UserWarning, match="stored statement still says so"):
        dpviz.release(file, person="rider", tuned_on="private", **shared)
    with pytest.raises(dpviz.InputError, match="already served with other settings"):
        dpviz.release(file, person=4, **shared)


def people_in(line, **options):
    file = Upload("p.csv", "".join(line.format(i=i) + "\n" for i in range(30)).encode())
    batches = open_stated(file, ReadOptions(**options)).batches()
    return {person for batch in batches for person in batch.person.to_pylist()}


@pytest.mark.parametrize(
    ("line", "options"),
    [
        ("POINT (-73.98 40.75),alice,gate 3; booking {i}", {"point": "1", "order": "lon-lat", "person": "2"}),
        ("x|40.75|-73.98|id{i}|,40.75,-73.98,alice", {"lat": "2", "lon": "3", "person": "4"}),
        ("x;40.75;-73.98;id{i};,,,alice", {"lat": "2", "lon": "3", "person": "4"}),
        ("x 40.75 -73.98 id{i} ,,,alice", {"lat": "2", "lon": "3", "person": "4"}),
        ("x,40.75,-73.98,id{i},;;;alice", {"lat": "2", "lon": "3", "person": "4"}),
    ],
)
def test_marks_in_a_persons_notes_make_no_more_people(line, options):
    assert people_in(line, **options) == set()


@pytest.mark.parametrize(
    "line", ["al,40.75,-73.98,a; b {i}", "al;40,75;-73,98", 'al\t"40,75"\t-73,98\ta, b', "al 40.75 -73.98"]
)
def test_a_line_with_one_delimiter_keeps_its_person(line):
    assert people_in(line, lat="2", lon="3", person="1", decimal="comma" if "40,75" in line else None) == {
        "al"
    }


def test_inspect_gives_the_delimiter_of_lines_that_a_release_would_drop(tmp_path, capsys):
    (file := tmp_path / "p.csv").write_text("geom,rider,note\n" + "POINT (-73.98 40.75),alice,a; b\n" * 9)
    main(["inspect", str(file), "--point=1", "--order=lon-lat", "--person=2", "--json"])
    found = json.loads(capsys.readouterr().out)["release"]
    assert found["valid"] == 0 and found["flags"][found["flags"].index("--delimiter") + 1] == "comma"


@pytest.mark.parametrize("holder", [list, pd.Series, lambda points: np.array(points, object)])
@pytest.mark.parametrize("others", [0, 2])
def test_a_missing_point_is_a_bad_row_like_any_other(release, holder, others):
    assert release(holder([shapely.Point(-73.98, 40.75)] * others + [None]))["sites"]


def test_a_sheet_given_by_position_is_published_by_position(tmp_path, release):
    book = openpyxl.Workbook()
    book.create_sheet("Alice Smith").append(["lat", "lon"])
    book.save(file := tmp_path / "p.xlsx")
    record = dpviz.release(file, sheet="2", ledger=tmp_path / "l", box=BOX)
    assert record["scenario"]["reading"]["sheet"] == "2" and "Alice" not in json.dumps(record)
