"""A release infers nothing from the rows: no row can raise, or change how another is read."""

import io
import json
import subprocess
import sys

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dpviz import limits
from dpviz.errors import AmbiguityError
from dpviz.reading import TimeFilter
from dpviz.reading.cells.coordinates import read_numbers
from dpviz.reading.formats import lines

PIECES = [
    *(
        b'"',
        b'""',
        b",",
        b",",
        b";",
        b"\t",
        b" ",
        b"\\",
        b"\0",
        b"\xff",
        b"\xc3",
        b"\x81\x30",
        b"\xef\xbb\xbf",
    ),
    *(b"40.5", b"-73.5", b"40,5", b"1e999", b"9" * 400, b"-", b".", b"nan", b"N", "°".encode(), b"lat,lon"),
    *(b"2014-04-25 18:00", b"9999-99-99 99:99", b"13/13/13", b"1398463500", b"Z", b"\x1f\x8b", b"PK\x03\x04"),
    *(
        b"POINT (1 2)",
        b"POLYGON ((0 0, 1 1, nan 0",
        b"))",
        b"[[",
        b"{",
        b'"coordinates":',
        b"0103" + b"f" * 41,
    ),
]
JUNK = st.lists(st.sampled_from(PIECES), max_size=4).map(b"".join)
GOOD = (b"ann", b"40.75", b"-73.98", b"2014-04-25 18:00", b'"POINT (-73.98 40.75)"')
ROW = st.tuples(*(st.one_of(st.just(cell), st.just(cell), JUNK) for cell in GOOD)).map(b",".join) | JUNK
HEADER = b"who,lat,lon,time,wkt\n"
FILTER = {"when": TimeFilter(weekdays=(4,)), "date_order": "dmy", "time_zone": "Europe/Lisbon"}
READINGS = [
    (HEADER, {}),
    (HEADER, {"person": "who", **FILTER}),
    (HEADER, {"point": "wkt", "person": "who", "encoding": "gb18030"}),
    (HEADER, {"crs": "EPSG:3857"}),
    (b"", {"lat": "2", "lon": "3", "person": "1", "header_row": 0, "delimiter": "comma"}),
    (HEADER.replace(b",", b" "), {"person": "who"}),
]


def found(pickups):
    return [
        row
        for batch in pickups.batches()
        for row in zip(batch.lat, batch.lon, batch.person or [None] * len(batch.lat), strict=True)
    ]


@pytest.mark.parametrize(("header", "options"), READINGS)
@settings(max_examples=50)
@given(rows=st.lists(ROW, max_size=5))
def test_a_file_gives_what_its_rows_give_alone(stated, header, options, rows):
    def release(*rows):
        body = b"".join(row + b"\n" for row in rows)
        return found(stated(header + body.replace(b",", b" " if b" " in header else b","), **options))

    rows = [*rows, b",".join(GOOD)]
    alone = [release(row) for row in rows]
    assert max(map(len, alone)) == 1
    assert release(*rows) == [pickup for row in alone for pickup in row]


@given(st.text("0123456789.-", max_size=5))
def test_a_number_reads_the_same_beside_a_garbled_one(text):
    alone, beside = read_numbers(pa.array([text])), read_numbers(pa.array([text, "x"]))
    assert repr(alone[0]) == repr(beside[0])


@pytest.mark.parametrize(
    "row",
    ["1.5,2.5,a\r3.5,4.5,b", '1.5,2.5,"a\n3.5,4.5,b"', "1.5,2.5,a\x0b3.5,4.5\u20283.5,4.5", '1.5,2.5,"open'],
)
def test_a_row_gives_one_pickup_and_swallows_none(stated, points, row):
    text = f'lat,lon,note\n{row}\n40.75,-73.98,x\n40.5,-73.25,"y"\n'
    assert points(stated(text)) == [(1.5, 2.5), (40.75, -73.98), (40.5, -73.25)]


@pytest.mark.parametrize("before", range(0, 60, 7))
def test_a_line_past_the_limit_is_dropped_wherever_it_falls(stated, points, monkeypatch, before):
    monkeypatch.setattr(limits, "LINE_BYTES", 100)
    monkeypatch.setattr(lines, "BLOCK_BYTES", 32)
    rows = ["lat,lon,note", "1.5,1.5," + "x" * before, "2.5,2.5,".ljust(101), "3.5,3.5,".ljust(100)]
    assert points(stated("\n".join([*rows, "4.5,4.5,".ljust(500)]))) == [(1.5, 1.5), (3.5, 3.5)]


