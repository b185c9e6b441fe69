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

_START = '''"""Repeats results of dpviz's Trade-offs page. They are private only if PICKUPS is a private map.

Run it as `python tradeoffs.py [PICKUPS ...]`. It writes a CSV file and an HTML figure for each result.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd

import dpviz

sys.stdout.reconfigure(errors="replace")
PICKUPS = sys.argv[1:] or {files!r}
SCENARIO = {scenario!r}

with tempfile.TemporaryDirectory() as folder:
    scenario = Path(folder, "scenario.toml")
    scenario.write_text(SCENARIO, encoding="utf-8")
    study = dpviz.Study(PICKUPS, scenario) if PICKUPS else dpviz.Study.simulated(scenario)


def save(name, table):
    print(name, table.to_string(index=False), sep="\\n")
    formulas = r"^(\\s*[=+@-])"  # that a spreadsheet would run
    table.replace(formulas, r"'\\1", regex=True).to_csv(f"tradeoffs-{{name}}.csv", index=False)
    study.figure(table).write_html(f"tradeoffs-{{name}}.html")
'''


def script(views: Sequence[View], origin: Origin, scenario: Scenario) -> str:
    start = _START.format(files=list(origin.files), scenario=scenario_file.to_toml(scenario))
    return "\n\n".join([start, "\n".join(view.code for view in views if view.code)])


def for_curves(sweep: Sweep, runs: int, seed: int) -> str:
    return f"""\
values = {list(sweep.values)!r}
save("curves", study.sweep({sweep.over!r}, values, {list(sweep.algorithms)!r}, runs={runs}, seed={seed}))
"""


def for_steps(grid: StepSweep, runs: int, seed: int) -> str:
    return f"""\
algorithm, values = {grid.base.algorithm!r}, {list(grid.epsilons)!r}
etas = {list(grid.etas)!r}
table = pd.concat(
    study.sweep("epsilon", values, algorithm, eta=eta, runs={runs}, seed={seed}).assign(eta=eta)
    for eta in etas
)
save("steps", table)
"""


def for_losses(algorithms: Sequence[str], runs: int, seed: int) -> str:
    return f"""\
algorithms = {list(algorithms)!r}
save("losses", pd.concat(study.breakdown("cause", name, runs={runs}, seed={seed}) for name in algorithms))
"""


def for_maps(column: str, runs: int, seed: int) -> str:
    return f"""\
save("sites", study.breakdown("site", runs={runs}, seed={seed}))
if len(table := study.breakdown("district", column={column!r}, runs={runs}, seed={seed})):
    save("districts", table)
"""


def for_tuning(question: Question, seed: int) -> str:
    target = question.target
    aim = f"distance={target.distance!r}" if target.share is None else repr(target.share)
    return f"""\
tuning = study.tune({aim}, reliability={target.reliability!r}, find={question.find!r},
                    algorithms={list(question.algorithms)!r}, seed={seed})
print(tuning.summary)
"""
