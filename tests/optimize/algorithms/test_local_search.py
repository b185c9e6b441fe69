import itertools

import numpy as np
import pytest

import dpviz
from dpviz.optimize.algorithms.local_search import local_search
from dpviz.optimize.matroids import Minor
from tests import brute_force as bf

SIZE = 7


def instance(kind, rng):
    values, counts = (
        bf.random_values(rng, 12, SIZE, 0.25 if kind == "sparse" else 0.8),
        rng.integers(1, 9, 12),
    )
    values = values.round(1)  # with ties
    if kind in ("sparse", "dense"):
        return dpviz.FacilityLocation(values, counts), bf.nearest_site(values, counts)
    nearby = rng.random(values.shape) < 0.3
    f = bf.doorstep(values, nearby, counts, 0.6)
    if kind == "doorstep":
        return dpviz.Doorstep(values, nearby, counts, alpha=0.6), f
    return dpviz.Decomposable([f], SIZE, bound=counts.sum(), monotone=False), f


@pytest.mark.parametrize("kind", ["sparse", "dense", "doorstep", "function"])
def test_every_price_is_the_change_in_value_however_the_sites_were_reached(kind):
    rng = np.random.default_rng(0)
    objective, f = instance(kind, rng)
    swaps, opened = objective.swaps(SIZE - 1, [0]), {0}
    for site in rng.integers(1, SIZE, 40).tolist():
        before, opened = f(opened), opened ^ {site}
        assert swaps.toggle(site) == pytest.approx(f(opened) - before, abs=1e-4)
        closed, chosen = sorted(set(range(SIZE)) - opened), sorted(opened - {0})
        ceilings = swaps.ceilings(np.array(chosen, np.int64), np.isin(range(SIZE), closed))
        for leaving, ceiling in [(None, np.inf), *zip(chosen, ceilings, strict=True)]:
            alone, prices = swaps.prices(leaving)
            changes = [f(opened - {leaving} | set(more)) - f(opened) for more in [(), *zip(closed)]]
            assert [alone, *prices[closed]] == pytest.approx(changes, abs=1e-4)
            assert ceiling >= max(changes) - 1e-4


@pytest.mark.parametrize("rules", bf.MATROID_KINDS)
@pytest.mark.parametrize("kind", ["sparse", "dense", "doorstep", "function"])
def test_it_ends_where_no_allowed_move_helps_and_kicks_reach_the_optimum(kind, rules):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        (objective, f), (matroid, allowed) = instance(kind, rng), bf.random_matroid(rules, SIZE, rng)
        found = frozenset(local_search(objective, matroid, rng))
        moves = (
            found - {out} | set(into)
            for out, into in itertools.product([None, *found], [(), *zip(range(SIZE))])
        )
        assert allowed(found)
        assert max(f(move) for move in moves if allowed(move)) <= f(found) + 1e-4
        assert f(found) >= f(dpviz.solve(objective, matroid, "greedy").sites) - 1e-4
        best = f(dpviz.solve(objective, matroid, "local-search").sites)
        assert best == pytest.approx(bf.best_value(f, allowed, SIZE), abs=1e-4)


def test_open_sites_stay_and_forbidden_ones_never_enter():
    objective, f = instance("dense", np.random.default_rng(3))
    matroid = dpviz.UniformMatroid(SIZE, 3)
    banned = dpviz.solve(objective, matroid, "local-search").sites[:2]
    (given, *_) = sorted(set(range(SIZE)) - set(banned))
    sites = dpviz.solve(objective, matroid, "local-search", already_open=[given], forbidden=banned).sites
    fits = [s for s in bf.subsets(SIZE) if len(s) <= 3 and given in s and not s & set(banned)]
    assert frozenset(sites) == max(fits, key=f)
    assert (
        local_search(
            objective, Minor(dpviz.UniformMatroid(SIZE, 1), [0], []), np.random.default_rng(0), 10**6
        )
        == []
    )