def test_no_rows_is_no_error(stated, points):
    pickups = stated("lat,lon\n")
    assert points(pickups) == []
    assert points(stated('{"type": "FeatureCollection", "features": []}', person="id")) == []


def test_opening_reads_no_further_than_the_header(stated, monkeypatch):
    monkeypatch.setattr(lines, "BLOCK_BYTES", len(HEADER))
    taken, pieces = [], lines.pieces
    monkeypatch.setattr(lines, "pieces", lambda *a, **k: (taken.append(p[0]) or p for p in pieces(*a, **k)))
    stated(HEADER + b",".join(GOOD), **FILTER)
    assert taken == [HEADER]


def test_importing_the_release_code_loads_nothing_that_guesses():
    """The import rules do not follow what a package's `__init__` loads on the way to a module."""
    code = (
        "import importlib, pkgutil, sys, dpviz.releases as r\n"
        "for module in pkgutil.walk_packages(r.__path__, 'dpviz.releases.'):\n"
        "    importlib.import_module(module.name)\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "dpviz.reading.stated" in loaded and "dpviz.reading.guessing" not in loaded


@pytest.mark.parametrize(
    ("text", "options", "option"),
    [
        ("x,y\n1.5,2.5", {}, "crs"),
        ("location\nPOINT (1 2)", {}, "order"),
        ("Title\nlat,lon\n1.5,2.5", {}, "header_row"),
        ("1.5,2.5", {"lat": "1", "lon": "2", "person": "rider"}, "header_row"),
        ("1.5,2.5", {"lat": "1", "lon": "2", "header_row": 0}, "delimiter"),
        ("time,lat,lon\n25/04/2014,1.5,2.5", {"when": FILTER["when"]}, "date_order"),
        ("time,lat,lon\n25/04/2014,1.5,2.5", {"when": FILTER["when"], "date_order": "dmy"}, "time_zone"),
    ],
)
def test_what_only_the_rows_could_settle_must_be_stated(stated, text, options, option):
    with pytest.raises(AmbiguityError) as asked:
        stated(text, **options)
    assert asked.value.option == option


def test_person_ids_are_text_and_a_row_without_one_is_dropped(stated):
    pickups = stated("id,lat,lon\n007,1,1\n7,1,1\n ,1,1\nNA,1,1\n", person="id")
    assert [person.as_py() for *_, person in found(pickups)] == ["007", "7", "NA"]


@pytest.mark.parametrize("odd", [None, "x", 1.5, [1, 2], {"a": 1}, b"\xff", "\ud800", 10**400, pd.NaT])
def test_one_odd_value_in_a_frame_or_geojson_changes_no_other_row(stated, odd):
    frame = pd.DataFrame({"id": [101, odd], "lat": [1.5, odd], "lon": [2.5, odd]}, dtype=object)
    features = [
        {
            "type": "Feature",
            "properties": {"id": 101},
            "geometry": {"type": "Point", "coordinates": [2.5, 1.5]},
        },
        {"type": "Feature", "properties": {"id": odd, "lat": odd}, "geometry": odd},
        odd,
    ]
    for source in (frame, json.dumps({"features": features[::-1]}, default=str)):
        assert (1.5, 2.5, pa.scalar("101")) in found(stated(source, person="id"))


def test_a_cell_that_overflows_or_sits_in_the_margin_changes_no_other_row(stated, points):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in ([None, "lat", "lon"], [None, 9, 9, 1e300], [None, 1.5, 2.5], ["margin"]):
        book.active.append(row)
    book.active["D2"].number_format = "[h]:mm:ss"
    book.save(data)
    assert points(stated(data.getvalue(), "p.xlsx", lat="2", lon="3")) == [(1.5, 2.5)]


def test_a_shape_nested_without_end_is_dropped(stated, points):
    nested = "010600000001000000" * 200_000
    text = f"wkt\n{nested}\nMULTIPOLYGON {'(' * 200_000}\nPOINT (2.5 1.5)\n"
    assert points(stated(text)) == [(1.5, 2.5)]
