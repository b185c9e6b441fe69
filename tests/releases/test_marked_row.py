"""Plant one marked row, and look for it in all that a release gives out."""

import bz2
import contextlib
import gzip
import io
import json
import lzma
import tempfile
import warnings
import zipfile
from pathlib import Path

import geopandas
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dpviz
from dpviz.cli import main
from dpviz.reading import Upload
from dpviz.releases.record import FORMATS, file_of

SETTINGS = {"box": (40.7, -74.02, 40.8, -73.9), "spacing": 3000, "rank": 2, "algorithm": "subsampled-greedy"}
OTHERS = [(f"Other {n}", f"id{n}", 40.71 + n / 100, -73.95) for n in range(4)]
TRACES = ("Zqmark", "9081726354", "40.7654", "73.9123")
# Names that a reader might take for a header's, a delimiter, a byte-order mark or another format.
DISGUISES = [
    "",
    "lat ",
    "Geo ",
    "Zone ",
    "x;lat;lon;",
    "a\tb\tc\t",
    "ÿþ",
    "PAR1",
    "PK\x03\x04",
    '"',
    "<html ",
    "{",
]
POSITIONS = {"lat": "3", "lon": "4", "person": "2"}


def frame(rows):
    return pd.DataFrame(rows, columns=["name", "rider", "lat", "lon"]).astype({"lat": float, "lon": float})


def shaped(rows):
    table = frame(rows)
    return geopandas.GeoDataFrame(
        table[["name", "rider"]], geometry=geopandas.points_from_xy(table.lon, table.lat), crs=4326
    )


def text(rows, header=True, mark=","):
    lines = [("name", "rider", "lat", "lon")] * header + rows
    return "".join(mark.join(map(str, line)) + "\n" for line in lines).encode("latin-1")


def saved(name, content):
    def save(rows, folder):
        (folder / name).write_bytes(content(rows))
        return folder / name

    return save


def written(name, write):
    def save(rows, folder):
        write([(row[0].replace("\x03\x04", ""), *row[1:]) for row in rows], folder / name)
        return folder / name

    return save


def zipped(rows):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("trips.csv", text(rows))
    return data.getvalue()


def json_of(rows, **options):
    return frame(rows).to_json(orient="records", **options).encode()


def workbook(header):
    return written("trips.xlsx", lambda rows, path: frame(rows).to_excel(path, index=False, header=header))


NAMED = {"person": "rider"}
BARE = saved("trips.csv", lambda rows: text(rows, header=False))
WAYS = {
    "csv": (saved("trips.csv", text), NAMED),
    "csv, header and positions": (saved("trips.csv", text), POSITIONS),
    "tsv": (saved("trips.tsv", lambda rows: text(rows, mark="\t")), NAMED),
    "utf-16": (saved("trips.txt", lambda rows: text(rows).decode("latin-1").encode("utf-16")), NAMED),
    "no header, positions alone": (BARE, POSITIONS),
    "no header, stated": (BARE, POSITIONS | {"header_row": 0, "delimiter": "comma"}),
    "no header, mistaken header row": (BARE, POSITIONS | {"header_row": 1}),
    "gzip": (saved("trips.csv.gz", lambda rows: gzip.compress(text(rows))), NAMED),
    "gzip, no header": (saved("trips.csv.gz", lambda rows: gzip.compress(text(rows, False))), POSITIONS),
    "bzip2": (saved("trips.csv.bz2", lambda rows: bz2.compress(text(rows))), NAMED),
    "xz": (saved("trips.csv.xz", lambda rows: lzma.compress(text(rows))), NAMED),
    "zip": (saved("trips.zip", zipped), NAMED),
    "json": (saved("trips.json", json_of), NAMED | {"lat": "lat", "lon": "lon"}),
    "json lines": (
        saved("trips.jsonl", lambda rows: json_of(rows, lines=True)),
        NAMED | {"lat": "lat", "lon": "lon"},
    ),
    "geojson": (saved("trips.geojson", lambda rows: shaped(rows).to_json().encode()), NAMED),
    "parquet": (written("trips.parquet", lambda rows, path: frame(rows).to_parquet(path)), NAMED),
    "geoparquet": (written("trips.parquet", lambda rows, path: shaped(rows).to_parquet(path)), NAMED),
    "geopackage": (written("trips.gpkg", lambda rows, path: shaped(rows).to_file(path)), NAMED),
    "shapefile": (written("trips.shp", lambda rows, path: shaped(rows).to_file(path)), NAMED),
    "xlsx": (workbook(True), NAMED),
    "xlsx, no header": (workbook(False), POSITIONS | {"header_row": 1}),
    "several files": (
        lambda rows, f: [saved("a.csv", text)(rows[:2], f), saved("b.csv", text)(rows[2:], f)],
        NAMED,
    ),
    "upload": (lambda rows, folder: Upload("trips.csv", text(rows)), NAMED),
    "frame": (lambda rows, folder: frame(rows), NAMED),
    "frame, indexed by person": (lambda rows, folder: frame(rows).set_index("rider"), NAMED),
    "geoframe": (lambda rows, folder: shaped(rows), NAMED),
}
# The publisher's mistakes: these may be refused, but the refusal may not quote the row either.
MISTAKES = {
    "no header, nothing stated": (BARE, {}),
    "no header, mistaken header row alone": (BARE, {"header_row": 1}),
    "no header, a name that is not there": (
        BARE,
        {"header_row": 1, "lat": "3", "lon": "4", "person": "rider"},
    ),
    "no header, a time filter": (BARE, POSITIONS | {"header_row": 1, "hours": [22]}),
    "xlsx, mistaken header row alone": (workbook(False), {"header_row": 1}),
    "frame, named by its first row": (lambda rows, f: pd.DataFrame(rows[1:], columns=rows[0]), {}),
    "frame, named by its first row, positions": (
        lambda rows, f: pd.DataFrame(rows[1:], columns=rows[0]),
        POSITIONS,
    ),
}


