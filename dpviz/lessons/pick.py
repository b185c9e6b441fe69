"""One private pick: gains become probabilities."""

from dataclasses import dataclass

import plotly.graph_objects as go

from dpviz import text
from dpviz.arrays import Floats
from dpviz.figures.theme import COLOURS
from dpviz.lessons import parts
from dpviz.lessons.lesson import Control, Lesson
from dpviz.lessons.parts import percent
from dpviz.lessons.town import letter, town
from dpviz.lessons.trace import chances, only_pick
from dpviz.optimize.method import Method

ALGORITHM = "dpg"  # for one site, it is the exponential mechanism with the whole budget
EPSILONS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
PER_HOME = (1, 10, 100)
_SURE = 0.9


@dataclass(frozen=True)
class Lottery:
    gains: Floats
    chances: Floats
    beta: float


def draw(epsilon: float, per_home: int = 1) -> Lottery:
    method = Method(ALGORITHM, epsilon)
    pick = only_pick(town(per_home).objective, method)
    return Lottery(pick.gains, chances(pick, method, rank=1), method.calibration(rank=1).beta)


def enough(chance: float, per_home: int = 1) -> float:
    """The first of `EPSILONS` at which the best site has at least this chance."""
    return next(epsilon for epsilon in EPSILONS if draw(epsilon, per_home).chances.max() >= chance)


def picture(epsilon: float, per_home: int) -> go.Figure:
    """Each site's gain on the map, beside its chance of being drawn."""
    place, lottery = town(per_home), draw(epsilon, per_home)
    colour, order = COLOURS[ALGORITHM], (-lottery.gains).argsort()
    ranked = lottery.chances[order]
    return parts.on_map(
        parts.caption(place),
        [
            parts.people(place.homes),
            *parts.gauges(place.sites, lottery.chances, colour),
            parts.bars(ranked, map(letter, order), colour, list(map(percent, ranked)), name="Chance"),
        ],
        [
            parts.heading("Chance, from the largest gain down"),
            *parts.labels(place.sites, {u: f"gain {gain:,.0f}" for u, gain in enumerate(lottery.gains)}),
        ],
        **parts.bar_axes(1),
    )


def reading(epsilon: float, per_home: int) -> str:
    lottery = draw(epsilon, per_home)
    best = int(lottery.gains.argmax())
    return (
        f"At ε = {text.number(epsilon)}, β is {text.number(lottery.beta)}. The chance that the best site, "
        f"{letter(best)}, is drawn is **{percent(lottery.chances[best])}**."
    )


def _answer() -> str:
    few, many = enough(_SURE), enough(_SURE, per_home=10)
    return (
        f"On this slider, ε = {text.number(few)} with {town().people:,} people, where its chance is "
        f"{percent(float(draw(few).chances.max()))}. With {town(10).people:,} people, "
        f"ε = {text.number(many)} gives the very same bars."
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
    controls=(
        Control("epsilon", "Privacy budget ε", EPSILONS, 0.01, help="Smaller is more private."),
        Control(
            "per_home",
            "People",
            PER_HOME,
            1,
            help="The same town, with more people at each dot.",
            show=lambda per_home: f"{town(per_home).people:,}",
            kind="buttons",
        ),
    ),
    picture=picture,
    reading=reading,
)
