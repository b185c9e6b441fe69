"""Why the budget need not be split: one person's gains over a whole run, and β as the rank grows."""

import functools
import math
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from dpviz import text
from dpviz.arrays import Floats
from dpviz.figures.curves import log_axis
from dpviz.figures.theme import INK, MUTED, PAPER
from dpviz.lessons import parts
from dpviz.lessons.lesson import Control, Lesson
from dpviz.lessons.parts import Part
from dpviz.lessons.town import HEIGHT, WIDTH, town
from dpviz.lessons.trace import traced
from dpviz.optimize.matroids import UniformMatroid
from dpviz.optimize.method import Method

# All three take whole steps, so that their β multiply gains of the same size.
SPLIT, SHARED, SUBSAMPLED = COMPARED = ("dpg", "dpg-decomposable", "subsampled-greedy")
RANKS = (1, 2, 3, 5, 10, 20, 50, 100)
EPSILONS = (0.1, 0.3, 1.0, 3.0)
DELTA = 1e-6
_RANK, _EPSILON = 5, 1.0  # at first, and in the question
_FOLLOWED = 6
_CURVES = 0.49  # where the right-hand chart starts


def sharpness(algorithm: str, epsilon: float, rank: int) -> float:
    """β times the share of people kept, since subsampling shrinks the gains by that share on average."""
    found = Method(algorithm, epsilon, DELTA).calibration(rank)
    return found.beta * found.keep


def overtakes(epsilon: float) -> int:
    """The first rank at which the shared budget gives sharper picks than the split one."""
    ranks = range(1, RANKS[-1] + 1)
    return next(r for r in ranks if sharpness(SHARED, epsilon, r) > sharpness(SPLIT, epsilon, r))


@functools.cache
def personal_gains() -> Floats:
    """A few people × picks: what each gains from each of greedy's picks, on a fine grid of sites."""
    grid = np.stack(np.meshgrid(np.linspace(0, WIDTH, 15), np.linspace(0, HEIGHT, 14)), axis=-1)
    fine = replace(town(), sites=grid.reshape(-1, 2))
    trace = traced(fine.objective, UniformMatroid(len(fine.sites), RANKS[-1]), Method("greedy"))
    order = [pick.site for pick in trace.picks]
    people = [
        fine.alone(home).objective for home in np.linspace(0, len(fine.homes) - 1, _FOLLOWED, dtype=int)
    ]
    return np.diff([[person.value(order[:count]) for count in range(len(order) + 1)] for person in people])


def picture(rank: int, epsilon: float) -> go.Figure:
    """A few people's gains, stacked over the picks, beside β as the rank grows."""
    curves = [trace for name in COMPARED for trace in _curve(name, rank, epsilon)]
    # The axis spans every rank from the start, so that it holds still as the curves grow.
    low, high = (sharpness(SPLIT, epsilon, r) for r in (RANKS[-1], 1))
    high = max(high, sharpness(SUBSAMPLED, epsilon, 1))
    ticks = [digit * 10.0**power for power in range(-4, 1) for digit in (1, 3)]
    ceiling = {"type": "line", "xref": "x domain", "x0": 0, "x1": 1, "y0": 1, "y1": 1}
    return parts.picture(
        [_stacks(rank), *curves],
        [
            parts.heading("Total gain: a block for each pick", x=0.04),
            parts.heading("β × the share of people kept (log scales)", x=_CURVES),
            parts.note(0.5, 1, "Never above 1", xref="x domain", yanchor="bottom"),
        ],
        [ceiling | {"line": {"color": INK, "width": 2, "dash": "dash"}}],
        legend=parts.CURVES_LEGEND | {"x": _CURVES + 0.01},
        xaxis=parts.axis("y", "Simulated person", domain=[0.04, 0.39], dtick=1),
        yaxis=parts.axis("x", domain=parts.ABOVE_A_TITLE, range=[0, 1.12], tickvals=[0, 0.5, 1]),
        xaxis2=log_axis("", RANKS)
        | parts.axis("y2", "Sites to open (rank r)", domain=[_CURVES, 1], range=[-0.05, 2.07]),
        yaxis2=parts.axis(
            "x2",
            domain=parts.ABOVE_A_TITLE,
            type="log",
            range=[math.log10(low) - 0.25, math.log10(high) + 0.1],
            tickvals=ticks,
            ticktext=[text.number(tick) for tick in ticks],
        ),
    )


