"""A Python script that repeats the page's results through the public interface alone.

Whatever a user may have written enters it through `repr`, and never as a comment.
"""

from collections.abc import Sequence

from dpviz.analysis.steps import StepSweep
from dpviz.analysis.sweep import Sweep
from dpviz.analysis.tuning.search import Question
from dpviz.figures.view import Origin, View
from dpviz.scenario import scenario_file
from dpviz.scenario.record import Scenario

_START = '''"""Repeats results of dpviz's Trade-offs page. They come from the raw data, and are not private.

Run it as `python tradeoffs.py [PICKUPS ...]`. It writes a CSV file and an HTML figure for each result.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd
import plotly.express as px

import dpviz

sys.stdout.reconfigure(errors="replace")
PICKUPS = sys.argv[1:] or {files!r}
SCENARIO = {scenario!r}

with tempfile.TemporaryDirectory() as folder:
    scenario = Path(folder, "scenario.toml")
    scenario.write_text(SCENARIO, encoding="utf-8")
    study = dpviz.Study(PICKUPS, scenario) if PICKUPS else dpviz.Study.simulated(scenario)


def save(name, table, figure):
    print(name, table.to_string(index=False), sep="\\n")
    formulas = r"^(\\s*[=+@-])"  # that a spreadsheet would run
    table.replace(formulas, r"'\\1", regex=True).to_csv(f"tradeoffs-{{name}}.csv", index=False)
    figure.write_html(f"tradeoffs-{{name}}.html")
'''


def script(views: Sequence[View], origin: Origin, scenario: Scenario) -> str:
    start = _START.format(files=list(origin.files), scenario=scenario_file.to_toml(scenario))
    return "\n\n".join([start, "\n".join(view.code for view in views if view.code)])


def for_curves(sweep: Sweep, runs: int, seed: int) -> str:
    over = sweep.over
    return f"""\
values = {list(sweep.values)!r}
table = study.sweep({over!r}, values, {list(sweep.algorithms)!r}, runs={runs}, seed={seed})
figure = px.line(table, {over!r}, "mean", color="algorithm", error_y="margin", log_x={over != "rank"})
for line in list(figure.data):
    rows = table[table.algorithm == line.name]
    x, y = [*rows[{over!r}], *rows[{over!r}][::-1]], [*rows.p10, *rows.p90[::-1]]
    figure.add_scatter(x=x, y=y, mode="none", fill="toself", fillcolor=line.line.color, opacity=0.15,
                       legendgroup=line.name, showlegend=False)
save("curves", table, figure)
"""


def for_steps(grid: StepSweep, runs: int, seed: int) -> str:
    return f"""\
algorithm, values = {grid.base.algorithm!r}, {list(grid.epsilons)!r}
etas = {list(grid.etas)!r}
table = pd.concat(
    study.sweep("epsilon", values, algorithm, eta=eta, runs={runs}, seed={seed}).assign(eta=eta)
    for eta in etas
)
shares = table.pivot(index="eta", columns="epsilon", values="mean")[::-1] / study.solve("greedy").utility
shares = shares.rename(index="{{:.2g}}".format, columns=str)
figure = px.imshow(shares, text_auto=".0%", color_continuous_scale="Blues")
save("steps", table, figure.update_xaxes(type="category").update_yaxes(type="category"))
"""


def for_losses(algorithms: Sequence[str], runs: int, seed: int) -> str:
    return f"""\
algorithms = {list(algorithms)!r}
table = pd.concat(study.breakdown("cause", name, runs={runs}, seed={seed}) for name in algorithms)
save("losses", table, px.bar(table, ["algorithm_loss", "noise_loss"], "algorithm", orientation="h"))
"""


def for_maps(column: str, runs: int, seed: int) -> str:
    return f"""\
table = study.breakdown("site", runs={runs}, seed={seed})
save("sites", table, px.scatter(table, "lon", "lat", size="chosen", color="greedy", hover_data="index"))
table = study.breakdown("district", column={column!r}, runs={runs}, seed={seed})
if len(table):
    names = table.district.str.replace("&", "&amp;").str.replace("<", "&lt;")
    save("districts", table, px.bar(table, "extra", names, error_x="margin", orientation="h"))
"""


def for_tuning(question: Question, seed: int) -> str:
    target = question.target
    aim = f"distance={target.distance!r}" if target.share is None else repr(target.share)
    return f"""\
tuning = study.tune({aim}, reliability={target.reliability!r}, find={question.find!r},
                    algorithms={list(question.algorithms)!r}, seed={seed})
print(tuning.summary)
"""
