import itertools

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import dpviz
from dpviz.lessons import harm
from dpviz.lessons.town import letters, town
from tests import brute_force
from tests.lessons.shared import drawn, utility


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


@pytest.mark.parametrize("alpha", harm.ALPHAS)
def test_the_harm_curves_stay_in_view(alpha):
    figure = drawn(harm.picture(alpha, harm.ROUNDS))
    low, high = figure["layout"]["yaxis2"]["range"]
    assert all(low < y < high for curve in figure["data"][-2:] for y in curve["y"])
