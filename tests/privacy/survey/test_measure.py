import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from dpviz.privacy.noise import QuickNoise
from dpviz.privacy.survey.canvas import Canvas
from dpviz.privacy.survey.cells import halved, totals
from dpviz.privacy.survey.estimate import _look_up, _posterior_means
from dpviz.privacy.survey.measure import replayed, survey

CANVAS = Canvas(10.0, (-3, 2), np.pad(np.ones((60, 40)), 1))


def surveyed(xy, people, epsilon, noise):
    return survey(np.array(people), lambda signal: (CANVAS, CANVAS.homes(np.array(xy))), epsilon, noise, 1.0)


@given(st.integers(1, 40), st.integers(1, 40), st.floats(0, 50), st.floats(1, 30), st.integers(0, 2**32))
def test_every_point_with_room_is_in_exactly_one_cell(columns, rows, most, side, seed):
    rng = np.random.default_rng(seed)
    room = rng.random((columns, rows)) * (rng.random((columns, rows)) < 0.6)
    room[0, -1] = 1
    cells = halved(room, expected := room * rng.pareto(1, room.shape), most, side, rng)
    covered = np.zeros(room.shape)
    for west, south, east, north in cells.clip(min=0):
        covered[west:east, south:north] += 1
    assert (covered[room > 0] == 1).all()
    assert ((totals(expected, cells) <= most + 1e-6) | (totals(np.sign(room), cells) == 1)).all()


def test_every_place_has_a_home_with_room_however_far_away_it_is():
    homes = CANVAS.homes(np.array([[1e7, -1e7], [-30, 20], [104, 126]]))
    assert CANVAS.xy[np.searchsorted(CANVAS.points, homes)].tolist() == [[570, 30], [-20, 30], [100, 130]]


@pytest.mark.parametrize(("epsilon", "rounds"), [(0.002, 1), (0.1, 2), (2, 3), (1e300, 1)])
def test_each_round_counts_everyone_once_and_the_rounds_share_epsilon(epsilon, rounds):
    asked = []

    class Watched(QuickNoise):
        def laplace(self, counts, scale):
            asked.append((counts.sum(), scale))
            return super().laplace(counts, scale)

    found = surveyed([[100, 100], [400, 300], [1e6, 0]], [4000, 999, 1], epsilon, Watched(0))
    assert [people for people, _ in asked] == [5000] * (1 + rounds)
    assert asked[0][1] == pytest.approx(2 / min(epsilon, 1e6))
    assert 0.999999 * min(epsilon, 1e6) < sum(2 / scale for _, scale in asked[1:]) <= epsilon
    assert np.array_equal(replayed(epsilon, found.people, CANVAS, found.rounds).crowd, found.crowd)


def test_at_a_vanishing_epsilon_nothing_is_read():
    found = surveyed([[100, 100]], [10**9], 5e-324, QuickNoise(0))
    assert (found.people, found.rounds, np.ptp(found.crowd.flat[CANVAS.points])) == (0, (), 0)


@pytest.mark.parametrize("mean", [0.01, 0.7, 20])
@pytest.mark.parametrize("count", [-3, 0.4, 3.3, 12, 200])
def test_a_cell_s_estimate_is_its_posterior_mean(mean, count):
    def moment(power):
        def density(x):
            return x**power * stats.lomax.pdf(x, 2, scale=mean) * np.exp(-abs(count - x))

        return integrate.quad(density, 0, 300, points=[mean / 10, mean, 1, max(count, 0)], limit=200)[0]

    (ours,) = _look_up(_posterior_means(), np.array([mean], float), np.array([count], float))
    assert ours == pytest.approx(moment(1) / moment(0), rel=0.03)


def test_the_estimate_closes_in_on_the_crowd_as_epsilon_grows():
    def share_near(epsilon):
        crowds = [surveyed([[100, 100]], [5000], epsilon, QuickNoise(seed)).crowd for seed in range(9)]
        return np.median([crowd[11:16, 6:11].sum() / crowd.sum() for crowd in crowds])

    assert share_near(0.004) < 0.2 < share_near(0.1) < 0.9 < share_near(10)
