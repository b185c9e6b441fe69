"""Explore's two figures, for the page, Python and the command alike."""

import textwrap

import plotly.graph_objects as go

from dpviz import text
from dpviz.analysis import overview
from dpviz.analysis.sweep import Sweep
from dpviz.analysis.trials import Trials
from dpviz.figures.curves import Star, utility_curves
from dpviz.figures.maps import sites_map
from dpviz.figures.theme import MUTED, Picture, Sketch, as_figure
from dpviz.figures.view import Rows
from dpviz.optimize.algorithms.table import RECOMMENDED
from dpviz.problem.problem import Problem
from dpviz.progress import progress


def chosen_map(problem: Problem, sites: tuple[int, ...], baseline: str = "greedy") -> Sketch:
    return sites_map(
        problem, problem.method.algorithm, sites, {baseline: overview.draw(problem, baseline).sites}
    )


def curve(problem: Problem, sweep: Sweep, rows: Rows, utility: float | None = None) -> Sketch:
    """`utility` is that of the draw on the map, if there is one."""
    method = problem.scenario.method
    roles = {overview.papers_algorithm(problem): "the paper's", RECOMMENDED: "ours"}
    star = None if utility is None or problem.private_map else Star(method.algorithm, utility)
    return utility_curves("epsilon", sweep.values, rows, method.epsilon, star=star, roles=roles)


def finished_curve(problem: Problem, runs: int = overview.RUNS) -> Sketch:
    sweep = overview.usual_sweep(problem)
    with progress("Running") as report:
        return curve(problem, sweep, sweep.rows(Trials(problem, sweep.trials, runs, 0).finish(report)))


def labelled(picture: Picture, problem: Problem) -> go.Figure:
    """Away from its page, a figure must say for itself whether it may be shared."""
    figure = as_figure(picture)
    lines = textwrap.wrap(
        problem.status
        + " A stand-in, for tuning." * bool(problem.private_map and figure.layout.xaxis.type == "log"),
        110,
    )
    title = {"text": "<br>".join(map(text.hover, lines)), "font": {"size": 12, "color": MUTED}}
    place = {"x": 0, "y": 1, "yanchor": "top", "pad": {"t": 14, "l": 6}}
    return figure.update_layout(title=title | place, margin={"t": 60 + 16 * len(lines)}, height=560)
