import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import dpviz
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Pace
from dpviz.optimize.objectives.values import DenseValues, SparseValues
from dpviz.privacy.noise import QuickNoise
from tests import brute_force as bf
from tests.small_problems import run


def picks_of(objective, algorithm, rank, seed, eta=1 / 3):
    events = []
    matroid = dpviz.UniformMatroid(objective.size, rank)
    run(objective, matroid, Method(algorithm, eta=eta), QuickNoise(seed), watch=events.append)
    return [event for event in events if hasattr(event, "gains")]


def assert_gains_match(picks, f, size, rounds, measured, tolerance):
    y = np.zeros(size)
    for pick in picks:
        here = bf.multilinear(f, y)
        for site, gain in zip(pick.options, pick.gains, strict=True):
            moved = y.copy()
            if site >= 0:
                moved[site] += (1 - y[site] if measured else 1) / rounds
            assert gain == pytest.approx(bf.multilinear(f, moved) - here, abs=tolerance)
        y = pick.y


@pytest.mark.parametrize("table", [DenseValues, SparseValues])
@pytest.mark.parametrize(("algorithm", "rounds"), [("dpg", 1), ("pcg", 3), ("pmcg", 3)])
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6))
def test_exact_gains_match_enumeration_of_the_multilinear_extension(table, algorithm, rounds, seed):
    rng = np.random.default_rng(seed)
    values, counts = bf.random_values(rng, 4, 5), rng.integers(0, 4, 4)
    objective = dpviz.FacilityLocation(values, counts)
    objective.table = table(values if table is DenseValues else sparse.csr_array(values))
    picks = picks_of(objective.reweighted(objective.weights), algorithm, 3, seed)
    assert len(picks) == 3 * rounds
    assert_gains_match(picks, bf.nearest_site(values, counts), 5, rounds, algorithm == "pmcg", 1e-5)


@settings(max_examples=10)
@given(seed=st.integers(0, 10**6), alpha=st.floats(0.05, 1))
def test_doorstep_values_and_gains_match_its_definition(seed, alpha):
    rng = np.random.default_rng(seed)
    values, nearby, counts = bf.random_values(rng, 4, 5), rng.random((4, 5)) < 0.4, rng.integers(1, 4, 4)
    objective, f = (
        dpviz.Doorstep(values, nearby, counts, alpha=alpha),
        bf.doorstep(values, nearby, counts, alpha),
    )
    assert all(objective.value(s) == pytest.approx(f(s)) for s in bf.subsets(5))
    assert_gains_match(picks_of(objective, "pmcg", 2, seed), f, 5, 3, True, 1e-5)


@pytest.mark.parametrize("algorithm", ["pcg", "pmcg"])
def test_the_proxy_converges_to_the_exact_extension(algorithm):
    values = bf.random_values(np.random.default_rng(0), 3, 5)
    functions = [bf.nearest_site([row], [1]) for row in values]
    f, measured = bf.nearest_site(values, [1, 1, 1]), algorithm == "pmcg"
    few, many = (
        picks_of(dpviz.Decomposable(functions, 5, samples=s), algorithm, 2, 1) for s in (20, 200_000)
    )
    assert_gains_match(many, f, 5, 3, measured, 0.01)
    with pytest.raises(AssertionError):
        assert_gains_match(few, f, 5, 3, measured, 0.01)


def test_a_person_with_several_pickups_gets_their_mean():
    objective = dpviz.FacilityLocation([[1, 0], [0, 1], [0.5, 0], [0.2, 0.2]], people=["a", "a", "a", "b"])
    assert objective.value([0]) == pytest.approx(1.5 / 3 + 0.2)
    assert objective.value([0, 1]) == pytest.approx(2.5 / 3 + 0.2)


@pytest.mark.parametrize("padding", [0, 20], ids=["dense", "sparse"])
def test_one_person_moves_no_gain_by_more_than_one_in_a_huge_crowd(padding):
    values = np.pad([[0.9, 0.7, 0.3], [0.5, 1.0, 0.25]], [(0, 0), (0, padding)])
    without, including = (
        picks_of(dpviz.FacilityLocation(values, [10**9, extra]), "greedy", 2, 0) for extra in (0, 1)
    )
    assert (including[0].gains - without[0].gains)[:3] == pytest.approx([0.5, 1.0, 0.25], abs=1e-5)
    assert (including[1].gains - without[1].gains)[:2] == pytest.approx([0.5, 0.0], abs=1e-5)


def test_the_proxy_reports_the_largest_share_of_samples_that_a_step_touches():
    objective = dpviz.Decomposable([len], 4, bound=4, samples=10)
    gains = objective.gains(Pace(3), 2, (), np.random.default_rng(5), guarded=True)
    thresholds = np.random.default_rng(5).random((4, 10))
    assert gains.largest_gain() == max(np.histogram(z, 3, (0, 1))[0].max() for z in thresholds) / 10


def test_the_dense_and_sparse_kernels_round_alike_since_the_data_chooses_between_them():
    values, weights = bf.random_values(np.random.default_rng(0), 300, 9), np.full(300, 1e6)
    sums = []
    for table in (DenseValues(values), SparseValues(sparse.csr_array(values))):
        extra = table.fresh()
        sums.append(table.sums(weights))
        for site in range(9):
            table.step(extra, weights, site, 1 / 3, sums[-1])
    assert sums[0] == pytest.approx(sums[1], abs=1e-5, rel=0)
