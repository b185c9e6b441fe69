"""The tuner's fresh runs against its target."""

import numpy as np
import plotly.graph_objects as go

from dpviz.analysis.tuning.answer import setting
from dpviz.analysis.tuning.search import Finding, Question
from dpviz.figures.theme import COLOURS, INK, PAPER, figure

_MOST_DOTS = 500


def fresh_runs(finding: Finding, question: Question) -> go.Figure:
    """One dot for each run, filled where it met the target."""
    target, rng = question.target, np.random.default_rng(0)
    shown = [evidence for evidence in (finding.best, finding.third) if evidence]
    colour, traces = COLOURS[finding.best.trial.method.algorithm], []
    for row, evidence in enumerate(shown):
        scores = evidence.scores[:_MOST_DOTS]
        scores = scores[np.isfinite(scores)]
        symbols = np.where(target.slack(scores) >= 0, "circle", "circle-open")
        traces.append(
            {
                "type": "scatter",
                "name": setting(evidence, question),
                "mode": "markers",
                "x": scores.tolist(),
                "y": (row + rng.uniform(-0.3, 0.3, len(scores))).tolist(),
                "marker": {"color": colour, "size": 6, "opacity": 0.65, "symbol": symbols.tolist()},
                "hoverinfo": "x",
            }
        )
    labels = [
        f"{setting(evidence, question)}<br>{target.met(evidence.scores) / len(evidence.scores):.0%} meet it"
        for evidence in shown
    ]
    axis = (
        {"title": {"text": "Mean distance to a site, in each run"}, "ticksuffix": " m", "tickformat": ",~f"}
        if target.share is None
        else {"title": {"text": "Share of greedy's utility, in each run"}, "tickformat": ".1~%"}
    )
    mark = {"type": "line", "x0": target.level, "x1": target.level, "yref": "paper", "y0": 0, "y1": 1}
    return figure(
        traces,
        xaxis=axis,
        yaxis={"range": [len(shown) - 0.5, -0.6], "tickvals": list(range(len(shown))), "ticktext": labels}
        | {"showgrid": False, "fixedrange": True, "ticklabelstandoff": 8},
        shapes=[mark | {"line": {"color": INK, "width": 2, "dash": "dash"}}],
        annotations=[
            {
                "text": "Target",
                "x": target.level,
                "yref": "paper",
                "y": 1,
                "showarrow": False,
                "bgcolor": PAPER,
            }
        ],
        showlegend=False,
    )
