"""The village, the chance of each site from each of X's places, and how often a guess is right."""

import math

import numpy as np
import plotly.graph_objects as go

from dpviz.figures.theme import COLOURS, GRID, INK, LAND, MUTED, PAPER
from dpviz.lessons.pictures import parts
from dpviz.lessons.pictures.parts import Part
from dpviz.lessons.privacy import PLACES, Leak, village
from dpviz.lessons.town import letter
from dpviz.privacy.calibration import best_guess

WHERE = {"home": "at home", "clinic": "at the clinic"}

_FAILURE = "#e5383b"
_GUESSES = {"xaxis": "x3", "yaxis": "y3"}


def at_most(chance: float) -> str:
    """Rounded up, so that an attacker never looks weaker than they are."""
    return f"{math.ceil(round(1000 * chance, 9)) / 10:g}%"


def leak_figure(place: str, leak: Leak) -> go.Figure:
    town, colour = village(place), COLOURS[leak.method.algorithm]
    show = parts.percent if leak.method.spend else "{:.0%}".format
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
        parts.bars(chances, (), colour, list(map(show, chances)), name=f"X {WHERE[name]}")
        | {"orientation": "v", "x": [letter(u) for u in range(len(chances))], "y": chances.tolist()}
        | {"marker": {"color": colour if name == "home" else PAPER, "line": {"color": colour, "width": 3}}}
        for name, chances in leak.outputs.items()
    ]
    others = [
        parts.people(town.homes[:-1], size=13),
        *parts.gauges(town.sites, leak.outputs[place], colour),
        parts.sites(town.sites),
        mover,
    ]
    guesses, notes = _guesses(leak, colour)
    return parts.on_map(
        f"Simulated village: {town.people} people",
        [*outputs, *(trace | {"showlegend": False} for trace in (*others, *guesses))],
        [
            *names,
            *parts.labels(town.sites, dict(enumerate(map(show, leak.outputs[place])))),
            parts.heading("Exact chance that each site opens"),
            *notes,
        ],
        showlegend=True,
        legend={"x": 0.6, "y": 1, "yanchor": "top", "font": {"size": 17}, "itemclick": False},
        xaxis2=parts.axis("y2", domain=parts.RIGHT),
        yaxis2=parts.axis("x2", domain=[0.5, 0.91], range=[0, 1.2], visible=False),
        xaxis3=parts.axis("y3", domain=parts.RIGHT, range=[0, 1], visible=False),
        yaxis3=parts.axis("x3", domain=[0, 0.33], range=[1.4, -0.8], visible=False),
    )


def _guesses(leak: Leak, colour: str) -> tuple[list[Part], list[Part]]:
    """The best guess against this algorithm, and against the worst one with the same guarantee."""
    rows = [f"Against this pick: <b>{at_most(leak.guess)}</b>"]
    pieces = [(0, 0.0, 1.0, GRID), (0, 0.0, leak.guess, colour)]
    if leak.method.spend:
        bound, delta = best_guess(*leak.method.spend), leak.method.delta
        rows.append(f"Most that ε and δ (red) allow: <b>{at_most(bound)}</b>")
        pieces += [(1, 0.0, 1.0, GRID), (1, 0.0, bound, MUTED), (1, bound - delta, bound, _FAILURE)]
    row, start, end, colours = zip(*pieces, strict=True)
    trace = parts.bars(np.subtract(end, start), row, list(colours), base=list(start), offset=-0.1, width=0.36)
    notes = [
        parts.note(0, row - 0.1, words, xref="x3", yref="y3", xanchor="left", yanchor="bottom")
        for row, words in enumerate(rows)
    ]
    return [trace | _GUESSES], [parts.heading("How often the best guess is right", y=0.33), *notes]
