import itertools
import math

import pytest

from dpviz.lessons import returns
from dpviz.lessons.town import best_of_size, town
from tests import brute_force
from tests.lessons.shared import utility


def test_gains_are_true_and_never_grow_whatever_is_open():
    gains = {opened: returns.gains(opened) for opened in brute_force.subsets(9)}
    for opened, now in gains.items():
        assert now == pytest.approx([utility({*opened, u}) - utility(opened) for u in range(9)], abs=1e-3)
        assert all((gains[opened | {u}] <= now + 1e-6).all() for u in range(9))


def test_greedy_can_be_beaten_but_always_gets_63_percent():
    best = {k: max(itertools.combinations(range(9), k), key=utility) for k in range(1, 10)}
    shares = {k: utility(returns.greedy(k)) / utility(best[k]) for k in best}
    assert min(shares.values()) >= 1 - 1 / math.e
    assert shares[returns.CHALLENGE] < 0.95
    assert best_of_size(town().objective, returns.CHALLENGE) == best[returns.CHALLENGE]


@pytest.mark.parametrize(
    ("opened", "verdict"), [([1, 5, 7], "You beat greedy!"), ([0], "Greedy is ahead."), (range(9), "A tie.")]
)
def test_the_verdict_compares_as_many_sites(opened, verdict):
    assert returns.reading(list(opened)).endswith(verdict)
