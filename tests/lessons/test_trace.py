"""A trace shows what the solver does, and watching changes nothing."""

import dataclasses

import numpy as np
import pytest

import dpviz
from dpviz.lessons import budget, climb, harm
from dpviz.lessons.trace import chances, traced
from dpviz.optimize.algorithms import climb as solver_climb
from dpviz.optimize.algorithms import rounding
from dpviz.optimize.method import Method
from dpviz.privacy.noise import QuickNoise
from tests.brute_force import assert_frequencies
from tests.small_problems import run

OBJECTIVE, MATROID = climb.TOWN.objective, climb.MATROID


@pytest.mark.parametrize(("module", "event"), [(solver_climb, "Pick"), (rounding, "Swap")])
@pytest.mark.parametrize(
    ("objective", "matroid", "algorithm"),
    [(OBJECTIVE, MATROID, "pcg"), (harm.TOWN.doorstep(harm.NUISANCE, 0.3), harm.MATROID, "pmcg")],
)
def test_without_a_watcher_no_event_is_ever_built(monkeypatch, module, event, objective, matroid, algorithm):
    built = []
    real = getattr(module, event)
    monkeypatch.setattr(module, event, lambda *fields: built.append(fields) or real(*fields))
    result = dpviz.solve(objective, matroid, algorithm, epsilon=0.01, seed=0)
    assert built == []
    assert not {"picks", "swaps", "y", "gains"} & {field.name for field in dataclasses.fields(result)}
    watched = run(objective, matroid, Method(algorithm, 0.01), QuickNoise(0), watch=lambda _: None)
    assert built
    assert watched == result


@pytest.mark.parametrize("method", [*map(climb.method, climb.ROUNDS), *map(Method, budget.COMPARED)])
def test_the_beta_shown_is_the_one_that_the_solver_draws_with(method):
    used = set()

    class Spy(QuickNoise):
        def pick(self, gains, beta):
            used.add(beta)
            return super().pick(gains, beta)

    run(OBJECTIVE, MATROID, method, Spy(0))
    assert used == {method.calibration(MATROID.rank).beta}


def test_the_chances_shown_are_how_often_the_solver_picks():
    method, one, runs = Method("pcg", epsilon=0.1, eta=1), dpviz.UniformMatroid(9, 1), 2000
    picks = [traced(OBJECTIVE, one, method, seed).picks[0] for seed in range(runs)]
    assert_frequencies(np.bincount([p.site for p in picks], minlength=9), chances(picks[0], method, 1), runs)
