"""The whole audit, through the command. It runs once for this file."""

import contextlib
import io
import itertools
import json

import pytest

from dpviz.cli import main
from dpviz.optimize.algorithms.greedy import Climb
from dpviz.optimize.algorithms.table import ALGORITHMS

PRIVATE = [name for name, row in ALGORITHMS.items() if row.private]


@pytest.fixture(scope="module")
def audit():
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = main(["audit", "--json"])
    return {"status": status, **json.loads(printed.getvalue())}


def test_everything_shipped_keeps_its_promise(audit):
    for one in audit["shipped"]:
        assert one["realised_epsilon"] <= one["epsilon"], one
        assert one["realised_delta"] <= one["delta"], one
    assert (audit["status"], audit["passed"], audit["version"]) == (0, True, 1)


def test_every_broken_variant_is_caught(audit):
    assert {
        "no subsampling",
        "unbounded person",
        "no clipping",
        "half the noise",
        "plain greedy released",
    } <= {one["fault"] for one in audit["broken"]}
    assert {one["algorithm"] for one in audit["broken"]} == set(PRIVATE)
    for one in audit["broken"]:
        assert one["realised_epsilon"] is None or one["realised_epsilon"] > one["epsilon"], one


def test_the_unclipped_cliff_loses_what_an_independent_implementation_found(audit):
    (cliff,) = [one for one in audit["broken"] if one["fault"] == "no clipping"]
    assert (cliff["epsilon"], round(cliff["realised_epsilon"], 2)) == (1, 1.30)


def test_every_private_algorithm_is_audited_in_every_way(audit):
    for name in PRIVATE:
        row, ours = ALGORITHMS[name], [one for one in audit["shipped"] if one["algorithm"] == name]
        ways = itertools.product(
            ["paper", "tight"] if "accounting" in row.uses else [None],
            ["dense", "sparse", "proxy", "release"] if isinstance(row, Climb) else ["counts"],
            ["add or remove", "replace"],
            [False, True],
        )
        assert {(o["accounting"], o["gains"], o["neighbours"], o["epsilon"] > 1) for o in ours} == set(ways)
        wanted = {"several pickups"} | (
            {"open site", "wrongly declared", "random"} if isinstance(row, Climb) else set()
        )
        assert wanted <= {one["case"] for one in ours}


def test_the_worst_cases_come_close_to_every_algorithms_promise(audit):
    for name in PRIVATE:
        assert (
            max(o["realised_epsilon"] / o["epsilon"] for o in audit["shipped"] if o["algorithm"] == name)
            > 0.8
        )


def test_the_histogram_loses_the_share_of_epsilon_that_its_cells_get(audit):
    losses = [o["realised_epsilon"] / o["epsilon"] for o in audit["shipped"] if o["algorithm"] == "histogram"]
    # Replaced in another cell; added, which moves the count and one cell; and no change.
    assert {round(loss, 6) for loss in losses} == {0.95, 0.05 + 0.95 / 2, 0}


def test_the_noisy_map_spends_all_of_epsilon_and_its_head_count_comes_free(audit):
    ours = [one for one in audit["shipped"] if one["algorithm"] == "noisy-map"]
    assert any("private map" in one["case"] for one in ours)
    for neighbours in ("add or remove", "replace"):
        shares = {
            round(o["realised_epsilon"] / o["epsilon"], 6) for o in ours if o["neighbours"] == neighbours
        }
        assert max(shares) == 1
    (unserved,) = [one for one in audit["broken"] if one["fault"] == "the unserved counted in cells"]
    assert unserved["realised_epsilon"] == pytest.approx(1.5 * unserved["epsilon"])
