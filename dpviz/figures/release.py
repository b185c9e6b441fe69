"""Maps of what was released. They come from the record alone, so they may be published."""

import math

import numpy as np

from dpviz import text
from dpviz.figures.basemap import bounds_of, map_figure, markers, region_layers
from dpviz.figures.density import DENSITY_COLOUR
from dpviz.figures.maps import demand_layer
from dpviz.figures.theme import COLOURS, PAPER, Sketch, legend_key
from dpviz.geo.region import Region
from dpviz.privacy.ledger import Document
from dpviz.problem.private_map import PrivateMap


def released_map(record: Document) -> Sketch:
    """From the record alone."""
    region, sites = Region(**record["scenario"]["region"]), record["sites"]
    colour = COLOURS[record["algorithm"]]
    lat, lon = (np.array([site[axis] for site in sites], float) for axis in ("lat", "lon"))
    tips = {"hovertext": [text.hover(site["name"]) for site in sites], "hoverinfo": "text"}
    traces = [
        markers(region, lat, lon, PAPER, 13.5),
        markers(region, lat, lon, colour, 11) | tips | {"name": "Released"},
        legend_key(
            "Released sites, from simulated data" if record["simulated"] else "Released sites", colour
        ),
    ]
    return map_figure(traces, list(region_layers(region)), bounds_of(region))


def crowd_map(private: PrivateMap, region: Region | None = None) -> Sketch:
    """The crowd that a private map suggests, with the outline of a `region` within it."""
    whole = private.region
    density = demand_layer(whole, lambda: private.demand_in(whole, math.sqrt(whole.area) / 150), private.key)
    land, outline = region_layers(region or whole)
    key = legend_key(
        f"Estimated crowd{', from simulated data' * private.simulated}", DENSITY_COLOUR, "square"
    )
    return map_figure([key], [land, density, outline], bounds_of(whole))
