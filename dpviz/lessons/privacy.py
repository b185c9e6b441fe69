"""Why privacy? Two villages that differ only in where person X is, and what the chosen site tells."""

import functools
import math
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from dpviz import text
from dpviz.arrays import Floats
from dpviz.figures.theme import COLOURS, GRID, INK, LAND, MUTED, PAPER
from dpviz.lessons import parts
from dpviz.lessons.lesson import Control, Lesson
from dpviz.lessons.parts import Part, percent
from dpviz.lessons.town import WIDTH, Town, letter
from dpviz.lessons.trace import chances, only_pick
from dpviz.optimize.method import Method
from dpviz.privacy.calibration import best_guess, rounded_up, stated_guess

PLACES = {"home": (0.55, 3.1), "clinic": (WIDTH - 0.55, 3.1)}
WHERE = {"home": "at home", "clinic": "at the clinic"}
OFF = math.inf  # the ε of plain greedy
EPSILONS = (10.0, 3.0, 1.0, 0.3, 0.1)
DELTA = 0.01  # far more than a real release should allow, so that it can be seen

_ASKED = 1.0
_SITES = ((1.0, 2.5), (WIDTH / 2, 0.8), (WIDTH - 1.0, 2.5))
_WEST = ((0.4, 2.3), (1.55, 2.9), (1.6, 2.15), (0.45, 1.75), (1.25, 3.2), (1.65, 0.9), (1.9, 1.3))
_FAILURE = "#e5383b"


@dataclass(frozen=True)
class Leak:
    method: Method
    outputs: dict[str, Floats]  # for each of Person X's places, the exact probability of each site

    @property
    def guess(self) -> float:
        """How often the best guess at X's place is right, from even odds and knowing everyone else."""
        return float(np.maximum(*self.outputs.values()).sum() / 2)

    @property
    def stated(self) -> str:
        return f"{100 * rounded_up(self.guess):g}%"


@functools.cache
def village(place: str) -> Town:
    """Person X is the last person. The others mirror each other, so that X breaks a tie."""
    east = [(WIDTH - x, y) for x, y in _WEST]
    return Town(np.array([*_WEST, *east, PLACES[place]]), np.array(_SITES), reach=2.5)


def leak(epsilon: float) -> Leak:
    """The choice of one site."""
    method = Method("greedy") if epsilon == OFF else Method("dpg", epsilon, DELTA)
    picks = {place: only_pick(village(place).objective, method) for place in PLACES}
    return Leak(method, {place: chances(pick, method, rank=1) for place, pick in picks.items()})


def bound(epsilon: float, delta: float) -> str:
    return f"{100 * stated_guess(epsilon, delta):g}%"


def picture(place: str, epsilon: float) -> go.Figure:
    """The village, the chance of each site from each of X's places, and how often a guess is right."""
    seen = leak(epsilon)
    town, colour = village(place), COLOURS[seen.method.algorithm]
    show = percent if seen.method.spend else "{:.0%}".format
    mover = parts.scatter(
        list(PLACES.values()),
        "markers",
        name="Person X",
        customdata=list(PLACES),
        hoverinfo="none",
        marker={
            "symbol": "star",
            "size": 34,
            "opacity": 1,
            "color": [INK if name == place else LAND for name in PLACES],
            "line": {"color": MUTED, "width": 1.5},
        },
    )
    names = [
        parts.note(
            x, y + 0.2, f"<b>Person X,<br>{WHERE[name]}</b>" if name == place else name, yanchor="bottom"
        )
        for name, (x, y) in PLACES.items()
    ]
    outputs = [
        parts.bars(odds, (), colour, list(map(show, odds)), name=f"X {WHERE[name]}")
        | {"orientation": "v", "x": [letter(u) for u in range(len(odds))], "y": odds.tolist()}
        | {"marker": {"color": colour if name == "home" else PAPER, "line": {"color": colour, "width": 3}}}
        for name, odds in seen.outputs.items()
    ]
    guesses, notes = _guesses(seen, colour)
    return parts.on_map(
        f"Simulated village: {town.people} people",
        [
            *outputs,
            parts.people(town.homes[:-1], size=13),
            *parts.gauges(town.sites, seen.outputs[place], colour),
            mover,
            guesses,
        ],
        [
            *names,
            *parts.labels(town.sites, dict(enumerate(map(show, seen.outputs[place])))),
            parts.heading("Exact chance that each site opens"),
            *notes,
        ],
        legend=parts.LEGEND | {"x": 0.6, "y": 1, "yanchor": "top"},
        xaxis2=parts.axis("y2", domain=parts.RIGHT),
        yaxis2=parts.axis("x2", domain=[0.5, 0.91], range=[0, 1.2], visible=False),
        xaxis3=parts.axis("y3", domain=parts.RIGHT, range=[0, 1], visible=False),
        yaxis3=parts.axis("x3", domain=[0, 0.33], range=[1.4, -0.8], visible=False),
    )


def _guesses(seen: Leak, colour: str) -> tuple[Part, list[Part]]:
    """The best guess against this algorithm, and against the worst one with the same guarantee."""
    rows = [f"Against this pick: <b>{seen.stated}</b>"]
    pieces = [(0, 0.0, 1.0, GRID), (0, 0.0, seen.guess, colour)]
    if seen.method.spend:
        most, delta = best_guess(*seen.method.spend), seen.method.delta
        rows.append(f"Most that ε and δ (red) allow: <b>{bound(*seen.method.spend)}</b>")
        pieces += [(1, 0.0, 1.0, GRID), (1, 0.0, most, MUTED), (1, most - delta, most, _FAILURE)]
    row, start, end, colours = zip(*pieces, strict=True)
    trace = parts.bars(np.subtract(end, start), row, list(colours), base=list(start), offset=-0.1, width=0.36)
    notes = [
        parts.note(0, row - 0.1, words, xref="x3", yref="y3", xanchor="left", yanchor="bottom")
        for row, words in enumerate(rows)
    ]
    trace |= {"xaxis": "x3", "yaxis": "y3", "showlegend": False}
    return trace, [parts.heading("How often the best guess is right", y=0.33), *notes]


def reading(place: str, epsilon: float) -> str:
    if epsilon == OFF:
        site = letter(int(leak(OFF).outputs[place].argmax()))
        return f"With Person X {WHERE[place]}, greedy always opens **{site}**. The site alone gives X away."
    return (
        f"At ε = {text.number(epsilon)}, no site is more than **{math.exp(epsilon):,.2f} times** as likely "
        f"from one place as from the other. δ = {text.number(DELTA)} would also let an algorithm publish "
        f"X's place outright in 1 run of {1 / DELTA:.0f}, though this one does not."
    )


def _answer() -> str:
    return (
        f"{leak(_ASKED).stated} here. No algorithm with ε = {text.number(_ASKED)} and δ = "
        f"{text.number(DELTA)} lets you pass {bound(_ASKED, DELTA)}."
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
    controls=(
        Control(
            "place",
            "Person X is",
            list(PLACES),
            "home",
            help="Everyone else stays where they are.",
            show=WHERE.__getitem__,
            kind="buttons",
            clickable=True,
        ),
        Control(
            "epsilon",
            "Privacy",
            (OFF, *EPSILONS),
            OFF,
            help="Off is plain greedy. Further right, ε is smaller and the pick is more private.",
            show=lambda epsilon: "Off" if epsilon == OFF else f"ε = {text.number(epsilon)}",
        ),
    ),
    picture=picture,
    reading=reading,
)
