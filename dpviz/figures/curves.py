"""Utility curves."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from dpviz import text
from dpviz.analysis.runs import Runs
from dpviz.figures.theme import COLOURS, DASHES, INK, MUTED, PAPER, SYMBOLS, faded, figure
from dpviz.optimize.algorithms.table import ALGORITHMS

Curve = Sequence[tuple[float, Runs]]
Trace = dict[str, Any]

UTILITY_TITLE = "Utility per person"


def band(algorithm: str, x: Sequence[float], low: Sequence[float], high: Sequence[float]) -> Trace:
    return {
        "type": "scatter",
        "x": [*x, *x[::-1]],
        "y": [*low, *high[::-1]],
        "mode": "none",
        "fill": "toself",
        "fillcolor": faded(COLOURS[algorithm], 0.16 if ALGORITHMS[algorithm].private else 0.1),
        "hoverinfo": "skip",
        "legendgroup": algorithm,
        "showlegend": False,
    }


def line(algorithm: str, x: Sequence[float], y: Sequence[float], **more: Any) -> Trace:
    """An algorithm's line, in its own name, colour and shape."""
    private = ALGORITHMS[algorithm].private
    return {
        "type": "scatter",
        "x": list(x),
        "y": list(y),
        "name": ALGORITHMS[algorithm].label,
        "mode": "lines+markers" if private or len(x) == 1 else "lines",
        "line": {
            "color": COLOURS[algorithm],
            "width": 3 if private else 2,
            "dash": DASHES.get(algorithm, "solid"),
        },
        "marker": {"symbol": SYMBOLS.get(algorithm, "circle"), "size": 7, "color": COLOURS[algorithm]},
        "legendgroup": algorithm,
        **more,
    }


def log_axis(title: str, values: Sequence[float]) -> dict[str, Any]:
    low, high = math.log10(min(values)), math.log10(max(values))
    powers = range(math.ceil(low), math.floor(high) + 1)
    ticks = [10.0**power for power in powers[:: 1 + len(powers) // 8]] if len(powers) > 1 else list(values)
    margin = 0.025 * (high - low) or 0.3
    return {
        "title": {"text": title},
        "type": "log",
        "range": [low - margin, high + margin],
        "tickvals": ticks,
        "ticktext": [text.number(tick) for tick in ticks],
    }


def epsilon_curves(
    curves: Mapping[str, Curve],
    epsilons: Sequence[float],
    roles: Mapping[str, str],
    algorithm: str,
    epsilon: float,
    utility: float,
) -> go.Figure:
    """Mean utility against ε, with the spread of single runs, and one draw of `algorithm` marked."""
    bands, lines, notes = [], [], []
    shown = [*epsilons, epsilon]
    for name, curve in curves.items():
        if not curve:
            continue
        spec, first = ALGORITHMS[name], curve[0][1]
        points = curve if spec.private else [(min(shown), first), (max(shown), first)]
        x, means = [value for value, _ in points], [runs.mean for _, runs in points]
        if len(first) > 1:
            low, high = zip(*(runs.spread for _, runs in points), strict=True)
            bands.append(band(name, x, low, high))
        label = spec.label + (f" ({roles[name]})" if name in roles else "")
        if not first.finished and first.bound is not None:
            label, means = "Bound on the optimum (time ran out)", [first.bound] * 2
        tips = [
            f"{label}<br>{f'ε = {text.number(value)}: ' * spec.private}{mean:.3f}"
            + (f" ± {runs.sem:.3f} (standard error of {len(runs)} runs)" if len(runs) > 1 else "")
            for (value, runs), mean in zip(points, means, strict=True)
        ]
        inline = name in ("greedy", "random")
        lines.append(
            line(name, x, means, name=label, showlegend=not inline, hovertext=tips, hoverinfo="text")
        )
        if inline:
            notes.append(_line_label(name, label, means[0], "optimal" not in curves))
    draw = {
        "type": "scatter",
        "x": [epsilon],
        "y": [utility],
        "name": "This draw",
        "mode": "markers",
        "marker": {
            "symbol": "star",
            "size": 19,
            "color": COLOURS[algorithm],
            "line": {"color": INK, "width": 1.5},
        },
        "hovertemplate": "The draw on the map: %{y:.3f}<extra></extra>",
    }
    marker = {
        "type": "line",
        "x0": epsilon,
        "x1": epsilon,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
    }
    notes.append(
        {"x": math.log10(epsilon), "yref": "paper", "y": 0, "yanchor": "bottom", "bgcolor": PAPER}
        | {"text": f"ε = {text.number(epsilon)}", "showarrow": False}
    )
    return figure(
        [*bands, *lines, draw],
        xaxis=log_axis("← more private     Privacy budget ε     less private →", shown),
        yaxis={"title": {"text": UTILITY_TITLE}},
        shapes=[marker | {"line": {"color": MUTED, "width": 1.5}}],
        annotations=notes,
        showlegend=True,
    )


def _line_label(algorithm: str, label: str, level: float, room_above: bool) -> dict[str, Any]:
    """A baseline's name, at the end of its line that the curves leave empty."""
    left = algorithm == "greedy"
    return {
        "text": f"{label} (no privacy)" if left else f"{label} (no data)",
        "xref": "paper",
        "x": 0.025 if left else 0.975,
        "xanchor": "left" if left else "right",
        "y": level,
        "yanchor": "bottom" if left and room_above else "top",
        "showarrow": False,
        "font": {"color": INK if left else MUTED},
    }
