"""What every map is drawn on: plain axes in web Mercator, with shapes and images under the traces.

They need no WebGL, style, font or icon, so they draw quickly and read the same offline, in a report and in a
notebook. The dashboard slips street tiles underneath.
"""

import functools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from dpviz.arrays import Floats
from dpviz.figures.density import Bounds, Layer, mercator
from dpviz.figures.streets import STREET_COLOUR, street_layer
from dpviz.figures.theme import LAND, MUTED, PAPER, WATER, Sketch, Trace, legend_key
from dpviz.geo.plane import near
from dpviz.geo.region import Region
from dpviz.jobs.cache import RESULTS
from dpviz.scenario import examples
from dpviz.scenario.record import Scenario
from dpviz.scenario.streets import graph_of

TINTS = ("#88ccee", "#ddcc77", "#44aa99", "#cc6677", "#9b8cf0", "#999933", "#aa4499", "#117733", "#bbbbbb")
_CORNER = {"xref": "paper", "yref": "paper", "x": 1, "y": 0, "xanchor": "right", "yanchor": "bottom"}
_CREDIT = _CORNER | {"yshift": 18, "showarrow": False, "font": {"size": 11}, "bgcolor": PAPER}


def map_figure(
    traces: list[Trace],
    layers: list[Layer],
    bounds: Bounds,
    scenario: Scenario | None = None,
    title: str = "",
    **layout: Any,
) -> Sketch:
    """A map fitted to `bounds`, with any streets. It keeps the user's view while they stay the same."""
    notes = []
    if scenario and (region := scenario.region) and scenario.streets and (graph := graph_of(scenario)):
        streets = RESULTS.get(
            (graph.key, region), lambda: street_layer(graph, region.plane, bounds_of(region, 0.08))
        )
        name = "Simulated streets" if scenario.streets.name == examples.STREETS_NAME else "Streets"
        layers, traces = [streets, *layers], [*traces, legend_key(name, STREET_COLOUR, "line-ew-open")]
        notes = [{"text": f"Streets {graph.credit}", **_CREDIT}] * bool(graph.credit)
    west, south, east, north = bounds
    low, high = float(mercator(south)), float(mercator(north))
    margin = 0.03 * max(east - west, high - low, 1e-4)
    usual = {
        "xaxis": {"visible": False, "range": [west - margin, east + margin]},
        "yaxis": {"visible": False, "range": [low - margin, high + margin], "scaleanchor": "x"},
        "shapes": [layer for layer in layers if "path" in layer],
        "images": [layer for layer in layers if "source" in layer],
        "annotations": notes,
        "meta": {"map": True},
        "uirevision": repr(bounds),
        "plot_bgcolor": WATER,
        "dragmode": "pan",
        "hovermode": "closest",
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "legend": {
            "itemclick": False,
            "itemdoubleclick": False,
            "title": {"text": title and f"<b>{title}</b>"},
        },
        "showlegend": True,
    }
    return Sketch(traces, usual | layout)


def bounds_of(region: Region, margin: float = 0.0) -> Bounds:
    west, south, east, north = region.shape.bounds
    across, up = margin * (east - west), margin * (north - south)
    return west - across, south - up, east + across, north + up


def markers(region: Region, lat: Floats, lon: Floats, colour: Any, size: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "x": near(lon, region.plane.lon).round(7).tolist(),
        "y": mercator(lat).round(7).tolist(),
        "marker": {"color": colour, "size": size, "opacity": 1, "line": {"width": 0}},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def rings_of(region: Region, shape: Any) -> list[Floats]:
    """The edges of shapes in the region's plane, on a map's axes."""
    parts = shapely.get_parts(shapely.get_parts(region.plane.unflatten(shape)))
    rings = map(shapely.get_coordinates, shapely.get_rings(parts))
    return [np.column_stack([ring[:, 0], mercator(ring[:, 1])]).round(5) for ring in rings]


@functools.lru_cache(32)
def region_layers(region: Region) -> tuple[Layer, Layer]:
    """The land, and its outline."""
    path = _path(region, region.flat.simplify(math.sqrt(region.area) / 700))
    return _filled(path, LAND, 0.65), _edged(path, 1.3)


def area_layers(
    region: Region, shapes: Iterable[shapely.Geometry], tinted: bool, width: float
) -> list[Layer]:
    paths = [path for area in shapes if (path := _path(region, area))]
    tints = [
        _filled("".join(paths[first :: len(TINTS)]), tint, 0.3)
        for first, tint in enumerate(TINTS[: len(paths) * tinted])
    ]
    return [*tints, *[_edged("".join(paths), width)] * bool(paths)]


def _path(region: Region, shape: shapely.Geometry) -> str:
    return "".join(
        "M" + "L".join(f"{x:.5f},{y:.5f}" for x, y in ring.tolist()) + "Z" for ring in rings_of(region, shape)
    )


def _filled(path: str, colour: str, opacity: float) -> Layer:
    return {
        "type": "path",
        "path": path,
        "layer": "below",
        "fillcolor": colour,
        "opacity": opacity,
        "line": {"width": 0},
    }


def _edged(path: str, width: float) -> Layer:
    return {"type": "path", "path": path, "layer": "between", "line": {"color": MUTED, "width": width}}
