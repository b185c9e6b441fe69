"""The town with its open sites, beside what every other site would still add."""

from collections.abc import Sequence

import plotly.graph_objects as go
from scipy.spatial import KDTree

from dpviz.arrays import Floats
from dpviz.figures.theme import GRID, MUTED
from dpviz.lessons.pictures import parts
from dpviz.lessons.town import Town, letter


def gains_figure(town: Town, opened: Sequence[int], first: Floats, now: Floats) -> go.Figure:
    numbers = range(len(town.sites))
    names = [letter(u) for u in numbers]
    served = []
    if opened:
        places = town.sites[list(opened)]
        distances, nearest = KDTree(places).query(town.homes)
        near = distances < town.reach
        served = list(zip(town.homes[near].round(3), places[nearest[near]], strict=True))
    words = ["open" if u in opened else f"+{now[u]:.0f}" for u in numbers]
    return parts.on_map(
        parts.caption(town),
        [
            parts.links(served, width=1, opacity=0.3),
            parts.people(town.homes),
            parts.sites(town.sites, chosen=opened) | {"customdata": list(numbers), "hoverinfo": "none"},
            parts.bars(first, names, GRID, name="At first"),
            parts.bars(now, names, MUTED, words, name="Now"),
        ],
        [
            parts.heading("Gain now (faint bars: at first)" if opened else "Gain of each site"),
            *parts.labels(town.sites, {u: words[u] for u in numbers if u not in opened}, below=0.2),
        ],
        barmode="overlay",
        **parts.bar_axes(first.max()),
    )
