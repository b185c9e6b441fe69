"""Ways in which one row might count twice, or decide whether a release succeeds."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
import shapely

import dpviz
from dpviz.cli import main
from dpviz.reading import ReadOptions, TimeFilter, Upload
from dpviz.reading.objects import Converter
from dpviz.reading.stated import open_stated
from dpviz.reading.when import ALWAYS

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
@pytest.mark.parametrize(("others", "bad"), [(0, None), (2, None), (2, "12 Main St"), (2, ""), (2, pd.NaT)])
def test_anything_else_among_points_is_a_bad_row_like_any_other(release, holder, others, bad):
    assert release(holder([shapely.Point(-73.98, 40.75)] * others + [bad]))["sites"]


def persons(source, when=ALWAYS, **options):
    batches = open_stated(Converter()(source), ReadOptions(**options), when=when).batches()
    return [person for batch in batches for person in batch.person.to_pylist()]


@pytest.mark.parametrize(
    ("header", "line", "kept"),
    [
        ("lat,lon,address,rider", "40.75,-73.98,7 Main St, door 7,al", []),
        ("lat,lon,address,rider", '40.75,-73.98,"7 Main St, door 7",al', ["al"]),
        ("lat,lon,rider,address", "40.75,-73.98,al,7 Main St, door 7", ["al"]),
        ("lat,lon,rider", "40.75,-73.98,7.0", ["7"]),
    ],
)
def test_a_person_is_never_a_piece_of_another_cell(header, line, kept):
    assert persons(Upload("p.csv", f"{header}\n{line}\n".encode()), person="rider") == kept


def test_inspect_shows_that_a_release_takes_an_inch_mark_for_the_end_of_a_quote(tmp_path, capsys):
    (file := tmp_path / "p.csv").write_text('lat,lon,parcel\n40.75,-73.98,box 6"\n40.76,-73.98,bag\n')
    main(["inspect", str(file), "--json"])
    found = json.loads(capsys.readouterr().out)
    assert (found["valid"], found["release"]["valid"], found["release"]["agrees"]) == (2, 1, False)


def test_a_property_is_the_person_before_a_features_own_id():
    point = {"type": "Point", "coordinates": [-73.98, 40.75]}
    features = [{"type": "Feature", "id": n, "properties": {"ID": "al"}, "geometry": point} for n in (1, 2)]
    assert (
        persons(Upload("p.geojson", json.dumps({"features": features}).encode()), person="id") == ["al"] * 2
    )


@pytest.mark.parametrize("more", [[], [[40.75, -73.98, "bo", "unknown"]]])
@pytest.mark.parametrize("indexed", [False, True])
def test_no_row_of_objects_settles_the_type_of_their_times(more, indexed):
    rows = np.array([[40.75, -73.98, "al", pd.Timestamp("2024-05-13 08:30", tz="America/New_York")], *more])
    if indexed:
        rows = pd.DataFrame(rows[:, :3], pd.Index(rows[:, 3], dtype=object, name="time"), ["lat", "lon", "p"])
    options = {"lat": "1", "lon": "2", "person": "3", "time": "4", "when": TimeFilter(hours=[8])}
    with pytest.raises(dpviz.InputError, match="date-order"):
        persons(rows, **options)
    assert persons(rows, **options, date_order="ymd", time_zone="as-written") == ["al"]


@pytest.mark.parametrize(
    ("zone", "stated"), [("America/New_York", "as-written"), ("-04:00", "as-written"), ("-04:00", None)]
)
def test_timestamps_with_a_zone_are_written_in_that_zone(zone, stated):
    times = pd.to_datetime(["2024-05-13 08:30", "2024-05-13 04:30"]).tz_localize(zone)
    frame = pd.DataFrame({"lat": 40.75, "lon": -73.98, "rider": ["al", "bo"], "time": times})
    assert persons(frame, TimeFilter(hours=[8]), person="rider", time_zone=stated) == ["al"]


def test_an_offset_with_no_colon_keeps_its_minutes():
    times = pa.array([3600 * 2 + 60 * 45], pa.timestamp("s", "+0530"))
    table = pa.table({"lat": [40.75], "lon": [-73.98], "rider": ["al"], "time": times})
    assert persons(table, TimeFilter(hours=[8]), person="rider") == ["al"]


def test_coordinates_as_arrow_text_are_read_past_the_first_chunk():
    lat = np.linspace(40.7, 40.8, 2_500).round(5)
    table = pa.table({"lat": lat.astype(str), "lon": ["-73.98"] * len(lat)})
    assert [one for batch in open_stated(Converter()(table)).batches() for one in batch.lat] == [*lat]


def test_floating_point_categories_of_persons_get_their_caution(release, tmp_path):
    frame = pd.DataFrame({"lat": 40.75, "lon": -73.98, "rider": pd.Categorical([1.0, 2.0])})
    with pytest.warns(UserWarning, match="floating-point"):
        dpviz.release(frame, person="rider", ledger=tmp_path / "l", box=BOX)


@pytest.mark.parametrize("name", [b"North Zone", b"Union Station"])
def test_a_zone_named_like_a_column_does_not_pass_for_a_header(release, tmp_path, name):
    zones = Upload("z.csv", b"zone,lat,lon\n%s,40.78,-73.95\nHarbour,40.72,-74\n" % name)
    file = Upload("p.csv", name + b",alice\nHarbour,bob\n")
    for front, more in ((dpviz.Study, {}), (dpviz.release, {"ledger": tmp_path / "l"})):
        with pytest.raises(dpviz.InputError, match="somebody's row") as refusal:
            front(file, zones=zones, person="rider", box=BOX, **more)
        assert name.decode() not in str(refusal.value) and "alice" not in str(refusal.value)
    assert dpviz.release(
        file, zones=zones, header_row=0, delimiter="comma", zone=1, box=BOX, ledger=tmp_path / "l"
    )


def test_a_sheet_given_by_position_is_published_by_position(tmp_path, release):
    book = openpyxl.Workbook()
    book.create_sheet("Alice Smith").append(["lat", "lon"])
    book.save(file := tmp_path / "p.xlsx")
    record = dpviz.release(file, sheet="2", ledger=tmp_path / "l", box=BOX)
    assert record["scenario"]["reading"]["sheet"] == "2" and "Alice" not in json.dumps(record)
