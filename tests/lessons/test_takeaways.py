"""The numbers behind each lesson's takeaway and answer, at every setting of its controls."""

import itertools
import math

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import dpviz
from dpviz.lessons import budget, climb, harm, pick, privacy, returns, trap
from dpviz.lessons.town import letters, town
from dpviz.lessons.trace import traced
from dpviz.optimize.method import Method
from dpviz.privacy.calibration import best_guess
from tests import brute_force
from tests.small_problems import exact, run

SHARED_BETA = math.log(1 + 1 / (4 + math.log(1e6)))  # Theorem 3, at ε = 1 and δ = 1e-6


def values(place):
    return np.maximum(0, 1 - cdist(place.homes, place.sites) / place.reach)


VALUES = values(town())


def utility(sites):
    return VALUES[:, list(sites)].max(axis=1, initial=0).sum()


def test_gains_are_true_and_never_grow_whatever_is_open():
    gains = {opened: returns.gains(opened) for opened in brute_force.subsets(9)}
    for opened, now in gains.items():
        assert now == pytest.approx([utility({*opened, u}) - utility(opened) for u in range(9)], abs=1e-3)
        assert all((gains[opened | {u}] <= now + 1e-6).all() for u in range(9))


def test_greedy_can_be_beaten_but_always_gets_63_percent():
    best = {k: max(itertools.combinations(range(9), k), key=utility) for k in range(1, 10)}
    shares = {k: utility(returns.greedy(k)) / utility(best[k]) for k in best}
    assert min(shares.values()) >= 1 - 1 / math.e
    assert shares[returns.CHALLENGE] < 0.95
    assert returns.best_of_size(town().objective, returns.CHALLENGE) == best[returns.CHALLENGE]


def test_one_person_moves_and_greedy_gives_her_away():
    home, clinic = map(privacy.village, privacy.PLACES)
    assert (home.homes != clinic.homes).any(axis=1).sum() == 1
    others = values(home)[:-1].sum(axis=0)
    assert others[0] == pytest.approx(others[2])
    one = dpviz.UniformMatroid(3, 1)
    assert [dpviz.solve(v.objective, one, "greedy").sites for v in (home, clinic)] == [(0,), (2,)]
    assert privacy.leak(None).guess == 1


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


@pytest.mark.parametrize("per_home", pick.PER_HOME)
def test_epsilon_takes_the_pick_towards_certainty(per_home):
    gains = per_home * VALUES.sum(axis=0)
    for epsilon in pick.EPSILONS:
        odds = np.exp(epsilon / 2 * (gains - gains.max()))
        assert pick.draw(epsilon, per_home).chances == pytest.approx(odds / odds.sum(), abs=1e-5)
    best = [pick.draw(epsilon, per_home).chances.max() for epsilon in pick.EPSILONS]
    assert best == sorted(best)
    assert best[-1] > 0.999


def test_the_smallest_epsilon_is_nearly_a_fair_lottery():
    assert pick.draw(pick.EPSILONS[0]).chances == pytest.approx([1 / 9] * 9, abs=0.005)


def test_ten_times_the_people_buy_the_same_pick_for_a_tenth_of_the_epsilon():
    for epsilon, per_home in itertools.product(pick.EPSILONS, (1, 10)):
        assert pick.draw(epsilon / 10, 10 * per_home).chances == pytest.approx(
            pick.draw(epsilon, per_home).chances
        )
    assert pick.enough(0.9, per_home=10) == pytest.approx(pick.enough(0.9) / 10)


def test_smaller_steps_keep_the_budget_and_beta_but_make_more_and_noisier_picks():
    for rounds in climb.ROUNDS:
        assert climb.method(rounds).spend == (1, 1e-6)
        assert climb.method(rounds).calibration(3).beta == pytest.approx(SHARED_BETA)
        assert sum(moment.stage == "draw" for moment in climb.replay(rounds)) == 3 * rounds
        odds = np.exp(SHARED_BETA * climb.TOWN.per_home * VALUES.sum(axis=0) / rounds)
        assert climb.first_pick_is_best(rounds) == pytest.approx(odds.max() / odds.sum(), abs=1e-5)
    assert (np.diff([climb.first_pick_is_best(rounds) for rounds in climb.ROUNDS]) < 0).all()


def test_the_trap_matches_an_independent_implementation():
    found = {name: trap.outcome(name, 7).utility for name in trap.ALGORITHMS}
    expected = {"greedy": 0.5, "dpg-decomposable": 0.5, "continuous-greedy": 0.841, "pcg": 0.833}
    assert found == pytest.approx(expected, abs=0.01)
    f = brute_force.nearest_site(trap.VALUES, [0.5, 0.5])
    assert trap.optimum() == pytest.approx(brute_force.best_value(f, trap.MATROID.is_independent, 3))


