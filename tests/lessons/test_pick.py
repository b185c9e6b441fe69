import itertools

import numpy as np
import pytest

from dpviz.lessons import pick
from tests.lessons.shared import VALUES


@pytest.mark.parametrize("per_home", pick.PER_HOME)
def test_epsilon_takes_the_pick_towards_certainty(per_home):
    gains = per_home * VALUES.sum(axis=0)
    for epsilon in pick.EPSILONS:
        odds = np.exp(epsilon / 2 * (gains - gains.max()))
        assert pick.draw(epsilon, per_home).chances == pytest.approx(odds / odds.sum(), abs=1e-5)
    best = [pick.draw(epsilon, per_home).chances.max() for epsilon in pick.EPSILONS]
    assert best == sorted(best)
    assert best[-1] > 0.999


def test_the_smallest_epsilon_is_nearly_a_fair_lottery():
    assert pick.draw(pick.EPSILONS[0]).chances == pytest.approx([1 / 9] * 9, abs=0.005)


def test_ten_times_the_people_buy_the_same_pick_for_a_tenth_of_the_epsilon():
    for epsilon, per_home in itertools.product(pick.EPSILONS, (1, 10)):
        assert pick.draw(epsilon / 10, 10 * per_home).chances == pytest.approx(
            pick.draw(epsilon, per_home).chances
        )
    assert pick.enough(0.9, per_home=10) == pytest.approx(pick.enough(0.9) / 10)
