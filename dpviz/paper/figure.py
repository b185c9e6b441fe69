"""One of the paper's experiments: the measured lines, and the published ones to compare."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from dpviz.figures.curves import line
from dpviz.figures.theme import COLOURS, MUTED, SYMBOLS, Trace, figure
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.paper.experiments import Experiment
from dpviz.paper.measure import Measured

_TITLES = {
    "rank": ("Sites chosen (rank r)", "Utility, summed over 100 pickups"),
    "m": ("Pickups in each run (m)", "Utility per pickup"),
}


def experiment_curves(
    experiment: Experiment,
    measured: Measured | None,
    published: Mapping[str, Sequence[float]],
    *,
    april: bool,
) -> go.Figure:
    """Error bars are one standard error. Unless the pickups are the `april` ones, the figure says so."""
    source = "Published" if april else "Published, on other pickups"
    traces = [_published(experiment, name, means, source) for name, means in published.items()]
    if measured:
        traces += [_measured(measured, name) for name in experiment.algorithms]
    if published:
        key = {"symbol": "circle-open", "size": 10, "color": MUTED, "line": {"width": 1.5}}
        traces.append(
            {"type": "scatter", "x": [None], "y": [None], "mode": "markers", "marker": key}
            | {"name": f"{source} (hollow)", "legendgroup": "published"}
        )
    across, up = _TITLES[experiment.over]
    margin = 0.03 * (experiment.xs[-1] - experiment.xs[0])
    return figure(
        traces,
        xaxis={
            "title": {"text": across},
            "range": [experiment.xs[0] - margin, experiment.xs[-1] + margin],
            "tickvals": list(experiment.xs if experiment.over == "rank" else experiment.xs[1::2]),
            "tickformat": ",",
        },
        yaxis={"title": {"text": up if april else f"{up} (simulated)"}},
        showlegend=True,
        legend={"tracegroupgap": 0},
    )


def _measured(measured: Measured, name: str) -> Trace:
    experiment, curve = measured.experiment, measured.curve(name)
    digits, label = experiment.digits, ALGORITHMS[name].label
    return line(
        name,
        experiment.xs,
        [point.mean for point in curve],
        error_y={"array": [point.sem for point in curve], "color": COLOURS[name], "thickness": 1.5},
        hovertext=[f"{label}<br>Measured: {p.mean:.{digits}f} ± {p.sem:.{digits}f}" for p in curve],
        hoverinfo="text",
    )


def _published(experiment: Experiment, name: str, means: Sequence[float], source: str) -> Trace:
    label, colour = ALGORITHMS[name].label, COLOURS[name]
    symbol = f"{SYMBOLS[name]}-open"
    return line(
        name,
        experiment.xs,
        means,
        name=f"{label} (published)",
        mode="lines+markers",
        line={"color": colour, "width": 0.8},
        marker={"symbol": symbol, "size": 10, "color": colour, "line": {"width": 1.5}},
        opacity=0.8,
        legendgroup="published",
        showlegend=False,
        hovertext=[f"{label}<br>{source}: {mean:g}" for mean in means],
        hoverinfo="text",
    )
