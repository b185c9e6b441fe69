"""Each lesson's picture and sentence, without a browser."""

import itertools
import json
import math
import re
import subprocess
import sys

import plotly.graph_objects as go
import pytest

from dpviz.figures.theme import COLOURS
from dpviz.lessons import budget, climb, harm, pick, privacy, returns, trap
from dpviz.lessons.pictures.budget import budget_figure
from dpviz.lessons.pictures.climb import moment_figure
from dpviz.lessons.pictures.harm import harm_figure
from dpviz.lessons.pictures.parts import percent
from dpviz.lessons.pictures.pick import chances_figure
from dpviz.lessons.pictures.privacy import at_most, leak_figure
from dpviz.lessons.pictures.returns import gains_figure
from dpviz.lessons.pictures.trap import trap_figure
from dpviz.lessons.town import letter, town
from dpviz.privacy.calibration import best_guess
from dpviz.ui.learn import budget as budget_words
from dpviz.ui.learn import climb as climb_words
from dpviz.ui.learn import privacy as privacy_words
from dpviz.ui.learn import returns as returns_words

FIGURES = {
    "returns": lambda: gains_figure(town(), [4], returns.gains([]), returns.gains([4])),
    "privacy": lambda: leak_figure("clinic", privacy.leak(1.0)),
    "pick": lambda: chances_figure(town(), pick.draw(0.1)),
    "climb": lambda: moment_figure(climb.replay(3)[21], 3),
    "trap": lambda: trap_figure("pcg", {name: trap.outcome(name, 7) for name in trap.ALGORITHMS}, 0.9),
    "budget": lambda: budget_figure(20, 1.0),
    "harm": lambda: harm_figure(0.5, 5),
}


def drawn(figure):
    return json.loads(figure.to_json())


@pytest.mark.parametrize("name", FIGURES)
def test_every_picture_is_valid_and_says_that_it_is_simulated(name):
    figure = drawn(FIGURES[name]())
    del figure["layout"]["template"]  # shared with every other figure, and slow to check
    assert "Simulated" in go.Figure(figure).to_json()


def test_the_pictures_need_no_streamlit():
    modules = ", ".join(f"dpviz.lessons.pictures.{name}" for name in FIGURES)
    script = f"import sys; sys.modules['streamlit'] = None; import {modules}"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_traps_bars_keep_each_algorithms_colour():
    (bars,) = (trace for trace in drawn(FIGURES["trap"]())["data"] if trace["type"] == "bar")
    assert bars["marker"]["color"] == [COLOURS[name] for name in ("optimal", *trap.ALGORITHMS)]


def test_the_lit_line_and_the_sentence_follow_the_run():
    lit = []
    for moment in climb.replay(1):
        layout = drawn(moment_figure(moment, 1))["layout"]
        row = layout["shapes"][-1]["y0"] + 0.5
        lit += [int(n["text"]) for n in layout["annotations"] if n["y"] == row and n["text"].isdigit()]
    assert lit == [4, 5, *[8, 10, 11, 12] * 3, 15, 15]
    for rounds in climb.ROUNDS:
        for moment in climb.replay(rounds):
            sentence = climb_words.reading(moment, rounds)
            if moment.stage in ("draw", "step", "swap"):
                assert f"**{letter(moment.swap.kept if moment.swap else moment.pick.site)}**" in sentence


@pytest.mark.parametrize("epsilon", privacy.EPSILONS)
def test_rounding_never_makes_privacy_look_better(epsilon):
    leak = privacy.leak(epsilon)
    for chance in (leak.guess, best_guess(epsilon, privacy.DELTA)):
        assert chance <= float(at_most(chance).rstrip("%")) / 100 < chance + 0.001
    factor = re.search(r"([\d,.]+) times", privacy_words.reading("home", leak))[1]
    assert float(factor.replace(",", "")) >= math.exp(epsilon)


def test_a_private_pick_is_never_called_certain_or_impossible():
    assert [percent(p) for p in (0.0, 0.004, 0.5, 0.996, 1.0)] == ["<1%", "<1%", "50%", ">99%", ">99%"]


@pytest.mark.parametrize(
    ("opened", "verdict"), [([1, 5, 7], "You beat greedy!"), ([0], "Greedy is ahead."), (range(9), "A tie.")]
)
def test_the_verdict_compares_as_many_sites(opened, verdict):
    assert returns_words.reading(list(opened)).endswith(verdict)


def test_the_budgets_sentence_names_the_leader_and_its_curves_stay_in_view():
    for rank, epsilon in itertools.product(budget.RANKS, budget.EPSILONS):
        leader = "shared" if rank >= budget.overtakes(epsilon) else "split"
        assert f"the {leader} budget's β" in budget_words.reading(rank, epsilon)
    for epsilon in budget.EPSILONS:
        figure = drawn(budget_figure(100, epsilon))
        low, high = figure["layout"]["yaxis2"]["range"]
        assert all(low < math.log10(y) < high for curve in figure["data"][1:] for y in curve["y"])


@pytest.mark.parametrize("alpha", harm.ALPHAS)
def test_the_harm_curves_stay_in_view(alpha):
    figure = drawn(harm_figure(alpha, harm.ROUNDS))
    low, high = figure["layout"]["yaxis2"]["range"]
    assert all(low < y < high for curve in figure["data"][-2:] for y in curve["y"])
