"""Each site's gain on the map, beside its chance of being drawn."""

import plotly.graph_objects as go

from dpviz.figures.theme import COLOURS
from dpviz.lessons.pick import ALGORITHM, Lottery
from dpviz.lessons.pictures import parts
from dpviz.lessons.town import Town, letter


def chances_figure(town: Town, draw: Lottery) -> go.Figure:
    colour, order = COLOURS[ALGORITHM], (-draw.gains).argsort()
    chances = draw.chances[order]
    return parts.on_map(
        parts.caption(town),
        [
            parts.people(town.homes),
            *parts.gauges(town.sites, draw.chances, colour),
            parts.sites(town.sites),
            parts.bars(chances, map(letter, order), colour, list(map(parts.percent, chances)), name="Chance"),
        ],
        [
            parts.heading("Chance, from the largest gain down"),
            *parts.labels(town.sites, {u: f"gain {gain:,.0f}" for u, gain in enumerate(draw.gains)}),
        ],
        **parts.bar_axes(1),
    )
