"""Utility against one parameter, with the uncertainty of the mean apart from the spread of runs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dpviz import text
from dpviz.figures.theme import (
    COLOURS,
    DASHES,
    INK,
    MUTED,
    PAPER,
    SYMBOLS,
    Sketch,
    Trace,
    faded,
    legend_key,
)
from dpviz.figures.view import Rows
from dpviz.optimize.algorithms.table import ALGORITHMS

AXES = {
    "epsilon": "← more private     Privacy budget ε     less private →",
    "delta": "Failure chance δ",
    "eta": "Step size η",
    "rank": "Sites in all",
    "people": "People",
}


@dataclass(frozen=True)
class Star:
    """One draw, to mark among the means."""

    algorithm: str
    utility: float


def utility_curves(
    over: str,
    values: Sequence[float],
    rows: Rows,
    now: float | None = None,
    *,
    pinned: Rows = (),
    star: Star | None = None,
    roles: Mapping[str, str] | None = None,
) -> Sketch:
    """The `rows` of a sweep, with a line at `now`. `pinned` rows must be on the same scale.

    With `roles`, the picture is plainer: it has no whiskers, and baselines are named on their lines.
    """
    curves, bands, notes = by_algorithm(rows), [], []
    lines = _pinned(over, by_algorithm(pinned), curves)
    keys = [legend_key("Pinned", MUTED, "circle-open", 9)] if lines else []
    for name, points in curves.items():
        spec = ALGORITHMS[name]
        if any(p["runs"] > 1 for p in points):
            bands.append(band(name, *([p[column] for p in points] for column in (over, "p10", "p90"))))
        label = spec.label + (f" ({roles[name]})" if roles and name in roles else "")
        if any(p.get("finished") is False and p["bound"] is not None for p in points):
            label, points = "Bound on the optimum (time ran out)", [{**p, "mean": p["bound"]} for p in points]
        lines.append(_line(over, name, points, label, whiskers=not roles))
        if roles and spec.baseline:
            lines[-1]["showlegend"] = False
            notes.append(_line_label(name, points[0]["mean"], curves))
    if star and now:
        marker = {"symbol": "star", "size": 19, "color": COLOURS[star.algorithm]}
        keys.append(
            {"type": "scatter", "x": [now], "y": [star.utility], "name": "This draw", "mode": "markers"}
            | {"marker": marker | {"line": {"color": INK, "width": 1.5}}}
            | {"hovertemplate": "The draw on the map: %{y:.3f}<extra></extra>"}
        )
    if roles and now:
        notes.append(
            {"x": math.log10(now), "yref": "paper", "y": 0, "yanchor": "bottom", "bgcolor": PAPER}
            | {"text": setting(over, now), "showarrow": False}
        )
    upright = {"type": "line", "x0": now, "x1": now, "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    level = len({p["mean"] for p in (*rows, *pinned)}) < 2  # Plotly would pad that to impossible values
    layout = {
        "xaxis": _axis(over, sorted({*values, *(p[over] for p in pinned)})),
        "yaxis": {"title": {"text": "Utility per person"}} | ({"range": [0, 1]} if level else {}),
        "shapes": [] if now is None else [upright | {"line": {"color": MUTED, "width": 1.5}}],
        "annotations": notes,
        "showlegend": True,
    }
    return Sketch([*bands, *lines, *keys], layout)


def by_algorithm(rows: Rows) -> dict[str, Rows]:
    names = dict.fromkeys(row["algorithm"] for row in rows)
    return {name: [row for row in rows if row["algorithm"] == name] for name in names}


def setting(over: str, value: float) -> str:
    if over in ("rank", "people"):
        return f"{value:,.0f} " + ("people" if over == "people" else "site" if value == 1 else "sites")
    if over == "eta":
        return f"η = {text.step(value)}"
    return f"{'ε' if over == 'epsilon' else 'δ'} = {text.number(value)}"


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
        "line": {"color": COLOURS[algorithm], "width": 3 if private else 2, "dash": DASHES[algorithm]},
        "marker": {"symbol": SYMBOLS[algorithm], "size": 7, "color": COLOURS[algorithm]},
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


def _line(over: str, name: str, points: Rows, label: str, whiskers: bool = True) -> Trace:
    tips = [
        f"{label}, {setting(over, p[over])}<br>Mean {p['mean']:.3f}"
        + f" ± {p['margin']:.3f} over {p['runs']:,} runs<br>8 runs in 10: {p['p10']:.3f} to {p['p90']:.3f}"
        * (p["runs"] > 1)
        + f"<br>{text.length(p['distance'])} to a site, {p['within_reach']:.0%} within reach"
        for p in points
    ]
    # Where the parameter has no effect, every point is the same runs, and one whisker says it all.
    same = len({(p["mean"], p["margin"]) for p in points}) == 1
    margins = [None if same and p is not points[-1] else p["margin"] for p in points]
    bars = {"array": margins, "color": COLOURS[name], "thickness": 1.5, "width": 4}
    more = {"error_y": bars} if whiskers and any(margins) else {}
    x, y = [p[over] for p in points], [p["mean"] for p in points]
    return line(name, x, y, name=label, hovertext=tips, hoverinfo="text", **more)


def _pinned(over: str, pinned: Mapping[str, Rows], curves: Mapping[str, Rows]) -> list[Trace]:
    """Those that differ from the present curves, drawn thin and hollow."""
    return [
        _line(over, name, points, f"Pinned: {ALGORITHMS[name].label}")
        | {"marker": {"symbol": f"{SYMBOLS[name]}-open", "size": 9, "color": COLOURS[name]}}
        | {"line": {"color": COLOURS[name], "width": 1.2, "dash": "solid"}}
        | {"mode": "lines+markers", "showlegend": name not in curves}
        for name, points in pinned.items()
        if [(p[over], p["mean"]) for p in points] != [(p[over], p["mean"]) for p in curves.get(name, ())]
    ]


def _line_label(algorithm: str, level: float, curves: Mapping[str, Rows]) -> dict[str, Any]:
    """A baseline's name, at the end of its line that the curves leave empty."""
    spec = ALGORITHMS[algorithm]
    left, crowded = spec.reads_data, any(ALGORITHMS[name].timed for name in curves)
    return {
        "text": f"{spec.label} ({spec.baseline})",
        "xref": "paper",
        "x": 0.025 if left else 0.975,
        "xanchor": "left" if left else "right",
        "y": level,
        "yanchor": "bottom" if left and not crowded else "top",
        "showarrow": False,
        "font": {"color": INK if left else MUTED},
    }


def _axis(over: str, values: Sequence[float]) -> dict[str, Any]:
    if over == "rank":
        return {"title": {"text": AXES[over]}, "tickvals": list(values)}
    axis = log_axis(AXES[over], values)
    if over == "eta":
        return axis | {"tickvals": list(values), "ticktext": [text.step(eta) for eta in values]}
    if over == "people":
        return axis | {"ticktext": [f"{tick:,.0f}" for tick in axis["tickvals"]]}
    return axis
