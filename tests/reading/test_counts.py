"""A table of counts, from its cells to the ledger."""

import json
import sqlite3
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import dpviz
from dpviz import limits
from dpviz.cli import main
from dpviz.privacy import ledger as ledgers
from dpviz.reading import ReadOptions, Upload
from dpviz.reading.cells.counts import read_counts
from dpviz.reading.guessing import open_pickups
from dpviz.reading.stated import open_stated

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "lat": RNG.normal(48.1, 0.01, 300),
        "lon": RNG.normal(11.5, 0.01, 300),
        "trips": RNG.integers(0, 30, 300) ** 2,
        "rider": RNG.integers(0, 40, 300),
    }
)
PUBLIC = {"box": (48.05, 11.45, 48.15, 11.55), "algorithm": "noisy-map", "epsilon": 1}


@pytest.mark.parametrize(
    ("cell", "unstated", "point", "comma"),
    [
        ("12", 12, 12, 12),
        ("1,000", 1000, 1000, 1),
        ("1.000", 1000, 1, 1000),
        ("1 234 567", 1234567, 1234567, 1234567),
        ("1.234.567", 1234567, 1234567, 1234567),
        ("1,234.5", 1235, 1235, 1235),
        ("12,34,567", 1234567, 1234567, 1234567),
        ("0.5", 1, 1, 1),
        ("2,5", 3, 3, 3),
        ("0,499", 0, 0, 0),
        ("-4", 0, 0, 0),
        ("1e999", limits.COUNT, limits.COUNT, limits.COUNT),
        ("<5", np.nan, np.nan, np.nan),
        ("", np.nan, np.nan, np.nan),
    ],
)
def test_a_cell_is_read_alone_by_a_fixed_rule(cell, unstated, point, comma):
    for others in ([], ["7"], ["1,5", "x"]):
        read = [read_counts(pa.array([cell, *others]), mark)[0] for mark in (None, "point", "comma")]
        np.testing.assert_equal(read, [unstated, point, comma])


@pytest.mark.parametrize("person", [None, "rider"])
@pytest.mark.parametrize("algorithm", ["greedy", "pcg", "noisy-map", "subsampled-greedy"])
def test_counts_give_the_same_results_as_their_rows_written_out(algorithm, person):
    written_out = TABLE.loc[TABLE.index.repeat(TABLE["trips"])].drop(columns="trips")
    counted, plain = dpviz.Study(TABLE, count="trips", person=person), dpviz.Study(written_out, person=person)
    assert counted.solve(algorithm, epsilon=0.1, seed=1) == plain.solve(algorithm, epsilon=0.1, seed=1)


@pytest.mark.parametrize(
    ("column", "cells", "noted"),
    [
        ("trip_count", "5 9", True),
        ("Anzahl Fahrten", "5 9", True),
        ("passenger_count", "1 3", False),
        ("total_amount", "5 9", False),
        ("count", "1 1", False),
    ],
)
def test_a_column_that_looks_like_a_count_is_noted(column, cells, noted):
    content = f"lat,lon,{column}\n" + "".join(f"48.1,11.5,{cell}\n" for cell in cells.split())
    assert (
        any("looks like a count" in note for note in open_pickups(Upload("a.csv", content.encode())).notes)
        == noted
    )


@pytest.mark.parametrize(
    ("cells", "pickups"), [("1.234 7", 1241), ("1.234 7.5", 9), ("1.234 2000", None), ("1.000 5.000", None)]
)
def test_exploring_takes_the_decimal_mark_from_the_other_counts_or_asks(cells, pickups):
    file = Upload(
        "a.csv", ("lat,lon,n\n" + "".join(f"48.1,11.5,{cell}\n" for cell in cells.split())).encode()
    )
    if pickups is None:
        with pytest.raises(dpviz.InputError, match="decimals or thousands"):
            open_pickups(file, ReadOptions(count="n"))
    else:
        assert open_pickups(file, ReadOptions(count="n")).summary().pickups == pickups


