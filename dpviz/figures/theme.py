"""One colour for each algorithm, and the look that all figures share.

Figures are drawn in the light colours. On a dark page, the browser swaps each for its entry in `DARK`.
"""

from typing import Any

import plotly.graph_objects as go

INK, MUTED, GRID, PAPER = "#1f2933", "#66707c", "#e2e6ea", "#fefefe"
WATER, LAND = "#e3e7eb", "#fffffd"

# From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol. Lines differ in shape too.
COLOURS = {
    "pcg": "#0072b2",
    "pmcg": "#56b4e9",
    "subsampled-greedy": "#d55e00",
    "subsampled-pcg": "#e69f00",
    "histogram": "#009e73",
    "dpg": "#cc79a7",
    "dpg-decomposable": "#882255",
    "dpg-nonmonotone": "#999933",
    "greedy": INK,
    "continuous-greedy": "#332288",
    "measured-greedy": "#44aa99",
    "optimal": "#8c6d31",
    "random": "#868e98",
}
DASHES = {
    "greedy": "dash",
    "random": "dot",
    "optimal": "longdashdot",
    "continuous-greedy": "dashdot",
    "measured-greedy": "dashdot",
}
SYMBOLS = {
    "pmcg": "hexagon",
    "subsampled-greedy": "square",
    "subsampled-pcg": "diamond",
    "histogram": "triangle-up",
    "dpg": "x",
    "dpg-decomposable": "cross",
    "dpg-nonmonotone": "triangle-down",
}
DARK = {
    INK: "#e9edf2",
    MUTED: "#a3adba",
    GRID: "#2c333d",
    PAPER: "#0e1117",
    WATER: "#151b24",
    LAND: "#29303a",
    COLOURS["pcg"]: "#3d9be0",
    COLOURS["pmcg"]: "#9bd6f7",
    COLOURS["dpg"]: "#f5c6e0",
    COLOURS["dpg-decomposable"]: "#c9467f",
    COLOURS["continuous-greedy"]: "#9b8cf0",
    COLOURS["optimal"]: "#c9a45c",
}

_AXIS = {
    "gridcolor": GRID,
    "linecolor": MUTED,
    "zeroline": False,
    "showline": True,
    "automargin": True,
    "title": {"standoff": 8},
}
_TEMPLATE = {
    "layout": {
        "font": {
            "family": '"Source Sans", "Source Sans Pro", system-ui, sans-serif',
            "size": 15,
            "color": INK,
        },
        "paper_bgcolor": PAPER,
        "plot_bgcolor": PAPER,
        "margin": {"l": 8, "r": 12, "t": 8, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 14}},
        "hoverlabel": {"bgcolor": PAPER, "font": {"color": INK}},
        "modebar": {"bgcolor": PAPER, "color": MUTED, "activecolor": INK},
        "xaxis": _AXIS,
        "yaxis": _AXIS,
    }
}


def figure(traces: list[Any] | None = None, **layout: Any) -> go.Figure:
    """A figure in dpviz's look. Traces and layout are taken as Plotly's JSON, in nested dictionaries."""
    # Plotly's checks would take most of the time between a click and its map. The tests run them.
    return go.Figure(traces, {"template": _TEMPLATE, **layout}, _validate=False)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
