"""Algorithm 2's fractional point on the map, beside utility against the number of open sites."""

import plotly.graph_objects as go

from dpviz.figures.curves import line
from dpviz.figures.theme import COLOURS, MUTED
from dpviz.lessons import harm
from dpviz.lessons.pictures import parts


def harm_figure(alpha: float, done: int) -> go.Figure:
    town, algorithm = harm.TOWN, harm.METHOD.algorithm
    best, stages = harm.best_by_count(alpha), harm.progress(alpha)[: done + 1]
    y = stages[-1].y
    curves = [
        line("optimal", range(len(best)), best.tolist()),
        line(algorithm, [float(stage.y.sum()) for stage in stages], [stage.utility for stage in stages]),
    ]
    curves[0]["name"] += " with that many"
    for curve in curves:
        curve["line"]["width"], curve["marker"]["size"] = 4, 13
    drawn = [
        parts.people(town.homes, size=5),
        parts.rings(town.sites, harm.NUISANCE, {"color": MUTED, "width": 1, "dash": "dot"}),
        *parts.gauges(town.sites, y, COLOURS[algorithm]),
        parts.sites(town.sites),
    ]
    return parts.on_map(
        f"Simulated: {town.people:,} people. Dotted: doorsteps",
        [
            *(trace | {"showlegend": False} for trace in drawn),
            *(curve | parts.PANEL | {"hoverinfo": "skip"} for curve in curves),
        ],
        [
            parts.heading("Utility per person"),
            *parts.labels(town.sites, {u: f"{share:.0%} full" for u, share in enumerate(y)}),
        ],
        showlegend=True,
        legend={
            "orientation": "v",
            "x": 1,
            "xanchor": "right",
            "y": 0.145,
            "yanchor": "bottom",
            "font": {"size": 17},
        }
        | {"itemclick": False, "tracegroupgap": 0, "bgcolor": "rgba(0,0,0,0)"},
        xaxis2=parts.axis("y2", "Open sites", domain=parts.RIGHT, range=[-0.3, len(best) - 0.7], dtick=1),
        yaxis2=parts.axis("x2", domain=parts.ABOVE_A_TITLE, range=[-0.02, 0.9], dtick=0.2),
    )
