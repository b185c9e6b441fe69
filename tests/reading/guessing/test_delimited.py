import csv
import gzip
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import Upload
from dpviz.reading.formats import lines
from dpviz.reading.guessing import columns_of, read_sites

TWO = [(40.75, -73.98), (40.5, -73.25)]
ROWS = "40.75,-73.98\n40.5,-73.25\n"

DIALECTS = {
    "no last line end": "lat,lon\n" + ROWS.strip(),
    "old Mac line ends": "lat,lon\r40.75,-73.98\r40.5,-73.25\r",
    "doubled carriage returns": "lat,lon\r\r\n40.75,-73.98\r\r\n40.5,-73.25\r\r\n",
    "blank and padding rows": "\n\nid,lat,lon\n\r\n1,40.75,-73.98\n,,\n  \n2,40.5,-73.25\n\x1a",
    "title that names the columns": "Latitude, longitude of pickups\nMade in 2024\n\nlat,lon\n" + ROWS,
    "padded title": "Report;;\n;;\nid;lat;lon\n1;40,75;-73,98\n2;40,5;-73,25\n",
    "Excel's hint": "sep=;\nlat;lon\n40,75;-73,98\n40,5;-73,25\n",
    "aligned with spaces": "# id   lat   lon\n  1  40.75  -73.98 \n  2  40.5   -73.25\n",
    "quoted decimal commas": 'lat,lon\n"40,75","-73,98"\n"40,5","-73,25"\n',
    "spaces before quotes": 'a, lat, lon\n"x, y", "40.75", "-73.98"\n z, 40.5, -73.25\n',
    "longer rows": "lat,lon,a,b\n40.75,-73.98,1.5,2.5,,\n40.5,-73.25,1.5,2.5,more\n",
    "shorter rows": "lat,lon,a,b\n40.75,-73.98\n40.5,-73.25,1\n",
    "inch marks": 'a,b,lat,lon\n5" nail,6" nail,40.75,-73.98\n7" nail,x,40.5,-73.25\n',
    "backslash escapes": 'a,lat,lon\n"say \\"a,b\\" now",40.75,-73.98\nx,40.5,-73.25\n',
    "line break before": 'a,lat,lon\n"x\ny\nz",40.75,-73.98\n"x\r\n",40.5,-73.25\n',
    "line break after": 'lat,lon,a\n40.75,-73.98,"x\ny"\n40.5,-73.25,"x\n"\n',
    "comment lines": "# exported, 2024\n# lat/lon in WGS84\nlat,lon\n" + ROWS,
    "header repeated": "lat,lon\n40.75,-73.98\n\ufefflat,lon\n40.5,-73.25\n",
    "whole lines quoted": '"lat,lon"\n"40.75,-73.98"\n"40.5,-73.25"\n',
    "one column of WKT": "WKT\nPOINT (-73.98 40.75)\nPOINT (-73.25 40.5)\n",
    "one column of lines": "route\nLINESTRING (-73.98 40.75, 1 2)\nLINESTRING (-73.25 40.5, 1 2)\n",
}


@pytest.mark.parametrize("text", DIALECTS.values(), ids=DIALECTS)
def test_a_file_is_read_however_it_was_saved(read, text):
    assert read(text) == TWO


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Breite;Länge", "cp1252"),
        ("Szerokość geograficzna;Długość geograficzna", "cp1250"),
        ("Широта;Долгота", "cp1251"),
        ("纬度;经度", "gb18030"),
        ("lat;lon", "utf-16-be"),
        ("lat;lon", "utf-32"),
    ],
)
def test_the_header_shows_the_encoding(read, header, encoding):
    assert read(f"{header}\n{ROWS.replace(',', ';')}".encode(encoding)) == TWO


def test_one_stray_byte_does_not_garble_a_utf8_file():
    data = "name,lat,lon\nCafé Zoë Straße,1.5,2.5\n".encode() + b"Jos\xe9,1.5,2.5\n"
    assert read_sites(Upload("s.csv", data)).names == ("Café Zoë Straße", "José")


def test_a_file_without_a_header_asks_for_its_columns_and_keeps_its_first_row(opened, read):
    text = "7\t2008-02-02 09:05:08\t-73.98\t40.75\n8\t2008-02-02 09:06:08\t-73.25\t40.5\n"
    assert columns_of(Upload("t.txt", text.encode())) == ("1", "2", "3", "4")
    with pytest.raises(AmbiguityError, match="--lat and --lon"):
        opened(text)
    assert read(text, lat="4", lon=3) == TWO


def test_unknown_names_under_a_title_can_be_chosen(read):
    text = "My export\n\nid,up,across\n1,40.75,-73.98\n2,40.5,-73.25\n"
    assert columns_of(Upload("t.csv", text.encode())) == ("id", "up", "across")
    assert read(text, lat="UP", lon="across") == read(text, lat="2", lon="3") == TWO


def test_a_data_frames_column_numbers_are_not_a_pickup(points, opened):
    assert points(opened(",0,1\n0,40.75,-73.98\n1,40.5,-73.25\n", lat="2", lon="3")) == TWO
    assert points(opened("0,1,2\nA,40.75,-73.98\nB,40.5,-73.25\n", lat="1", lon="2")) == TWO


def test_unquoted_decimal_commas_among_commas_are_not_taken_for_whole_degrees(opened):
    with pytest.raises(InputError, match=r"more cells than the header: 2.*decimal comma"):
        opened("lat,lon\n40,75,-73,98\n40,5,-73,25\n").require_valid()


def test_rows_that_span_lines_count_once_even_across_blocks(opened, monkeypatch):
    monkeypatch.setattr(lines, "BLOCK_BYTES", 50)
    pickups = opened("lat,lon,note\n" + '40.75,-73.98,"a\n1.5,2.5,b\nc"\n' * 20)
    assert (pickups.summary().rows, pickups.summary().mean_lat) == (20, 40.75)
    assert "line break inside quotes: 20" in pickups.notes[0]


HEADERS = [
    ("lat", "lon"),
    (" LATITUDE ", "LONGITUDE"),
    ("Breite (°)", "Länge (°)"),
    ("pickupLat", "pickupLng"),
]
COORDINATE = st.integers(1, 89_000_000).flatmap(lambda size: st.sampled_from([size / 1e6, -size / 1e6]))


@settings(max_examples=150)
@given(
    rows=st.lists(
        st.tuples(COORDINATE, COORDINATE, st.text("ab é,;\t|\"'", max_size=6)), min_size=1, max_size=8
    ),
    header=st.sampled_from(HEADERS),
    order=st.permutations(range(3)),
    delimiter=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from([[], [["Pickups, April 2014"], []]]),
    pack=st.sampled_from([bytes, gzip.compress]),
)
def test_points_written_in_a_random_dialect_come_back(
    read, rows, header, order, delimiter, decimal, quoting, ending, encoding, title, pack
):
    cells = [(*(f"{value:.6f}".replace(".", decimal) for value in row[:2]), row[2]) for row in rows]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator=ending)
    writer.writerows(title + [[row[at] for at in order] for row in [(*header, "note"), *cells]])
    assert read(pack(text.getvalue().encode(encoding))) == [row[:2] for row in rows]


def test_a_header_with_line_breaks_is_read_and_a_release_takes_its_columns_by_position(
    opened, stated, points
):
    text = '"Latitude\n(deg)","Longitude\n(deg)"\n' + ROWS
    assert points(opened(text)) == TWO
    assert points(stated(text, header_row=0, delimiter="comma", lat="1", lon="2")) == TWO
