import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist

from dpviz.geo.catchments import catchments
from dpviz.geo.distances import DISTANCES
from dpviz.geo.region import region_of_box

REGION = region_of_box(0, 0, 0.04, 0.04)


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("count", [1, 2, 7])
def test_a_point_lies_in_the_catchment_of_its_nearest_site_within_reach(metric, count):
    rng = np.random.default_rng(count)
    sites, points = rng.uniform(-2200, 2200, (count, 2)), rng.uniform(-2200, 2200, (4000, 2))
    areas = catchments(REGION, DISTANCES[metric], sites, 1200)
    away = cdist(points, sites, "minkowski", p=DISTANCES[metric].power)
    expected = (away == away.min(axis=1, keepdims=True)) & (away <= 1200)
    found = np.column_stack([shapely.contains_xy(area, *points.T) for area in areas])
    assert (found != expected).any(axis=1).mean() < 0.01
    assert all(shapely.is_valid(areas)) and found.sum(axis=1).max() == 1


@pytest.mark.parametrize("metric", DISTANCES)
def test_a_second_site_on_the_same_spot_or_far_away_serves_nothing(metric):
    areas = catchments(REGION, DISTANCES[metric], np.array([[0.0, 0], [0, 0], [9000, 0]]), 500)
    assert sorted(area.is_empty for area in areas) == [False, True, True]
    assert catchments(REGION, DISTANCES[metric], np.empty((0, 2)), 500) == []
