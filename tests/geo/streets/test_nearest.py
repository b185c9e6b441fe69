import numpy as np
import pytest
import shapely

from dpviz.geo.streets.nearest import indexed, nearest


def scattered(rng, count):
    """Short and long pieces, on whole metres so that many distances tie."""
    starts = rng.integers(-2_000, 2_000, (count, 1, 2))
    steps = rng.integers(1, 40, (count, 1, 2)) * rng.choice([-1, 1, 0, 50], (count, 1, 2))
    return np.hstack([starts, starts + steps]).astype(float)


@pytest.mark.parametrize("count", [1, 3, 4, 5, 64, 1_000])
def test_the_piece_found_is_as_near_as_shapely_s(count):
    rng = np.random.default_rng(count)
    lines = scattered(rng, count)
    xy = np.vstack([rng.uniform(-2_500, 2_500, (400, 2)), lines[:20, 0], lines[:20, 1] + 300])
    apart = shapely.distance(shapely.points(xy)[:, None], shapely.linestrings(lines))
    found, near = nearest(indexed(lines), xy, 500.0), apart.min(axis=1) <= 500
    assert ((found >= 0) == near).all() and near.any()
    assert apart[near, found[near]] == pytest.approx(apart[near].min(axis=1), abs=1e-9)


def test_a_place_finds_the_same_piece_among_any_others_even_in_a_tie():
    lines = np.array([[(x, y), (x + 10, y)] for x in range(0, 100, 10) for y in range(0, 100, 10)], float)
    pieces, xy = indexed(lines), np.random.default_rng(0).integers(0, 20, (200, 2)) * 5.0
    assert nearest(pieces, xy, 500.0).tolist() == [nearest(pieces, one[None], 500.0)[0] for one in xy]


def test_nothing_is_found_without_pieces_or_for_a_place_that_is_nowhere():
    xy = np.array([(0, 0), (np.nan, 0), (np.inf, -np.inf), (0, 1e300)])
    assert nearest(indexed(np.empty((0, 2, 2))), xy, 500.0).tolist() == [-1] * 4
    assert nearest(indexed(np.array([[(0.0, 1), (1, 1)]])), xy, 500.0).tolist() == [0, -1, -1, -1]
