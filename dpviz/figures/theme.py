"""One colour for each algorithm, and the look that all figures share.

Figures are drawn in the light colours. On a dark page, the browser swaps each for its entry in `DARK`.
"""

from dataclasses import dataclass
from typing import Any, TypeAlias

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

from dpviz.optimize.algorithms.table import ALGORITHMS

Trace = dict[str, Any]

INK, MUTED, GRID, PAPER = "#1f2933", "#66707c", "#e2e6ea", "#fefefe"
WATER, LAND = "#e3e7eb", "#fffffd"

COLOURS = {name: algorithm.look.colour for name, algorithm in ALGORITHMS.items()}
DASHES = {name: algorithm.look.dash for name, algorithm in ALGORITHMS.items()}
SYMBOLS = {name: algorithm.look.symbol for name, algorithm in ALGORITHMS.items()}
DARK = {
    INK: "#e9edf2",
    MUTED: "#a3adba",
    GRID: "#2c333d",
    PAPER: "#0e1117",
    WATER: "#151b24",
    LAND: "#29303a",
    **{spec.look.colour: spec.look.dark for spec in ALGORITHMS.values() if spec.look.dark},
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


@dataclass(frozen=True)
class Sketch:
    """A figure as Plotly's JSON. Making Plotly's own object would take a third of the time of a click."""

    data: list[Any]
    layout: dict[str, Any]

    def to_json(self) -> str:
        return str(to_json_plotly({"data": self.data, "layout": {"template": _TEMPLATE, **self.layout}}))


Picture: TypeAlias = go.Figure | Sketch


def figure(traces: list[Any] | None = None, **layout: Any) -> go.Figure:
    """A figure in dpviz's look. Traces and layout are taken as Plotly's JSON, in nested dictionaries."""
    return go.Figure(traces, {"template": _TEMPLATE, **layout}, _validate=False)  # the tests validate


def as_figure(picture: Picture) -> go.Figure:
    return figure(picture.data, **picture.layout) if isinstance(picture, Sketch) else picture


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def legend_key(name: str, colour: str, symbol: str = "circle", size: int = 12) -> Trace:
    """A legend entry of any shape, since a map's own markers can only be discs."""
    outline = {"width": 2.5 if symbol.endswith("open") else 0, "color": colour}
    marker = {"color": colour, "symbol": symbol, "size": size, "line": outline}
    return {"type": "scatter", "x": [None], "y": [None], "mode": "markers", "name": name, "marker": marker}
