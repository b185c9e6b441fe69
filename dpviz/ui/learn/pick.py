"""Lesson 3: one private pick."""

from dpviz import text
from dpviz.lessons import pick
from dpviz.lessons.pictures.parts import percent
from dpviz.lessons.pictures.pick import chances_figure
from dpviz.lessons.town import letter, town
from dpviz.ui.learn.lesson import Lesson, choice, controls, picture, slider

_SURE = 0.9


def _show() -> None:
    with controls():
        epsilon = slider(
            "Privacy budget ε", 0.01, pick.EPSILONS, text.number, "pick ε", "Smaller is more private."
        )
        per_home = choice(
            "People",
            1,
            pick.PER_HOME,
            lambda per_home: f"{town(per_home).people:,}",
            "people",
            "The same town, with more people at each dot.",
        )
    draw = pick.draw(epsilon, per_home)
    picture(
        chances_figure(town(per_home), draw),
        f"At ε = {text.number(epsilon)}, β is {text.number(draw.beta)}. The chance that the best site, "
        f"{letter(draw.best)}, is drawn is **{percent(draw.chances[draw.best])}**.",
    )


def _answer() -> str:
    few, many = pick.enough(_SURE), pick.enough(_SURE, per_home=10)
    return (
        f"On this slider, ε = {text.number(few)} with {town().people:,} people, where its chance is "
        f"{percent(pick.draw(few).chances.max())}. With {town(10).people:,} people, ε = {text.number(many)} "
        "gives the very same bars."
    )


LESSON = Lesson(
    name="pick",
    tab="One pick",
    title="One private pick",
    setting="Greedy takes the largest gain. A private pick holds a lottery instead, "
    "in which a larger gain has a better chance. β sets how much better.",
    question=f"Which ε lets the best site win {_SURE:.0%} of the time? And with ten times the people?",
    answer=_answer,
    takeaway="ε turns a fair lottery into a near-certain pick. "
    "Ten times the people buy the same pick for a tenth of the ε.",
    formula=r"""
The **exponential mechanism** draws site $u$ with probability

$$
\Pr[u] = \frac{\exp(\beta \cdot \text{gain}(u))}{\sum_v \exp(\beta \cdot \text{gain}(v))}
$$

One person moves each gain by at most 1. That changes the top and the bottom by at most a factor of
$e^{\beta}$ each, so a single pick is ε-private with $\beta = \varepsilon / 2$.
""",
    show=_show,
)
