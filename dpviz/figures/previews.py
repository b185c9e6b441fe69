"""Pictures of the inputs: the pickups as they were read, and the candidates in their groups."""

import calendar
import functools

import numpy as np
import plotly.graph_objects as go
from PIL import Image

from dpviz import text
from dpviz.arrays import Ints
from dpviz.figures.basemap import bounds_of, map_figure, region_layers
from dpviz.figures.density import DENSITY_COLOUR, Layer, density_layer, image_layer, latitude, mercator
from dpviz.figures.maps import MOST_DOTS, chosen_traces, demand_layer, dots, group_layers
from dpviz.figures.theme import COLOURS, INK, MUTED, PAPER, Sketch, figure, legend_key
from dpviz.geo.land import land_at
from dpviz.geo.plane import near
from dpviz.geo.region import Region, bulk_of
from dpviz.problem.cautions import share_inside
from dpviz.problem.problem import Problem
from dpviz.reading.guessing import Pickups
from dpviz.scenario.candidates import Candidates
from dpviz.scenario.record import Scenario

_FORBIDDEN = "#cc3311"


def pickups_map(pickups: Pickups, region: Region) -> Sketch:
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


def region_map(region: Region) -> Sketch:
    return map_figure(
        [legend_key("Region", MUTED, "square-open")], [*region_layers(region)], bounds_of(region)
    )


def drawing_map(public: Region | None, mode: str) -> Sketch:
    """To draw a region on. It shows no pickup, and opens on the world unless a `public` region is chosen."""
    layers = [_world(), *(region_layers(public) if public else ())]
    pen = {"line": {"color": INK, "width": 2}, "fillcolor": MUTED, "opacity": 0.4}
    bounds = bounds_of(public, 0.2) if public else (-170.0, -55.0, 180.0, 70.0)
    return map_figure(
        [legend_key("Region", MUTED, "square-open")],
        layers,
        bounds,
        dragmode=mode,
        newshape=pen,
        showlegend=False,
    )


@functools.cache
def _world() -> Layer:
    """Coasts alone, to find a place by when there are no tiles."""
    edge, across = 80.0, np.arange(-180, 180, 0.125)
    top = float(mercator(edge))
    land = land_at(latitude(np.arange(top, -top, -0.125))[:, None], across)
    image = Image.fromarray(land.astype(np.uint8))
    return image_layer(image, np.array([[0, 0, 0, 0], [140, 150, 160, 70]]), (-180, -edge, 180, edge)) | {
        "name": "offline"
    }


def time_bars(week: Ints, kept: Ints) -> go.Figure:
    """Pickups by hour and by weekday, from tables of weekdays × hours."""
    traces = []
    for axis, labels, panel in (
        (0, [*range(24)], {}),
        (1, [*calendar.day_abbr], {"xaxis": "x2", "yaxis": "y2"}),
    ):
        for name, counts, colour in (("Kept", kept, DENSITY_COLOUR), ("Left out", week - kept, MUTED)):
            bars = {"x": labels, "y": counts.sum(axis=axis).tolist(), "marker": {"color": colour}}
            traces.append({"type": "bar", "name": name, "showlegend": not axis, **bars, **panel})
    return figure(
        traces,
        barmode="stack",
        dragmode=False,
        xaxis={"title": {"text": "Hour"}, "dtick": 3},
        yaxis={"domain": [0.56, 1], "title": {"text": "Pickups"}},
        xaxis2={"anchor": "y2"},
        yaxis2={"domain": [0, 0.4], "anchor": "x2", "title": {"text": "Pickups"}},
    )


def candidates_map(
    candidates: Candidates,
    scenario: Scenario,
    *,
    small: bool = False,
    result: tuple[Problem, tuple[int, ...]] | None = None,
) -> Sketch:
    """The candidates, with a tint for each of the smallest groups and heavier borders for larger ones.

    With a `result`, also its pickups and chosen sites.
    """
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
        ("Candidate", ~(opened | banned), MUTED, 3 if small else 5 if len(numbers) < 1_000 else 4),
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
            *[legend_key(name, colour, size=size)] * bool(sites),
        ]
    if result:
        problem, chosen = result
        algorithm, crowd = problem.method.algorithm, "Estimated crowd" if problem.private_map else "Pickups"
        groups.append(demand_layer(problem.region, lambda: problem.demand, problem.valuation.key))
        traces += chosen_traces(candidates, algorithm, [u for u in chosen if not opened[u]], ())[:2]
        traces += [legend_key("Chosen", COLOURS[algorithm]), legend_key(crowd, DENSITY_COLOUR, "square")]
    if len(candidates) > MOST_DOTS:
        traces = [trace | {"type": "scattergl"} for trace in traces]
    return map_figure(traces, [land, *groups, outline], bounds_of(candidates.region), scenario)
