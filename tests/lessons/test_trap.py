import numpy as np
import pytest

import dpviz
from dpviz.figures.theme import COLOURS
from dpviz.lessons import trap
from dpviz.lessons.trace import traced
from dpviz.optimize.method import Method
from tests import brute_force
from tests.lessons.shared import drawn


def test_the_trap_matches_an_independent_implementation():
    found = {name: trap.outcome(name, 7).utility for name in trap.COMPARED}
    expected = {"greedy": 0.5, "dpg-decomposable": 0.5, "continuous-greedy": 0.841, "pcg": 0.833}
    assert found == pytest.approx(expected, abs=0.01)
    f = brute_force.nearest_site(trap.VALUES, [0.5, 0.5])
    assert trap.optimum() == pytest.approx(brute_force.best_value(f, trap.MATROID.is_independent, 3))


@pytest.mark.parametrize("rounds", trap.ROUNDS)
def test_small_steps_escape_the_trap_and_whole_ones_do_not(rounds):
    for name in trap.COMPARED:
        share = trap.outcome(name, rounds).utility / trap.optimum()
        escapes = rounds > 1 and name in ("continuous-greedy", "pcg")
        assert share > 0.75 if escapes else share == pytest.approx(5 / 9)


def test_continuous_greedy_picks_b_first_and_then_never_again():
    picks = traced(trap.OBJECTIVE, trap.MATROID, Method("continuous-greedy", eta=1 / 7)).picks
    assert [p.site for p in picks if p.site != trap.A] == [trap.B] + [trap.C] * 6


def test_the_traps_shares_are_how_often_solve_opens_each_site():
    runs = [dpviz.solve(trap.OBJECTIVE, trap.MATROID, "pcg", eta=1 / 3, seed=s).sites for s in range(400)]
    brute_force.assert_frequencies(np.bincount(np.ravel(runs)), trap.outcome("pcg", 3).shares, len(runs))


def test_the_traps_bars_keep_each_algorithms_colour():
    (bars,) = (trace for trace in drawn(trap.picture("pcg", 7))["data"] if trace["type"] == "bar")
    assert bars["marker"]["color"] == [COLOURS[name] for name in ("optimal", *trap.COMPARED)]
