"""The step-through is the real solver."""

import numpy as np
import pytest

import dpviz
from dpviz.lessons import climb

OBJECTIVE, MATROID = climb.TOWN.objective, climb.MATROID


@pytest.mark.parametrize("rounds", climb.ROUNDS)
@pytest.mark.parametrize("seed", [climb.SEED, 0, 1, 2])
def test_the_replay_ends_where_solve_does(rounds, seed):
    sites = dpviz.solve(OBJECTIVE, MATROID, "pcg", epsilon=1, delta=1e-6, eta=1 / rounds, seed=seed).sites
    end = climb.replay(rounds, seed)[-1]
    assert end.rounds == (frozenset(sites),) * rounds
    assert end.y == pytest.approx(np.isin(range(MATROID.size), sites).astype(float))


@pytest.mark.parametrize("rounds", climb.ROUNDS)
def test_at_every_moment_y_is_each_sites_share_of_the_rounds(rounds):
    for moment in climb.replay(rounds):
        assert moment.y * rounds == pytest.approx([sum(u in s for s in moment.rounds) for u in range(9)])
        assert all(map(MATROID.is_independent, moment.rounds))


def test_options_close_as_districts_fill():
    offered = [moment for moment in climb.replay(3) if moment.stage == "options"]
    assert [len(moment.pick.options) for moment in offered] == [9, 6, 3] * 3
    for moment in offered:
        assert all(MATROID.is_independent({*moment.rounds[-1], u}) for u in moment.pick.options.tolist())
