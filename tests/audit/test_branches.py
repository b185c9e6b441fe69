import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

import dpviz
from dpviz.audit.cases import EVERY_CLIMB, Subject
from dpviz.audit.climbs import outcomes
from dpviz.audit.people import Kind
from dpviz.optimize.method import Method
from tests.small_problems import exact, run


def test_a_subsample_then_a_pick_follows_the_formula():
    def mechanism(noise):
        (kept,) = noise.keep(np.array([3]), 0.2)
        return int(kept), noise.pick(np.array([0.0, kept]), 0.5)

    expected = {
        (kept, pick): stats.binom.pmf(kept, 3, 0.2) * math.exp(0.5 * kept * pick) / (1 + math.exp(0.5 * kept))
        for kept in range(4)
        for pick in range(2)
    }
    assert exact(mechanism) == pytest.approx(expected)


def test_every_branch_sees_the_same_public_choices():
    chances = exact(lambda noise: (noise.pick(np.zeros(3), 1.0), noise.public.random())[1], 7)
    assert chances == pytest.approx({np.random.default_rng(7).random(): 1.0})


@pytest.mark.parametrize("algorithm", ["subsampled-greedy", "dpg"])
def test_the_exact_distribution_is_the_one_that_solve_draws_from(algorithm):
    objective = dpviz.FacilityLocation([[1, 0.2, 0, 0], [0, 0.9, 0.6, 0]], counts=[3, 2])
    matroid, method, draws = dpviz.UniformMatroid(4, 2), Method(algorithm, 2.0), 3000
    chances = exact(lambda noise: run(objective, matroid, method, noise).sites)
    seen = Counter(dpviz.solve(objective, matroid, algorithm, epsilon=2, seed=s).sites for s in range(draws))
    assert stats.chisquare([seen[s] for s in chances], [draws * p for p in chances.values()]).pvalue > 1e-3


@pytest.mark.parametrize("algorithm", ["pmcg", "subsampled-greedy"])
def test_no_branch_is_lost(algorithm):
    method = Method(algorithm, 3.0, 0.01, accounting="tight")
    subject = Subject(method.spec, method)
    for case in (case for family in EVERY_CLIMB for case in family(subject)):
        assert sum(branch.chance for branch in outcomes(subject, case, case.joined[0])) == pytest.approx(1)


@pytest.mark.parametrize(("gains", "table"), [("dense", "DenseValues"), ("sparse", "SparseValues")])
def test_a_case_runs_on_the_table_that_it_is_named_for(gains, table):
    for values in np.ones((1, 5)), np.eye(1, 5):
        objective = Kind(gains).objective([(values, 2)], 5)
        assert type(objective.table).__name__ == table
        assert objective.value([0]) == 2
