"""Utility against any one parameter, with the uncertainty of the mean apart from the spread of runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from dpviz import text
from dpviz.analysis.runs import Runs
from dpviz.figures.curves import UTILITY_TITLE, band, line, log_axis
from dpviz.figures.maps import legend_key
from dpviz.figures.theme import COLOURS, MUTED, SYMBOLS, figure
from dpviz.optimize.algorithms.table import ALGORITHMS

AXES = {
    "epsilon": "← more private     Privacy budget ε     less private →",
    "delta": "Failure chance δ",
    "eta": "Step size η",
    "rank": "Sites in all",
    "people": "People",
}


@dataclass(frozen=True)
class Point:
    """The statistics of some runs: small enough to keep as a pin."""

    value: float
    mean: float
    margin: float
    spread: tuple[float, float]
    runs: int
    distance: float
    within_reach: float


Curves = Mapping[str, Sequence[Point]]


def point(value: float, runs: Runs) -> Point:
    felt = float(runs.distance.mean()), float(runs.within_reach.mean())
    return Point(value, runs.mean, runs.margin, runs.spread, len(runs), *felt)


def setting(over: str, value: float) -> str:
    if over in ("rank", "people"):
        return f"{value:,.0f} " + ("people" if over == "people" else "site" if value == 1 else "sites")
    if over == "eta":
        return f"η = {text.step(value)}"
    return f"{'ε' if over == 'epsilon' else 'δ'} = {text.number(value)}"


def sweep_curves(
    over: str, values: Sequence[float], curves: Curves, now: float | None = None, pinned: Curves | None = None
) -> go.Figure:
    """`now` marks the scenario's own value. `pinned` curves must be on the same scale as `curves`."""
    bands, lines = [], []
    for name, points in (pinned or {}).items():
        if [(p.value, p.mean) for p in points] != [(p.value, p.mean) for p in curves.get(name, ())]:
            symbol = SYMBOLS.get(name, "circle") + "-open"
            marker = {"symbol": symbol, "size": 9, "color": COLOURS[name]}
            style = {"color": COLOURS[name], "width": 1.2, "dash": "solid"}
            label = f"Pinned: {ALGORITHMS[name].label}"
            more = {
                "mode": "lines+markers",
                "marker": marker,
                "line": style,
                "showlegend": name not in curves,
            }
            lines.append(_line(over, name, points, label) | more)
    keys = [legend_key("Pinned", MUTED, "circle-open", 9)] if lines else []
    for name, points in curves.items():
        if any(p.runs > 1 for p in points):
            bands.append(
                band(name, [p.value for p in points], *zip(*(p.spread for p in points), strict=True))
            )
        lines.append(_line(over, name, points, ALGORITHMS[name].label))
    shown = sorted({*values, *(p.value for points in (pinned or {}).values() for p in points)})
    marker = {"type": "line", "x0": now, "x1": now, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    return figure(
        [*bands, *lines, *keys],
        xaxis=_axis(over, shown),
        yaxis={"title": {"text": UTILITY_TITLE}},
        shapes=[] if now is None else [marker | {"line": {"color": MUTED, "width": 1.5}}],
        showlegend=True,
    )


def _line(over: str, name: str, points: Sequence[Point], label: str) -> dict[str, Any]:
    tips = [
        f"{label}, {setting(over, p.value)}<br>Mean {p.mean:.3f}"
        + (
            f" ± {p.margin:.3f} over {p.runs:,} runs<br>8 runs in 10: {p.spread[0]:.3f} to {p.spread[1]:.3f}"
            if p.runs > 1
            else ""
        )
        + f"<br>{text.length(p.distance)} to a site, {p.within_reach:.0%} within reach"
        for p in points
    ]
    # Where the parameter has no effect, every point is the same runs, and one whisker says it all.
    same = len({(p.mean, p.margin) for p in points}) == 1
    margins = [None if same and p is not points[-1] else p.margin for p in points]
    bars = {"array": margins, "color": COLOURS[name], "thickness": 1.5, "width": 4}
    return line(
        name,
        [p.value for p in points],
        [p.mean for p in points],
        name=label,
        error_y=bars | {"visible": any(p.margin for p in points)},
        hovertext=tips,
        hoverinfo="text",
    )


def _axis(over: str, values: Sequence[float]) -> dict[str, Any]:
    if over == "rank":
        return {"title": {"text": AXES[over]}, "tickvals": list(values)}
    axis = log_axis(AXES[over], values)
    if over == "eta":
        return axis | {"tickvals": list(values), "ticktext": [text.step(eta) for eta in values]}
    if over == "people":
        return axis | {"ticktext": [f"{tick:,.0f}" for tick in axis["tickvals"]]}
    return axis
