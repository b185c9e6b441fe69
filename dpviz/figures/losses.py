"""Each algorithm's loss against greedy, in its two parts."""

from typing import Any

import plotly.graph_objects as go

from dpviz.figures.theme import COLOURS, INK, MUTED, faded, figure, legend_key
from dpviz.figures.view import Rows
from dpviz.optimize.algorithms.table import ALGORITHMS

_OWN, _NOISE, _TOTAL = "The algorithm itself", "The privacy noise", "Both together"


def loss_bars(rows: Rows) -> go.Figure:
    """Parts below zero stack to the left, so the marker and not the bar's end gives the total."""
    labels = [ALGORITHMS[row["algorithm"]].label for row in rows]
    colours = [COLOURS[row["algorithm"]] for row in rows]

    def bars(name: str, part: str, fill: list[str]) -> dict[str, Any]:
        return {
            "type": "bar",
            "name": name,
            "orientation": "h",
            "y": labels,
            "x": [row[part] for row in rows],
            "width": min(0.6, 0.15 * len(rows)),
            "marker": {"color": fill, "line": {"color": colours, "width": 2}},
            "hovertemplate": f"{name}: %{{x:.1%}}<extra></extra>",
            "showlegend": False,
        }

    total = {
        "type": "scatter",
        "name": _TOTAL,
        "mode": "markers",
        "y": labels,
        "x": [row["total_loss"] for row in rows],
        "error_x": {"array": [row["total_margin"] for row in rows], "color": INK, "thickness": 1.5},
        "marker": {"symbol": "diamond", "size": 11, "color": INK},
        "hovertemplate": f"{_TOTAL}: %{{x:.1%}}<extra></extra>",
    }
    parts = [
        f"{label}<br><sub>itself {row['algorithm_loss']:z.1%}, noise {row['noise_loss']:z.1%}</sub>"
        for label, row in zip(labels, rows, strict=True)
    ]
    return figure(
        [
            bars(_OWN, "algorithm_loss", [faded(colour, 0.1) for colour in colours]),
            bars(_NOISE, "noise_loss", colours),
            legend_key(_OWN, MUTED, "square-open", 14),
            legend_key(_NOISE, MUTED, "square", 14),
            total,
        ],
        barmode="relative",
        xaxis={"title": {"text": "Loss, as a share of greedy's utility"}, "tickformat": ".1~%"}
        | {"zeroline": True, "zerolinecolor": INK},
        yaxis={"type": "category", "range": [len(rows) - 0.5, -0.5], "showgrid": False, "showline": False}
        | {"tickvals": labels, "ticktext": parts, "tickfont": {"size": 17}, "ticklabelstandoff": 8},
        legend={"itemclick": False, "itemdoubleclick": False, "traceorder": "normal"},
        showlegend=True,
    )