def _curve(algorithm: str, rank: int, epsilon: float) -> list[Part]:
    """A line up to `rank`, and a marker at its end. The marker tells like colours apart."""
    ranks = range(1, rank + 1)
    betas = [sharpness(algorithm, epsilon, r) for r in ranks]
    path = parts.curve(algorithm, ranks, betas, 16, mode="lines", showlegend=False)
    return [path, parts.curve(algorithm, ranks[-1:], betas[-1:], 16, width=3)]


def _stacks(rank: int) -> Part:
    gains = personal_gains()[:, :rank]
    person, pick = np.nonzero(gains)
    return {
        "type": "bar",
        "name": "Gains",
        "x": (person + 1).tolist(),
        "y": gains[person, pick].tolist(),
        "base": (gains.cumsum(axis=1) - gains)[person, pick].tolist(),
        "hovertext": [f"Pick {i + 1}: +{gains[p, i]:.3f}" for p, i in zip(person, pick, strict=True)],
        "hoverinfo": "text",
        "marker": {"color": MUTED, "line": {"color": PAPER, "width": 2}},
        "showlegend": False,
    }


def reading(rank: int, epsilon: float) -> str:
    split, shared = sharpness(SPLIT, epsilon, rank), sharpness(SHARED, epsilon, rank)
    return (
        f"A split budget pays as if one person could gain 1 at every pick, **{rank}** in all. Nobody's total "
        f"passes **1**. At r = {rank}, the {'split' if split > shared else 'shared'} budget's β is "
        f"**{max(split, shared) / min(split, shared):.2f} times** the other's."
    )


def _answer() -> str:
    most = RANKS[-1]
    lead = sharpness(SHARED, _EPSILON, most) / sharpness(SPLIT, _EPSILON, most)
    return (
        f"No. At ε = {text.number(_EPSILON)}, the shared budget leads from {overtakes(_EPSILON)} "
        f"sites on, and is {lead:.1f} times as sharp at {most}. Subsampling is flat too, and sharper still."
    )


LESSON = Lesson(
    name="budget",
    tab="The budget",
    title="Why the budget need not be split",
    setting="Every pick reads the data. You can split ε between the picks, share it as the paper does, "
    "or subsample the people. A larger β means less noise.",
    question=f"With {_RANK} sites, splitting gives a larger β than sharing. Does it stay ahead?",
    answer=_answer,
    takeaway="If no site does harm, a person's gains add up to at most 1, so β need not fall as picks are "
    "added. For a few picks, splitting still beats sharing.",
    formula=r"""
For a monotone $f_p$ in $[0, 1]$, no gain is negative and their sum telescopes:

$$
\sum_{i=1}^{r} \big(f_p(S_i) - f_p(S_{i-1})\big) = f_p(S_r) - f_p(\emptyset) \le 1
$$

With $L = \ln(1/\delta)$, and here δ = 10⁻⁶:

- **Split** (composition): $2\beta$ is the larger of $\varepsilon / r$ and the root $x$ of
  $r x^2/2 + x\sqrt{2rL} = \varepsilon$.
- **Shared** (the paper's Theorem 3): $\beta = \ln\big(1 + \varepsilon / (4 + L)\big)$.
- **Subsampled**: keep each person with probability
  $q = (e^\varepsilon - 1)/(e^\varepsilon - 1 + e^\beta)$. It needs no δ. Its gains shrink by $q$ on average,
  so the chart shows $q\beta$. Dropping people adds some noise of its own, which the chart leaves out.
""",
    controls=(
        Control("rank", "Sites to open (rank r)", RANKS, _RANK, help="Each site takes one pick."),
        Control("epsilon", "Privacy budget ε", EPSILONS, _EPSILON, help="For the whole run."),
    ),
    picture=picture,
    reading=reading,
)
