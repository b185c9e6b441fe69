import numpy as np
import pandas as pd
import pytest

import dpviz
from benchmarks.cities import problem
from dpviz.analysis.runs import Trial, run_trial
from dpviz.optimize.method import Method
from tests.small_problems import town, trap

RULES = {
    "a person column": {"person": "simulated_rider"},
    "doorstep": {"objective": "doorstep", "nuisance": 800, "alpha": 0.5, "rank": 8},
    "open and forbidden sites": {"already_open": (0,), "forbidden": (3, 4, 5)},
    "nested limits": {"group_by": ("part", "district"), "per_group": (1, 1)},
    "city blocks": {"metric": "l1"},
}


def mean(study, algorithm, epsilon, runs=20):
    return study.sweep("epsilon", [epsilon], algorithm, runs=runs, seed=0)["mean"].item()


@pytest.mark.parametrize("name", RULES)
def test_with_enough_epsilon_it_nears_the_optimum_within_the_rules(name):
    study = town(**RULES[name], snap=100)
    choice, problem = study.solve("noisy-map", epsilon=5, seed=0), study._problem
    chosen = {site["index"] for site in choice.sites}
    assert chosen >= set(problem.matroid.given) and problem.matroid.allows(
        sorted(chosen - {*problem.matroid.given})
    )
    assert choice.utility >= 0.99 * study.solve("optimal").utility


def test_it_escapes_the_trap_that_holds_greedy_to_a_half():
    assert mean(trap(), "noisy-map", 1) == pytest.approx(0.9, abs=0.002)


def test_it_beats_the_other_private_algorithms_where_epsilon_is_scarce():
    others = [mean(town(), name, 0.005, 60) for name in ("pcg", "subsampled-greedy", "histogram")]
    assert mean(town(), "noisy-map", 0.005, 60) > max(others)


def test_sites_with_a_short_reach_are_found_in_a_vast_region():
    rng = np.random.default_rng(0)
    sites = pd.DataFrame({"lat": rng.uniform(40, 50, 30), "lon": rng.uniform(0, 10, 30)})
    pickups = sites.iloc[[7] * 300 + [21] * 200 + [2] * 5] + 1e-4
    study = dpviz.Study(pickups, sites=sites, box=(40, 0, 50, 10), reach=100, rank=2)
    assert [site["index"] for site in study.solve("noisy-map", epsilon=1, seed=0).sites] == [7, 21]


def test_on_april_in_manhattan_it_beats_greedy_without_privacy(real_data):
    manhattan = problem("Manhattan")
    assert run_trial(manhattan, Trial(Method("noisy-map", 0.01)), 0, range(30)).mean > 0.575  # greedy: 0.563
    assert run_trial(manhattan, Trial(Method("local-search")), 0, range(1)).mean == pytest.approx(
        0.584, abs=3e-4
    )
