"""Two crowds and three sites, beside the utility that each algorithm reaches."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from dpviz.figures.theme import COLOURS, MUTED
from dpviz.lessons.pictures import parts
from dpviz.lessons.town import HEIGHT
from dpviz.lessons.trap import CROWD, VALUES, Outcome
from dpviz.optimize.algorithms.table import ALGORITHMS

_SITES = np.array([(0.5, 2.85), (3.45, 2.85), (3.85, 1.1)])
_CROWDS = np.array([(2.1, 2.85), (2.25, 1.1)])
_BORDER = 1.0


def trap_figure(algorithm: str, outcomes: Mapping[str, Outcome], optimum: float) -> go.Figure:
    shares = outcomes[algorithm].shares
    utilities = {"optimal": optimum} | {name: outcome.utility for name, outcome in outcomes.items()}
    pairs = [(_CROWDS[crowd], _SITES[u], VALUES[crowd][u]) for crowd, u in np.argwhere(VALUES)]
    return parts.on_map(
        "Simulated, and not to scale",
        [
            parts.links([(crowd, site) for crowd, site, _ in pairs], width=2),
            parts.people(np.vstack([crowd + _disc() for crowd in _CROWDS])),
            *parts.gauges(_SITES, shares, COLOURS[algorithm]),
            parts.sites(_SITES),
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
        **parts.bar_axes(optimum, visible=False, autorange=False, range=[len(utilities) - 0.6, -0.7]),
    )


def _label(name: str, shown: str) -> str:
    return f"<b>▸ {ALGORITHMS[name].label}</b>" if name == shown else ALGORITHMS[name].label


def _disc(dots: int = 60, radius: float = 0.33) -> np.ndarray:
    """Evenly spread dots, by the golden angle."""
    turns = np.arange(dots)
    angles = turns * np.pi * (3 - np.sqrt(5))
    return radius * np.sqrt(turns / dots)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
