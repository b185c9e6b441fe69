"""The heat map over ε and η."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from dpviz import text
from dpviz.analysis.runs import Runs
from dpviz.analysis.steps import StepSweep
from dpviz.figures.maps import legend_key
from dpviz.figures.sweeps import AXES
from dpviz.figures.theme import INK, figure

# The cells keep their colours on a dark page, so these do too.
_SCALE = [[0, "#f4f9fd"], [0.5, "#c2ddf0"], [1, "#62aadb"]]
_ON_CELL = "#101820"


def heat_map(
    grid: StepSweep, columns: Sequence[Mapping[float, Runs]], greedy: float, best: Sequence[Sequence[float]]
) -> go.Figure:
    """`best` holds, for each ε, the η with the highest mean and then those tied with it."""
    cells = [[column.get(eta) for column in columns] for eta in grid.etas]
    tips = [
        [
            f"ε = {text.number(epsilon)}, η = {text.step(eta)}<br>{runs.mean / greedy:.1%} "
            f"± {runs.margin / greedy:.1%} of greedy, over {len(runs):,} runs"
            if runs
            else ""
            for epsilon, runs in zip(grid.epsilons, row, strict=True)
        ]
        for eta, row in zip(grid.etas, cells, strict=True)
    ]
    heat = {
        "type": "heatmap",
        "name": "Share of greedy",
        "z": [[runs.mean / greedy if runs else None for runs in row] for row in cells],
        "text": [[f"{runs.mean / greedy:.0%}" if runs else "" for runs in row] for row in cells],
        "texttemplate": "%{text}",
        "textfont": {"color": _ON_CELL, "size": 15},
        "hovertext": tips,
        "hoverinfo": "text",
        "colorscale": _SCALE,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    marks: dict[tuple[str, str], list[tuple[int, float]]] = {
        ("Clearly the best η", "star"): [(x, etas[0]) for x, etas in enumerate(best) if len(etas) == 1],
        ("Highest mean", "star-open"): [(x, etas[0]) for x, etas in enumerate(best) if len(etas) > 1],
        ("Too close to tell from it", "circle-open"): [
            (x, eta) for x, etas in enumerate(best) for eta in etas[1:]
        ],
    }
    traces = [heat]
    for (name, symbol), places in marks.items():
        size = 9 if symbol == "circle-open" else 15
        traces += [
            {
                "type": "scatter",
                "name": name,
                "mode": "markers",
                "x": [x + 0.33 for x, _ in places],
                "y": [grid.etas.index(eta) - 0.27 for _, eta in places],
                "marker": {"symbol": symbol, "size": size, "color": _ON_CELL, "line": {"width": 1.2}},
                "hoverinfo": "skip",
                "showlegend": False,
            },
            legend_key(name, INK, symbol, size),
        ]
    across, down = len(grid.epsilons), len(grid.etas)
    plain = {"showgrid": False, "showline": False, "fixedrange": True}
    return figure(
        traces,
        xaxis=plain
        | {"title": {"text": AXES["epsilon"]}, "range": [-0.5, across - 0.5], "tickvals": list(range(across))}
        | {"ticktext": [text.number(epsilon) for epsilon in grid.epsilons]},
        yaxis=plain
        | {"title": {"text": AXES["eta"]}, "range": [down - 0.5, -0.5], "tickvals": list(range(down))}
        | {"ticktext": [text.step(eta) for eta in grid.etas]},
        legend={"itemclick": False, "itemdoubleclick": False},
        showlegend=True,
    )
