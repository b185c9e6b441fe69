"""A few people's gains, stacked over the picks, beside β as the rank grows."""

import math

import numpy as np
import plotly.graph_objects as go

from dpviz import text
from dpviz.figures.curves import line, log_axis
from dpviz.figures.theme import INK, MUTED, PAPER
from dpviz.lessons import budget
from dpviz.lessons.pictures import parts
from dpviz.lessons.pictures.parts import Part

_CURVES = 0.49  # where the right-hand chart starts


def budget_figure(rank: int, epsilon: float) -> go.Figure:
    curves = [trace for name in budget.ALGORITHMS for trace in _curve(name, rank, epsilon)]
    # The axis spans every rank from the start, so that it holds still as the curves grow.
    low, high = (budget.sharpness(budget.SPLIT, epsilon, r) for r in (budget.RANKS[-1], 1))
    high = max(high, budget.sharpness(budget.SUBSAMPLED, epsilon, 1))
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
        showlegend=True,
        legend={
            "orientation": "v",
            "x": _CURVES + 0.01,
            "y": 0.145,
            "yanchor": "bottom",
            "font": {"size": 17},
            "itemclick": False,
        }
        | {"tracegroupgap": 0, "bgcolor": "rgba(0,0,0,0)"},
        xaxis=parts.axis("y", "Simulated person", domain=[0.04, 0.39], dtick=1),
        yaxis=parts.axis("x", domain=parts.ABOVE_A_TITLE, range=[0, 1.12], tickvals=[0, 0.5, 1]),
        xaxis2=log_axis("", budget.RANKS)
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
    betas = [budget.sharpness(algorithm, epsilon, r) for r in ranks]
    path = line(algorithm, ranks, betas, mode="lines", showlegend=False)
    end = line(algorithm, ranks[-1:], betas[-1:])
    path["line"]["width"], end["marker"]["size"] = 4, 16
    return [trace | parts.PANEL | {"hoverinfo": "skip"} for trace in (path, end)]


def _stacks(rank: int) -> Part:
    gains = budget.personal_gains()[:, :rank]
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
