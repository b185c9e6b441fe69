import numpy as np
import pytest

import dpviz
from dpviz.optimize.algorithms import guided
from dpviz.optimize.algorithms.climb import SKIP, Pick
from dpviz.optimize.method import Method
from dpviz.privacy.noise import QuickNoise
from tests import brute_force as bf
from tests.small_problems import run


def directed_cut(arcs, size):
    """The objective, and its value straight from the definition."""
    people = [lambda s, a=a, b=b, weight=weight: weight * (a in s and b not in s) for a, b, weight in arcs]
    return dpviz.Decomposable(people, size, monotone=False, samples=64), lambda s: sum(f(s) for f in people)


def results(objective, matroid, runs):
    return [dpviz.solve(objective, matroid, "guided-greedy", eta=1 / 8, seed=s).sites for s in range(runs)]


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
def test_the_bound_holds_even_from_the_worst_local_optimum(kind, monkeypatch):
    for rng in map(np.random.default_rng, range(5)):
        matroid, allowed = bf.random_matroid(kind, 6, rng)
        arcs = [(*rng.choice(6, 2, replace=False).tolist(), rng.random()) for _ in range(7)]
        objective, f = directed_cut(arcs, 6)
        worth = {s: f(s) for s in bf.subsets(6) if allowed(s)}
        local = [
            s for s in worth if all(worth[t] <= worth[s] for t in worth if len(s - t) <= 1 >= len(t - s))
        ]
        worst = min(local, key=f)
        monkeypatch.setattr(guided, "local_search", lambda *_, worst=worst: sorted(worst))
        found = [worth[frozenset(sites)] for sites in results(objective, matroid, 6)]
        assert min(found) >= worth[worst]
        assert np.mean(found) >= 0.385 * max(worth.values())


def test_the_climb_rescues_a_local_optimum_that_is_far_below_the_bound():
    # Site 0 is the best alone, and spoils each of the eight sites that together are the optimum.
    objective, f = directed_cut([(0, 9, 1.0), *((u, 0, 0.9) for u in range(1, 9))], 10)
    matroid = dpviz.UniformMatroid(10, 8)
    best = bf.best_value(f, lambda s: len(s) <= 8, 10)
    assert f(dpviz.solve(objective, matroid, "greedy").sites) < 0.15 * best
    assert np.mean([f(sites) for sites in results(objective, matroid, 12)]) >= 0.385 * best


@pytest.mark.parametrize(("rounds", "withheld"), [(1, 0), (3, 1), (10, 4), (250, 93)])
def test_the_local_optimums_sites_are_withheld_early_and_only_then(rounds, withheld):
    objective, events = dpviz.Doorstep(np.diag([1, 0.9, 0.2, 0.1]), np.zeros((4, 4))), []
    method = Method("guided-greedy", eta=1 / rounds)
    result = run(objective, dpviz.UniformMatroid(4, 2), method, QuickNoise(0), watch=events.append)
    offered = [set() for _ in range(rounds)]
    for pick in (event for event in events if isinstance(event, Pick)):
        offered[pick.round] |= set(pick.options.tolist()) - {SKIP}
    assert offered == [{2, 3}] * withheld + [{0, 1, 2, 3}] * (rounds - withheld)
    assert result.sites == (0, 1)


def test_it_counts_open_sites_and_copes_when_every_free_site_is_withheld():
    objective = dpviz.FacilityLocation([[1, 0.9, 0, 0], [0, 0, 0.5, 0.8]])
    for forbidden, sites in ([], (0, 3)), ([1, 3], (0, 2)):
        marks = {"already_open": [0], "forbidden": forbidden}
        assert dpviz.solve(objective, dpviz.UniformMatroid(4, 2), "guided-greedy", **marks).sites == sites
