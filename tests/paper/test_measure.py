import math
from dataclasses import replace

import numpy as np
import pytest

from dpviz.paper.experiments import CARDINALITY, PARTITION, WITH_AUTHORS_ROUNDING, round_in_order
from dpviz.paper.measure import Measured, measure
from dpviz.paper.population import Population, population_of

# From a separate implementation, on the April file, with the standard error of each figure.
CARDINALITY_MEANS = {
    "pcg": (74.61, 77.94, 80.07, 82.02, 83.67, 84.44),
    "dpg": (75.15, 78.24, 80.48, 82.16, 83.45, 84.48),
    "random": (74.02, 77.49, 79.91, 81.98, 83.08, 84.33),
    "subsampled-greedy": (80.57, 82.19, 83.86, 84.63, 85.31, 85.78),
    "greedy": (88.95,) * 6,
}
CARDINALITY_ERRORS = np.linspace(0.2, 0.1, 6)
PARTITION_MEANS = {
    "pcg": (0.796, 0.796, 0.794, 0.795),
    "dpg-decomposable": (0.794, 0.792, 0.786, 0.781),
    "greedy": (0.764,) * 4,
    "random": (0.796,) * 4,
    "optimal": (0.828,) * 4,
}


def assert_matches(measured, means, errors):
    """No point is far out, and no line is out as a whole."""
    for name, expected in means.items():
        ours = measured.curve(name)
        scores = (np.array([p.mean for p in ours]) - expected) / np.hypot([p.sem for p in ours], errors)
        assert np.abs(scores).max() < 3.5, name
        assert abs(scores.sum()) / math.sqrt(len(scores)) < 3.5, name


def at(experiment, *points):
    return Population(experiment, "test", False, np.array(points))


def test_the_first_experiment_matches_an_independent_implementation(real_data):
    april = population_of(CARDINALITY, real_data / "uber-raw-data-apr14.csv.gz")
    assert (april.april, round(len(april.points), -3)) == (True, 436_000)
    assert_matches(measure(april, 200, seed=1), CARDINALITY_MEANS, CARDINALITY_ERRORS)


def test_the_second_experiment_matches_an_independent_implementation(real_data):
    experiment = replace(PARTITION, xs=(1_000, 4_000, 7_000, 10_000))
    april = population_of(experiment, real_data / "uber-raw-data-apr14.csv.gz")
    assert round(len(april.points), -3) == 241_000
    assert_matches(measure(april, 300, seed=1), PARTITION_MEANS, 0.0006)


def test_the_authors_rounding_helps_pcg_even_when_it_learns_nothing():
    def blind(experiment):
        pcg = replace(experiment, epsilon=1e-9, xs=(10,), algorithms=("pcg",))
        return measure(at(pcg, (40.71, -74.0)), 600, seed=0).curve("pcg")[0]

    best_first = np.sort(1 - np.abs(CARDINALITY.sites - (40.71, -74.0)).sum(axis=1) / 0.18685)[::-1]
    at_random = 100 * sum(v * math.comb(99 - i, 9) for i, v in enumerate(best_first)) / math.comb(100, 10)
    ordered, swapped = blind(WITH_AUTHORS_ROUNDING), blind(CARDINALITY)
    assert ordered.mean > at_random + 3 * ordered.sem
    assert swapped.mean == pytest.approx(at_random, abs=3 * swapped.sem)


def test_rounding_in_order_keeps_the_count_and_each_sites_chance():
    y, rng = np.array([0, 1, 2, 3, 0, 1, 1, 2, 2]) / 3, np.random.default_rng(0)
    draws = [round_in_order(y, rng) for _ in range(4000)]
    assert {len(set(sites)) for sites in draws} == {4}
    assert np.bincount(np.concatenate(draws)) / 4000 == pytest.approx(y, abs=0.025)


def test_utility_is_the_sum_in_the_first_experiment_and_the_mean_in_the_second():
    first = measure(at(replace(CARDINALITY, xs=(10,)), (40.83, -73.94)), 1, seed=0)
    assert first.curve("greedy")[0].mean == pytest.approx(100 * (1 - 0.03 / 0.18685))
    second = measure(at(replace(PARTITION, xs=(1_000,)), (40.7925, -73.9575)), 1, seed=0)
    assert second.curve("optimal")[0].mean == pytest.approx(1 - 0.01 / 0.14292)


def test_the_discrete_baseline_picks_with_the_authors_constant():
    m, runs = 1_000, 1500
    experiment = replace(PARTITION, xs=(m,), algorithms=("dpg-decomposable",), epsilon=0.05)
    beta = 0.05 / ((math.e - 1) * (3 + 1.5 * math.log(m)))
    method = experiment.method_at("dpg-decomposable", m)
    assert experiment.rows[method.algorithm].calibration(method, 2).beta == pytest.approx(beta)
    # Everyone stands at C. It is picked first, or after A.
    a, b, c = np.exp(beta * m * (1 - np.array([0.0775, 0.07, 0]) / 0.14292))
    chance = c / (a + b + c) + a / (a + b + c) * c / (b + c)
    (point,) = measure(at(experiment, PARTITION.sites[2]), runs, seed=0).curve("dpg-decomposable")
    assert point.mean == pytest.approx(1 - (1 - chance) * 0.07 / 0.14292, abs=3 * point.sem)


def test_the_floor_is_theorem_2s_in_the_experiments_own_unit():
    floor = Measured(PARTITION, np.full((2, 10, 5), 0.8)).floors()[-1]
    beta = math.log(1 + 0.1 / (4 + math.log(1e6)))
    assert floor == pytest.approx((1 - (8 / 7) ** -7) * 0.8 - 14 / beta * math.log(42 / 0.05) / 10_000)
