import numpy as np
import pytest

from dpviz.errors import LimitError
from dpviz.geo.distances import DISTANCES
from dpviz.optimize.objectives.decay import LINEAR, STEP
from dpviz.scenario.goal import Lengths, Worth

RNG = np.random.default_rng(0)
SITES = RNG.uniform(0, 5000, (12, 2))
POINTS = np.vstack(
    [np.sort(RNG.uniform(0, 5000, (150, 2)), axis=0), RNG.uniform(0, 5000, (150, 2)), SITES[:2]]
)


def apart(metric):
    return np.linalg.norm(POINTS[:, None] - SITES, ord=int(metric[1]), axis=2)


@pytest.mark.parametrize("metric", ["l1", "l2"])
@pytest.mark.parametrize("reach", [700, 20_000])
def test_values_fall_in_a_straight_line_to_zero_at_the_reach(metric, reach):
    values = LINEAR.values(DISTANCES[metric].within(POINTS, SITES, reach), reach)
    assert values.toarray() == pytest.approx(np.maximum(0, 1 - apart(metric) / reach), abs=1e-6)


@pytest.mark.parametrize("metric", ["l1", "l2"])
def test_nearby_sites_and_nearest_distances_match_brute_force(metric):
    assert (
        STEP.values(DISTANCES[metric].within(POINTS, SITES, 600), 600).toarray() == (apart(metric) <= 600)
    ).all()
    assert DISTANCES[metric].nearest(POINTS, SITES) == pytest.approx(apart(metric).min(axis=1))
    assert np.isinf(DISTANCES[metric].nearest(POINTS, SITES[:0])).all()


def test_a_table_too_large_for_memory_is_refused_before_it_is_built():
    with pytest.raises(LimitError, match="coarser snap"):
        Worth(Lengths(10, 1, 0), DISTANCES["l2"], 0, LINEAR).require_room(
            np.zeros((10**6, 2)), np.zeros((1000, 2))
        )


@pytest.mark.parametrize("metric", ["l1", "l2"])
def test_a_far_row_never_changes_what_another_is_worth_at_exactly_the_radius(metric):
    rng = np.random.default_rng(1)
    for point, site in rng.uniform(-3000, 3000, (300, 2)):
        places, radius = np.array([[point, 0.0], [site, 9e4]]), abs(point - site)
        alone, joined = (
            STEP.values(DISTANCES[metric].within(xy, np.array([[site, 0.0]]), radius), radius).toarray()[0, 0]
            for xy in (places[:1], places)
        )
        assert alone == joined == 1
