"""The heat map over ε and η."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dpviz import text
from dpviz.figures.curves import AXES
from dpviz.figures.theme import INK, figure, legend_key
from dpviz.figures.view import Rows

# The cells keep their colours on a dark page, so these do too.
_SCALE = [[0, "#f4f9fd"], [0.5, "#c2ddf0"], [1, "#62aadb"]]
_ON_CELL = "#101820"


def heat_map(
    epsilons: Sequence[float],
    etas: Sequence[float],
    rows: Rows,
    greedy: float,
    best: Sequence[Sequence[float]] = (),
) -> go.Figure:
    """`best` holds, for each ε, the η with the highest mean and then those tied with it."""
    known = {(row["epsilon"], row["eta"]): row for row in rows}
    cells = [[known.get((epsilon, eta)) for epsilon in epsilons] for eta in etas]
    tips = {
        place: f"ε = {text.number(row['epsilon'])}, η = {text.step(row['eta'])}<br>"
        f"{row['mean'] / greedy:.1%} ± {row['margin'] / greedy:.1%} of greedy, over {row['runs']:,} runs"
        for place, row in known.items()
    }
    heat = {
        "type": "heatmap",
        "name": "Share of greedy",
        "z": [[cell["mean"] / greedy if cell else None for cell in line] for line in cells],
        "text": [[f"{cell['mean'] / greedy:.0%}" if cell else "" for cell in line] for line in cells],
        "texttemplate": "%{text}",
        "textfont": {"color": _ON_CELL, "size": 15},
        "hovertext": [[tips.get((epsilon, eta), "") for epsilon in epsilons] for eta in etas],
        "hoverinfo": "text",
        "colorscale": _SCALE,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    marks: dict[tuple[str, str], list[tuple[int, float]]] = {
        ("Clearly the best η", "star"): [(x, tied[0]) for x, tied in enumerate(best) if len(tied) == 1],
        ("Highest mean", "star-open"): [(x, tied[0]) for x, tied in enumerate(best) if len(tied) > 1],
        ("Too close to tell from it", "circle-open"): [
            (x, eta) for x, tied in enumerate(best) for eta in tied[1:]
        ],
    }
    traces = [heat]
    for (name, symbol), places in marks.items() if best else ():
        size = 9 if symbol == "circle-open" else 15
        traces += [
            {
                "type": "scatter",
                "name": name,
                "mode": "markers",
                "x": [x + 0.33 for x, _ in places],
                "y": [etas.index(eta) - 0.27 for _, eta in places],
                "marker": {"symbol": symbol, "size": size, "color": _ON_CELL, "line": {"width": 1.2}},
                "hoverinfo": "skip",
                "showlegend": False,
            },
            legend_key(name, INK, symbol, size),
        ]
    across, down = len(epsilons), len(etas)
    plain = {"showgrid": False, "showline": False, "fixedrange": True}
    return figure(
        traces,
        xaxis=plain
        | {"title": {"text": AXES["epsilon"]}, "range": [-0.5, across - 0.5], "tickvals": list(range(across))}
        | {"ticktext": [text.number(epsilon) for epsilon in epsilons]},
        yaxis=plain
        | {"title": {"text": AXES["eta"]}, "range": [down - 0.5, -0.5], "tickvals": list(range(down))}
        | {"ticktext": [text.step(eta) for eta in etas]},
        legend={"itemclick": False, "itemdoubleclick": False},
        showlegend=True,
    )
