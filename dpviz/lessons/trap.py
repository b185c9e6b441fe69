"""Where greedy is trapped: the best single site shuts out the only site that a second crowd can use."""

import functools
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from dpviz.arrays import Floats
from dpviz.figures.theme import COLOURS, MUTED
from dpviz.lessons import parts
from dpviz.lessons.lesson import Control, Lesson, step_size
from dpviz.lessons.town import HEIGHT
from dpviz.lessons.trace import traced
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.matroids import PartitionMatroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.facility import FacilityLocation

A, B, C = range(3)
VALUES = ((0.9, 1.0, 0.0), (0.0, 0.0, 0.9))  # of each site to each crowd
CROWD = 5_000
OBJECTIVE = FacilityLocation(VALUES, [CROWD, CROWD])
MATROID = PartitionMatroid(["West", "East", "East"], 1)

COMPARED = ("greedy", "dpg-decomposable", "continuous-greedy", "pcg")
ROUNDS = (1, 2, 3, 5, 7, 10)
RUNS = 200
_DEFAULT_ROUNDS = 7

_SITES = np.array([(0.5, 2.85), (3.45, 2.85), (3.85, 1.1)])
_CROWDS = np.array([(2.1, 2.85), (2.25, 1.1)])
_BORDER = 1.0


@dataclass(frozen=True)
class Outcome:
    shares: Floats  # how often each site is in the result
    utility: float  # the mean for each person


def outcome(algorithm: str, rounds: int) -> Outcome:
    return _outcome(Method(algorithm, epsilon=1.0, delta=1e-6, eta=1 / rounds).essentials())


def optimum() -> float:
    """The rule leaves only two ways to open two sites."""
    return max(_utility(A, B), _utility(A, C))


@functools.cache
def _outcome(method: Method) -> Outcome:
    seeds = range(RUNS if method.spec.private else 1)
    y = np.mean([traced(OBJECTIVE, MATROID, method, seed).picks[-1].y for seed in seeds], axis=0)
    # Rounding returns A with either B or C, each with probability y, so it need not be sampled.
    return Outcome(y, float(y[B] * _utility(A, B) + y[C] * _utility(A, C)))


def _utility(*sites: int) -> float:
    return OBJECTIVE.value(sites) / (CROWD * len(VALUES))


def picture(algorithm: str, rounds: int) -> go.Figure:
    """Two crowds and three sites, beside the utility that each algorithm reaches."""
    shares = outcome(algorithm, rounds).shares
    utilities = {"optimal": optimum()} | {name: outcome(name, rounds).utility for name in COMPARED}
    pairs = [(_CROWDS[crowd], _SITES[u], VALUES[crowd][u]) for crowd, u in np.argwhere(VALUES)]
    return parts.on_map(
        "Simulated, and not to scale",
        [
            parts.links([(crowd, site) for crowd, site, _ in pairs], width=2),
            parts.people(np.vstack([crowd + _disc() for crowd in _CROWDS])),
            *parts.gauges(_SITES, shares, COLOURS[algorithm]),
            parts.bars(
                utilities.values(),
                range(len(utilities)),
                [COLOURS[name] for name in utilities],
                [f"{utility:.2f}" for utility in utilities.values()],
                name="Utility",
                width=0.4,
            ),
        ],
        [
            parts.note(_BORDER / 2, HEIGHT, "West:<br>one site", MUTED, yanchor="top"),
            parts.note(_BORDER + 1.7, HEIGHT, "East: one site", MUTED, yanchor="top"),
            *(parts.note(x, y - 0.36, f"{CROWD:,} people", yanchor="top") for x, y in _CROWDS),
            *(
                parts.note((crowd[0] + site[0]) / 2, site[1], f"worth<br>{value:g}")
                for crowd, site, value in pairs
            ),
            *parts.labels(_SITES, {u: f"{share:.0%}<br>of runs" for u, share in enumerate(shares)}),
            parts.heading("Mean utility per person"),
            *(
                parts.note(0, row - 0.2, _label(name, algorithm), xanchor="left", yanchor="bottom")
                | {"xref": "x2", "yref": "y2"}
                for row, name in enumerate(utilities)
            ),
        ],
        [parts.border(_BORDER)],
        **parts.bar_axes(optimum(), visible=False, autorange=False, range=[len(utilities) - 0.6, -0.7]),
    )


def _label(name: str, shown: str) -> str:
    return f"<b>▸ {ALGORITHMS[name].label}</b>" if name == shown else ALGORITHMS[name].label


def _disc(dots: int = 60, radius: float = 0.33) -> Floats:
    """Evenly spread dots, by the golden angle."""
    turns = np.arange(dots)
    angles = turns * np.pi * (3 - np.sqrt(5))
    return radius * np.sqrt(turns / dots)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])


def reading(algorithm: str, rounds: int) -> str:
    shown = outcome(algorithm, rounds)
    return (
        f"{ALGORITHMS[algorithm].label} opens C in **{shown.shares[C]:.0%}** of runs, and gets "
        f"**{shown.utility / optimum():.0%}** of the optimum. "
        f"The private algorithms show means of {RUNS} runs at ε = 1 and δ = 10⁻⁶."
    )


def _answer() -> str:
    smooth, greedy = (outcome(name, _DEFAULT_ROUNDS) for name in ("continuous-greedy", "greedy"))
    return (
        f"In {round(smooth.shares[B] * _DEFAULT_ROUNDS)}. Once A is partly open, B adds less than C, so "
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
    controls=(
        Control(
            "algorithm",
            "Algorithm on the map",
            COMPARED,
            "greedy",
            help="The map shows how often this algorithm opens each site.",
            show=lambda name: ALGORITHMS[name].label,
            kind="menu",
        ),
        step_size(
            ROUNDS, _DEFAULT_ROUNDS, "It affects only the two continuous algorithms, which take 1/η rounds."
        ),
    ),
    picture=picture,
    reading=reading,
)
