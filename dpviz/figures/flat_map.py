"""A map redrawn on plain axes. Plotly's own maps lose their shapes and markers in the report."""

import json
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely
from plotly.colors import hex_to_rgb, sample_colorscale

from dpviz.figures.density import mercator
from dpviz.figures.theme import MUTED, WATER, Trace, figure


def flattened(original: go.Figure) -> go.Figure:
    """The same picture, or the figure itself if it is not a map."""
    plain = json.loads(original.to_json())
    if "map" not in plain["layout"]:
        return original
    layers = plain["layout"]["map"].get("layers", [])
    # An image lies under every trace, so the land is left unfilled.
    traces = [_outline(layer["source"]) for layer in layers if layer.get("type") == "line"]
    for trace in plain["data"]:
        if trace["type"] == "choroplethmap":
            traces += _districts(trace)
        elif trace["type"] == "scattermap":
            place = {"x": trace.pop("lon"), "y": mercator(np.array(trace.pop("lat"))).tolist()}
            marker = {"opacity": 1, "line": {"width": 0}} | trace["marker"]
            traces.append(trace | place | {"type": "scatter", "marker": marker})
        else:
            traces.append(trace)
    return figure(
        traces,
        images=[_image(layer) for layer in layers if layer["sourcetype"] == "image"],
        annotations=plain["layout"].get("annotations", []),
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x"},
        legend=plain["layout"]["legend"],
        plot_bgcolor=WATER,
        showlegend=True,
    )


def _outline(geojson: dict[str, Any]) -> Trace:
    parts = shapely.get_parts(shapely.get_parts(shapely.from_geojson(json.dumps(geojson))))
    x: list[float | None] = []
    y: list[float | None] = []
    for ring in map(shapely.get_coordinates, shapely.get_rings(parts)):
        x += [*ring[:, 0].tolist(), None]
        y += [*mercator(ring[:, 1]).tolist(), None]
    quiet = {"hoverinfo": "skip", "showlegend": False}
    return {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": {"color": MUTED, "width": 1}} | quiet


def _districts(trace: Trace) -> list[Trace]:
    low, high, scale = trace["zmin"], trace["zmax"], trace["colorscale"]
    in_rgb = [[stop, f"rgb{hex_to_rgb(colour)}"] for stop, colour in scale]
    areas = [
        _outline(feature)
        | {"fill": "toself", "fillcolor": sample_colorscale(in_rgb, (z - low) / (high - low))[0]}
        | {"hoveron": "fills", "hoverinfo": "text", "text": tip}
        for feature, z, tip in zip(trace["geojson"]["features"], trace["z"], trace["hovertext"], strict=True)
    ]
    bar = {"color": [0], "cmin": low, "cmax": high, "colorscale": scale, "colorbar": trace["colorbar"]}
    key = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "showlegend": False}
    return [*areas, key | {"marker": bar | {"showscale": True}}]


def _image(layer: dict[str, Any]) -> dict[str, Any]:
    (west, north), _, (east, south), _ = layer["coordinates"]
    top, bottom = float(mercator(north)), float(mercator(south))
    place = {"xref": "x", "yref": "y", "x": west, "y": top, "sizex": east - west, "sizey": top - bottom}
    return place | {"source": layer["source"], "sizing": "stretch", "layer": "below"}