@pytest.mark.parametrize("rounds", trap.ROUNDS)
def test_small_steps_escape_the_trap_and_whole_ones_do_not(rounds):
    for name in trap.ALGORITHMS:
        share = trap.outcome(name, rounds).utility / trap.optimum()
        escapes = rounds > 1 and name in ("continuous-greedy", "pcg")
        assert share > 0.75 if escapes else share == pytest.approx(5 / 9)


def test_continuous_greedy_picks_b_first_and_then_never_again():
    picks = traced(trap.OBJECTIVE, trap.MATROID, Method("continuous-greedy", eta=1 / 7)).picks
    assert [p.site for p in picks if p.site != trap.A] == [trap.B] + [trap.C] * 6


def test_the_traps_shares_are_how_often_solve_opens_each_site():
    runs = [dpviz.solve(trap.OBJECTIVE, trap.MATROID, "pcg", eta=1 / 3, seed=s).sites for s in range(400)]
    brute_force.assert_frequencies(np.bincount(np.ravel(runs)), trap.outcome("pcg", 3).shares, len(runs))


def test_a_persons_gains_add_up_to_at_most_one():
    gains = budget.personal_gains()
    assert gains.shape[1] == max(budget.RANKS)
    assert gains.min() >= 0
    assert 0.9 < gains.sum(axis=1).max() <= 1


@pytest.mark.parametrize("epsilon", budget.EPSILONS)
def test_only_the_split_budget_falls_with_rank_and_it_wins_at_first(epsilon):
    split, shared, subsampled = (
        np.array([budget.sharpness(name, epsilon, rank) for rank in range(1, 101)])
        for name in budget.ALGORITHMS
    )
    assert (np.diff(split) < 0).all()
    assert shared == pytest.approx(math.log(1 + epsilon / (4 + math.log(1e6))))
    betas = np.linspace(0.5, 4, 2000)
    assert subsampled == pytest.approx((betas / (1 + np.exp(betas) / math.expm1(epsilon))).max(), rel=1e-5)
    assert (subsampled > shared).all()
    crossing = budget.overtakes(epsilon)
    assert crossing > 5
    assert (shared > split).tolist() == [rank >= crossing for rank in range(1, 101)]


def doorstep(alpha):
    near = cdist(town().homes, town().sites) <= harm.NUISANCE
    nuisance = (near / np.maximum(1, near.sum(axis=1, keepdims=True))).mean(axis=0)
    return lambda sites: (1 - alpha) * utility(sites) / len(near) + alpha * (1 - nuisance[list(sites)].sum())


@pytest.mark.parametrize("alpha", harm.ALPHAS)
def test_more_is_worse_and_algorithm_2_skips_exactly_when_there_is_a_nuisance(alpha):
    f, best, end = doorstep(alpha), harm.best_by_count(alpha), harm.progress(alpha)[-1]
    assert best == pytest.approx([max(map(f, itertools.combinations(range(9), k))) for k in range(10)])
    assert (best[-1] < best.max()) == (alpha > 0) == (end.skips > 0) == (end.utility > best[-1])
    assert end.utility == pytest.approx(brute_force.multilinear(f, end.y), abs=1e-5)


@pytest.mark.parametrize("alpha", harm.ALPHAS)
def test_measured_steps_shrink(alpha):
    fullest = [stage.y.max() for stage in harm.progress(alpha)]
    assert fullest == pytest.approx([1 - 0.8**t for t in range(6)])


def test_the_sites_left_empty_would_do_more_harm_than_good():
    f, y = doorstep(0.5), harm.progress(0.5)[-1].y
    empty = (y == 0).nonzero()[0]
    assert letters(empty) == "B, F and H"
    for u in empty:
        assert brute_force.multilinear(f, y + 0.2 * np.eye(9)[u]) < brute_force.multilinear(f, y)


def test_caution_costs_utility_where_no_site_does_harm():
    objective = harm.TOWN.doorstep(harm.NUISANCE, 0)
    runs = {
        name: np.mean(
            [
                objective.value(dpviz.solve(objective, harm.MATROID, name, eta=0.2, seed=s).sites)
                for s in range(30)
            ]
        )
        for name in ("pcg", "pmcg")
    }
    assert runs["pmcg"] < 0.95 * runs["pcg"]
