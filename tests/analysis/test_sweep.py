"""Runs, sweeps, and what the Trade-offs page makes of them."""

import math

import numpy as np
import pytest
from scipy import stats

from dpviz.analysis.runs import Runs
from dpviz.analysis.steps import best_etas
from dpviz.analysis.sweep import PARAMETERS, Sweep, usual_values
from dpviz.errors import InputError
from dpviz.optimize.algorithms.greedy import Climb
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from tests.small_problems import on_a_line, town, trap


def runs_of(utility):
    utility = np.asarray(utility, float)
    return Runs(utility, utility, utility, ((),) * len(utility))


def test_the_uncertainty_of_the_mean_is_student_s_and_the_spread_is_of_single_runs():
    runs = runs_of(range(11))
    low, high = stats.ttest_1samp(runs.utility, 0).confidence_interval()
    got, single = runs.statistics, runs_of([3]).statistics
    assert (got["mean"] - got["margin"], got["mean"] + got["margin"]) == pytest.approx((low, high))
    assert (got["sem"], got["p10"], got["p90"]) == (pytest.approx(1), 1, 9)
    assert (single["sem"], single["margin"]) == (0, 0)


@pytest.mark.parametrize("over", PARAMETERS)
def test_a_parameter_changes_the_results_exactly_when_it_is_said_to(over):
    study = town(epsilon=0.03)
    values = usual_values(study._problem, over)
    values, names = (values[0], values[-1]), ("pcg", "histogram", "continuous-greedy", "greedy", "random")
    table = study.sweep(over, values, names, runs=10, seed=1)
    sweep = Sweep(Method(), over, values, names)
    for name, means in table.groupby("algorithm")["mean"]:
        assert (means.nunique() > 1) == sweep.affects(name), name


def test_the_usual_ranks_respect_the_groups_and_the_sites_already_open():
    problem = town(group_by="band", per_group=1, already_open=(2,))._problem
    assert usual_values(problem, "rank") == (2, 3, 4)


def test_a_crowd_too_large_to_draw_is_refused():
    with pytest.raises(InputError, match="people can be at most"):
        town().sweep("people", [1e10], "pcg")


def test_a_best_eta_is_named_only_when_the_runs_show_it():
    rng = np.random.default_rng(0)

    def best(*means):
        return best_etas({eta: runs_of(rng.normal(mean, 1, 30)) for eta, mean in enumerate(means)})

    # With no real difference, the highest of five means must seldom shake off even one of the others.
    assert np.mean([len(best(0, 0, 0, 0, 0)) < 5 for _ in range(400)]) < 0.07
    assert best(0, 3, 0) == [1]
    assert sorted(best(3, 3, 0)) == [0, 1]


def test_the_loss_is_negative_where_greedy_is_trapped():
    # Without noise, the independent figure for η = 1/7 is 0.841, against greedy's 0.5.
    row = trap().breakdown("cause", "pcg", runs=400, seed=0).iloc[0]
    assert row.algorithm_loss == pytest.approx(1 - 0.841 / 0.5, abs=0.05)
    assert row.total_loss == pytest.approx(row.algorithm_loss + row.noise_loss)


@pytest.mark.parametrize("name", [name for name, spec in ALGORITHMS.items() if spec.private])
def test_the_loss_is_the_noise_s_at_a_small_epsilon_and_not_at_a_huge_one(name):
    small, huge = (town(epsilon=e).breakdown("cause", name, runs=40, seed=0).iloc[0] for e in (1e-4, 1e6))
    assert small.noise_loss > 0.1
    assert huge.noise_loss == pytest.approx(0, abs=huge.total_margin + huge.algorithm_margin + 1e-3)
    if isinstance(row := ALGORITHMS[name], Climb) and not (row.stepwise or row.shortlists):
        assert small.algorithm_loss == pytest.approx(0, abs=1e-12)


def test_sites_are_chosen_and_districts_pay_as_the_exponential_mechanism_says():
    study = on_a_line(
        {0: 30, 4: 10}, [0, 4], groups=["south", "north"], rank=1, reach=1000, algorithm="dpg", epsilon=0.1
    )
    north = 1 / (1 + math.exp(0.05 * (30 - 10)))  # β is ε/2
    sites = study.breakdown("site", runs=1000, seed=0)
    assert list(sites.chosen) == pytest.approx([1 - north, north], abs=0.04)
    assert list(sites.greedy) == [True, False]
    districts = study.breakdown("district", column="group", runs=1000, seed=0)
    assert (list(districts.district), list(districts.people)) == (["south", "north"], [30, 10])
    assert list(districts.extra) == pytest.approx(np.array([4000, -4000]) * sites.chosen[1], rel=1e-3)


def test_the_districts_together_pay_the_whole_extra_distance():
    districts = town().breakdown("district", "pcg", runs=20, seed=3)
    ours, greedy = town().sweep("epsilon", [0.2], ["pcg", "greedy"], runs=20, seed=3).distance
    assert "Chelsea" in set(districts.district)
    assert np.average(districts.extra, weights=districts.people) == pytest.approx(ours - greedy)
