"""The rows of Table 1, each with its proven and its measured share of the optimum."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dpviz.figures.theme import COLOURS, GRID, INK, MUTED, Trace, figure, legend_key
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.paper.guarantees import GUARANTEES, PUBLIC, THIS_PAPER, Guarantee
from dpviz.paper.measure import Estimate
from dpviz.paper.shares import ETA, Share

_PLACES = list(range(len(GUARANTEES)))
_ROWS = {"range": [len(GUARANTEES) - 0.5, -0.5], "tickvals": _PLACES, "showgrid": False, "showline": False}


def share_rows(shares: Sequence[Share]) -> go.Figure:
    """Rows that are still running have their proven share alone. Error bars are one standard error."""
    said = {share.row: _percent(share.measured) for share in shares}
    private = sum(row.function != PUBLIC for row in GUARANTEES)
    return figure(
        [_proven(), _random(shares), _measured(shares), legend_key("Mean of runs", INK)],
        xaxis={"title": {"text": "Share of the true optimum (simulated town)"}, "range": [0, 1.02]}
        | {"tickformat": ".0%", "fixedrange": True},
        yaxis=_ROWS
        | {"ticktext": list(map(_name, GUARANTEES)), "tickfont": {"size": 14}, "ticklabelstandoff": 8}
        | {"fixedrange": True},
        annotations=[
            {"text": said.get(row, "running…"), "y": place, "x": 1, "xref": "paper", "xanchor": "left"}
            | {"xshift": 4, "showarrow": False, "font": {"size": 14}}
            for place, row in enumerate(GUARANTEES)
        ],
        shapes=[
            {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": private - 0.5, "y1": private - 0.5}
            | {"line": {"color": MUTED, "width": 1}}
        ],
        margin={"r": 100},
        legend={"itemclick": False, "itemdoubleclick": False},
        showlegend=True,
    )


def _name(row: Guarantee) -> str:
    label = ALGORITHMS[row.algorithm].label + " (not private)" * (row.function == PUBLIC)
    kind = "monotone" if row.monotone else "non-monotone"
    details = f'<span style="font-size:12px">{row.credit} · {kind}, {row.limit}</span>'
    return f"{f'<b>{label}</b>' if row.source == THIS_PAPER else label}<br>{details}"


def _proven() -> Trace:
    return {
        "type": "bar",
        "name": "Proven, before privacy's cost",
        "orientation": "h",
        "y": _PLACES,
        "x": [row.share_at(ETA) for row in GUARANTEES],
        "width": 0.6,
        "marker": {"color": GRID},
        "text": [f"{row.share_at(ETA):.1%}" for row in GUARANTEES],
        "textposition": "inside",
        "insidetextanchor": "start",
        "textfont": {"size": 13, "color": INK},
        "hovertext": [f"Proven share: {row.share}<br>Cost of privacy: {row.cost}" for row in GUARANTEES],
        "hoverinfo": "text",
    }


def _random(shares: Sequence[Share]) -> Trace:
    colour = COLOURS["random"]
    marker = {"symbol": "line-ns", "size": 16, "color": colour, "line": {"color": colour, "width": 2.5}}
    return _points("Random sites", shares, [share.random for share in shares]) | {"marker": marker}


def _measured(shares: Sequence[Share]) -> Trace:
    estimates = [share.measured for share in shares]
    return _points("Measured", shares, estimates) | {
        "marker": {"size": 11, "color": [COLOURS[share.row.algorithm] for share in shares]},
        "error_x": {"array": [estimate.sem for estimate in estimates], "color": INK, "thickness": 1},
        "showlegend": False,
    }


def _points(name: str, shares: Sequence[Share], estimates: Sequence[Estimate]) -> Trace:
    return {
        "type": "scatter",
        "name": name,
        "mode": "markers",
        "y": [GUARANTEES.index(share.row) for share in shares],
        "x": [estimate.mean for estimate in estimates],
        "hovertext": [f"{name}: {_percent(estimate)}" for estimate in estimates],
        "hoverinfo": "text",
    }


def _percent(estimate: Estimate) -> str:
    return f"{estimate.mean:.1%} ± {100 * estimate.sem:.1f}"
