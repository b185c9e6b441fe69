"""The Release page's maps. They show nothing of the pickups, so they may be published."""

import numpy as np
import plotly.graph_objects as go

from dpviz import text
from dpviz.figures.maps import bounds_of, dots, legend_key, map_figure, region_layers
from dpviz.figures.theme import COLOURS, MUTED, PAPER
from dpviz.geo.plane import near
from dpviz.geo.region import Region
from dpviz.privacy.ledger import Document
from dpviz.scenario.candidates import Candidates


def candidates_map(candidates: Candidates) -> go.Figure:
    traces = [dots(candidates, range(len(candidates)), MUTED, 3), legend_key("Candidates", MUTED, size=5)]
    return map_figure(traces, list(region_layers(candidates.region)), bounds_of(candidates.region))


def released_map(record: Document) -> go.Figure:
    """From the record alone."""
    region, sites, colour = (
        Region(**record["scenario"]["region"]),
        record["sites"],
        COLOURS[record["algorithm"]],
    )
    places = {
        "type": "scattermap",
        "mode": "markers",
        "lat": [site["lat"] for site in sites],
        "lon": near(np.array([site["lon"] for site in sites]), region.plane.lon).tolist(),
        "showlegend": False,
    }
    tips = {"hovertext": [text.hover(site["name"]) for site in sites], "hoverinfo": "text"}
    traces = [
        {**places, "marker": {"color": PAPER, "size": 13.5}, "hoverinfo": "skip"},
        {**places, **tips, "marker": {"color": colour, "size": 11}, "name": "Released"},
        legend_key(
            "Released sites, from simulated data" if record["simulated"] else "Released sites", colour
        ),
    ]
    return map_figure(traces, list(region_layers(region)), bounds_of(region))
