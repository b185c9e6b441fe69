"""Lesson 5: where greedy is trapped."""

import streamlit as st

from dpviz import text
from dpviz.lessons import trap
from dpviz.lessons.pictures.trap import trap_figure
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.ui.learn.lesson import Lesson, controls, picture, slider
from dpviz.ui.shell import widgets

_DEFAULT_ROUNDS = 7


def _show() -> None:
    with controls():
        algorithm = widgets.kept(
            st.selectbox,
            "Algorithm on the map",
            "greedy",
            options=trap.ALGORITHMS,
            format_func=lambda name: ALGORITHMS[name].label,
            key="lesson trap algorithm",
            help="The map shows how often this algorithm opens each site.",
        )
        rounds = slider(
            "Step size η",
            _DEFAULT_ROUNDS,
            trap.ROUNDS,
            lambda rounds: text.step(1 / rounds),
            "trap rounds",
            "It affects only the two continuous algorithms, which take 1/η rounds.",
        )
    outcomes = {name: trap.outcome(name, rounds) for name in trap.ALGORITHMS}
    shown, spec = outcomes[algorithm], ALGORITHMS[algorithm]
    picture(
        trap_figure(algorithm, outcomes, trap.optimum()),
        f"{spec.label} opens C in **{shown.shares[trap.C]:.0%}** of runs, and gets "
        f"**{shown.utility / trap.optimum():.0%}** of the optimum. "
        f"The private algorithms show means of {trap.RUNS} runs at ε = 1 and δ = 10⁻⁶.",
    )


def _answer() -> str:
    smooth, greedy = (trap.outcome(name, _DEFAULT_ROUNDS) for name in ("continuous-greedy", "greedy"))
    return (
        f"In {round(smooth.shares[trap.B] * _DEFAULT_ROUNDS)}. Once A is partly open, B adds less than C, so "
        f"C wins the other rounds. That gives {smooth.utility:.2f} against greedy's {greedy.utility:.2f}."
    )


LESSON = Lesson(
    name="trap",
    tab="The trap",
    title="Where greedy is trapped",
    setting="One site may open in each district. Greedy takes B, the best single site. "
    "That shuts out C, the only site that the second crowd can use.",
    question=f"Continuous greedy starts with B too. At η = 1/{_DEFAULT_ROUNDS}, in how many of its "
    f"{_DEFAULT_ROUNDS} rounds does it pick B?",
    answer=_answer,
    takeaway="Under rules like these, one greedy pick can lose nearly half. "
    "Small steps commit only a little, so the climb can escape. With η = 1, it is greedy again.",
    formula=r"""
"One in each district" is a **partition matroid**. Under any matroid, with a monotone $f$ and no noise,

$$
\text{greedy} \ \ge\ \tfrac12\, \text{OPT}, \qquad
\text{continuous greedy} \ \ge\ \big(1 - \tfrac1e - O(\eta)\big)\, \text{OPT}
$$

the second on average. Here a step on B gains $\eta\,(1 - 0.9\,y_A)$ for each person of the first crowd, and
a step on C gains $0.9\,\eta$ for each of the second. So C leads as soon as $y_A > 1/9$.
""",
    show=_show,
)
