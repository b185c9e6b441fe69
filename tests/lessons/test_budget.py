import itertools
import math

import numpy as np
import pytest

from dpviz.lessons import budget
from tests.lessons.shared import drawn


def test_a_persons_gains_add_up_to_at_most_one():
    gains = budget.personal_gains()
    assert gains.shape[1] == max(budget.RANKS)
    assert gains.min() >= 0
    assert 0.9 < gains.sum(axis=1).max() <= 1


@pytest.mark.parametrize("epsilon", budget.EPSILONS)
def test_only_the_split_budget_falls_with_rank_and_it_wins_at_first(epsilon):
    split, shared, subsampled = (
        np.array([budget.sharpness(name, epsilon, rank) for rank in range(1, 101)])
        for name in budget.COMPARED
    )
    assert (np.diff(split) < 0).all()
    assert shared == pytest.approx(math.log(1 + epsilon / (4 + math.log(1e6))))
    betas = np.linspace(0.5, 4, 2000)
    assert subsampled == pytest.approx((betas / (1 + np.exp(betas) / math.expm1(epsilon))).max(), rel=1e-5)
    assert (subsampled > shared).all()
    crossing = budget.overtakes(epsilon)
    assert crossing > 5
    assert (shared > split).tolist() == [rank >= crossing for rank in range(1, 101)]


def test_the_budgets_sentence_names_the_leader_and_its_curves_stay_in_view():
    for rank, epsilon in itertools.product(budget.RANKS, budget.EPSILONS):
        leader = "shared" if rank >= budget.overtakes(epsilon) else "split"
        assert f"the {leader} budget's β" in budget.reading(rank, epsilon)
    for epsilon in budget.EPSILONS:
        figure = drawn(budget.picture(100, epsilon))
        low, high = figure["layout"]["yaxis2"]["range"]
        assert all(low < math.log10(y) < high for curve in figure["data"][1:] for y in curve["y"])