def test_inspect_says_when_a_release_would_read_other_counts(tmp_path, capsys):
    (file := tmp_path / "a.csv").write_text("lat,lon,n\n48.1,11.5,1.234\n48.2,11.5,7.5\n")
    assert main(["inspect", str(file), "--count", "n", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["valid"], found["pickups"], found["release"]["flags"]) == (2, 9, ["--decimal", "point"])


def test_the_unit_is_one_pickup_and_never_mixes_with_a_person(tmp_path):
    dpviz.create_ledger(ledger := tmp_path / "budget", epsilon=10)

    def version():
        return sqlite3.connect(ledger).execute("PRAGMA user_version").fetchone()[0]

    assert dpviz.release(TABLE, ledger=ledger, **PUBLIC)["unit"] == ledgers.read(ledger).unit == "row"
    assert version() == 1
    with pytest.warns(UserWarning, match="holds for one pickup, not one row"):
        record = dpviz.release(TABLE, ledger=ledger, count="trips", request="once", **PUBLIC)
    assert record["unit"] == ledgers.read(ledger).unit == "pickup" and version() == 2
    assert "any one pickup changes" in record["statement"] and "one row (" not in record["statement"]
    assert record["estimate"]["people"] == pytest.approx(TABLE["trips"].sum(), abs=60)
    assert dpviz.release(TABLE, ledger=ledger, count="trips", request="once", **PUBLIC) == record
    dpviz.release(TABLE, ledger=ledger, **PUBLIC)
    assert [charge.order.unit for charge in ledgers.read(ledger).charges] == ["row", "pickup", "row"]
    with pytest.raises(dpviz.InputError, match="do not add up"):
        dpviz.release(TABLE, ledger=ledger, count="trips", person="rider", **PUBLIC)


def test_a_map_of_counts_keeps_its_unit_and_takes_no_count_column(tmp_path):
    dpviz.create_ledger(ledger := tmp_path / "budget", epsilon=10)
    private = dpviz.release_map(TABLE, ledger=ledger, count="trips", box=PUBLIC["box"], epsilon=1)
    assert "for one pickup" in dpviz.Study(private).solve().status
    with pytest.raises(dpviz.InputError, match="no count column"):
        dpviz.Study(private, count="trips")


@pytest.mark.parametrize("kind", ["xlsx", "json", "object", "decimal", "category", "float32", "parquet"])
def test_one_more_in_a_true_number_is_one_more_as_a_release_reads_it(kind, tmp_path):
    def read(count):
        frame = pd.DataFrame({"lat": [48.1], "lon": [11.5], "n": [count]})
        if kind in ("xlsx", "json", "parquet"):
            options = {"orient": "records"} if kind == "json" else {"index": False}
            getattr(frame, f"to_{kind.replace('xlsx', 'excel')}")(source := tmp_path / f"a.{kind}", **options)
        else:
            source = (
                frame.assign(n=[Decimal(f"{count:.3f}")]) if kind == "decimal" else frame.astype({"n": kind})
            )
        batches = open_stated(source, ReadOptions("lat", "lon", count="n")).batches()
        return sum(batch.count.sum() for batch in batches)

    assert [read(count) for count in (0.125, 1.125, 999.125, 1000.125)] == [0, 1, 999, 1000]
    assert read(90_000_005.0) - read(90_000_004.0) == (kind != "float32")


def test_a_count_by_position_needs_its_delimiter_stated():
    with pytest.raises(dpviz.InputError, match="separates its columns"):
        open_stated(Upload("a.txt", b"48.1 11.5 1,000,000"), ReadOptions("1", "2", count="3"))


def test_true_counts_reach_neither_a_release_nor_a_maps_results_through_the_sites(tmp_path):
    dpviz.create_ledger(ledger := tmp_path / "budget", epsilon=10)
    with pytest.raises(dpviz.InputError, match="have the count column"):
        dpviz.release(TABLE, ledger=ledger, count="trips", sites=TABLE.copy(), **PUBLIC)
    private = dpviz.release_map(TABLE, ledger=ledger, count="trips", box=PUBLIC["box"], epsilon=1)
    with pytest.raises(dpviz.InputError, match="may be the pickups themselves"):
        dpviz.Study(private, sites=TABLE.copy())
    site = (
        dpviz.Study(private, sites=TABLE.rename(columns={"trips": "ridership", "rider": "code"}))
        .solve()
        .sites[0]
    )
    assert "code" in site and "ridership" not in site


def test_counts_in_an_arrow_dictionary_are_read_as_their_text_is():
    counts = pd.arrays.ArrowExtensionArray(pa.array(["999", "1,000"]).dictionary_encode())
    frame = pd.DataFrame({"lat": 48.1, "lon": 11.5, "trips": counts})
    (batch,) = open_stated(frame, ReadOptions(count="trips")).batches()
    assert batch.count.tolist() == [999, 1000]
