import math
import sys

import numpy as np
import pytest

import dpviz
from dpviz.optimize.objectives.base import Pace

TWO_OF_FOUR = dpviz.UniformMatroid(4, 2)
BROKEN = {
    "too large": lambda s: 1e9 * len(s),
    "negative": lambda s: -len(s),
    "NaN": lambda s: math.nan,
    "infinite": lambda s: math.inf if s else 0,
    "raises": lambda s: 1 / 0,
    "no number": lambda s: None,
    "not monotone": lambda s: len(s) % 2,
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_function_raises_in_greedy_but_never_in_a_private_solver(fault):
    objective = dpviz.Decomposable([lambda s: min(1, len(s)), BROKEN[fault]], 4)
    with pytest.raises(ValueError, match=r"functions\[1\]"):
        dpviz.solve(objective, TWO_OF_FOUR, "greedy")
    for algorithm in ("pcg", "dpg", "subsampled-pcg"):
        assert len(dpviz.solve(objective, TWO_OF_FOUR, algorithm, epsilon=20, seed=0).sites) == 2


@pytest.mark.parametrize(("monotone", "allowance"), [(True, 1), (False, 2)])
def test_a_zigzag_function_cannot_gain_more_than_its_allowance(monotone, allowance):
    objective = dpviz.Decomposable([BROKEN["not monotone"]], 8, monotone=monotone)
    gains, picked = objective.gains(Pace(), 8, (), np.random.default_rng(0), guarded=True), []
    for site in range(8):
        picked.append(gains.of(np.array([site]), np.zeros(1), np.ones(1))[0])
        gains.advance(site, 0.0, 1.0)
    assert np.abs(picked).sum() == allowance
    assert not monotone or min(picked) >= 0


def test_not_even_an_exit_escapes_a_private_solver():
    assert len(dpviz.solve(dpviz.Decomposable([sys.exit], 4), TWO_OF_FOUR).sites) == 2


def test_the_bound_rescales_gains_but_not_values():
    votes = [{0}, {0, 1}, {2}] * 5
    small = dpviz.Decomposable([lambda s, v=v: bool(s & v) for v in votes], 4)
    large = dpviz.Decomposable([lambda s, v=v: 50 * bool(s & v) for v in votes], 4, bound=50)
    assert large.value([0]) == 500
    for seed in range(10):
        assert dpviz.solve(small, TWO_OF_FOUR, seed=seed) == dpviz.solve(large, TWO_OF_FOUR, seed=seed)


def test_a_result_reports_the_papers_sample_count_beside_the_one_used():
    objective = dpviz.Decomposable([bool], 4, samples=30, gamma=0.1)
    first, second = (dpviz.solve(objective, TWO_OF_FOUR, name, eta=0.5) for name in ("pcg", "pmcg"))
    assert (first.samples, first.paper_samples) == (30, math.ceil(6 * 2**2 * 2**4 * math.log(40)))
    assert second.paper_samples == math.ceil(48 * 2**3 * 2**7 * math.log(40))
    as_in_paper = dpviz.Decomposable([bool], 4, samples="paper", gamma=0.1)
    assert dpviz.solve(as_in_paper, TWO_OF_FOUR, eta=0.5).samples == first.paper_samples
    with pytest.raises(ValueError, match="privacy holds for any"):
        dpviz.solve(as_in_paper, TWO_OF_FOUR, "pmcg", eta=0.1)
