"""Against an independent implementation, on the April 2014 pickups in Manhattan."""

import math

import pandas as pd
import pytest

import dpviz

RUNS = 250
PROJECTION = 2e-4  # the last digit depends on how the earth is flattened
# ε: pcg, pcg with tight accounting, dpg, dpg-decomposable, subsampled-greedy
FIRST_ROWS = {
    0.03: (0.310, 0.337, 0.371, 0.381, 0.505),
    0.1: (0.374, 0.419, 0.468, 0.477, 0.555),
    0.3: (0.455, 0.494, 0.529, 0.534, 0.574),
    1: (0.523, 0.543, 0.567, 0.568, 0.577),
    3: (0.551, 0.556, 0.576, 0.576, 0.577),
}
METHODS = [
    ("pcg", "paper"),
    ("pcg", "tight"),
    ("dpg", "paper"),
    ("dpg-decomposable", "paper"),
    ("subsampled-greedy", "paper"),
]
WHOLE_FILE = {
    "pcg": (0.323, 0.478, 0.533),
    "dpg": (0.416, 0.540, 0.563),
    "subsampled-greedy": (0.521, 0.563, 0.563),
}


@pytest.fixture(scope="module")
def study(real_data):
    april = pd.read_csv(real_data / "uber-raw-data-apr14.csv.gz", usecols=["Lat", "Lon"])
    case = {
        "region": real_data / "manhattan.geojson",
        "sites": real_data / "manhattan_sites.csv",
        "reach": 1500,
    }
    return lambda rows=None, **settings: dpviz.Study(april[:rows], **case, **settings)


def assert_means(table, references, their_runs, rounding=0.001):
    """Within four standard errors of the difference, taking their spread to be like ours."""
    for (_, row), reference in zip(table.iterrows(), references, strict=True):
        error = row["sem"] * math.sqrt(1 + row["runs"] / their_runs)
        assert row["mean"] == pytest.approx(reference, abs=4 * error + rounding)


@pytest.mark.parametrize(
    ("rows", "pickups", "utility", "sites", "per_district"),
    [
        (10_000, 8_245, 0.5761, [8, 20, 34, 45, 52, 65, 72, 73, 92, 96], 0.5435),
        (None, 453_547, 0.5629, [14, 29, 34, 45, 52, 60, 64, 72, 92, 96], 0.5325),
    ],
)
def test_greedy_picks_the_reference_sites(study, rows, pickups, utility, sites, per_district):
    choice = study(rows, snap=0).solve("greedy")
    assert (choice.pickups, [site["index"] for site in choice.sites]) == (pickups, sites)
    assert choice.utility == pytest.approx(utility, abs=PROJECTION)
    spread_out = study(rows, snap=0, group_by="district").solve("greedy")
    assert len({site["district"] for site in spread_out.sites}) == len(spread_out.sites) == 13
    assert spread_out.utility == pytest.approx(per_district, abs=PROJECTION)


@pytest.mark.parametrize("column", range(len(METHODS)), ids=map("-".join, METHODS))
def test_the_first_ten_thousand_rows(study, column):
    algorithm, accounting = METHODS[column]
    table = study(10_000, snap=0, accounting=accounting).sweep(
        "epsilon", FIRST_ROWS, [algorithm], runs=RUNS, seed=0
    )
    assert_means(table, [means[column] for means in FIRST_ROWS.values()], 1500)


def test_the_whole_file_on_the_default_lattice(study):
    whole = study()
    assert [site["index"] for site in whole.solve("greedy").sites] == [14, 29, 34, 45, 52, 60, 64, 72, 92, 96]
    for algorithm, references in WHOLE_FILE.items():
        assert_means(
            whole.sweep("epsilon", [0.001, 0.01, 0.1], [algorithm], runs=100, seed=0), references, 150
        )
    assert_means(whole.sweep("epsilon", [1], ["random"], runs=1000, seed=0), [0.276], 1500)
