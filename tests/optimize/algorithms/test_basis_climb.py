import itertools
import math

import numpy as np
import pytest
from scipy.special import softmax

import dpviz
from dpviz.analysis.tuning.search import suitable
from dpviz.audit.branches import Script, branches, distribution
from dpviz.errors import InputError
from dpviz.optimize.algorithms.base import Instance
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from dpviz.privacy.noise import QuickNoise
from tests import brute_force as bf
from tests.small_problems import on_a_line, town

ROW = ALGORITHMS["basis-pcg"]


def test_two_rounds_follow_the_exponential_mechanism_on_the_true_gradient():
    values, counts = bf.random_values(np.random.default_rng(0), 3, 4), [5, 9, 2]
    f, bases = bf.nearest_site(values, counts), list(itertools.combinations(range(4), 2))
    beta = (3 / 2) / (2 * 2)  # a range of ε/T for each draw, over 2r

    def chances(y):
        ends = [[bf.multilinear(f, np.where(np.arange(4) == u, end, y)) for u in range(4)] for end in (1, 0)]
        return softmax([beta * np.subtract(*ends)[list(basis)].sum() for basis in bases])

    expected = {
        (first, second): p * q
        for first, p in zip(bases, chances(np.zeros(4)), strict=True)
        for second, q in zip(bases, chances(np.bincount(first, minlength=4) / 2), strict=True)
    }
    instance = Instance(dpviz.FacilityLocation(values, counts), dpviz.UniformMatroid(4, 2))
    method = Method("basis-pcg", 3, eta=1 / 2)
    run = branches(
        lambda noise: tuple(map(tuple, ROW.solve_fractional(instance, method, noise)[0])), Script()
    )
    assert distribution(run) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("accounting", ["paper", "tight"])
def test_many_draws_are_priced_by_concentration_whatever_the_accounting(accounting):
    rounds, rank = 50, 5
    method = Method("basis-pcg", 1, 1e-6, 1 / rounds, accounting)
    rho = rounds * (2 * rank * method.calibration(rank).beta / rounds) ** 2 / 8
    assert rho + 2 * math.sqrt(rho * math.log(1e6)) == pytest.approx(1)
    assert method.essentials() == Method("basis-pcg", 1, 1e-6, 1 / rounds)


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
def test_small_steps_without_noise_keep_the_proven_share_of_the_optimum(kind):
    for rng in map(np.random.default_rng, range(4)):
        matroid, allowed = bf.random_matroid(kind, 6, rng)
        values = bf.random_values(rng, 8, 6, 0.3)
        f, objective = bf.nearest_site(values, np.ones(8)), dpviz.FacilityLocation(values)
        runs = [
            dpviz.solve(objective, matroid, "basis-pcg", epsilon=1e9, eta=1 / 25, seed=s) for s in range(8)
        ]
        assert all(allowed(frozenset(run.sites)) for run in runs)
        assert np.mean([f(run.sites) for run in runs]) >= (1 - 1 / math.e) * bf.best_value(f, allowed, 6)


def test_one_gradient_piles_sites_on_one_crowd_and_small_steps_spread_them():
    # Four crowds, each with four sites of its own. The optimum serves all of them.
    objective = dpviz.FacilityLocation(np.eye(4).repeat(4, axis=1), [103, 102, 101, 100])

    def share(eta):
        options = {"epsilon": 1e9, "eta": eta}
        runs = (
            dpviz.solve(objective, dpviz.UniformMatroid(16, 4), "basis-pcg", seed=s, **options)
            for s in range(60)
        )
        return np.mean([objective.value(run.sites) for run in runs]) / 406

    assert share(1) == 103 / 406
    assert share(1 / 16) > 1 - 1 / math.e


def test_a_person_served_by_every_site_of_a_basis_is_charged_once(monkeypatch):
    objective, started = dpviz.Decomposable([lambda sites: float(bool(sites))], 3), []
    start = objective.gains
    monkeypatch.setattr(objective, "gains", lambda *a, **k: started.append(start(*a, **k)) or started[0])
    instance = Instance(objective, dpviz.UniformMatroid(3, 3))
    ROW.solve_fractional(instance, Method("basis-pcg", eta=1 / 2), QuickNoise(0))
    assert started[0].allowance == pytest.approx([0])


def test_a_large_matroid_that_does_not_nest_is_refused_with_an_algorithm_that_fits():
    objective = dpviz.FacilityLocation(np.ones((1, 40)))
    matroid = dpviz.TransversalMatroid([["a", "b"]] * 40, 2)
    assert not ROW.fits(True, matroid)
    with pytest.raises(InputError, match=r"Under operators .* more than 2,000 .* Use pcg"):
        dpviz.solve(objective, matroid, "basis-pcg")
    assert len(dpviz.solve(objective, matroid, "basis-pcg", forbidden=range(8, 40)).sites) == 4


def test_an_objective_that_is_not_monotone_is_refused():
    with pytest.raises(InputError, match=r"only for monotone .* Use pmcg"):
        dpviz.solve(dpviz.Doorstep([[1, 0]], [[0, 1]]), dpviz.UniformMatroid(2, 1), "basis-pcg")


def test_the_tuner_leaves_it_out_by_default():
    problem = town()._problem
    assert ROW.fits(True, problem.matroid)
    assert {"pcg", "basis-pcg"} & set(suitable(problem, stand_in=False)) == {"pcg"}


def test_with_its_noise_taken_out_it_draws_the_best_basis_even_for_few_people():
    study = on_a_line({0: 2, 4: 2, 8: 3, 12: 3}, [0.1, 4.1, 8.1, 12.1], rank=2, reach=1000, eta=1)
    row = study.breakdown("cause", "basis-pcg", runs=5, seed=0).iloc[0]
    assert row.algorithm_loss == pytest.approx(0, abs=1e-9)
