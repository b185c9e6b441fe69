"""A mask is taken as a mask, numbers as numbers, and whatever could be either is refused."""

import numpy as np
import pandas as pd
import pytest

import dpviz

BUILT = [0, 0, 1, 1]
MASKS = [BUILT, np.array(BUILT), np.array(BUILT, bool), pd.Series(BUILT), pd.Series(BUILT, dtype=float)]
STANDS = pd.DataFrame({"lat": [40.71, 40.72, 40.73, 40.74], "lon": -74.0, "built": BUILT})
TRIPS = pd.DataFrame({"lat": [40.711] * 3 + [40.721] * 2, "lon": -74.0})


def solved(size=4, **marks):
    objective = dpviz.FacilityLocation(np.eye(size), np.arange(size, 0, -1))
    return dpviz.solve(objective, dpviz.UniformMatroid(size, min(3, size)), "greedy", **marks).sites


def studied(stands, **marks):
    study = dpviz.Study(TRIPS, sites=stands, box=(40.7, -74.01, 40.75, -73.99), reach=500, **marks)
    return sorted(site["lat"] for site in study.solve("greedy").sites)


@pytest.mark.parametrize("mask", MASKS)
def test_a_mask_marks_the_sites_where_it_is_true(mask):
    assert solved(already_open=mask) == (0, 2, 3)
    assert solved(forbidden=mask) == (0, 1)
    assert studied(STANDS, already_open=mask, rank=3) == [40.71, 40.73, 40.74]


@pytest.mark.parametrize("numbers", [[0, 1], (1, 0), np.array([0, 1]), pd.Index([0, 1])])
def test_distinct_numbers_keep_their_meaning(numbers):
    assert solved(forbidden=numbers) == (2, 3)
    assert solved(size=2, already_open=numbers) == (0, 1)


@pytest.mark.parametrize(
    ("size", "marks"),
    [
        (4, [0, 1, 0]),
        (4, [True, False]),
        (2, pd.Series([0, 1])),
        (4, {2: True, 0: False}),
        (4, pd.Series(BUILT)[::-1]),
    ],
)
def test_what_could_mean_two_things_is_refused(size, marks):
    with pytest.raises(dpviz.InputError, match=r"already_open .* list of true and false"):
        solved(size, already_open=marks)


def test_a_column_follows_its_frame_but_an_index_of_other_labels_is_refused():
    stands = STANDS.iloc[[3, 0, 2, 1]]
    for built in (stands.built, stands.built.iloc[::-1]):
        assert studied(stands, already_open=built, rank=3) == [40.71, 40.73, 40.74]
    with pytest.raises(dpviz.InputError, match="labels of the sites differ from their positions"):
        studied(stands, already_open=stands.index[stands.built == 1], rank=3)
    assert studied(STANDS, already_open=STANDS.index[STANDS.built == 1], rank=3) == [40.71, 40.73, 40.74]
