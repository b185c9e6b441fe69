import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dpviz
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from dpviz.paper.measure import proven_floor
from tests import brute_force as bf

TRAP = dpviz.FacilityLocation([[0.9, 1, 0], [0, 0, 0.9]], counts=[5000, 5000])
ONE_EACH = dpviz.PartitionMatroid(groups=[0, 1, 1], capacities={0: 1, 1: 1})
ON_A_MATRIX = [name for name, spec in ALGORITHMS.items() if not spec.needs_map]


def utilities(objective, matroid, algorithm, runs, **options):
    results = (dpviz.solve(objective, matroid, algorithm, seed=seed, **options) for seed in range(runs))
    return np.array([objective.value(result.sites) for result in results])


@pytest.mark.parametrize(
    ("algorithm", "reference"),
    [
        ("optimal", 0.9),
        ("greedy", 0.5),
        ("dpg-decomposable", 0.5),
        ("continuous-greedy", 0.841),
        ("pcg", 0.833),
    ],
)
def test_the_case_where_greedy_is_trapped_matches_an_independent_implementation(algorithm, reference):
    runs = 1 if algorithm in ("optimal", "greedy") else 1500
    found = utilities(TRAP, ONE_EACH, algorithm, runs, epsilon=1, delta=1e-6, eta=1 / 7) / 10_000
    assert found.mean() == pytest.approx(
        reference, abs=0.001 + 4 * found.std() * math.sqrt(1 / runs + 1 / 3000)
    )


def test_a_solvers_pick_follows_the_exponential_mechanism_at_the_papers_beta():
    values, people, runs = np.array([0.1, 0.5, 0.6, 1.0]), 40, 4000
    objective, matroid = dpviz.FacilityLocation([values], [people]), dpviz.UniformMatroid(4, 1)
    picks = [dpviz.solve(objective, matroid, eta=1, seed=seed).sites[0] for seed in range(runs)]
    odds = np.exp(math.log(1 + 1 / (4 + math.log(1e6))) * people * values)
    bf.assert_frequencies(np.bincount(picks), odds / odds.sum(), runs)


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_the_noiseless_continuous_climbs_meet_their_bounds_in_expectation(kind, seed):
    rng, rounds = np.random.default_rng(seed), 8
    matroid, allowed = bf.random_matroid(kind, 6, rng)
    values, nearby, ones = bf.random_values(rng, 5, 6, 0.4), rng.random((5, 6)) < 0.3, np.ones(5)
    best = bf.best_value(bf.nearest_site(values, ones), allowed, 6)
    found = utilities(dpviz.FacilityLocation(values), matroid, "continuous-greedy", 25, eta=1 / rounds)
    assert found.mean() >= (1 - (1 + 1 / rounds) ** -rounds) * best
    best = bf.best_value(bf.doorstep(values, nearby, ones, 0.3), allowed, 6)
    found = utilities(
        dpviz.Doorstep(values, nearby, alpha=0.3), matroid, "measured-greedy", 25, eta=1 / rounds
    )
    assert found.mean() >= best / math.e


def test_algorithm_2_meets_its_bound_on_a_directed_cut_where_the_empty_set_is_worthless():
    rng = np.random.default_rng(3)
    arcs = [tuple(rng.choice(6, 2, replace=False).tolist()) for _ in range(12)]
    objective = dpviz.Decomposable(
        [lambda s, a=a, b=b: a in s and b not in s for a, b in arcs], 6, monotone=False
    )
    best = bf.best_value(lambda s: sum(a in s and b not in s for a, b in arcs), lambda s: len(s) <= 4, 6)
    assert utilities(objective, dpviz.UniformMatroid(6, 4), "measured-greedy", 30).mean() >= best / math.e


