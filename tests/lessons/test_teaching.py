"""docs/teaching.md, read as it stands."""

import math
import re
from pathlib import Path

import pytest
from scipy.optimize import brentq
from scipy.stats import dlaplace

import dpviz
from dpviz.lessons import budget, climb, noisy_map, pick, returns, trap
from dpviz.lessons.course import LESSONS
from dpviz.lessons.trace import traced
from dpviz.optimize.method import Method
from dpviz.privacy.calibration import best_guess

DOC = (Path(__file__).parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
ANSWERS = dict(re.findall(r"^\| (\d) \| [^|]+ \| ([\d.]+) \|$", DOC, re.MULTILINE))
E, F = 4, 5


def fullest(eta):
    one_site = dpviz.FacilityLocation([[1.0]]), dpviz.UniformMatroid(1, 1)
    return traced(*one_site, Method("measured-greedy", eta=eta)).picks[-1].y[0]


def below_zero(epsilon):
    return dlaplace(1 / noisy_map.measured(epsilon).rounds[-1].scale).cdf(-1)


SOLUTIONS = {
    "1": lambda: returns.gains([])[F] - returns.gains([E])[F],
    "2": lambda: brentq(lambda epsilon: best_guess(epsilon) - 0.6, 0, 1),
    "3": lambda: pick.draw(0.1).chances[E] / pick.draw(0.1).chances[F],
    "4": lambda: sum(moment.stage == "draw" for moment in climb.replay(10)),
    "5": lambda: trap.outcome("continuous-greedy", 3).utility,
    "6": lambda: budget.overtakes(0.1),
    "7": lambda: fullest(1 / 10),
    "8": lambda: below_zero(1.0),
}


@pytest.mark.parametrize("lesson", sorted({*ANSWERS, *SOLUTIONS}))
def test_each_exercise_has_the_answer_that_the_solver_gives(lesson):
    decimals = len(ANSWERS[lesson].partition(".")[2])
    assert f"{SOLUTIONS[lesson]():.{decimals}f}" == ANSWERS[lesson]


def test_exercise_3_can_be_worked_out_from_the_rounded_gains_on_the_map():
    gains = pick.draw(0.1).gains.round()
    assert f"{math.exp(0.05 * (gains[E] - gains[F])):.1f}" == ANSWERS["3"]


def test_the_plan_takes_20_minutes_and_links_to_every_lesson_in_order():
    plan = re.findall(r"^\| (\d+) \| ([^|]+) \| `/learn\?lesson=(\w+)` \|", DOC, re.MULTILINE)
    assert sum(int(minutes) for minutes, _, _ in plan) == 20
    assert [(title, name) for _, title, name in plan] == [(x.title, x.name) for x in LESSONS.values()]
