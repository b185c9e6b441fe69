"""Lesson 2: why privacy?"""

import math

from dpviz import text
from dpviz.lessons import privacy
from dpviz.lessons.pictures.privacy import WHERE, at_most, leak_figure
from dpviz.lessons.town import letter
from dpviz.privacy.calibration import best_guess
from dpviz.ui.learn.lesson import Lesson, choice, controls, picture, slider
from dpviz.ui.visitor import state

_ASKED = 1.0


def _show() -> None:
    with controls():
        place = choice(
            "Person X is",
            "home",
            list(WHERE),
            WHERE.__getitem__,
            "place",
            "Everyone else stays where they are.",
        )
        epsilon = slider(
            "Privacy",
            math.inf,
            (math.inf, *privacy.EPSILONS),
            lambda epsilon: "Off" if epsilon == math.inf else f"ε = {text.number(epsilon)}",
            "privacy",
            "Off is plain greedy. Further right, ε is smaller and the pick is more private.",
        )
    leak = privacy.leak(None if epsilon == math.inf else epsilon)
    picture(leak_figure(place, leak), reading(place, leak), _move)


def _move(place: object) -> None:
    if isinstance(place, str) and place in WHERE:
        state.visit().kept["lesson place"] = place


def reading(place: str, leak: privacy.Leak) -> str:
    if not leak.method.spend:
        site = letter(int(leak.outputs[place].argmax()))
        return f"With Person X {WHERE[place]}, greedy always opens **{site}**. The site alone gives X away."
    epsilon, delta = leak.method.spend
    return (
        f"At ε = {text.number(epsilon)}, no site is more than **{math.exp(epsilon):,.2f} times** as likely "
        f"from one place as from the other. δ = {text.number(delta)} would also let an algorithm publish "
        f"X's place outright in 1 run of {1 / delta:.0f}, though this one does not."
    )


def _answer() -> str:
    return (
        f"{at_most(privacy.leak(_ASKED).guess)} here. No algorithm with ε = {text.number(_ASKED)} and δ = "
        f"{text.number(privacy.DELTA)} lets you pass {at_most(best_guess(_ASKED, privacy.DELTA))}."
    )


LESSON = Lesson(
    name="privacy",
    tab="Privacy",
    title="Why privacy?",
    setting="An evenly split village opens one site. You know where everyone is but X, who is at home or "
    "at the clinic, at even odds. You see only the site.",
    question=f"Against greedy you always guess right. How often will you at ε = {text.number(_ASKED)}?",
    answer=_answer,
    takeaway="Even a bare answer can give a person away. A small ε limits that, and a large one hardly does. "
    "δ allows outright failure, so keep it far below 1 over the number of people.",
    formula=r"""
An algorithm $M$ is **(ε, δ)-differentially private** if, for all inputs $D$ and $D'$ that differ in one
person, and every set of results $R$,

$$
\Pr[M(D) \in R] \ \le\ e^{\varepsilon} \Pr[M(D') \in R] + \delta
$$

From even odds, a guess between $D$ and $D'$ is then right with probability at most

$$
\delta + (1 - \delta)\,\frac{e^{\varepsilon}}{1 + e^{\varepsilon}}
$$

That is for one result. Each further one spends the budget again. This lesson's δ is large so that you can
see it: a real release needs a far smaller one.
""",
    show=_show,
)
