from collections import Counter

import numpy as np
import pyarrow as pa
import pytest

from dpviz.geo import lattice
from dpviz.geo.lattice import Batch
from dpviz.geo.region import region_of_box

REGION = region_of_box(50, 10, 50.01, 10.01)
RNG = np.random.default_rng(0)
LAT, LON = RNG.uniform(49.998, 50.012, 900).round(3), RNG.uniform(10, 10.01, 900).round(3)
PERSON = RNG.choice(["01", "1", "b"], 900)
INSIDE = (LAT >= 50) & (LAT <= 50.01)


def batches():
    return [Batch(LAT[part], LON[part], pa.array(PERSON[part])) for part in np.array_split(np.arange(900), 7)]


@pytest.mark.parametrize("pitch", [0, 200])
@pytest.mark.parametrize("by_person", [False, True])
def test_merging_as_batches_stream_past_equals_counting_them_at_once(pitch, by_person, monkeypatch):
    monkeypatch.setattr(lattice, "_ROWS_BETWEEN_MERGES", 100)
    xy = REGION.plane.to_metres(LAT[INSIDE], LON[INSIDE])
    expected = Counter(map(tuple, np.round(xy / pitch) * pitch if pitch else xy))
    demand = lattice.merge_pickups(batches(), REGION, pitch, by_person=by_person)
    assert dict(zip(map(tuple, demand.xy), demand.counts, strict=True)) == expected
    if by_person:
        assert sorted(demand.visits.sum(axis=1)) == sorted(Counter(PERSON[INSIDE]).values())


@pytest.mark.parametrize("by_person", [False, True])
def test_no_pickups_merge_to_nothing(by_person):
    demand = lattice.merge_pickups([], REGION, 50, by_person=by_person)
    assert (demand.xy.shape, demand.pickups) == ((0, 2), 0)
