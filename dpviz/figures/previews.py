"""Maps of the inputs: the pickups as they were read, and the candidates in their groups."""

import numpy as np
import plotly.graph_objects as go

from dpviz import text
from dpviz.figures.density import DENSITY_COLOUR, density_layer
from dpviz.figures.maps import bounds_of, dots, group_layers, map_figure, region_layers
from dpviz.figures.theme import INK, MUTED, PAPER, legend_key
from dpviz.geo.plane import near
from dpviz.geo.region import Region, bulk_of
from dpviz.problem.cautions import share_inside
from dpviz.reading.guessing import Pickups
from dpviz.scenario.candidates import Candidates
from dpviz.scenario.record import Scenario

_FORBIDDEN = "#cc3311"


def pickups_map(pickups: Pickups, region: Region) -> go.Figure:
    """The density of the pickups around the region, or around themselves if they lie elsewhere."""
    summary = pickups.summary()
    lat, lon = summary.sample_lat, summary.sample_lon
    bounds = bounds_of(region, 0.12) if share_inside(pickups, region) > 0.02 else bulk_of(lat, lon)
    west, south, east, north = bounds
    wider = west - (east - west) / 2, south, east + (east - west) / 2, north
    land, outline = region_layers(region)
    density = density_layer(lat, near(lon, (west + east) / 2), None, wider)
    keys = [legend_key("Pickups", DENSITY_COLOUR, "square"), legend_key("Region", MUTED, "square-open")]
    return map_figure(keys, [land, density, outline], bounds)


def region_map(region: Region) -> go.Figure:
    return map_figure(
        [legend_key("Region", MUTED, "square-open")], [*region_layers(region)], bounds_of(region)
    )


def candidates_map(candidates: Candidates, scenario: Scenario, *, small: bool = False) -> go.Figure:
    """The candidates, with a tint for each of the smallest groups and heavier borders for larger ones."""
    land, outline = region_layers(candidates.region)
    columns = [name for name in scenario.rules.columns if candidates.has(name)]
    columns.sort(key=lambda name: -len(set(candidates.labels(name))))
    groups = [
        layer
        for level, name in enumerate(columns)
        for layer in group_layers(candidates, name, tinted=level == 0, width=1 + 1.6 * level)
    ]
    numbers = np.array(candidates.numbers)
    opened, banned = np.isin(numbers, scenario.sites.opened), np.isin(numbers, scenario.sites.barred)
    traces = [dots(candidates, np.flatnonzero(opened | banned).tolist(), PAPER, 15)]
    for name, mask, colour, size in (
        ("Candidate", ~(opened | banned), MUTED, 3 if small else 7 if len(numbers) < 1_000 else 4),
        ("Already open", opened, INK, 12),
        ("Forbidden", banned, _FORBIDDEN, 12),
    ):
        sites = np.flatnonzero(mask).tolist()
        tips = [
            "<br>".join(
                map(text.hover, [candidates.names[u], *(f"{c}: {candidates.labels(c)[u]}" for c in columns)])
            )
            for u in sites
        ]
        traces += [
            dots(candidates, sites, colour, size, name, hovertext=tips),
            *[legend_key(name, colour, size=size)] * bool(sites or not small),
        ]
    return map_figure(traces, [land, *groups, outline], bounds_of(candidates.region), scenario)
