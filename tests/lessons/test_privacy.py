import itertools
import math
import re

import numpy as np
import pytest

import dpviz
from dpviz.lessons import privacy
from dpviz.privacy.calibration import best_guess
from tests.lessons.shared import values
from tests.small_problems import exact, run


def test_one_person_moves_and_greedy_gives_her_away():
    home, clinic = map(privacy.village, privacy.PLACES)
    assert (home.homes != clinic.homes).any(axis=1).sum() == 1
    others = values(home)[:-1].sum(axis=0)
    assert others[0] == pytest.approx(others[2])
    one = dpviz.UniformMatroid(3, 1)
    assert [dpviz.solve(v.objective, one, "greedy").sites for v in (home, clinic)] == [(0,), (2,)]
    assert privacy.leak(privacy.OFF).guess == 1
    assert privacy.leak(privacy.OFF).stated == "100%"


@pytest.mark.parametrize("epsilon", privacy.EPSILONS)
def test_the_two_distributions_are_exact_and_within_e_to_the_epsilon(epsilon):
    leak, one = privacy.leak(epsilon), dpviz.UniformMatroid(3, 1)
    for place, shown in leak.outputs.items():
        objective = privacy.village(place).objective
        true = exact(lambda noise, f=objective: run(f, one, leak.method, noise).sites)
        assert shown == pytest.approx([true[(u,)] for u in range(3)])
    home, clinic = leak.outputs.values()
    assert np.abs(np.log(home / clinic)).max() <= epsilon
    rules = np.array(list(itertools.product([0, 1], repeat=3)))  # for each site: guess the clinic?
    assert leak.guess == pytest.approx((rules @ clinic + (1 - rules) @ home).max() / 2)
    assert leak.guess <= best_guess(epsilon)


def test_a_small_epsilon_limits_the_guess_and_a_large_one_hardly_does():
    assert privacy.leak(0.1).guess < 0.51
    assert privacy.leak(10.0).guess > 0.95


@pytest.mark.parametrize("epsilon", privacy.EPSILONS)
def test_delta_allows_an_algorithm_that_publishes_her_place_and_meets_the_bound(epsilon):
    delta, truth = privacy.DELTA, 1 / (1 + math.exp(-epsilon))
    home = np.array([delta, (1 - delta) * truth, (1 - delta) * (1 - truth), 0])
    clinic = home[::-1]
    assert np.maximum(0, home - math.exp(epsilon) * clinic).sum() == pytest.approx(delta)
    assert np.maximum(home, clinic).sum() / 2 == pytest.approx(best_guess(epsilon, delta))


@pytest.mark.parametrize("epsilon", privacy.EPSILONS)
def test_rounding_never_makes_privacy_look_better(epsilon):
    leak = privacy.leak(epsilon)
    bound = privacy.bound(epsilon, privacy.DELTA)
    for chance, stated in ((leak.guess, leak.stated), (best_guess(epsilon, privacy.DELTA), bound)):
        assert chance <= float(stated.rstrip("%")) / 100 < chance + 0.001
    factor = re.search(r"([\d,.]+) times", privacy.reading("home", epsilon))[1]
    assert float(factor.replace(",", "")) >= math.exp(epsilon)