def released(way, rows):
    """The record, or None; and all that was said or stored, by Python and by the command."""
    make, options = way
    with tempfile.TemporaryDirectory() as name, warnings.catch_warnings(record=True) as warned:
        folder, printed, record = Path(name), io.StringIO(), None
        source, budget = make(rows, folder), folder / "budget.ledger"
        dpviz.create_ledger(budget, epsilon=10)
        warnings.simplefilter("always")
        with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
            try:
                record = dpviz.release(source, ledger=budget, **SETTINGS | options)
                print(*(file_of(record, format) for format in FORMATS))
            except dpviz.InputError as error:
                print(error, vars(error))
            if isinstance(source, Path):
                flags = [
                    f"--{name.replace('_', '-')}={str(value).strip('()[]').replace(' ', '')}"
                    for name, value in (SETTINGS | options).items()
                ]
                for more in (["--review"], []):
                    assert main(["release", str(source), f"--ledger={budget}", *flags, *more]) == (
                        0 if record else 2
                    )
            with contextlib.suppress(dpviz.InputError):
                bought = dpviz.release_map(source, ledger=budget, epsilon=0.1, box=SETTINGS["box"], **options)
                print(bought | {"rounds": None})  # its noisy counts could spell any number
            main(["ledger", "show", str(budget)])
        said = printed.getvalue() + " ".join(str(warning.message) for warning in warned)
        return record, said + budget.read_bytes().decode("latin-1")


def planted(disguise, place):
    rows = list(OTHERS)
    rows.insert(place, (f"{disguise}Zqmark", "9081726354", 40.765432, -73.912345))
    return rows


def public_part(record):
    return json.dumps(record | {"sites": None, "time": None, "id": None})


@pytest.mark.parametrize("way", WAYS)
@settings(max_examples=3)
@given(st.permutations(DISGUISES))
def test_a_marked_row_leaves_no_trace_and_changes_only_the_sites(way, disguises):
    without, _ = released(WAYS[way], OTHERS)
    for disguise, place in zip(disguises, (0, 2, 4), strict=False):
        record, said = released(WAYS[way], planted(disguise, place))
        assert [trace for trace in TRACES if trace in said] == []
        assert public_part(record) == public_part(without)


@pytest.mark.parametrize("way", MISTAKES)
def test_a_first_row_that_is_taken_for_a_header_is_never_quoted(way):
    for disguise in DISGUISES:
        _, said = released(MISTAKES[way], planted(disguise, 0))
        assert [trace for trace in TRACES if trace in said] == [], disguise


@pytest.mark.parametrize("way", [name for name, (make, _) in WAYS.items() if make is BARE])
def test_no_first_row_changes_how_the_others_are_read(way):
    options = WAYS[way][1] | {"spacing": 1000, "rank": 4, "reach": 900, "epsilon": 1e9, "algorithm": "dpg"}
    chosen = set()
    for first in (*DISGUISES, "a,b,lat,lon", "2,3,4,1", "\x1f\x8b", "a\rb", "sep=;"):
        with tempfile.TemporaryDirectory() as folder, pytest.warns(UserWarning, match="so large"):
            dpviz.create_ledger(budget := Path(folder, "budget.ledger"), epsilon=1e9, delta=1e-6)
            record = dpviz.release(
                BARE([(first,), *OTHERS], Path(folder)), ledger=budget, **SETTINGS | options
            )
        chosen.add(tuple(site["index"] for site in record["sites"]))
    assert len(chosen) == 1


def test_the_search_for_traces_finds_one_that_is_there():
    rows = planted("", 0)
    _, said = released(
        (WAYS["frame"][0], {"sites": frame(rows).drop(columns="rider"), "spacing": None}), rows
    )
    assert "Zqmark" in said
