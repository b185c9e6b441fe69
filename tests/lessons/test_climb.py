import math

import numpy as np
import pytest

from dpviz.lessons import climb
from dpviz.lessons.town import letter
from tests.lessons.shared import VALUES, drawn

SHARED_BETA = math.log(1 + 1 / (4 + math.log(1e6)))  # Theorem 3, at ε = 1 and δ = 1e-6


def test_smaller_steps_keep_the_budget_and_beta_but_make_more_and_noisier_picks():
    for rounds in climb.ROUNDS:
        assert climb.method(rounds).spend == (1, 1e-6)
        assert climb.method(rounds).calibration(3).beta == pytest.approx(SHARED_BETA)
        assert sum(moment.stage == "draw" for moment in climb.replay(rounds)) == 3 * rounds
        odds = np.exp(SHARED_BETA * climb.TOWN.per_home * VALUES.sum(axis=0) / rounds)
        assert climb.first_pick_is_best(rounds) == pytest.approx(odds.max() / odds.sum(), abs=1e-5)
    assert (np.diff([climb.first_pick_is_best(rounds) for rounds in climb.ROUNDS]) < 0).all()


def test_the_default_run_has_swaps_to_show():
    assert sum(moment.stage == "swap" for moment in climb.replay(3)) >= 2


def test_the_lit_line_and_the_sentence_follow_the_run():
    lit = []
    for now in range(len(climb.replay(1))):
        layout = drawn(climb.picture(1, now))["layout"]
        row = layout["shapes"][-1]["y0"] + 0.5
        lit += [int(n["text"]) for n in layout["annotations"] if n["y"] == row and n["text"].isdigit()]
    assert lit == [4, 5, *[8, 10, 11, 12] * 3, 15, 15]
    for rounds in climb.ROUNDS:
        for now, moment in enumerate(climb.replay(rounds)):
            sentence = climb.reading(rounds, now)
            if moment.stage in ("draw", "step", "swap"):
                assert f"**{letter(moment.swap.kept if moment.swap else moment.pick.site)}**" in sentence