@pytest.mark.parametrize("algorithm", ["pmcg", "measured-greedy", "greedy", "dpg-nonmonotone", "optimal"])
def test_a_site_that_only_does_harm_is_left_out(algorithm):
    objective = dpviz.Doorstep([[1, 0]], nearby=[[0, 1]], counts=[10**5], alpha=0.5)
    results = {dpviz.solve(objective, dpviz.UniformMatroid(2, 2), algorithm, seed=s).sites for s in range(30)}
    assert (0,) in results
    assert results <= {(), (0,)}


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**6), alpha=st.sampled_from([0, 0, 0.4]), marks=st.booleans())
def test_optimal_matches_enumeration(kind, seed, alpha, marks):
    rng = np.random.default_rng(seed)
    matroid, allowed = bf.random_matroid(kind, 7, rng)
    values, nearby, counts = (
        bf.random_values(rng, 12, 7, 0.4),
        rng.random((12, 7)) < 0.2,
        rng.integers(1, 9, 12),
    )
    opened = {int(matroid.options([])[0])} if marks else set()
    banned = {(u + 1) % 7 for u in opened}
    objective, f = (
        dpviz.Doorstep(values, nearby, counts, alpha=alpha),
        bf.doorstep(values, nearby, counts, alpha),
    )
    result = dpviz.solve(objective, matroid, "optimal", already_open=opened, forbidden=banned)

    def fits(s):
        return allowed(s) and opened <= s and not banned & s

    assert result.finished
    assert fits(frozenset(result.sites))
    assert f(result.sites) == pytest.approx(bf.best_value(f, fits, 7), rel=1e-5)


def test_optimal_out_of_time_says_so_and_gives_a_true_bound():
    result = dpviz.solve(TRAP, ONE_EACH, "optimal", time_limit=1e-9)
    assert not result.finished
    assert TRAP.value(result.sites) == 9000 < result.bound  # local search has found what is not yet proven


@pytest.mark.parametrize("algorithm", ON_A_MATRIX)
@pytest.mark.parametrize("epsilon", [5e-324, 1e308])
def test_duplicate_sites_identical_rows_and_extreme_budgets_work(algorithm, epsilon):
    objective = dpviz.FacilityLocation([[1, 1, 0.2, 0.2]] * 50)
    sites = dpviz.solve(objective, dpviz.UniformMatroid(4, 2), algorithm, epsilon=epsilon, seed=1).sites
    assert len(sites) <= 2
    assert sites == tuple(sorted(set(sites)))
    if epsilon > 1 and ALGORITHMS[algorithm].monotone_only:
        assert objective.value(sites) == 50


@pytest.mark.parametrize("algorithm", ON_A_MATRIX)
def test_an_input_with_nobody_in_it_still_solves(algorithm):
    for objective in (dpviz.FacilityLocation(np.zeros((0, 3))), dpviz.Decomposable([], 3)):
        assert len(dpviz.solve(objective, dpviz.UniformMatroid(3, 2), algorithm, seed=0).sites) <= 2


@pytest.mark.parametrize("algorithm", ["greedy", "pcg", "pmcg", "random", "subsampled-greedy"])
def test_open_sites_are_always_in_the_result_and_forbidden_ones_never(algorithm):
    objective = dpviz.FacilityLocation([[1, 0.95, 0, 0], [0, 0, 0.9, 0.5]], [10**5, 10**5])
    for seed in range(10):
        options = {"already_open": [0], "forbidden": [2], "seed": seed}
        sites = dpviz.solve(objective, dpviz.UniformMatroid(4, 2), algorithm, **options).sites
        assert sites in {"random": [(0, 1), (0, 3)], "pmcg": [(0,), (0, 3)]}.get(algorithm, [(0, 3)])


def test_a_seed_repeats_a_run_and_no_seed_does_not():
    objective, matroid = dpviz.FacilityLocation(np.zeros((1, 200))), dpviz.UniformMatroid(200, 10)
    assert dpviz.solve(objective, matroid, seed=4) == dpviz.solve(objective, matroid, seed=4)
    assert dpviz.solve(objective, matroid) != dpviz.solve(objective, matroid)


def test_a_result_states_its_guarantee_and_unused_parameters_are_ignored():
    pure = dpviz.solve(TRAP, ONE_EACH, "subsampled-greedy", epsilon=0.5, delta=0, eta=None)
    assert (pure.epsilon, pure.delta) == (0.5, 0)
    assert dpviz.solve(TRAP, ONE_EACH, "greedy", epsilon=None, delta=-1).epsilon is None


def test_the_proven_floor_follows_its_formula_and_lies_below_the_measured_mean():
    beta = math.log(1 + 1 / (4 + math.log(1e6)))
    floor = proven_floor(9000, Method(eta=1 / 7), size=3, rank=2)
    assert floor == pytest.approx((1 - (8 / 7) ** -7) * 9000 - 14 / beta * math.log(3 * 14 / 0.05))
    assert 0 < floor < utilities(TRAP, ONE_EACH, "pcg", 50, eta=1 / 7).mean()
